package render

import (
	"image"
	"math"

	"github.com/jxl/jxl/color"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/pack"
)

// A Locus says where a row lies on the stored image, whose top left pixel covers
// the square from (0, 0) to (1, 1).
type Locus struct {
	X, Y float64 // the centre of the first sample
	Step float64 // between samples; above 1 in a picture that is already smaller
}

// A painter is one worker's means to turn a row of a picture into the caller's
// pixels. Rows are the colour channels and then the extra ones, and are destroyed.
//
// A row that keeps its size is painted in one call. Otherwise it is converted, and
// the downscaled rows are packed.
type painter struct {
	route    *route
	packer   *packer
	gain     *gainer      // nil unless the route has a gain map
	dithered []int        // the rows to dither
	fused    color.Packer // nil unless one kernel converts and packs
}

// newPainter returns a painter of rows up to the given width.
func newPainter(a *budget.Arena, r *route, p *packer, width int) (*painter, error) {
	gain, err := newGainer(a, r, p, width)
	return &painter{route: r, packer: p, gain: gain, dithered: ditheredRows(r, p), fused: fusedKernel(r, p)}, err
}

// ditheredRows lists the rows that are rounded to 8 bits, but for those that have fewer levels.
func ditheredRows(r *route, p *packer) (rows []int) {
	for _, row := range p.sources {
		computed := row < colors && (p.image.XYB || !r.isEmpty() || p.format.Background != nil)
		if p.format.Dither && p.bits(row) == 8 && (computed || p.depth(row).Bits >= 8) {
			rows = append(rows, row)
		}
	}
	return rows
}

// fusedKernel returns the function that ends one of the commonest routes in 8 bits, or nil.
func fusedKernel(r *route, p *packer) color.Packer {
	grey := p.format.Packing == Grey8
	switch {
	case p.format.Packing != RGBA8 && !grey || p.premultiplied || p.format.Dither || p.format.Background != nil:
		return nil
	case r.spots != nil || r.plainBlack > 0 || r.gain != nil:
		return nil
	case r.converter != nil:
		return r.afterTransform(r.converter.Packer(grey))
	case r.xyb != nil:
		return r.xyb.Packer(grey)
	case r.luma && grey:
		return color.PackLuma8
	case r.ycbcr && !p.format.Grey && !r.luma && p.alpha == 0:
		return color.PackYCbCr8
	}
	return nil
}

// paintsExact reports whether stored integers can be packed as they are.
func paintsExact(r *route, p *packer) bool {
	return r.isEmpty() && p.packsExact()
}

// convert takes a row to the caller's colour space, in place.
func (p *painter) convert(rows [][]float32, at Locus) {
	p.route.apply(rows)
	if p.gain != nil {
		p.gain.convert(rows, at)
	}
}

// pack writes a converted row. At is the place of its first sample on a grid that
// is fixed to the image, whatever the crop.
func (p *painter) pack(dst []byte, rows [][]float32, at image.Point) {
	if p.packer.format.Background != nil {
		p.layOverBackground(rows)
	}
	for _, row := range p.dithered {
		color.Dither(rows[row], at)
	}
	p.packer.packFloats(dst, rows)
}

// layOverBackground makes rows opaque. As in a browser, it mixes samples and not light.
func (p *painter) layOverBackground(rows [][]float32) {
	alpha := rows[p.packer.alpha]
	backdrop := pack.Backdrop{Low: 0, High: 1, Premultiplied: p.packer.premultiplied}
	if p.packer.format.Packing == Floats {
		backdrop.Low, backdrop.High = -math.MaxFloat32, math.MaxFloat32
	}
	for c, row := range rows[:p.packer.format.Colors()] {
		backdrop.Level = p.packer.format.Background[c]
		backdrop.Under(row, alpha)
	}
	for x := range alpha {
		alpha[x] = 1
	}
}

// paint converts and packs a row.
func (p *painter) paint(dst []byte, rows [][]float32, from Locus, at image.Point) {
	switch {
	case p.fused != nil:
		p.fused(dst, [colors][]float32(rows), extraRow(rows, p.packer.alpha))
	case p.gain != nil && p.gain.packsPQ:
		p.route.apply(rows)
		p.gain.paint(dst, rows, from)
	default:
		p.convert(rows, from)
		p.pack(dst, rows, at)
	}
}
