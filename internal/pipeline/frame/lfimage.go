package frame

// The LF image is a picture in itself: a thumbnail as it is, and enlarged, what a
// partial file shows of the groups that it lacks.

import (
	"image"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/pipeline/resample"
	"github.com/jxl/jxl/internal/plane"
)

const (
	// groupBlocks is the side of a VarDCT group.
	groupBlocks = 32
	// chromaReach is how many samples to either side enlarged chroma depends on.
	chromaReach = 2

	lfPatchSide   = groupBlocks + 2*chromaReach
	lfPatchStride = lfPatchSide + plane.Slack
)

// An lfPatch is room for the LF samples of a group and of its surroundings.
type lfPatch [lfPatchSide * lfPatchStride]float32

// lfRound returns the LF samples within reach of some blocks, in each channel's own.
func (d *decoder) lfRound(room *[3]lfPatch, blocks image.Rectangle, reach [3]int) (lf [3]plane.Float) {
	for c := range lf {
		shift := d.header.ChannelShift(c)
		r := plane.Shrink(blocks, shift).Inset(-reach[c]).Intersect(plane.Shrink(d.header.Blocks(), shift))
		lf[c] = plane.Float{Pix: room[c][:], Stride: lfPatchStride, Rect: r}
	}
	d.vardct.LF(lf)
	return lf
}

// enlargesChroma reports whether the picture is the LF image of a frame whose chroma
// has fewer samples than that.
func (d *decoder) enlargesChroma() bool {
	return d.vardct != nil && d.shrink == headers.BlockShift && d.header.IsSubsampled()
}

// paintLF fills some blocks of dst, which has a sample for each, with the LF image.
func (d *decoder) paintLF(w *worker, blocks image.Rectangle, dst [3]plane.Float) {
	var reach [3]int
	for c := range dst {
		dst[c] = dst[c].Sub(blocks)
		if d.header.ChannelShift(c) != (image.Point{}) {
			reach[c] = chromaReach
		}
	}
	if !d.enlargesChroma() {
		d.vardct.LF(dst)
		return
	}
	for c, lf := range d.lfRound(w.lfRoom(), blocks, reach) {
		enlarge(dst[c], lf, d.header.ChannelShift(c))
	}
}

func (w *worker) lfRoom() *[3]lfPatch {
	if w.lf == nil {
		w.lf = new([3]lfPatch)
	}
	return w.lf
}

// A sample is the mean over its block. Of the polynomials of degree 4, one has the
// means of five blocks in a line, and its means over the two halves of the middle block
// lie this far below and above that block's own: so much of the difference between the
// nearer neighbours, and so much of that between the farther ones.
const nearSlope, farSlope = 11.0 / 64, -3.0 / 128

// enlarge fills dst with src, which is subsampled by 2 where shift says so.
func enlarge(dst, src plane.Float, shift image.Point) {
	if shift == (image.Point{}) {
		dst.Copy(src)
		return
	}
	var line [lfPatchStride + 2*chromaReach]float32
	width, left := src.Rect.Dx(), dst.Rect.Min.X>>shift.X-src.Rect.Min.X
	row := func(y int) []float32 { return src.Row(min(max(y, src.Rect.Min.Y), src.Rect.Max.Y-1))[:width] }
	for y := dst.Rect.Min.Y; y < dst.Rect.Max.Y; y++ {
		middle, at := line[chromaReach:][:width], y>>shift.Y
		copy(middle, row(at))
		if shift.Y > 0 {
			side := y&1*2 - 1
			near, far, opposite, farOpposite := row(at+side), row(at+2*side), row(at-side), row(at-2*side)
			for x := range middle {
				middle[x] += nearSlope*(near[x]-opposite[x]) + farSlope*(far[x]-farOpposite[x])
			}
		}
		out := dst.Row(y)
		if shift.X == 0 {
			copy(out, middle[left:])
			continue
		}
		for i := range chromaReach {
			line[i], line[chromaReach+width+i] = middle[0], middle[width-1]
		}
		out = out[:len(out)+len(out)&1]
		for x := range len(out) / 2 {
			v := (*[2*chromaReach + 1]float32)(line[left+x:])
			slope := nearSlope*(v[3]-v[1]) + farSlope*(v[4]-v[0])
			out[2*x], out[2*x+1] = v[2]-slope, v[2]+slope
		}
	}
}

// stretchLF fills the planes of a group with its LF image, enlarged to the picture's size.
func (d *decoder) stretchLF(w *worker, group int, dst [3]plane.Float) {
	h := d.header
	blocks := plane.Shrink(h.Groups().Rect(group), plane.Both(headers.BlockShift))
	for c, lf := range d.lfRound(w.lfRoom(), blocks, [3]int{1, 1, 1}) {
		// A reduced picture may have lost some subsampling.
		shift := headers.BlockShift - d.shrink + h.ChannelShift(c).X - d.picture.ChromaShift[c].X
		stretch(dst[c].Sub(plane.Shrink(d.picture.Grid.Rect(group), d.picture.Shift(c))), lf, shift)
	}
}

// stretch fills dst, which is no wider than a tile of a flat picture, with src
// enlarged by 2^shift, by linear interpolation. It runs on after dst's rows.
func stretch(dst, src plane.Float, shift int) {
	const stride = 256 + plane.Slack
	// between returns the two samples round position i, and the second one's weight.
	between := func(i, lo, hi int) (first, second int, weight float32) {
		i = 2*i + 1 - 1<<shift // from the centre of sample 0, in halves
		at := i >> (shift + 1)
		return min(max(at, lo), hi-1), min(max(at+1, lo), hi-1), float32(i&(2<<shift-1)) / float32(int(2)<<shift)
	}
	var room [2 * stride]float32
	pair := plane.Float{Pix: room[:], Stride: stride, Rect: image.Rect(0, 0, dst.Rect.Dx(), 2)}
	widen := func(out, in []float32) {
		for i := range out {
			x0, x1, right := between(dst.Rect.Min.X+i-src.Rect.Min.X<<shift, 0, len(in))
			out[i] = in[x0] + right*(in[x1]-in[x0])
		}
	}
	top, bottom := -1, -1 // the rows of src that pair has
	for y := dst.Rect.Min.Y; y < dst.Rect.Max.Y; y++ {
		y0, y1, down := between(y, src.Rect.Min.Y, src.Rect.Max.Y)
		if y0 == bottom && y0 != top {
			copy(pair.Row(0), pair.Row(1))
		} else if y0 != top {
			widen(pair.Row(0), src.Row(y0))
		}
		if y1 != bottom {
			widen(pair.Row(1), src.Row(y1))
		}
		top, bottom = y0, y1
		clear(dst.Row(y))
		resample.MixRows(dst.Row(y), pair, []float32{1 - down, down})
	}
}
