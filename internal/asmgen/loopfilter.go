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

	near := []image.Point{{1, 0}, {0, 1}}
	far := append(near, image.Pt(2, 0), image.Pt(-1, 1), image.Pt(1, 1), image.Pt(0, 2))
	for i, pass := range []epfPass{{far, 2, true}, {near, 1, true}, {near, 1, false}} {
		o.vector(fmt.Sprintf("epf%dRow(w *window, at int, scales *[3]float32, strength, this, other []float32)", i), pass.row)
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
	return w.top[c].At(x).At(w.stride.Times(row))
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
		k.Each(w.width, func(x vec.Int) {
			nextOwn, nextSide := column(x, k.Lanes)
			left, right := vec.Slide(before.Get(), side.Get(), k.Lanes-1), vec.Slide(side.Get(), nextSide, 1)
			k.Store(w.top[c].At(x), left.Add(own.Get()).Add(right))
			before.Set(side.Get())
			own.Set(nextOwn)
			side.Set(nextSide)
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

func (p epfPass) row(k *vec.Kernel) {
	w := loadWindow(k)
	pitch := k.LoadScalar(k.Ptr("w").Field("pitch", "int"))
	var scales [3]vec.F32
	for c := range scales {
		scales[c] = k.Broadcast(k.Ptr("scales").Plus(c))
	}
	previous := map[image.Point]vec.Var[vec.F32]{} // horizontal distances of the vector before
	for _, d := range p.directions {
		if d.Y == 0 {
			previous[d] = vec.NewVar(k.Float(0))
		}
	}
	k.Each(w.width, func(x vec.Int) {
		pixels := map[image.Point][3]vec.F32{}
		pixel := func(at image.Point) [3]vec.F32 {
			v, loaded := pixels[at]
			for c := 0; c < 3 && !loaded; c++ {
				v[c] = k.Load(w.at(c, x, p.reach+at.Y).Plus(at.X))
			}
			pixels[at] = v
			return v
		}
		difference := func(from, d image.Point) vec.F32 {
			a, b := pixel(from), pixel(from.Add(d))
			sum := a[0].AbsDiff(b[0]).Mul(scales[0])
			sum = a[1].AbsDiff(b[1]).MulAdd(scales[1], sum)
			return a[2].AbsDiff(b[2]).MulAdd(scales[2], sum)
		}

		this, other := k.Ptr("this").Plus(epfPad).At(x), k.Ptr("other").Plus(epfPad).At(x)
		distances := make([]vec.F32, 0, 2*len(p.directions))
		for _, d := range p.directions {
			var forward, backward vec.F32
			if p.patches {
				below := difference(image.Pt(0, 1), d)
				cross := k.Load(this.Plus(-1)).Add(k.Load(this.Plus(1))).Add(k.Load(this).Add(k.Load(other)))
				forward = cross.Add(below)
				k.Store(other, below)
				this, other = this.At(pitch), other.At(pitch)
			} else {
				forward = difference(image.Point{}, d)
			}
			if d.Y == 0 {
				backward = vec.Slide(previous[d].Get(), forward, k.Lanes-d.X)
				previous[d].Set(forward)
			} else {
				backward = k.Load([]vec.Ptr{1: other, 2: this}[d.Y].Plus(-d.X))
				k.Store(this, forward)
			}
			this, other = this.At(pitch), other.At(pitch)
			distances = append(distances, forward, backward)
		}

		strength := k.Load(k.Ptr("strength").Plus(epfPad).At(x))
		sum, total := pixel(image.Point{}), k.Float(1)
		for i, distance := range distances {
			weight := distance.MulAdd(strength, k.Float(1)).Max(k.Float(0))
			total = total.Add(weight)
			for c, v := range pixel(p.directions[i/2].Mul(1 - i%2*2)) {
				sum[c] = v.MulAdd(weight, sum[c])
			}
		}
		share := k.Float(1).Div(total)
		for c, v := range sum {
			k.Store(w.at(c, x, 0), v.Mul(share))
		}
	})
}
