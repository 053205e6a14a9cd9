package frame

import (
	"image"

	"github.com/jxl/jxl/features"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/pipeline/render"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/modular"
	"github.com/jxl/jxl/vardct"
)

// A global is a frame's LF global section, which all other sections depend on.
type global struct {
	picture render.Picture // at full size
	lfScale [3]float32
	vardct  *vardct.Frame // nil in a Modular frame
	modular *modular.Frame
}

// readGlobal reads LF global into a's memory.
func (d *decoder) readGlobal(a *budget.Arena) (*global, error) {
	// The file may not go back, so whatever comes before the section is read too.
	d.sections.wantUpTo(d.toc.position(lfGlobalSection))
	if err := d.load(); err != nil {
		return nil, err
	}
	r, err := d.sections.open(lfGlobalSection)
	if err != nil {
		return nil, err
	}
	if r == nil {
		return nil, fault.ErrTruncated
	}
	g := &global{picture: describePicture(d.image, d.header)}
	err = d.readFeatures(a, r, &g.picture)
	if err == nil {
		err = d.readCoding(a, r, g)
	}
	return g, d.sections.verdict(err, r)
}

func describePicture(img *headers.Image, h *headers.Frame) render.Picture {
	p := render.Picture{
		Image:           img,
		Grid:            headers.Grid{Area: image.Rectangle{Max: h.Size}, Shift: h.GroupShift + h.Upsampling},
		Upsampling:      h.Upsampling,
		ExtraUpsampling: h.ExtraUpsampling,
		YToB:            1,
	}
	for c := range p.ChromaShift {
		p.ChromaShift[c] = h.ChannelShift(c)
	}
	if h.Restoration.Gaborish || h.Restoration.EPFPasses > 0 {
		p.Filters = &h.Restoration
	}
	return p
}

func (d *decoder) readFeatures(a *budget.Arena, r *bitio.Reader, p *render.Picture) (err error) {
	h := d.header
	if h.Has(headers.Patches) {
		if p.Patches, err = d.readPatches(a, r); err != nil {
			return err
		}
	}
	if h.Has(headers.Splines) {
		if p.Splines, err = features.ReadSplines(r, a, h); err != nil {
			return err
		}
	}
	if h.Has(headers.Noise) {
		p.Noise = features.ReadNoise(r)
	}
	return nil
}

// readPatches reads patches, whose sources stay valid while a lives.
func (d *decoder) readPatches(a *budget.Arena, r *bitio.Reader) (*features.Patches, error) {
	var references [4]features.Reference
	for i, source := range d.frame.sources.slots {
		if source == nil || source.coded.planes == nil {
			continue
		}
		if err := source.coded.hold.Extend(a); err != nil {
			return nil, err
		}
		references[i] = features.Reference{Planes: source.coded.planes, BeforeColorTransform: true}
	}
	return features.ReadPatches(r, a, d.image, d.header, &references)
}

func (d *decoder) readCoding(a *budget.Arena, r *bitio.Reader, g *global) (err error) {
	h, p := d.header, &g.picture
	if g.lfScale, err = vardct.ReadLFScale(r); err != nil {
		return err
	}
	if !h.Modular {
		if g.vardct, err = vardct.ReadFrame(r, a, d.image, h, g.lfScale); err != nil {
			return err
		}
		p.YToX, p.YToB = g.vardct.Correlation()
	}
	if g.modular, err = modular.ReadFrame(r, a, d.worker(0).modular, d.image, h); err != nil || p.Splines == nil {
		return err
	}
	return p.Splines.Prepare(a, h, p.YToX, p.YToB)
}

// adopt starts the decoder on a global, which others may be using too.
func (d *decoder) adopt(g *global) (err error) {
	d.picture, d.lfScale, d.vardct, d.modular = g.picture, g.lfScale, g.vardct, g.modular
	if g.vardct == nil {
		return nil
	}
	if d.shared.exists() {
		if d.vardct, err = g.vardct.Fork(d.arena); err != nil {
			return err
		}
	}
	if !d.header.Has(headers.UseLFFrame) {
		return nil
	}
	if d.frame.sources.lf == nil {
		return fault.Malformed("a frame uses an LF frame that does not exist")
	}
	planes := [3]plane.Float(d.frame.sources.lf.coded.planes)
	if !d.header.Blocks().In(planes[0].Rect) {
		return fault.Malformed("a frame is larger than its LF frame")
	}
	d.vardct.UseLF(planes)
	return nil
}
