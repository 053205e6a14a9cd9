package vardct

import (
	"image"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/vardct/internal/dct"
)

// DecodeGroup decodes a group's first passes, at least one, into dst. Each plane
// is in its channel's own coordinates, and covers all of the group's blocks.
// The readers are left after the coefficients.
func (f *Frame) DecodeGroup(d *Decoder, group int, passes []*bitio.Reader, dst [3]plane.Float) error {
	if err := d.read(f, group, passes); err != nil {
		return err
	}
	return d.paintGroup(dst)
}

// PaintGroup gives exactly what [Frame.DecodeGroup] does, from passes that were read before.
func (f *Frame) PaintGroup(d *Decoder, group int, passes []GroupPass, dst [3]plane.Float) error {
	if err := d.start(f, group); err != nil {
		return err
	}
	d.passes = append(d.passes, passes...)
	return d.paintGroup(dst)
}

func (d *Decoder) paintGroup(dst [3]plane.Float) (err error) {
	var tables [dct.Transforms]*stepTables
	for t := range dct.Transform(dct.Transforms) {
		if d.transforms>>t&1 == 1 {
			if tables[t], err = d.hf.weights.stepsOf(t); err != nil {
				return err
			}
		}
	}
	if err := d.startChannels(dst); err != nil {
		return err
	}
	d.paint(&tables)
	return nil
}

// startChannels computes the group's LF samples, and gets ready to paint.
func (d *Decoder) startChannels(dst [3]plane.Float) error {
	if err := d.scratch.Reserve(d.arena, d.lfGroup.HFMetadata.largest); err != nil {
		return err
	}
	if err := reserve(d.arena, &d.lf, 3*groupSide*groupSide+dct.LFSlack); err != nil {
		return err
	}
	var lf [3]plane.Float
	for c := range lf {
		area := plane.Shrink(d.area, d.shift[c])
		lf[c] = plane.Float{Pix: d.lf[c*groupSide*groupSide:], Stride: groupSide, Rect: area}
		d.channels[c].Start(d.scratch, &d.quantizer.levels[c], samples(lf[c], area.Min), samples(dst[c], area.Min.Mul(8)), area.Size())
	}
	d.LF(lf)
	return nil
}

func samples(p plane.Float, from image.Point) dct.Samples {
	return dct.Samples{Pix: p.Pix[p.Offset(from.X, from.Y):], Stride: p.Stride}
}

func (d *Decoder) paint(tables *[dct.Transforms]*stepTables) {
	q := &d.quantizer
	for i := 1; i < len(d.pieces)-1; i++ {
		p := &d.pieces[i]
		c := int(p.channel)
		channel := &d.channels[c]
		if p.withLuma {
			channel.UseLuma(&d.channels[luma], d.correlation.factor(c, p.offset))
		} else {
			channel.UseLuma(nil, 0)
		}
		scale := q.globalStep / float32(block{codedHfMul: p.codedHfMul}.hfMul()) * q.factors[c]
		channel.Paint(&tables[p.transform][c], int(p.x), int(p.y), d.coefficients(i), scale)
	}
}
