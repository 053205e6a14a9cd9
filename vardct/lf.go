package vardct

// The LF image has one sample a block. It is kept as the integers that were
// decoded, since block contexts and JPEG reconstruction need those, and is
// dequantized and smoothed a rectangle at a time, by whoever needs it.

import (
	"image"
	"runtime"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/pack"
	"github.com/jxl/jxl/internal/plane"
)

// maxLFSide is the widest that a rectangle passed to LF may be.
const maxLFSide = 64

// An lfRow is a row of each channel, with room for a neighbour at both ends and
// for what kernels write beyond.
type lfRow [3][1 + maxLFSide + 1 + plane.Slack]float32

// LFCoefficients are an LF group's part of the LF image. They are immutable.
type LFCoefficients struct {
	quantized    [3]plane.Int // in each channel's own blocks
	fractionBits uint         // how many of their bits are fractions of the LF step
}

// UseLF supplies the samples of the LF frame that the header refers to. They
// must cover the frame's blocks.
func (f *Frame) UseLF(lf [3]plane.Float) { f.lfFrame = lf }

// DecodeLF reads the LF coefficients of an LF group into memory from a.
func (f *Frame) DecodeLF(a *budget.Arena, r *bitio.Reader, decode Streams, lfGroup int) (_ *LFCoefficients, err error) {
	lf := &LFCoefficients{fractionBits: uint(r.Bits(2))}
	channels := make([]plane.Int, 3)
	for i, c := range codedOrder {
		if channels[i], err = plane.New[int32](a, plane.Shrink(f.lfGrid.Rect(lfGroup), f.shift[c])); err != nil {
			return nil, err
		}
		lf.quantized[c] = channels[i]
	}
	if err := decode(r, f.header.LFStream(lfGroup), channels); err != nil {
		return nil, err
	}
	return lf, nil
}

// warm brings what an LF group says of a rectangle of blocks into the cache. It was decoded
// long ago, and rows that are used one by one would miss one by one.
func (f *Frame) warm(g *LFGroup, area image.Rectangle) {
	const perLine = 16
	var sum int32
	for y := area.Min.Y; y < area.Max.Y; y++ {
		row := g.HFMetadata.row(area.Min.X, y)[:area.Dx()]
		sum += int32(row[0].role + row[len(row)/2].role + row[len(row)-1].role)
	}
	for c := 0; c < 3 && g.LF != nil; c++ {
		p := g.LF.quantized[c].Sub(plane.Shrink(area.Inset(-1), f.shift[c]))
		for y := range p.Rect.Dy() {
			for x := 0; x < p.Rect.Dx()+perLine-1; x += perLine {
				sum += p.Pix[y*p.Stride+x]
			}
		}
	}
	runtime.KeepAlive(sum)
}

// LF fills dst with the final LF samples. Its rectangles are in each channel's
// own blocks, and at most 64 wide. An LF group that has not been decoded reads
// as zeros.
func (f *Frame) LF(dst [3]plane.Float) {
	var row lfRow
	area := dst[luma].Rect
	switch {
	case f.header.Has(headers.UseLFFrame):
		for c := range dst {
			dst[c].Copy(f.lfFrame[c])
		}
	case f.subsampled:
		// Smoothing judges a block by all three channels, so it has no meaning here, and
		// a frame that asks for it gets none. Such frames are JPEGs, which have none either.
		for c, p := range dst {
			for y := p.Rect.Min.Y; y < p.Rect.Max.Y; y++ {
				f.dequantizeLF(row[c][:p.Rect.Dx()], c, p.Rect.Min.X, y)
				copy(p.Row(y), row[c][:])
			}
		}
	case f.header.Has(headers.SkipLFSmoothing):
		for y := area.Min.Y; y < area.Max.Y; y++ {
			f.roughLF(&row, area.Min.X, area.Max.X, y)
			row.copyTo(&dst, 0, y)
		}
	default:
		f.smoothLF(&dst)
	}
}

// copyTo fills row y of dst with the samples from an index on.
func (r *lfRow) copyTo(dst *[3]plane.Float, from, y int) {
	for c := range dst {
		copy(dst[c].Row(y), r[c][from:])
	}
}

// dequantizeLF fills dst with channel c's samples from (x, y) on, and its spare
// capacity with junk.
func (f *Frame) dequantizeLF(dst []float32, c, x, y int) {
	for len(dst) > 0 {
		lf := f.lfGroupAt(x<<f.shift[c].X, y<<f.shift[c].Y).LF
		side := 1 << (logLFGroupSide - f.shift[c].X)
		run := dst[:min(len(dst), side-x&(side-1))]
		if lf == nil {
			clear(run)
		} else {
			step := f.quantizer.lfStep[c] / float32(int(1)<<lf.fractionBits)
			pack.Scale(run, lf.quantized[c].Span(x, x+len(run), y), step)
		}
		dst, x = dst[len(run):], x+len(run)
	}
}

// roughLF fills the start of dst with the unsmoothed samples from x0 up to x1.
func (f *Frame) roughLF(dst *lfRow, x0, x1, y int) {
	for _, c := range codedOrder {
		row := dst[c][:x1-x0]
		f.dequantizeLF(row, c, x0, y)
		if k := f.correlation.factor(c, f.correlation.lf[c]); k != 0 {
			for x, v := range dst[luma][:len(row)] {
				row[x] += k * v
			}
		}
	}
}
