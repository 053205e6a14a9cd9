package frame

import (
	"image"
	"slices"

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

// A decoder decodes one frame of a sequence.
type decoder struct {
	*Sequence
	arena    *budget.Arena // lives as long as the frame is being decoded
	header   *headers.Frame
	sections *sections
	workers  []*worker // each made by the goroutine that first needs it

	// These come from LF global.
	picture render.Picture
	lfScale [3]float32
	vardct  *vardct.Frame // nil in a Modular frame
	modular *modular.Frame

	shrink int // log2 of how much smaller than the frame the picture is
	passes int // how many are needed
}

// A worker is the scratch of one goroutine.
type worker struct {
	modular  *modular.Decoder
	vardct   *vardct.Decoder
	streams  vardct.Streams
	passes   []*bitio.Reader
	fullSize [3]plane.Float // a group that is about to be made smaller
}

func (d *decoder) worker(i int) *worker {
	if d.workers[i] == nil {
		w := &worker{modular: modular.NewDecoder(d.arena)}
		if w.modular.AllowCut = d.sections.keepsCut; !d.header.Modular {
			w.vardct = vardct.NewDecoder(d.arena)
			w.streams = func(r *bitio.Reader, id int, channels []plane.Int) error {
				return d.modular.DecodeStream(w.modular, r, id, channels)
			}
		}
		d.workers[i] = w
	}
	return d.workers[i]
}

// release gives back the frame's memory, and notes where the next frame starts.
func (d *decoder) release() {
	d.unread = d.sections.unread()
	d.arena.Release()
}

// readGlobal reads LF global, which all other sections depend on. Whole says that
// all of the frame will be rendered, and not only what lies on the image.
func (d *decoder) readGlobal(whole bool) error {
	h := d.header
	if err := fault.CheckPixels("frame", h.Size.X, h.Size.Y, d.MaxPixels); err != nil {
		return err
	}
	if whole || h.Has(headers.Patches|headers.Splines) {
		if err := d.checkOversize(); err != nil {
			return err
		}
	}
	if err := d.sections.loadGlobal(); err != nil {
		return err
	}
	r := d.sections.open(lfGlobalSection)
	if r == nil {
		return fault.ErrTruncated
	}
	d.describePicture()
	d.workers, d.passes = make([]*worker, 1), h.Passes.Count
	err := d.readFeatures(r)
	if err == nil {
		err = d.readCoding(r)
	}
	if err = d.sections.verdict(err, r); err == nil && d.modular.NeedsWhole() {
		return d.checkOversize()
	}
	return err
}

func (d *decoder) describePicture() {
	h := d.header
	d.picture = render.Picture{
		Image:           d.image,
		Grid:            headers.Grid{Area: image.Rectangle{Max: h.Size}, Shift: h.GroupShift + h.Upsampling},
		Upsampling:      h.Upsampling,
		ExtraUpsampling: h.ExtraUpsampling,
		YToB:            1,
	}
	for c := range d.picture.ChromaShift {
		d.picture.ChromaShift[c] = h.ChannelShift(c)
	}
	if h.Restoration.Gaborish || h.Restoration.EPFPasses > 0 {
		d.picture.Filters = &h.Restoration
	}
}

func (d *decoder) readFeatures(r *bitio.Reader) (err error) {
	h, p := d.header, &d.picture
	if h.Has(headers.Patches) {
		if p.Patches, err = features.ReadPatches(r, d.arena, d.image, h, d.references()); err != nil {
			return err
		}
		unlike := slices.ContainsFunc(h.ExtraUpsampling, func(shift int) bool { return shift != h.Upsampling })
		if h.Upsampling > 0 && unlike && p.Patches.UsesExtraChannels() {
			return fault.Malformed("patches are drawn on channels of different resolutions")
		}
	}
	if h.Has(headers.Splines) {
		if p.Splines, err = features.ReadSplines(r, d.arena, h); err != nil {
			return err
		}
	}
	if h.Has(headers.Noise) {
		p.Noise = features.ReadNoise(r)
	}
	return nil
}

func (d *decoder) readCoding(r *bitio.Reader) (err error) {
	h, p := d.header, &d.picture
	if d.lfScale, err = vardct.ReadLFScale(r); err != nil {
		return err
	}
	if !h.Modular {
		if d.vardct, err = vardct.ReadFrame(r, d.arena, d.image, h, d.lfScale); err != nil {
			return err
		}
		p.YToX, p.YToB = d.vardct.Correlation()
		if err := d.useLFFrame(); err != nil {
			return err
		}
	}
	if d.modular, err = modular.ReadFrame(r, d.arena, d.worker(0).modular, d.image, h); err != nil || p.Splines == nil {
		return err
	}
	return p.Splines.Prepare(d.arena, h, p.YToX, p.YToB)
}

func (d *decoder) useLFFrame() error {
	h := d.header
	if !h.Has(headers.UseLFFrame) {
		return nil
	}
	if h.LFLevel == len(d.lfFrames) || d.lfFrames[h.LFLevel].Planes == nil {
		return fault.Malformed("a frame uses an LF frame that does not exist")
	}
	planes := [3]plane.Float(d.lfFrames[h.LFLevel].Planes)
	if !h.Blocks().In(planes[0].Rect) {
		return fault.Malformed("a frame is larger than its LF frame")
	}
	d.vardct.UseLF(planes)
	return nil
}
