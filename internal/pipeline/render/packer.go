package render

import (
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/pack"
)

// A packer interleaves rows, the colour channels and then the extra ones.
type packer struct {
	format        Format
	image         *headers.Image
	pixelSize     int
	alpha         int // the row of the first alpha channel, or 0
	premultiplied bool
	sources       []int // the rows that a pixel is made from
}

func newPacker(img *headers.Image, f Format) packer {
	p := packer{format: f, image: img, sources: []int{0, 1, 2}[:f.Colors()]}
	if i := img.Find(headers.Alpha); i >= 0 {
		p.alpha, p.premultiplied = colors+i, img.Extra[i].Premultiplied
	}
	switch {
	case f.Packing >= Floats:
		for i := range img.Extra {
			p.sources = append(p.sources, colors+i)
		}
		p.pixelSize = 4 * len(p.sources)
		return p
	case f.Packing == CMYK8:
		p.sources = []int{0, 1, 2, colors + img.Find(headers.Black)}
	case p.alpha > 0:
		p.sources = append(p.sources, p.alpha)
	}
	p.pixelSize = [...]int{Grey8: 1, Grey16: 2, RGBA8: 4, RGBA16: 8, CMYK8: 4}[f.Packing]
	return p
}

func (p *packer) depth(row int) headers.BitDepth {
	if row < colors {
		return p.format.ColorDepth(p.image)
	}
	return p.image.Extra[row-colors].Depth
}

// bits returns the depth that a row is rounded to, or 0 if it stays float.
func (p *packer) bits(row int) int {
	if p.format.Packing == Integers {
		return IntegerBits(p.depth(row))
	}
	return [...]int{Grey8: 8, Grey16: 16, RGBA8: 8, RGBA16: 16, CMYK8: 8, Floats: 0}[p.format.Packing]
}

// packsExact reports whether stored integers need no scaling on their way out.
func (p *packer) packsExact() bool {
	for _, row := range p.sources {
		if d := p.depth(row); d.IsFloat() || d.Bits != p.bits(row) {
			return false
		}
	}
	return p.format.Background == nil
}

// staysWithinAlpha reports whether colour must not exceed alpha, as in package image's RGBA types.
func (p *packer) staysWithinAlpha() bool {
	return p.premultiplied && (p.format.Packing == RGBA8 || p.format.Packing == RGBA16)
}

// extraRow returns an extra channel's row, or nil for the row 0, which stands for none.
func extraRow[T int32 | float32](rows [][]T, row int) []T {
	if row == 0 {
		return nil
	}
	return rows[row]
}

func rgba[T int32 | float32](p *packer, rows [][]T) (r, g, b, a []T) {
	if p.format.Grey {
		return rows[0], rows[0], rows[0], extraRow(rows, p.alpha)
	}
	return rows[0], rows[1], rows[2], extraRow(rows, p.alpha)
}

func (p *packer) packFloats(dst []byte, rows [][]float32) {
	if p.staysWithinAlpha() {
		for _, row := range rows[:p.format.Colors()] {
			pack.Limit(row, rows[p.alpha])
		}
	}
	r, g, b, a := rgba(p, rows)
	switch p.format.Packing {
	case Grey8:
		pack.GreyFloat8(dst, r)
	case Grey16:
		pack.GreyFloat16(dst, r)
	case RGBA8:
		pack.Float8(dst, r, g, b, a)
	case RGBA16:
		pack.Float16(dst, r, g, b, a)
	case CMYK8:
		pack.Float8(dst, rows[0], rows[1], rows[2], rows[p.sources[3]])
		pack.Invert(dst) // the file stores the lack of ink
	case Floats:
		for i, row := range p.sources {
			pack.FloatWords(dst[4*i:], p.pixelSize, rows[row])
		}
	case Integers:
		for i, row := range p.sources {
			pack.LevelWords(dst[4*i:], p.pixelSize, rows[row], 1<<p.bits(row)-1)
		}
	}
}

func (p *packer) packInts(dst []byte, rows [][]int32) {
	if p.staysWithinAlpha() {
		for _, row := range rows[:p.format.Colors()] {
			for x, a := range rows[p.alpha][:len(row)] {
				row[x] = min(row[x], a)
			}
		}
	}
	r, g, b, a := rgba(p, rows)
	switch p.format.Packing {
	case Grey8:
		pack.GreyInt8(dst, r)
	case Grey16:
		pack.GreyInt16(dst, r)
	case RGBA8:
		pack.Int8(dst, r, g, b, a)
	case RGBA16:
		pack.Int16(dst, r, g, b, a)
	case CMYK8:
		pack.Int8(dst, r, g, b, rows[p.sources[3]])
		pack.Invert(dst)
	default:
		for i, row := range p.sources {
			pack.IntWords(dst[4*i:], p.pixelSize, rows[row], 1<<p.bits(row)-1)
		}
	}
}
