package main

// The DCTs of several blocks, as vardct/internal/dct/separable.go explains them. There is a copy of the
// code for each width up to 4 blocks, and one for all that are larger.

import "github.com/jxl/jxl/internal/asmgen/vec"

const dctLongestRun = 8 // in blocks

// A dctPlan emits the code for one range of widths.
type dctPlan struct {
	*vec.Kernel
	piece        dctPiece
	width        vec.Int // in samples
	blocksAcross vec.Int
	run          int // the samples that are unrolled: the width, or those of dctLongestRun

	rows, across vec.Ptr
	blocksDown   vec.Int
}

func (s dctSize) separable(k *vec.Kernel) {
	piece := s.piece(k, k.Ptr("piece"))
	blocks := k.LoadScalar(piece.table.Field("width", "int"))
	var from func(n int)
	from = func(n int) {
		run := n * s.side
		if n == dctLongestRun {
			dctPlan{Kernel: k, piece: piece, width: blocks.Times(s.side), blocksAcross: blocks, run: run}.emit()
			return
		}
		narrow := piece.capped(run)
		p := dctPlan{Kernel: narrow.Kernel, piece: narrow, width: k.Int(run), blocksAcross: k.Int(n), run: run}
		k.IfElse(blocks.Equal(k.Int(n)), p.emit, func() { from(2 * n) })
	}
	from(1)
}

// isOneRun reports whether the width is known, and a whole row unrolled.
func (p dctPlan) isOneRun() bool { return p.run < dctLongestRun*p.piece.size.side }

// axis returns a table of the axis "across" or "down".
func (p dctPlan) axis(name, table string) vec.Ptr {
	return p.piece.table.Field(name, "*axis").Deref().Field(table, "[]float32").Deref()
}

func (p dctPlan) timesWidth(i vec.Int) vec.Int {
	if p.isOneRun() {
		return i.Times(p.run)
	}
	return p.width.Mul(i)
}

// eachRun emits body for every run of a row.
func (p dctPlan) eachRun(body func(x vec.Int)) {
	if p.isOneRun() {
		body(p.Int(0))
		return
	}
	p.For(p.Int(0), p.width, p.run, body)
}

func (p dctPlan) emit() {
	p.rows = p.Ptr("p").Field("rows", "[]float32").Deref()
	p.across = p.axis("across", p.piece.size.waves)
	p.blocksDown = p.LoadScalar(p.piece.table.Field("height", "int"))
	lastPair := p.spreadCoefficients().And(p.Int(-2))
	finish := func(withLuma bool) {
		p.spreadLF(withLuma)
		p.sumRows(lastPair, p.piece.output(withLuma))
	}
	p.IfElse(p.piece.hasLuma(), func() { finish(true) }, func() { finish(false) })
	p.For(p.Int(0), p.timesWidth(lastPair.Plus(2)), 2*p.run, func(i vec.Int) {
		for x := 0; x < 2*p.run; x += p.Lanes {
			p.Store(p.rows.At(i).Plus(x), p.Float(0))
		}
	})
}

// spreadCoefficients returns the last row that they or the LF samples use.
func (p dctPlan) spreadCoefficients() vec.Int {
	scale, last := p.piece.scale(), vec.NewVar(p.blocksDown.Plus(-1))
	lastPosition := p.blocksDown.Times(64).Mul(p.blocksAcross).Plus(-1)
	p.piece.eachCoefficient(p.Int(0), p.Len("list"), lastPosition, func(term dctTerm) {
		u, v := p.LoadScalar(term.step.Field("u", "uint16")), p.LoadScalar(term.step.Field("v", "uint16"))
		last.Set(last.Get().Max(v))
		row, wave := p.rows.At(p.timesWidth(v)), p.across.At(p.timesWidth(u))
		value := term.value.Mul(scale)
		p.eachRun(func(x vec.Int) {
			for i := 0; i < p.run; i += p.Lanes {
				p.Store(row.At(x).Plus(i), p.Load(wave.At(x).Plus(i)).MulAdd(value, p.Load(row.At(x).Plus(i))))
			}
		})
	})
	return last.Get()
}

// spreadLF takes the vertical DCT of the LF samples a frequency at a time, and spreads each result.
func (p dctPlan) spreadLF(withLuma bool) {
	lowest, results := p.axis("down", "lowest"), p.Scratch(32)
	waves := p.across.At(p.timesWidth(p.blocksAcross.Times(8)))
	transform := p.lfTransform(results, withLuma)
	p.For(p.Int(0), p.blocksDown, 1, func(v vec.Int) {
		transform(lowest.At(v.Mul(p.blocksDown)))
		p.eachRun(func(x vec.Int) {
			sums := dctSums(p.Kernel, p.run/p.Lanes)
			add := func(i vec.Int) {
				value, wave := p.Broadcast(results.At(i)), waves.At(p.timesWidth(i)).At(x)
				for j, sum := range sums {
					dctAddProduct(sum, p.Load(wave.Plus(j*p.Lanes)), value)
				}
			}
			if p.isOneRun() {
				for i := range p.run / p.piece.size.side {
					add(p.Int(i))
				}
			} else {
				p.For(p.Int(0), p.blocksAcross, 1, add)
			}
			row := p.rows.At(p.timesWidth(v)).At(x)
			for j, sum := range sums {
				p.Store(row.Plus(j*p.Lanes), sum.Get().Add(p.Load(row.Plus(j*p.Lanes))))
			}
		})
	})
}

// lfTransform returns a function that stores the sum of the LF rows, less luma's part, weighted by shares.
func (p dctPlan) lfTransform(results vec.Ptr, withLuma bool) func(shares vec.Ptr) {
	k, own := p.Cap(4), p.piece.samples("LF")
	load := func(x, y vec.Int) vec.F32 { return k.Load(own.at(x, y)) }
	if withLuma {
		other, factor := p.piece.lumaSamples("LF"), p.piece.capped(4).lumaFactor()
		load = func(x, y vec.Int) vec.F32 { return k.Load(other.at(x, y)).NegMulAdd(factor, k.Load(own.at(x, y))) }
	}
	return func(shares vec.Ptr) {
		quad := func(x vec.Int) {
			sum := dctSums(k, 1)[0]
			k.For(k.Int(0), p.blocksDown, 1, func(y vec.Int) {
				dctAddProduct(sum, load(x, y), k.Broadcast(shares.At(y)))
			})
			k.Store(results.At(x), sum.Get())
		}
		if p.isOneRun() {
			quad(k.Int(0))
		} else {
			k.For(k.Int(0), p.blocksAcross, 4, quad)
		}
	}
}

// sumRows computes a few rows of the top half, and their mirror images, at a time. It starts from
// the highest frequencies, which are the smallest.
func (p dctPlan) sumRows(lastPair vec.Int, out dctOutput) {
	together, wide := 4, 1 // rows, and vectors side by side
	if p.run > p.Lanes {
		wide = 2
	}
	if p.Level == vec.AVX2 {
		together /= wide // It has half the registers.
	}
	together = min(together, p.piece.size.side/2)
	height, waves := p.blocksDown.Times(p.piece.size.side), p.axis("down", p.piece.size.waves)
	p.For(p.Int(0), height.Shr(1), together, func(y vec.Int) {
		p.For(p.Int(0), p.width, wide*p.Lanes, func(x vec.Int) {
			even, odd := dctSums(p.Kernel, together*wide), dctSums(p.Kernel, together*wide)
			at, wave := vec.NewVar(p.timesWidth(lastPair).Add(x)), vec.NewVar(waves.At(lastPair.Mul(height).Add(y)))
			p.While(func() vec.Cond { return at.Get().Less(p.Int(0)).Not() }, func() {
				p.addRow(even, wide, p.rows.At(at.Get()), wave.Get())
				p.addRow(odd, wide, p.rows.At(at.Get()).At(p.width), wave.Get().At(height))
				at.Set(at.Get().Sub(p.width.Times(2)))
				wave.Set(wave.Get().At(height.Times(-2)))
			})
			top, bottom := make([]vec.F32, len(even)), make([]vec.F32, len(even))
			for i := range even {
				e, o := even[i].Get(), odd[i].Get()
				top[i], bottom[(together-1-i/wide)*wide+i%wide] = e.Add(o), e.Sub(o)
			}
			out.store(top, wide, x, y)
			out.store(bottom, wide, x, height.Sub(y).Plus(-together))
		})
	})
}

// addRow adds wide vectors of a scratch row to each row of sums, times that row's weight.
func (p dctPlan) addRow(sums []vec.Var[vec.F32], wide int, row, weights vec.Ptr) {
	samples := make([]vec.F32, wide)
	for j := range samples {
		samples[j] = p.Load(row.Plus(j * p.Lanes))
	}
	for i := range len(sums) / wide {
		weight := p.Broadcast(weights.Plus(i))
		for j, v := range samples {
			dctAddProduct(sums[i*wide+j], weight, v)
		}
	}
}
