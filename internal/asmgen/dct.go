package main

// The kernels of internal/dct. Each takes a Varblock whose extents have been checked.

import "github.com/jxl/jxl/internal/asmgen/vec"

func init() {
	o := newOutput("internal/dct/kernels")
	// The sums form chains of dependent additions, which wider vectors would not shorten.
	o.vector("sumPatterns(b *Varblock, all *patterns)", dctSumPatterns, vec.AVX2, vec.NEON)
	o.vector("separable(b *Varblock, across, down *axis, rows []Octet, used int)", dctSeparable)
}

// dctSamples is a Samples.
type dctSamples struct {
	pix    vec.Ptr
	stride vec.Int
}

func dctLoadSamples(k *vec.Kernel, varblock vec.Ptr, field string) dctSamples {
	p := varblock.Field(field, "Samples")
	return dctSamples{p.Field("Pix", "[]float32").Deref(), k.LoadScalar(p.Field("Stride", "int"))}
}

func (s dctSamples) at(x, y vec.Int) vec.Ptr { return s.pix.At(y.Mul(s.stride).Add(x)) }

// dctWithLuma emits body for varblocks with luma, and for those without, where it gets nil.
func dctWithLuma(k *vec.Kernel, body func(luma *vec.Ptr, factor vec.F32)) {
	b := k.Ptr("b")
	k.IfElse(k.LoadScalar(b.Field("Luma", "int")).Equal(k.Int(0)),
		func() { body(nil, vec.F32{}) },
		func() {
			luma := b.Field("Luma", "*Varblock").Deref()
			body(&luma, k.Broadcast(b.Field("LumaFactor", "float32")))
		})
}

func dctEachTerm(k *vec.Kernel, body func(u, v vec.Int, value vec.F32)) {
	const termBytes = 8
	slice := k.Ptr("b").Field("Terms", "[]byte")
	terms, n := slice.Deref(), k.LoadScalar(slice.As("int").Plus(1))
	k.For(k.Int(0), n.Times(termBytes), termBytes, func(i vec.Int) {
		t := terms.At(i).As("Term")
		body(k.LoadScalar(t.Field("U", "uint16")), k.LoadScalar(t.Field("V", "uint16")), k.Broadcast(t.Field("Value", "float32")))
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

func dctSumPatterns(k *vec.Kernel) {
	sums := dctSums(k, 64/k.Lanes)
	dctEachTerm(k, func(u, v vec.Int, value vec.F32) {
		pattern := k.Ptr("all").As("byte").At(u.Times(8).Add(v).And(k.Int(63)).Times(64 * 4)).As("float32")
		for i, sum := range sums {
			dctAddProduct(sum, k.Load(pattern.Plus(i*k.Lanes)), value)
		}
	})
	dctWithLuma(k, func(luma *vec.Ptr, factor vec.F32) {
		mean, dst := k.Broadcast(dctLoadSamples(k, k.Ptr("b"), "LF").pix), dctLoadSamples(k, k.Ptr("b"), "Dst")
		var src dctSamples
		if luma != nil {
			mean = k.Broadcast(dctLoadSamples(k, *luma, "LF").pix).NegMulAdd(factor, mean)
			src = dctLoadSamples(k, *luma, "Dst")
		}
		for i, sum := range sums {
			x, v := i*k.Lanes%8, sum.Get().Add(mean)
			if luma != nil {
				v = k.Load(src.pix.Plus(x)).MulAdd(factor, v)
			}
			k.Store(dst.pix.Plus(x), v)
			if x+k.Lanes == 8 {
				dst.pix = dst.pix.At(dst.stride)
				if luma != nil {
					src.pix = src.pix.At(src.stride)
				}
			}
		}
	})
}

// A dctPlan emits the separable transform for one range of widths.
type dctPlan struct {
	*vec.Kernel
	width      vec.Int // in samples
	run        int     // the samples that are unrolled: the width, or a divisor of it
	across     vec.Ptr
	rows       vec.Ptr
	blocksDown vec.Int
	timesWidth func(vec.Int) vec.Int
}

func dctSeparable(k *vec.Kernel) {
	blocks := k.LoadScalar(k.Ptr("across").Field("blocks", "int"))
	var from func(width int)
	from = func(width int) {
		p := dctPlan{Kernel: k, width: k.Int(width), run: width, timesWidth: func(i vec.Int) vec.Int { return i.Times(width) }}
		switch width {
		case 8:
			p.Kernel = k.Cap(8)
		case 64: // or more
			p.width = blocks.Times(8)
			p.timesWidth = p.width.Mul
			p.emit()
			return
		}
		k.IfElse(blocks.Equal(k.Int(width/8)), p.emit, func() { from(2 * width) })
	}
	from(8)
}

func (p dctPlan) emit() {
	p.across = p.Ptr("across").Field("waves", "[]float32").Deref()
	p.rows = p.Ptr("rows").As("float32")
	p.blocksDown = p.LoadScalar(p.Ptr("down").Field("blocks", "int"))
	p.clearRows()
	p.spreadTerms()
	dctWithLuma(p.Kernel, func(luma *vec.Ptr, factor vec.F32) {
		p.spreadLF(luma)
		p.sumRows(luma, factor)
	})
}

// eachRun emits body for every run of a row.
func (p dctPlan) eachRun(body func(x vec.Int)) {
	if p.run < 64 {
		body(p.Int(0))
		return
	}
	p.For(p.Int(0), p.width, p.run, body)
}

func (p dctPlan) clearRows() {
	p.For(p.Int(0), p.timesWidth(p.IntArg("used")), 2*p.run, func(i vec.Int) {
		for x := 0; x < 2*p.run; x += p.Lanes {
			p.Store(p.rows.At(i).Plus(x), p.Float(0))
		}
	})
}

func (p dctPlan) spreadTerms() {
	dctEachTerm(p.Kernel, func(u, v vec.Int, value vec.F32) {
		row, wave := p.rows.At(p.timesWidth(v)), p.across.At(p.timesWidth(u))
		p.eachRun(func(x vec.Int) {
			for i := 0; i < p.run; i += p.Lanes {
				p.Store(row.At(x).Plus(i), p.Load(wave.At(x).Plus(i)).MulAdd(value, p.Load(row.At(x).Plus(i))))
			}
		})
	})
}

// spreadLF takes the vertical DCT of the LF samples a frequency at a time, and spreads each result.
func (p dctPlan) spreadLF(luma *vec.Ptr) {
	lowest := p.Ptr("down").Field("lowest", "[]float32").Deref()
	results, waves := p.Scratch(32), p.across.At(p.timesWidth(p.width))
	p.For(p.Int(0), p.blocksDown, 1, func(v vec.Int) {
		p.transformLF(results, lowest.At(v.Mul(p.blocksDown)), luma)
		p.eachRun(func(x vec.Int) {
			sums := dctSums(p.Kernel, p.run/p.Lanes)
			add := func(i vec.Int) {
				value, wave := p.Broadcast(results.At(i)), waves.At(p.timesWidth(i)).At(x)
				for j, sum := range sums {
					dctAddProduct(sum, p.Load(wave.Plus(j*p.Lanes)), value)
				}
			}
			if p.run < 64 {
				for i := range p.run / 8 {
					add(p.Int(i))
				}
			} else {
				p.For(p.Int(0), p.width.Shr(3), 1, add)
			}
			row := p.rows.At(p.timesWidth(v)).At(x)
			for j, sum := range sums {
				p.Store(row.Plus(j*p.Lanes), sum.Get().Add(p.Load(row.Plus(j*p.Lanes))))
			}
		})
	})
}

// transformLF stores the sum of the LF rows, less luma's part, weighted by shares.
func (p dctPlan) transformLF(results, shares vec.Ptr, luma *vec.Ptr) {
	k := p.Cap(4)
	quad := func(x vec.Int) {
		sum := dctSums(k, 1)[0]
		k.For(k.Int(0), p.blocksDown, 1, func(y vec.Int) {
			samples := k.Load(dctLoadSamples(k, k.Ptr("b"), "LF").at(x, y))
			if luma != nil {
				factor := k.Broadcast(k.Ptr("b").Field("LumaFactor", "float32"))
				samples = k.Load(dctLoadSamples(k, *luma, "LF").at(x, y)).NegMulAdd(factor, samples)
			}
			dctAddProduct(sum, samples, k.Broadcast(shares.At(y)))
		})
		k.Store(results.At(x), sum.Get())
	}
	if p.run < 64 {
		quad(k.Int(0))
	} else {
		k.For(k.Int(0), p.width.Shr(3), 4, quad)
	}
}

// sumRows computes a vector from each of four rows in the top half, and their mirror images, at a time.
func (p dctPlan) sumRows(luma *vec.Ptr, factor vec.F32) {
	const together = 4
	height, waves := p.blocksDown.Times(8), p.Ptr("down").Field("waves", "[]float32").Deref()
	lastPair := p.IntArg("used").Plus(-2)
	p.For(p.Int(0), height.Shr(1), together, func(y vec.Int) {
		p.Each(p.width, func(x vec.Int) {
			even, odd := dctSums(p.Kernel, together), dctSums(p.Kernel, together)
			at, wave := vec.NewVar(p.timesWidth(lastPair).Add(x)), vec.NewVar(waves.At(lastPair.Mul(height).Add(y)))
			p.While(func() vec.Cond { return at.Get().Less(p.Int(0)).Not() }, func() {
				row, w := p.rows.At(at.Get()), wave.Get()
				evenRow, oddRow := p.Load(row), p.Load(row.At(p.width))
				for i := range together {
					dctAddProduct(even[i], p.Broadcast(w.Plus(i)), evenRow)
					dctAddProduct(odd[i], p.Broadcast(w.At(height).Plus(i)), oddRow)
				}
				at.Set(at.Get().Add(p.timesWidth(p.Int(-2))))
				wave.Set(w.At(height.Times(-2)))
			})
			var top, bottom [together]vec.F32
			for i := range together {
				top[i], bottom[together-1-i] = even[i].Get().Add(odd[i].Get()), even[i].Get().Sub(odd[i].Get())
			}
			p.storeRows(top[:], x, y, luma, factor)
			p.storeRows(bottom[:], x, height.Sub(y).Plus(-together), luma, factor)
		})
	})
}

func (p dctPlan) storeRows(rows []vec.F32, x, y vec.Int, luma *vec.Ptr, factor vec.F32) {
	if luma != nil {
		src := dctLoadSamples(p.Kernel, *luma, "Dst")
		for i, at := 0, src.at(x, y); i < len(rows); i, at = i+1, at.At(src.stride) {
			rows[i] = p.Load(at).MulAdd(factor, rows[i])
		}
	}
	dst := dctLoadSamples(p.Kernel, p.Ptr("b"), "Dst")
	for i, at := 0, dst.at(x, y); i < len(rows); i, at = i+1, at.At(dst.stride) {
		p.Store(at, rows[i])
	}
}
