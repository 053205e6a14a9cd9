package render

import (
	"github.com/jxl/jxl/color"
	"github.com/jxl/jxl/features"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/pack"
)

// A route is the steps that take a frame's rows to one colour space. Any may be absent.
type route struct {
	xyb   *color.XYB
	ycbcr bool
	luma  bool // of YCbCr, only Y counts

	spots      []headers.ExtraChannel // all extra channels, if any spot colour is to be rendered
	plainBlack int                    // the row of black ink that has no profile, or 0

	converter *color.Converter
	black     int // the row that the converter takes as black ink, or 0
	alpha     int // the row of the alpha that is divided out for the converter, or 0

	gain *Gain // comes last, and is for a painter to apply: it needs scratch, and a row's place
}

// isEmpty reports whether the route leaves rows as they are.
func (r *route) isEmpty() bool {
	return r.xyb == nil && !r.ycbcr && r.spots == nil && r.plainBlack == 0 && r.converter == nil && r.gain == nil
}

// undoTransform takes rows from XYB or YCbCr to RGB.
func (r *route) undoTransform(rgb [colors][]float32) {
	switch {
	case r.xyb != nil:
		r.xyb.Convert(rgb)
	case r.luma:
		color.Luma(rgb)
	case r.ycbcr:
		color.YCbCr(rgb)
	}
}

// afterTransform puts undoTransform before a packer, unless that is nil.
func (r *route) afterTransform(packer color.Packer) color.Packer {
	if packer == nil {
		return nil
	}
	return func(dst []byte, rgb [colors][]float32, alpha []float32) {
		r.undoTransform(rgb)
		packer(dst, rgb, alpha)
	}
}

// apply converts rows, the colour channels and then the extra ones, in place.
func (r *route) apply(rows [][]float32) {
	rgb := [colors][]float32(rows)
	r.undoTransform(rgb)
	for i := range r.spots {
		if c := &r.spots[i]; c.Type == headers.SpotColor {
			features.ApplySpot(rgb, rows[colors+i], c.Ink)
		}
	}
	if r.plainBlack > 0 {
		color.MergeBlack(rgb, rows[r.plainBlack])
	}
	if r.converter != nil {
		r.byAlpha(rows, pack.Unpremultiply)
		r.converter.Convert(rgb, extraRow(rows, r.black))
		r.byAlpha(rows, pack.Premultiply)
	}
}

// byAlpha applies f to the colour rows, if the route has an alpha.
func (r *route) byAlpha(rows [][]float32, f func(row, alpha []float32)) {
	if r.alpha > 0 {
		for _, row := range rows[:colors] {
			f(row, rows[r.alpha])
		}
	}
}
