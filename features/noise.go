package features

import (
	"image"
	"math"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/plane"
)

// Noise imitates the grain that an encoder has smoothed away. The red and the
// green cone response each have a random plane. It is high-pass filtered, by taking a
// sample from the mean of the 5x5 round it, and added at a strength that depends on how
// bright that response is.
type Noise struct {
	// strength is at brightness 0, 1/6, ... 7/6, and slope is its rise to the next
	// point. Both are padded to a vector.
	strength, slope [lanes]float32
}

const (
	noisePoints = 8
	grainScale  = 4 * 0.22 // of the filtered planes; from libjxl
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
func (n *Noise) Add(planes [3]plane.Float, random [NoisePlanes]plane.Float, area image.Rectangle, yToX, yToB float32) {
	const chunk = 20 * lanes
	var buffers [NoisePlanes][chunk + 4]float32
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x0 := area.Min.X; x0 < area.Max.X; x0 += chunk {
			x1 := min(x0+chunk, area.Max.X)
			var rows [3][]float32
			for c := range rows {
				rows[c] = vectorSpan(&planes[c], x0, x1, y, 0)
			}
			var centres, columns [NoisePlanes][]float32
			for c := range random {
				p := &random[c]
				centres[c], columns[c] = vectorSpan(p, x0, x1, y, 0), buffers[c][:padded(x1-x0)+4]
				sumColumns(columns[c], block(p, x0-2, y-2, len(columns[c]), 5), p.Stride)
			}
			addGrain(rows, centres, columns, n, yToX, yToB)
		}
	}
}

// sumColumnsGo adds up five rows.
func sumColumnsGo(dst, random []float32, stride int) {
	row := func(y int) []float32 { return random[y*stride:][:len(dst)] }
	r0, r1, r2, r3, r4 := row(0), row(1), row(2), row(3), row(4)
	for x := range dst {
		dst[x] = (r0[x] + r1[x]) + (r2[x] + r3[x]) + r4[x]
	}
}

// strengthAt interpolates without a branch: the bits of positive floats are in order.
func (n *Noise) strengthAt(twiceBrightness float32) float32 {
	const last = 0x40E00000 // noisePoints-1
	position := math.Float32frombits(uint32(min(max(int32(math.Float32bits(3*twiceBrightness)), 0), last)))
	i := int(position) & (noisePoints - 1)
	return n.strength[i] + n.slope[i]*(position-float32(i))
}

// addGrainGo adds noise to a row. Columns has the sums of five random samples, from two
// columns to the left on.
func addGrainGo(rows [3][]float32, random, columns [NoisePlanes][]float32, n *Noise, yToX, yToB float32) {
	width := len(rows[0])
	rowX, rowY, rowB := rows[0], rows[1][:width], rows[2][:width]
	grain := func(c, x int) float32 {
		sums := (*[5]float32)(columns[c][x : x+5])
		return ((sums[0]+sums[1])+(sums[2]+sums[3])+sums[4])*(grainScale/25) - random[c][x]*grainScale
	}
	for i, x := range rowX {
		red, green := n.strengthAt(rowY[i]+x)*grain(0, i), n.strengthAt(rowY[i]-x)*grain(1, i)
		rowX[i] += red - green + yToX*(red+green)
		rowY[i] += red + green
		rowB[i] += yToB * (red + green)
	}
}
