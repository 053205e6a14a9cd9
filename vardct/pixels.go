package vardct

import (
	"image"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/vardct/internal/dct"
)

// A Target is where a group's samples go.
type Target struct {
	// Each plane is in its channel's own coordinates, and covers all of the group's blocks.
	Planes [3]plane.Float
	// Halved planes have half the resolution, and get the means of 2×2 samples.
	Halved bool
}

// DecodeGroup decodes a group's first passes, at least one, into dst. The readers are
// left after the coefficients.
func (f *Frame) DecodeGroup(d *Decoder, group int, passes []*bitio.Reader, dst Target) error {
	if err := d.read(groupPart{f, group, 0}, passes); err != nil {
		return err
	}
	return d.paint(d.passes, dst)
}

// PaintGroup gives exactly what [Frame.DecodeGroup] does, from passes that were read before.
func (f *Frame) PaintGroup(d *Decoder, group int, passes []GroupPass, dst Target) error {
	if err := d.current.start(d.arena, groupPart{f, group, 0}, nil); err != nil {
		return err
	}
	return d.paint(passes, dst)
}

// paint makes the samples of the current group.
func (d *Decoder) paint(passes []GroupPass, dst Target) error {
	p := &d.current.plan
	sums, err := d.sum(passes)
	if err != nil {
		return err
	}
	if err := d.painter.Reserve(d.arena, p.lfGroup.HFMetadata.largest); err != nil {
		return err
	}
	if err := reserve(d.arena, &d.lf, 3*groupSide*groupSide+dct.LFSlack); err != nil {
		return err
	}
	d.painter.Halved = dst.Halved
	var lf [3]plane.Float
	for c := range lf {
		area, channel := plane.Shrink(p.area, p.frame.shift[c]), &d.painter.Channels[c]
		lf[c] = plane.Float{Pix: d.lf[c*groupSide*groupSide:], Stride: groupSide, Rect: area}
		channel.Levels, channel.Size = &p.frame.quantizer.levels[c], area.Size()
		channel.LF, channel.Dst = samples(lf[c], area.Min), samples(dst.Planes[c], area.Min.Mul(d.painter.BlockSide()))
	}
	p.frame.LF(lf)
	if err := d.findTables(p); err != nil {
		return err
	}
	d.painter.Paint(p.pieces[firstPiece:], sums.list, sums.ends[firstPiece:])
	return nil
}

// findTables gives the painter the steps of the transforms that a group has.
func (d *Decoder) findTables(p *plan) error {
	for t := range dct.Transform(dct.Transforms) {
		if p.transforms>>t&1 == 0 {
			continue
		}
		tables, err := p.frame.hf.weights.stepsOf(t)
		if err != nil {
			return err
		}
		for c := range tables {
			d.painter.Channels[c].Tables[t] = &tables[c]
		}
	}
	return nil
}

func samples(p plane.Float, from image.Point) dct.Samples {
	return dct.Samples{Pix: p.Pix[p.Offset(from.X, from.Y):], Stride: p.Stride}
}
