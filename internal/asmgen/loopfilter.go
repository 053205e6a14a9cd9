package main

// The kernels of package loopfilter, whose files explain the algorithms. Each filters one row of
// all three channels, and writes it over the topmost row that it reads.

import (
	"fmt"
	"image"

	"github.com/jxl/jxl/internal/asmgen/vec"
)

func init() {
	o := newOutput("loopfilter/kernels")
	o.vector("gaborishRow(w *window, at int, weights *[3][3]float32)", gaborishRow)
	o.vector("spreadSigma(inner, edge, inverseSigma []float32, scales *[8]float32, limit float32)", spreadSigma)

	far := []image.Point{{1, 0}, {0, 1}, {2, 0}, {-1, 1}, {1, 1}, {0, 2}}
	near := far[:2]
	for i, pass := range []epfPass{{far, 2, true}, {near, 1, true}, {near, 1, false}} {
		o.vector(fmt.Sprintf("epf%dRow(w *window, at int, e *epf, strength, this, other []float32)", i), pass.describe)
	}
}

// A filterWindow is the samples of three channels, from the row that is overwritten downwards.
type filterWindow struct {
	top           [3]vec.Ptr
	stride, width vec.Int
}

func loadWindow(k *vec.Kernel) filterWindow {
	w := k.Ptr("w")
	window := filterWindow{stride: k.LoadScalar(w.Field("stride", "int")), width: k.LoadScalar(w.Field("width", "int"))}
	for c := range window.top {
		window.top[c] = w.Field("pix", "[]float32").Plus(c).Deref().At(k.IntArg("at"))
	}
	return window
}

func (w filterWindow) at(c int, x vec.Int, row int) vec.Ptr {
	return w.top[c].At(w.stride.Times(row)).At(x)
}

func gaborishRow(k *vec.Kernel) {
	w := loadWindow(k)
	for c := range 3 {
		weight := func(i int) vec.F32 { return k.Broadcast(k.Ptr("weights").Plus(3*c + i)) }
		centre, near, diagonal := weight(0), weight(1), weight(2)
		// column returns what columns give to their own sample, and to those on either side.
		column := func(x vec.Int, ahead int) (own, side vec.F32) {
			load := func(row int) vec.F32 { return k.Load(w.top[c].At(w.stride.Times(row)).At(x).Plus(ahead)) }
			middle, ends := load(1), load(0).Add(load(2))
			return ends.MulAdd(near, middle.Mul(centre)), ends.MulAdd(diagonal, middle.Mul(near))
		}
		firstOwn, firstSide := column(k.Int(0), 0)
		own, side, before := vec.NewVar(firstOwn), vec.NewVar(firstSide), vec.NewVar(firstSide)
		const step = 16 // a cache line
		k.For(k.Int(0), w.width, step, func(x vec.Int) {
			k.Prefetch(w.top[c].At(w.stride.Times(5)).At(x)) // a tile is as large as the second-level cache
			thisOwn, thisSide, lastSide := own.Get(), side.Get(), before.Get()
			for i := 0; i < step; i += k.Lanes {
				nextOwn, nextSide := column(x, i+k.Lanes)
				left, right := vec.Slide(lastSide, thisSide, k.Lanes-1), vec.Slide(thisSide, nextSide, 1)
				k.Store(w.top[c].At(x).Plus(i), left.Add(thisOwn).Add(right))
				thisOwn, thisSide, lastSide = nextOwn, nextSide, thisSide
			}
			before.Set(lastSide)
			own.Set(thisOwn)
			side.Set(thisSide)
		})
	}
}

func spreadSigma(k *vec.Kernel) {
	k = k.Cap(8)
	limit, scales := k.FloatArg("limit"), k.Ptr("scales")
	k.For(k.Int(0), k.Len("inverseSigma"), 1, func(block vec.Int) {
		sigma := k.Broadcast(k.Ptr("inverseSigma").At(block))
		sigma = vec.Select(sigma.Less(limit), k.Int32(0x7fc00000).AsFloat(), sigma)
		for x := 0; x < 8; x += k.Lanes {
			k.Store(k.Ptr("inner").At(block.Times(8)).Plus(x), sigma.Mul(k.Load(scales.Plus(x))))
			k.Store(k.Ptr("edge").At(block.Times(8)).Plus(x), sigma.Mul(k.Broadcast(scales)))
		}
	})
}

// An epfPass is the shape of a pass of the edge-preserving filter.
type epfPass struct {
	directions []image.Point // to half of the neighbours; the others lie opposite
	reach      int           // of the longest direction
	patches    bool          // compare five pixels, not one
}

// epfPad is the number of elements before column 0 in a row of strengths or of history.
const epfPad = 16

// An epfRow is the kernel of a pass: a loop for the distances in each two directions, and one for
// the means. One long loop would wait on its own latency.
type epfRow struct {
	*vec.Kernel
	pass   epfPass
	window filterWindow
	pitch  vec.Int
}

func (p epfPass) describe(k *vec.Kernel) {
	e := epfRow{k, p, loadWindow(k), k.LoadScalar(k.Ptr("w").Field("pitch", "int"))}
	var scales [3]vec.F32
	for c := range scales {
		scales[c] = k.Broadcast(k.Ptr("e").Field("channelScales", "float32").Plus(c))
	}
	for first := 0; first < len(p.directions); first += 2 {
		k.Each(e.window.width, func(x vec.Int) { e.measure(x, first, scales) })
	}
	e.eachListed("filtered", e.average)
	e.eachListed("idle", func(x vec.Int) {
		for c := range 3 {
			k.Store(e.window.at(c, x, 0), k.Load(e.window.at(c, x, p.reach)))
		}
	})
}

// eachListed emits body for the vectors in one of the pass's lists.
func (e epfRow) eachListed(name string, body func(x vec.Int)) {
	list := e.Ptr("e").Field(name, "[]int32")
	starts := list.Deref()
	e.For(e.Int(0), e.LoadScalar(list.As("int").Plus(1)), 1, func(i vec.Int) { body(e.LoadScalar(starts.At(i))) })
}

// differences and distances return the rows of direction i in a bank of the history.
func (e epfRow) differences(bank string, i int, x vec.Int) vec.Ptr {
	return e.Ptr(bank).At(e.pitch.Times(2 * i)).At(x).Plus(epfPad)
}

func (e epfRow) distances(bank string, i int, x vec.Int) vec.Ptr {
	return e.Ptr(bank).At(e.pitch.Times(2*i + 1)).At(x).Plus(epfPad)
}

// reader returns a function that loads the vector dx samples from p, and loads nothing twice.
// Every unaligned AVX-512 load spans two cache lines, so it is cheaper to slide aligned ones.
func (e epfRow) reader() func(p vec.Ptr, dx int) vec.F32 {
	loaded := map[vec.Ptr]vec.F32{}
	load := func(p vec.Ptr) vec.F32 {
		if _, ok := loaded[p]; !ok {
			loaded[p] = e.Load(p)
		}
		return loaded[p]
	}
	return func(p vec.Ptr, dx int) vec.F32 {
		switch {
		case e.Level != vec.AVX512 || dx == 0:
			return load(p.Plus(dx))
		case dx < 0:
			return vec.Slide(load(p.Plus(-e.Lanes)), load(p), e.Lanes+dx)
		}
		return vec.Slide(load(p), load(p.Plus(e.Lanes)), dx)
	}
}

// measure stores the distances in two directions.
func (e epfRow) measure(x vec.Int, first int, scales [3]vec.F32) {
	read, row := e.reader(), e.pass.reach
	if e.pass.patches {
		row++
	}
	var sums [2]vec.F32
	for c, scale := range scales {
		for i, d := range e.pass.directions[first : first+2] {
			difference := read(e.window.at(c, x, row), 0).AbsDiff(read(e.window.at(c, x, row+d.Y), d.X))
			if c == 0 {
				sums[i] = difference.Mul(scale)
			} else {
				sums[i] = difference.MulAdd(scale, sums[i])
			}
		}
	}
	for i, sum := range sums {
		i += first
		if e.pass.patches {
			level, above, below := e.differences("this", i, x), e.differences("other", i, x), sum
			sum = read(level, -1).Add(read(level, 1)).Add(read(level, 0).Add(e.Load(above))).Add(below)
			e.Store(above, below)
		}
		if e.pass.directions[i].Y == 2 { // the row of two rows ago is still needed, and moves to a free one
			e.Store(e.distances("other", 0, x), e.Load(e.distances("this", i, x)))
		}
		e.Store(e.distances("this", i, x), sum)
	}
}

// An epfNeighbour is where a neighbour lies, and where the distance to it is kept.
type epfNeighbour struct {
	offset   image.Point
	distance vec.Ptr
	dx       int // from that
}

func (e epfRow) neighbours(x vec.Int) (list []epfNeighbour) {
	for i, d := range e.pass.directions {
		behind := [...]vec.Ptr{e.distances("this", i, x), e.distances("other", i, x), e.distances("other", 0, x)}[d.Y]
		list = append(list, epfNeighbour{d, e.distances("this", i, x), 0}, epfNeighbour{d.Mul(-1), behind, -d.X})
	}
	return list
}

// average finds all weights first, so that the division by their sum runs beside the rest.
func (e epfRow) average(x vec.Int) {
	read, neighbours := e.reader(), e.neighbours(x)
	strength := e.Load(e.Ptr("strength").At(x).Plus(epfPad))
	weights := make([]vec.F32, len(neighbours))
	total := e.Float(1)
	for i, n := range neighbours {
		weights[i] = read(n.distance, n.dx).MulAdd(strength, e.Float(1)).Max(e.Float(0))
		if i%2 == 1 {
			total = total.Add(weights[i-1].Add(weights[i]))
		}
	}
	share := e.Float(1).Div(total)
	var sums [3]vec.F32
	for c := range sums {
		sums[c] = read(e.window.at(c, x, e.pass.reach), 0)
	}
	for i, n := range neighbours {
		for c := range sums {
			sums[c] = read(e.window.at(c, x, e.pass.reach+n.offset.Y), n.offset.X).MulAdd(weights[i], sums[c])
		}
	}
	for c, sum := range sums {
		e.Store(e.window.at(c, x, 0), sum.Mul(share))
	}
}
