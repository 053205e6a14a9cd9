package vardct

// The LF image has one sample a block. It is kept as the integers that were
// decoded, since block contexts and JPEG reconstruction need those, and is
// dequantized and smoothed a rectangle at a time, by whoever needs it.
//
// Smoothing hides the banding of a coarse step. It moves a sample towards a
// blurred copy as long as no channel would move by much more than half a step,
// so that the result could have been quantized to the same integers.

import (
	"image"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/plane"
)

// maxLFSide is the widest that a rectangle passed to LF may be.
const maxLFSide = 64

type lfSamples struct {
	quantized [3]plane.Int // in each channel's own blocks
	precision float32      // the fraction of the LF step that 1 stands for
}

// UseLF supplies the samples of the LF frame that the header refers to. They
// must cover the frame's blocks.
func (f *Frame) UseLF(lf [3]plane.Float) { f.lfFrame = lf }

// DecodeLF reads the LF samples of an LF group.
func (f *Frame) DecodeLF(_ *Decoder, r *bitio.Reader, decode Streams, lfGroup int) (err error) {
	lf := lfSamples{precision: 1 / float32(int(1)<<r.Bits(2))}
	channels := make([]plane.Int, 3)
	for i, c := range codedOrder {
		if channels[i], err = plane.New[int32](f.arena, plane.Shrink(f.lfGrid.Rect(lfGroup), f.shift[c])); err != nil {
			return err
		}
		lf.quantized[c] = channels[i]
	}
	if err := decode(r, f.header.LFStream(lfGroup), channels); err != nil {
		return err
	}
	f.lfGroups[lfGroup].lfSamples = lf
	return nil
}

// LF fills dst with the final LF samples. Its rectangles are in each channel's
// own blocks, and at most 64 wide. An LF group that has not been decoded reads
// as zeros.
func (f *Frame) LF(dst [3]plane.Float) {
	area := dst[luma].Rect
	switch {
	case f.header.Has(headers.UseLFFrame):
		for c := range dst {
			dst[c].Copy(f.lfFrame[c])
		}
	case f.subsampled:
		for c, p := range dst {
			for y := p.Rect.Min.Y; y < p.Rect.Max.Y; y++ {
				f.dequantizeLF(p.Row(y), c, p.Rect.Min.X, y)
			}
		}
	case f.header.Has(headers.SkipLFSmoothing):
		for y := area.Min.Y; y < area.Max.Y; y++ {
			f.roughLF([3][]float32{dst[0].Row(y), dst[1].Row(y), dst[2].Row(y)}, area.Min.X, y)
		}
	default:
		f.smoothLF(dst)
	}
}

// dequantizeLF fills dst with channel c's samples from (x, y) on.
func (f *Frame) dequantizeLF(dst []float32, c, x, y int) {
	for len(dst) > 0 {
		lf := &f.lfGroupAt(x<<f.shift[c].X, y<<f.shift[c].Y).lfSamples
		side := 1 << (logLFGroupSide - f.shift[c].X)
		run := dst[:min(len(dst), side-x&(side-1))]
		if src := &lf.quantized[c]; src.Pix == nil {
			clear(run)
		} else {
			step := f.quantizer.lfStep[c] * lf.precision
			for i, q := range src.Span(x, x+len(run), y)[:len(run)] {
				run[i] = float32(q) * step
			}
		}
		dst, x = dst[len(run):], x+len(run)
	}
}

// roughLF fills a row of each channel with unsmoothed samples from (x, y) on.
func (f *Frame) roughLF(dst [3][]float32, x, y int) {
	for _, c := range codedOrder {
		f.dequantizeLF(dst[c], c, x, y)
		if k := f.correlation.factor(&f.correlation.lf, c); k != 0 {
			addScaled(dst[c], dst[luma], k)
		}
	}
}

// An lfRow is a row of each channel, with a sample to spare at both ends.
type lfRow [3][maxLFSide + 2]float32

func (f *Frame) smoothLF(dst [3]plane.Float) {
	area, frame := dst[luma].Rect, f.lfGrid.Area
	// Samples on the frame's edge stay as they are.
	inner := area.Intersect(image.Rectangle{image.Pt(1, 1), frame.Max.Sub(image.Pt(1, 1))})
	left, right := max(area.Min.X-1, 0), min(area.Max.X+1, frame.Max.X)

	var ring [3]lfRow
	load := func(y int) {
		if 0 <= y && y < frame.Max.Y {
			row, n := &ring[y%3], right-left
			f.roughLF([3][]float32{row[0][:n], row[1][:n], row[2][:n]}, left, y)
		}
	}
	load(area.Min.Y - 1)
	load(area.Min.Y)
	for y := area.Min.Y; y < area.Max.Y; y++ {
		load(y + 1)
		result := ring[y%3]
		if inner.Min.Y <= y && y < inner.Max.Y {
			smoothRow(&result, &ring[(y-1)%3], &ring[y%3], &ring[(y+1)%3], inner.Dx(), &f.quantizer.lfStep)
		}
		for c := range dst {
			copy(dst[c].Row(y), result[c][area.Min.X-left:])
		}
	}
}

// The weights of the blur.
const (
	sideWeight   = 0.20345139757231578
	cornerWeight = 0.0334829185968739
	centreWeight = 1 - 4*(sideWeight+cornerWeight)
)

// smoothRow writes samples 1 to n of dst.
func smoothRow(dst, above, row, below *lfRow, n int, step *[3]float32) {
	var gaps [maxLFSide + 2]float32 // how far the blur moves a sample, in steps
	n = min(n, maxLFSide)
	for c := range dst {
		a, r, b, move, perStep := &above[c], &row[c], &below[c], &dst[c], 1/step[c]
		for x := 1; x <= n; x++ {
			corners := (a[x-1] + a[x+1]) + (b[x-1] + b[x+1])
			sides := (r[x-1] + r[x+1]) + (a[x] + b[x])
			move[x] = corners*cornerWeight + (sides*sideWeight + r[x]*centreWeight) - r[x]
			gaps[x] = max(gaps[x], move[x]*perStep, -move[x]*perStep)
		}
	}
	for x := 1; x <= n; x++ {
		share := min(max(3-4*gaps[x], 0), 1)
		dst[0][x] = row[0][x] + share*dst[0][x]
		dst[1][x] = row[1][x] + share*dst[1][x]
		dst[2][x] = row[2][x] + share*dst[2][x]
	}
}
