package features

import (
	"slices"

	"github.com/jxl/jxl/headers"
)

// A Blender lays one frame over what is below it.
type Blender struct{ rules rules }

var frameModes = [...]mode{
	headers.BlendReplace:     modeReplace,
	headers.BlendAdd:         modeAdd,
	headers.BlendOver:        modeOverAbove,
	headers.BlendWeightedAdd: modeWeightedAddAbove,
	headers.BlendMultiply:    modeMultiply,
}

// NewBlender returns the blender of a frame.
func NewBlender(img *headers.Image, fh *headers.Frame) *Blender {
	rs := make(rules, 0, 1+len(fh.ExtraBlending))
	rs = append(rs, newRule(img, forColor, frameModes[fh.Blending.Mode], fh.Blending.Alpha, fh.Blending.Clamp))
	for channel, b := range fh.ExtraBlending {
		rs = append(rs, newRule(img, channel, frameModes[b.Mode], b.Alpha, b.Clamp))
	}
	rs.settleAlpha()
	return &Blender{rs}
}

// Blend combines one row of each channel: three for colour, then every extra
// channel. All have one length. Dst may be below or above.
func (b *Blender) Blend(dst, below, above [][]float32) { b.rules.blend(dst, below, above) }

// blend is [Blender.Blend]. Every rule must see the alpha from before blending.
// Colour is no rule's alpha, so it goes first. Extra channels may be each other's,
// so their results are set aside until all are done.
func (rs rules) blend(dst, below, above [][]float32) {
	for c := range 3 {
		rs.blendSpan(dst[c], c, 0, below, above)
	}
	if !slices.ContainsFunc(rs[1:], rule.readsAlpha) {
		for c := 3; c < len(dst); c++ {
			rs.blendSpan(dst[c], c, 0, below, above)
		}
		return
	}
	var aside [512]float32 // at least two samples for each extra channel
	extra, width := dst[3:], len(dst[0])
	for x, step := 0, len(aside)/len(extra); x < width; x += step {
		n := min(step, width-x)
		for i := range extra {
			rs.blendSpan(aside[i*n:][:n], 3+i, x, below, above)
		}
		for i, row := range extra {
			copy(row[x:], aside[i*n:][:n])
		}
	}
}

// blendSpan fills dst with the blend of row c, from column x on.
func (rs rules) blendSpan(dst []float32, c, x int, below, above [][]float32) {
	r, alpha := rs.of(c), c
	if r.readsAlpha() {
		alpha = 3 + int(r.alpha)
	}
	r.apply(dst, below[c][x:], above[c][x:], below[alpha][x:], above[alpha][x:])
}

// ApplySpot prints a spot colour on a row. Spot is its coverage, and ink its red,
// green, blue and solidity.
func ApplySpot(rows [3][]float32, spot []float32, ink [4]float32) {
	for c, row := range rows {
		for x, coverage := range spot[:len(row)] {
			share := ink[3] * coverage
			row[x] = share*ink[c] + (1-share)*row[x]
		}
	}
}
