package loopfilter

// The filters as they are defined: whole pictures, float64, and nothing shared between pixels.

import (
	"image"
	"math"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/plane"
)

type pixel [3]float64

type picture struct {
	bounds image.Rectangle
	pixels []pixel
}

func newPicture(bounds image.Rectangle, value func(image.Point) pixel) picture {
	p := picture{bounds: bounds}
	for y := range bounds.Dy() {
		for x := range bounds.Dx() {
			p.pixels = append(p.pixels, value(image.Pt(x, y)))
		}
	}
	return p
}

func (p picture) at(q image.Point) pixel {
	size := p.bounds.Size()
	return p.pixels[plane.Reflect(q.Y, 0, size.Y)*size.X+plane.Reflect(q.X, 0, size.X)]
}

// diamond lists the offsets that are at most radius steps away.
func diamond(radius int) (offsets []image.Point) {
	for y := -radius; y <= radius; y++ {
		for x := -radius; x <= radius; x++ {
			if max(x, -x)+max(y, -y) <= radius {
				offsets = append(offsets, image.Pt(x, y))
			}
		}
	}
	return offsets
}

func slowGaborish(in picture, r *headers.Restoration) picture {
	return newPicture(in.bounds, func(at image.Point) (out pixel) {
		for c, w := range r.GaborishWeights {
			total := 0.0
			for i := range 9 {
				d := image.Pt(i%3-1, i/3-1)
				weight := float64([]float32{1, w[0], w[1]}[d.X*d.X+d.Y*d.Y])
				out[c] += weight * in.at(at.Add(d))[c]
				total += weight
			}
			out[c] /= total
		}
		return out
	})
}

func slowEPF(
	in picture, r *headers.Restoration, inverseSigma plane.Float, reach, patchRadius int, scale float32,
) picture {
	neighbours, patch := diamond(reach), diamond(patchRadius)
	return newPicture(in.bounds, func(at image.Point) (out pixel) {
		sigma := float64(inverseSigma.At(at.X/8, at.Y/8))
		if sigma < -3.905243 {
			return in.at(at)
		}
		strength := sigma * 1.65 * float64(scale)
		if at.X%8%7 == 0 || at.Y%8%7 == 0 {
			strength *= float64(r.BorderScale)
		}
		total := 0.0
		for _, d := range neighbours {
			distance := 0.0
			for _, e := range patch {
				a, b := in.at(at.Add(e)), in.at(at.Add(e).Add(d))
				for c := range a {
					distance += math.Abs(a[c]-b[c]) * float64(r.ChannelScale[c])
				}
			}
			weight := max(0, 1+distance*strength)
			total += weight
			for c, v := range in.at(at.Add(d)) {
				out[c] += weight * v
			}
		}
		return pixel{out[0] / total, out[1] / total, out[2] / total}
	})
}

func slowFilter(p picture, r *headers.Restoration, inverseSigma plane.Float) picture {
	if r.Gaborish {
		p = slowGaborish(p, r)
	}
	if r.EPFPasses >= 3 {
		p = slowEPF(p, r, inverseSigma, 2, 1, r.Pass0SigmaScale)
	}
	if r.EPFPasses >= 1 {
		p = slowEPF(p, r, inverseSigma, 1, 1, 1)
	}
	if r.EPFPasses >= 2 {
		p = slowEPF(p, r, inverseSigma, 1, 0, r.Pass2SigmaScale)
	}
	return p
}
