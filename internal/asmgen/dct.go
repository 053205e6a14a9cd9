package main

// The kernels of vardct/internal/dct. Each paints the latest varblock of a Channel, whose extents Paint
// has checked. Positions are masked to the table, and the frequencies in that are its own.

import "github.com/jxl/jxl/internal/asmgen/vec"

func init() {
	o := newOutput("vardct/internal/dct/kernels")
	o.vector("single(c *Channel)", dctSingle)
	o.vector("separable(c *Channel)", dctSeparable)
}

// A dctChannel reads the fields of a Channel.
type dctChannel struct {
	*vec.Kernel
	at vec.Ptr
}

func (c dctChannel) table() vec.Ptr { return c.at.Field("table", "*Table").Deref() }

// dctSamples is a Samples, from the varblock's top left on.
type dctSamples struct {
	pix    vec.Ptr
	stride vec.Int
}

// samples takes "lf" or "dst".
func (c dctChannel) samples(field string) dctSamples {
	p, start := c.at.Field(field, "Samples"), c.LoadScalar(c.at.Field(field+"At", "int"))
	return dctSamples{p.Field("Pix", "[]float32").Deref().At(start).As("float32"), c.LoadScalar(p.Field("Stride", "int"))}
}

func (s dctSamples) at(x, y vec.Int) vec.Ptr { return s.pix.At(y.Mul(s.stride).Add(x)) }

// withLuma emits body for varblocks with luma, and for those without, where it gets nil.
func (c dctChannel) withLuma(body func(luma *dctChannel)) {
	c.IfElse(c.LoadScalar(c.at.Field("luma", "int")).Equal(c.Int(0)),
		func() { body(nil) },
		func() { body(&dctChannel{c.Kernel, c.at.Field("luma", "*Channel").Deref()}) })
}

// eachCoefficient emits body with a coefficient's position, its Step and its value before scaling.
func (c dctChannel) eachCoefficient(lastPosition vec.Int, body func(position vec.Int, step vec.Ptr, value vec.F32)) {
	const smallLevels = 128
	list, levels := c.at.Field("coefficients", "[]uint64"), c.at.Field("levels", "*Levels").Deref()
	steps := c.table().Field("steps", "[]uint64").Deref()
	first, count := list.Deref(), c.LoadScalar(list.As("int").Plus(1))
	c.For(c.Int(0), count, 1, func(i vec.Int) {
		coefficient := first.At(i).As("Coefficient")
		folded := c.LoadScalar(coefficient.Field("Folded", "uint32"))
		position := c.LoadScalar(coefficient.Field("Position", "uint16")).And(lastPosition)
		level := vec.NewVar(c.Broadcast(levels.Field("small", "float32").At(folded.And(c.Int(smallLevels - 1)))))
		c.Rarely(folded.Less(c.Int(smallLevels)).Not(), func() {
			bits := c.Splat(folded)
			q := bits.ShrUnsigned(1).Xor(bits.Shl(31).Shr(31)).Float()
			level.Set(q.Sub(c.Broadcast(levels.Field("pull", "float32")).Div(q)))
		})
		step := steps.At(position).As("Step")
		body(position, step, level.Get().Mul(c.Broadcast(step.Field("size", "float32"))))
	})
}

// dctSums returns n variables that start at zero.
func dctSums(k *vec.Kernel, n int) []vec.Var[vec.F32] {
	sums := make([]vec.Var[vec.F32], n)
	for i := range sums {
		sums[i] = vec.NewVar(k.Float(0))
	}
	return sums
}

func dctAddProduct(sum vec.Var[vec.F32], a, b vec.F32) { sum.Set(a.MulAdd(b, sum.Get())) }

func dctSingle(k *vec.Kernel) {
	c, sums := dctChannel{k, k.Ptr("c")}, dctSums(k, 64/k.Lanes)
	patterns := c.table().Field("patterns", "*byte").Deref()
	c.eachCoefficient(k.Int(63), func(position vec.Int, _ vec.Ptr, value vec.F32) {
		pattern := patterns.At(position.Times(64 * 4)).As("float32")
		for i, sum := range sums {
			dctAddProduct(sum, k.Load(pattern.Plus(i*k.Lanes)), value)
		}
	})
	c.withLuma(func(luma *dctChannel) {
		mean, scale := k.Broadcast(c.samples("lf").pix), k.Broadcast(c.at.Field("scale", "float32"))
		if luma != nil {
			mean = k.Broadcast(luma.samples("lf").pix).NegMulAdd(k.Broadcast(c.at.Field("lumaFactor", "float32")), mean)
		}
		var pieces []vec.F32
		for _, sum := range sums {
			if v := sum.Get().MulAdd(scale, mean); k.Lanes > 8 {
				upper, lower := vec.Halves(v)
				pieces = append(pieces, upper, lower)
			} else {
				pieces = append(pieces, v)
			}
		}
		dctChannel{k.Cap(8), c.at}.output(luma).store(pieces, len(pieces)/8, k.Int(0), k.Int(0))
	})
}

// A dctOutput stores samples, and adds luma if there is any.
type dctOutput struct {
	*vec.Kernel
	dst    dctSamples
	luma   *dctSamples
	factor vec.F32
}

func (c dctChannel) output(luma *dctChannel) dctOutput {
	o := dctOutput{Kernel: c.Kernel, dst: c.samples("dst")}
	if luma != nil {
		samples := luma.samples("dst")
		o.luma, o.factor = &samples, c.Broadcast(c.at.Field("lumaFactor", "float32"))
	}
	return o
}

// store writes the vectors, perRow to a row, from (x, y) on.
func (o dctOutput) store(vectors []vec.F32, perRow int, x, y vec.Int) {
	each := func(s dctSamples, do func(i int, at vec.Ptr)) {
		for i, row := 0, s.at(x, y); i < len(vectors); i, row = i+perRow, row.At(s.stride) {
			for j := range perRow {
				do(i+j, row.Plus(j*o.Lanes))
			}
		}
	}
	if o.luma != nil {
		each(*o.luma, func(i int, at vec.Ptr) { vectors[i] = o.Load(at).MulAdd(o.factor, vectors[i]) })
	}
	each(o.dst, func(i int, at vec.Ptr) { o.Store(at, vectors[i]) })
}
