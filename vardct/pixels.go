package vardct

import (
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/dct"
	"github.com/jxl/jxl/internal/plane"
)

// DecodeGroup decodes a group's first passes, at least one, into dst. Each plane
// is in its channel's own coordinates, and covers all of the group's blocks.
// The readers are left after the coefficients.
func (f *Frame) DecodeGroup(d *Decoder, group int, passes []*bitio.Reader, dst [3]plane.Float) error {
	if err := d.start(f, group, passes); err != nil {
		return err
	}
	if err := d.reservePainting(); err != nil {
		return err
	}
	p := painter{Decoder: d}
	var lf [3]plane.Float
	for c := range lf {
		area := plane.Shrink(d.area, f.shift[c])
		lf[c] = plane.Float{Pix: d.lf[c*groupSide*groupSide:], Stride: groupSide, Rect: area}
		p.dst[c] = dst[c].Pix[dst[c].Offset(8*area.Min.X, 8*area.Min.Y):]
		p.channels[c].LF.Stride, p.channels[c].Dst.Stride = groupSide, dst[c].Stride
	}
	f.LF(lf)
	return d.eachVarblock(p.paint)
}

func (d *Decoder) reservePainting() error {
	size := 64 << d.lfGroup.largest
	if err := reserve(d.arena, &d.terms, size, budget.Dirty); err != nil {
		return err
	}
	if err := reserve(d.arena, &d.rows, size/8, budget.Dirty); err != nil {
		return err
	}
	return reserve(d.arena, &d.lf, 3*groupSide*groupSide+dct.LFSlack, budget.Dirty)
}

// A painter turns the varblocks of a group into samples.
type painter struct {
	*Decoder
	channels [3]dct.Varblock
	dst      [3][]float32 // from the group's top left
	steps    [dct.Transforms]*stepTable
}

func (p *painter) paint() (err error) {
	f, t := p.frame, p.block.transform
	if p.steps[t] == nil {
		if p.steps[t], err = f.stepsOf(t); err != nil {
			return err
		}
	}
	scale := f.quantizer.globalStep / float32(p.block.divisor())
	tile := p.lfGroup.tile(p.area.Min.X+p.x, p.area.Min.Y+p.y)

	var painted *dct.Varblock // luma, if it has a place here
	for _, c := range codedOrder {
		x, y, ok := p.place(c)
		if !ok {
			continue
		}
		coefficients, v := p.read(c), &p.channels[c]
		v.Transform, v.Terms = t, p.terms[:len(coefficients)]
		v.MaxV = f.quantizer.channels[c].dequantize(v.Terms, coefficients, p.steps[t][c], scale)
		v.LF.Pix, v.Dst.Pix = p.lf[(c*groupSide+y)*groupSide+x:], p.dst[c][8*(y*v.Dst.Stride+x):]
		if v.Luma, v.LumaFactor = painted, f.correlation.factor(tile, c); v.LumaFactor == 0 {
			v.Luma = nil
		}
		v.Inverse(p.rows)
		if c == luma {
			painted = v
		}
	}
	return nil
}
