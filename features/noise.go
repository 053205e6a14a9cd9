package features

import (
	"image"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/plane"
)

// Noise imitates the grain that an encoder has smoothed away. Each random plane is
// high-pass filtered, by taking a sample from the mean of the 5x5 round it. The red
// and the green cone response then each get much of the third plane and a little
// of their own, at a strength that depends on how bright they are.
type Noise struct {
	strength [8]float32 // at brightness 0, 1/6, ... 7/6
}

const (
	grainScale  = 4 * 0.22 // of the filtered planes
	ownShare    = 1.0 / 128
	sharedShare = 1 - ownShare
)

// ReadNoise reads a frame's noise parameters. It returns nil if they add nothing.
func ReadNoise(r *bitio.Reader) *Noise {
	var n Noise
	audible := false
	for i := range n.strength {
		v := r.Bits(10)
		n.strength[i], audible = float32(v)/1024, audible || v > 1
	}
	if !audible {
		return nil
	}
	return &n
}

// Add adds noise to area of the planes X, Y and B. Random comes from
// [GenerateNoise], and is valid 2 samples beyond area. X and B also get yToX and
// yToB times what Y gets.
func (n *Noise) Add(planes, random [3]plane.Float, area image.Rectangle, yToX, yToB float32) {
	var grain [3][256]float32
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x0 := area.Min.X; x0 < area.Max.X; x0 += len(grain[0]) {
			x1 := min(x0+len(grain[0]), area.Max.X)
			for c, p := range random {
				highPass(grain[c][:x1-x0], window(p, x0, x1, y))
			}
			rowX, rowY, rowB := planes[0].Span(x0, x1, y), planes[1].Span(x0, x1, y), planes[2].Span(x0, x1, y)
			for i := range rowX {
				shared := sharedShare * grain[2][i]
				red := n.at((rowY[i]+rowX[i])/2) * (ownShare*grain[0][i] + shared)
				green := n.at((rowY[i]-rowX[i])/2) * (ownShare*grain[1][i] + shared)
				rowX[i] += red - green + yToX*(red+green)
				rowY[i] += red + green
				rowB[i] += yToB * (red + green)
			}
		}
	}
}

// window returns the five rows round row y, from 2 before x0 up to 2 after x1.
func window(p plane.Float, x0, x1, y int) (rows [5][]float32) {
	for i := range rows {
		rows[i] = p.Span(x0-2, x1+2, y+i-2)
	}
	return rows
}

func highPass(dst []float32, rows [5][]float32) {
	r0, r1, r2, r3, r4 := rows[0], rows[1], rows[2], rows[3], rows[4]
	column := func(x int) float32 { return (r0[x] + r1[x]) + (r2[x] + r3[x]) + r4[x] }
	a, b, c, d := column(0), column(1), column(2), column(3)
	for x := range dst {
		e := column(x + 4)
		dst[x] = (a+b+c+d+e)*(grainScale/25) - r2[x+2]*grainScale
		a, b, c, d = b, c, d, e
	}
}

// at interpolates the strength at a brightness.
func (n *Noise) at(brightness float32) float32 {
	switch position := 6 * brightness; {
	case position >= 7:
		return n.strength[7]
	case position > 0:
		i := int(position)
		low, high := n.strength[i&7], n.strength[(i+1)&7]
		return low + (high-low)*(position-float32(i))
	}
	return n.strength[0]
}
