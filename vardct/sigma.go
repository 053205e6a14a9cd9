package vardct

import (
	"math"

	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/loopfilter"
)

// InverseSigma fills dst, in blocks, with the strength of the edge-preserving
// filter: a negative multiple of 1/sigma. Sigma grows with a block's step and its
// sharpness. Blocks of an LF group that has not been decoded are not filtered.
func (f *Frame) InverseSigma(dst plane.Float) {
	const weakest = -1e4
	p := &f.header.Restoration
	var perHfMul [8]float32
	for i, sharpness := range p.Sharpness {
		// A sigma that is not positive turns the filter off.
		perHfMul[i] = weakest
		if sigma := p.QuantScale * f.quantizer.globalStep * sharpness; sigma > 0 {
			perHfMul[i] = loopfilter.InverseSigmaScale / sigma
		}
	}

	area := dst.Rect.Intersect(f.lfGrid.Area)
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; {
			run := dst.Span(x, min(area.Max.X, x|(1<<logLFGroupSide-1)+1), y)
			if l := f.lfGroupAt(x, y).HFMetadata; l == nil {
				for i := range run {
					run[i] = weakest
				}
			} else {
				for i, b := range l.row(x, y)[:len(run)] {
					// The bits of negative floats are in reverse order, and need no branch.
					bits := math.Float32bits(perHfMul[b.sharpness%8] * float32(b.hfMul()))
					run[i] = math.Float32frombits(min(bits, math.Float32bits(weakest)))
				}
			}
			x += len(run)
		}
	}
}
