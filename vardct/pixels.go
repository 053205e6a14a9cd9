package vardct

import (
	"image"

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
	if err := d.scratch.Reserve(d.arena, d.lfGroup.largest); err != nil {
		return err
	}
	if err := reserve(d.arena, &d.lf, 3*groupSide*groupSide+dct.LFSlack, budget.Dirty); err != nil {
		return err
	}
	var lf [3]plane.Float
	for c := range lf {
		area := plane.Shrink(d.area, f.shift[c])
		lf[c] = plane.Float{Pix: d.lf[c*groupSide*groupSide:], Stride: groupSide, Rect: area}
		d.channels[c].Start(d.scratch, &f.quantizer.levels[c], samples(lf[c], area.Min), samples(dst[c], area.Min.Mul(8)), area.Size())
	}
	f.LF(lf)
	d.tables = [dct.Transforms]*stepTables{}
	return d.eachVarblock(d.paint)
}

func samples(p plane.Float, from image.Point) dct.Samples {
	return dct.Samples{Pix: p.Pix[p.Offset(from.X, from.Y):], Stride: p.Stride}
}

// paint turns a varblock into samples.
func (d *Decoder) paint() (err error) {
	f, t := d.frame, d.block.transform
	if d.tables[t] == nil {
		if d.tables[t], err = f.stepsOf(t); err != nil {
			return err
		}
	}
	tables, scale := d.tables[t], f.quantizer.globalStep/float32(d.block.divisor())
	tile := d.lfGroup.tile(d.area.Min.X+d.x, d.area.Min.Y+d.y)

	var painted *dct.Channel
	if x, y, ok := d.place(luma); ok {
		painted = &d.channels[luma]
		painted.Paint(&tables[luma], x, y, d.read(luma, x, y), scale)
	}
	for c := 0; c < 3; c += 2 {
		if x, y, ok := d.place(c); ok {
			d.channels[c].UseLuma(painted, f.correlation.factor(tile, c))
			d.channels[c].Paint(&tables[c], x, y, d.read(c, x, y), scale*f.quantizer.factors[c])
		}
	}
	return nil
}
