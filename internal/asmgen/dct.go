package main

// The kernels of vardct/internal/dct. Each paints pieces whose extents Paint has checked. Positions are masked
// to the table, and the frequencies in that are its own.

import "github.com/jxl/jxl/internal/asmgen/vec"

func init() {
	o := newOutput("vardct/internal/dct/kernels")
	const (
		singles   = "(p *Painter, pieces []Piece, list []Coefficient, start int, ends []uint32)"
		separable = "(p *Painter, piece *Piece, list []Coefficient)"
	)
	o.vector("singles"+singles, dctFull.singles)
	o.vector("separable"+separable, dctFull.separable)
	o.vector("halvedSingles"+singles, dctHalved.singles)
	o.vector("halvedSeparable"+separable, dctHalved.separable)
}

// A dctSize is the size that is painted at: the side of a block, and the names of the tables for it.
type dctSize struct {
	side            int
	patterns, waves string
}

var dctFull, dctHalved = dctSize{8, "full", "waves"}, dctSize{4, "halved", "halvedWaves"}

// A dctPiece reads the fields of a Piece and of its Channel.
type dctPiece struct {
	*vec.Kernel
	size                  dctSize
	piece, channel, table vec.Ptr
}

func (s dctSize) piece(k *vec.Kernel, piece vec.Ptr) dctPiece {
	channel := k.Ptr("p").Field("Channels", "Channel").Struct(k.LoadScalar(piece.Field("Channel", "uint8")))
	transform := k.LoadScalar(piece.Field("Transform", "uint8"))
	return dctPiece{k, s, piece, channel, channel.Field("Tables", "*Table").At(transform).Deref()}
}

func (p dctPiece) capped(lanes int) dctPiece {
	p.Kernel = p.Cap(lanes)
	return p
}

// dctSamples is a Samples, from a piece's top left on.
type dctSamples struct {
	pix    vec.Ptr
	stride vec.Int
}

func (s dctSamples) at(x, y vec.Int) vec.Ptr { return s.pix.At(y.Mul(s.stride).Add(x)) }

// samples takes "LF" or "Dst".
func (p dctPiece) samples(field string) dctSamples { return p.samplesAt(p.channel, field, "At") }

// lumaSamples is like samples, for the piece of luma that this one takes a share of.
func (p dctPiece) lumaSamples(field string) dctSamples {
	const lumaChannel = 1
	return p.samplesAt(p.Ptr("p").Field("Channels", "Channel").Struct(p.Int(lumaChannel)), field, "LumaAt")
}

func (p dctPiece) samplesAt(channel vec.Ptr, field, place string) dctSamples {
	samples, block := channel.Field(field, "Samples"), p.piece.Field(place, "Block")
	stride := p.LoadScalar(samples.Field("Stride", "int"))
	start := p.LoadScalar(block.Field("Y", "uint8")).Mul(stride).Add(p.LoadScalar(block.Field("X", "uint8")))
	if field == "Dst" {
		start = start.Times(p.size.side)
	}
	return dctSamples{samples.Field("Pix", "[]float32").Deref().At(start).As("float32"), stride}
}

func (p dctPiece) scale() vec.F32      { return p.Broadcast(p.piece.Field("Scale", "float32")) }
func (p dctPiece) lumaFactor() vec.F32 { return p.Broadcast(p.piece.Field("LumaFactor", "float32")) }

// hasLuma tests whether the piece takes a share of luma.
func (p dctPiece) hasLuma() vec.Cond {
	return p.LoadScalar(p.piece.Field("LumaFactor", "uint32")).And(p.Int(1<<31 - 1)).Equal(p.Int(0)).Not()
}

// A dctTerm is a coefficient's position, its Step, and its value before scaling.
type dctTerm struct {
	position vec.Int
	step     vec.Ptr
	value    vec.F32
}

// eachCoefficient emits body for the list's coefficients from first up to end.
func (p dctPiece) eachCoefficient(first, end, lastPosition vec.Int, body func(dctTerm)) {
	const smallLevels = 256
	levels, steps := p.channel.Field("Levels", "*Levels").Deref(), p.table.Field("steps", "[]uint64").Deref()
	p.For(first, end, 1, func(i vec.Int) {
		field := func(name, element string) vec.Int {
			return p.LoadScalar(p.Ptr("list").As("uint64").At(i).As("Coefficient").Field(name, element))
		}
		folded, position := field("Folded", "uint32"), field("Position", "uint16").And(lastPosition)
		lowByte := field("Folded", "uint8")
		level := vec.NewVar(p.Broadcast(levels.Field("small", "float32").At(lowByte)))
		p.Rarely(folded.Less(p.Int(smallLevels)).Not(), func() {
			bits := p.Splat(folded)
			q := bits.ShrUnsigned(1).Xor(bits.Shl(31).Shr(31)).Float()
			level.Set(q.Sub(p.Broadcast(levels.Field("pull", "float32")).Div(q)))
		})
		step := steps.At(position).As("Step")
		body(dctTerm{position, step, level.Get().Mul(p.Broadcast(step.Field("size", "float32")))})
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

func (s dctSize) singles(k *vec.Kernel) {
	start := vec.NewVar(k.IntArg("start"))
	k.For(k.Int(0), k.Len("pieces"), 1, func(i vec.Int) {
		p := s.piece(k, k.Ptr("pieces").Struct(i))
		sums, scale, end := p.startSingle(), p.scale(), k.LoadScalar(k.Ptr("ends").At(i))
		patterns := p.table.Field("patterns", "*patterns").Deref().Field(s.patterns, "byte")
		p.eachCoefficient(start.Get(), end, k.Int(63), func(term dctTerm) {
			pattern, value := patterns.At(term.position.Times(4*s.side*s.side)).As("float32"), term.value.Mul(scale)
			for i, sum := range sums {
				dctAddProduct(sum, k.Load(pattern.Plus(i*k.Lanes)), value)
			}
		})
		start.Set(end)
		var vectors []vec.F32
		for _, sum := range sums {
			vectors = append(vectors, dctSplit(sum.Get(), k.Lanes/s.side)...)
		}
		p.capped(s.side).output(false).store(vectors, len(vectors)/s.side, k.Int(0), k.Int(0))
	})
}

// dctSplit cuts a vector that holds several rows of a block into those.
func dctSplit(v vec.F32, rows int) []vec.F32 {
	if rows <= 1 {
		return []vec.F32{v}
	}
	upper, lower := vec.Halves(v)
	return append(dctSplit(upper, rows/2), dctSplit(lower, rows/2)...)
}

// dctJoin undoes dctSplit, for rows that next returns one by one.
func dctJoin(next func() vec.F32, rows int) vec.F32 {
	if rows <= 1 {
		return next()
	}
	return vec.Join(dctJoin(next, rows/2), dctJoin(next, rows/2))
}

// startSingle returns the samples of a block without its own coefficients.
func (p dctPiece) startSingle() []vec.Var[vec.F32] {
	side := p.size.side
	mean, sums := p.Broadcast(p.samples("LF").pix), make([]vec.Var[vec.F32], side*side/p.Lanes)
	for i := range sums {
		sums[i] = vec.NewVar(mean)
	}
	p.If(p.hasLuma(), func() {
		factor, narrow, luma := p.lumaFactor(), p.Cap(side), p.lumaSamples("Dst")
		own := p.Broadcast(p.lumaSamples("LF").pix).NegMulAdd(factor, mean)
		row, x := luma.pix, 0
		next := func() vec.F32 {
			if x == side {
				row, x = row.At(luma.stride), 0
			}
			x += narrow.Lanes
			return narrow.Load(row.Plus(x - narrow.Lanes))
		}
		for _, sum := range sums {
			sum.Set(dctJoin(next, p.Lanes/side).MulAdd(factor, own))
		}
	})
	return sums
}

// A dctOutput stores samples, and adds luma if there is any.
type dctOutput struct {
	*vec.Kernel
	dst    dctSamples
	luma   *dctSamples
	factor vec.F32
}

func (p dctPiece) output(withLuma bool) dctOutput {
	o := dctOutput{Kernel: p.Kernel, dst: p.samples("Dst")}
	if withLuma {
		samples := p.lumaSamples("Dst")
		o.luma, o.factor = &samples, p.lumaFactor()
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
