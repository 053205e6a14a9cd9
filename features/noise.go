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
	// strength is at brightness 0, 1/6, ... 7/6, and slope is its rise to the next
	// point. Both are padded to a vector.
	strength, slope [lanes]float32
}

const (
	noisePoints = 8
	grainScale  = 4 * 0.22 // of the filtered planes
	ownShare    = 1.0 / 128
	sharedShare = 1 - ownShare
)

// ReadNoise reads a frame's noise parameters. It returns nil if they add nothing.
func ReadNoise(r *bitio.Reader) *Noise {
	var n Noise
	visible := false
	for i := range noisePoints {
		v := r.Bits(10)
		n.strength[i], visible = float32(v)/1024, visible || v > 1
	}
	for i := range noisePoints - 1 {
		n.slope[i] = n.strength[i+1] - n.strength[i]
	}
	if !visible {
		return nil
	}
	return &n
}

// Add adds noise to area of the planes X, Y and B. Random comes from
// [GenerateNoise], and is valid 2 samples beyond area. X and B also get yToX and
// yToB times what Y gets.
func (n *Noise) Add(planes, random [3]plane.Float, area image.Rectangle, yToX, yToB float32) {
	const chunk = 16 * lanes
	var buffers [3][chunk]float32
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x0 := area.Min.X; x0 < area.Max.X; x0 += chunk {
			x1 := min(x0+chunk, area.Max.X)
			var rows, grain [3][]float32
			for c := range rows {
				rows[c], grain[c] = vectorSpan(&planes[c], x0, x1, y, 0), buffers[c][:x1-x0]
				highPass(grain[c], window(&random[c], x0, x1, y))
			}
			addGrain(rows, grain, &n.strength, &n.slope, yToX, yToB)
		}
	}
}

func highPassGo(dst []float32, rows [5][]float32) {
	n := len(dst) + 4
	r0, r1, r2, r3, r4 := rows[0][:n], rows[1][:n], rows[2][:n], rows[3][:n], rows[4][:n]
	column := func(x int) float32 { return (r0[x] + r1[x]) + (r2[x] + r3[x]) + r4[x] }
	a, b, c, d := column(0), column(1), column(2), column(3)
	for x := 4; x < len(r0); x++ {
		e := column(x)
		dst[x-4] = (a+b+c+d+e)*(grainScale/25) - r2[x-2]*grainScale
		a, b, c, d = b, c, d, e
	}
}

func addGrainGo(rows, grain [3][]float32, strength, slope *[lanes]float32, yToX, yToB float32) {
	strengthAt := func(twiceBrightness float32) float32 {
		switch position := 3 * twiceBrightness; {
		case position >= noisePoints-1:
			return strength[noisePoints-1]
		case position > 0:
			i := int(position) & (noisePoints - 1)
			return strength[i] + slope[i]*(position-float32(i))
		}
		return strength[0]
	}
	n := len(rows[0])
	rowX, rowY, rowB := rows[0], rows[1][:n], rows[2][:n]
	ownRed, ownGreen, shared := grain[0][:n], grain[1][:n], grain[2][:n]
	for i, x := range rowX {
		red := strengthAt(rowY[i]+x) * (ownShare*ownRed[i] + sharedShare*shared[i])
		green := strengthAt(rowY[i]-x) * (ownShare*ownGreen[i] + sharedShare*shared[i])
		rowX[i] += red - green + yToX*(red+green)
		rowY[i] += red + green
		rowB[i] += yToB * (red + green)
	}
}
