package features

import (
	"image"
	"math"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/plane"
)

// Noise starts as three planes of uniform random numbers, which every decoder must
// draw alike. The upsampled frame is cut into squares of a group's size, and each
// square has its own generator, seeded by the square's corner and by the frame's
// place in the file. It fills the square in one plane after the other.
//
// The red and the green cone response each take a little of their own plane and much of
// the third. The filter that follows is linear, so they are mixed at once, and two are kept.

// NoisePlanes is the number of random planes that are kept.
const NoisePlanes = 2

const (
	ownShare = 1.0 / 128 // of a response's own plane; from libjxl

	generatorLanes = 8
	batchSize      = 2 * generatorLanes // numbers from one step of all lanes; one vector
	maxGroupSide   = 1024
)

// GenerateNoise fills dst with the random planes of one coded group, as far as dst
// covers it. Dst has the coordinates of the upsampled frame. Visible and invisible
// are the frame counters.
func GenerateNoise(dst [NoisePlanes]plane.Float, fh *headers.Frame, group int, visible, invisible uint32) {
	squares := headers.Grid{Area: image.Rectangle{Max: fh.Size}, Shift: fh.GroupShift}
	wanted := plane.Enlarge(fh.Groups().Rect(group), plane.Both(fh.Upsampling)).Intersect(dst[0].Rect)
	covering := squares.Covering(wanted)
	for y := covering.Min.Y; y < covering.Max.Y; y++ {
		for x := covering.Min.X; x < covering.Max.X; x++ {
			square := squares.Rect(squares.Index(image.Pt(x, y)))
			g := newGenerator(join(visible, invisible), join(uint32(square.Min.X), uint32(square.Min.Y)))
			g.fillSquare(&dst, square)
		}
	}
}

func join(high, low uint32) uint64 { return uint64(high)<<32 | uint64(low) }

// A generator is eight xorshift128+ generators that step together. Their shifts, and how
// they are seeded, are from libjxl.
type generator struct{ older, newer [generatorLanes]uint64 }

func newGenerator(frameSeed, placeSeed uint64) (g generator) {
	const goldenRatio = 0x9E3779B97F4A7C15
	frameSeed, placeSeed = frameSeed+goldenRatio, placeSeed+goldenRatio
	for lane := range generatorLanes {
		frameSeed, placeSeed = splitMix(frameSeed), splitMix(placeSeed)
		g.older[lane], g.newer[lane] = frameSeed, placeSeed
	}
	return g
}

// splitMix is the output function of SplitMix64.
func splitMix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xBF58476D1CE4E5B9
	z = (z ^ z>>27) * 0x94D049BB133111EB
	return z ^ z>>31
}

// fillSquare draws every row of square, and keeps the part that lies in dst. A
// row uses up whole batches.
func (g *generator) fillSquare(dst *[NoisePlanes]plane.Float, square image.Rectangle) {
	var buffer [maxGroupSide]float32
	row := buffer[:padded(square.Dx())]
	kept := square.Intersect(dst[0].Rect)
	keptRow := row[kept.Min.X-square.Min.X:][:kept.Dx()]
	for c := range NoisePlanes + 1 {
		for y := square.Min.Y; y < square.Max.Y; y++ {
			span := func(c int) []float32 { return dst[c].Span(kept.Min.X, kept.Max.X, y) }
			switch {
			case y < kept.Min.Y || y >= kept.Max.Y:
				drawBatches(row, &g.older, &g.newer)
			case c == NoisePlanes:
				drawBatches(row, &g.older, &g.newer)
				whole := len(keptRow) &^ (lanes - 1)
				mixGrain(span(0), span(1), keptRow[:whole])
				mixGrainGo(span(0)[whole:], span(1)[whole:], keptRow[whole:])
			case len(keptRow) == len(row):
				drawBatches(span(c), &g.older, &g.newer)
			default:
				drawBatches(row, &g.older, &g.newer)
				copy(span(c), keptRow)
			}
		}
	}
}

func mixGrainGo(red, green, shared []float32) {
	red, green = red[:len(shared)], green[:len(shared)]
	for x, v := range shared {
		v = float32(v * (1 - ownShare)) // The conversion keeps the compiler from fusing this product.
		red[x], green[x] = red[x]*ownShare+v, green[x]*ownShare+v
	}
}

// drawBatchesGo draws whole batches of numbers in [1, 2). Each lane gives two to a batch.
func drawBatchesGo(row []float32, olders, newers *[generatorLanes]uint64) {
	const one = 0x3F800000
	for lane := range generatorLanes {
		older, newer := olders[lane], newers[lane]
		for i := 2 * lane; i+1 < len(row); i += batchSize {
			bits := older + newer
			row[i], row[i+1] = math.Float32frombits(one|uint32(bits)>>9), math.Float32frombits(one|uint32(bits>>41))
			older ^= older << 23
			older, newer = newer, older^newer^older>>18^newer>>5
		}
		olders[lane], newers[lane] = older, newer
	}
}
