package frame

import (
	"image"
	"sync"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/pipeline/crew"
	"github.com/jxl/jxl/internal/pipeline/render"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/modular"
	"github.com/jxl/jxl/vardct"
)

// A decoder decodes one frame at one size. It can render any number of views, and
// decodes LF groups and HF global only once for them all.
type decoder struct {
	seq      *Sequence
	frame    *record
	image    *headers.Image
	header   *headers.Frame
	toc      *toc
	sections *sections
	shared   Shared
	arena    *budget.Arena // lives as long as the decoder
	workers  []*worker     // each made by the goroutine that first needs it

	// These come from LF global.
	picture render.Picture
	lfScale [3]float32
	vardct  *vardct.Frame // nil in a Modular frame
	modular *modular.Frame

	// These are the log2 of how much smaller than coded the samples are made.
	shrink        int // the colour channels
	modularShrink int // the Modular image

	lfGroups []lfState // guarded by the crew's lock
	hasHF    bool      // HF global is decoded
	whole    *whole    // nil if each group is decoded straight into its tile
}

// A worker is the scratch of one goroutine.
type worker struct {
	modular *modular.Decoder
	vardct  *vardct.Decoder
	streams vardct.Streams
	passes  []*bitio.Reader
	batch   batch
	larger  [3]plane.Float // a group that is about to be made smaller
	lf      *[3]lfPatch
	holds   *budget.Arena // the shared group that its tile came from
}

// newDecoder reads a frame's LF global section. Its sources must be settled. All says
// that all of the frame will be rendered, and not only what lies on the image.
func (s *Sequence) newDecoder(r *record, shared Shared, all bool) (*decoder, error) {
	h := r.header
	if err := fault.CheckPixels("frame", h.Size.X, h.Size.Y, s.request.MaxPixels); err != nil {
		return nil, err
	}
	if all || h.Has(headers.Patches|headers.Splines) {
		if err := s.checkOversize(h); err != nil {
			return nil, err
		}
	}
	if err := s.openSections(r); err != nil {
		return nil, err
	}
	if shared.exists() {
		r.sections.policy, r.sections.mu = readOnDemand, new(sync.Mutex)
	}
	d := &decoder{
		seq: s, frame: r, image: s.image, header: h, toc: r.toc, sections: r.sections, shared: shared,
		arena: r.arena.Child(), workers: make([]*worker, 1), lfGroups: make([]lfState, r.toc.lfGroups),
	}
	g, err := shared.globals.Get(d.arena, r.toc.start, d.readGlobal)
	if err == nil {
		err = d.adopt(g)
	}
	if err == nil && d.modular.NeedsWhole() {
		err = s.checkOversize(h)
	}
	if err != nil {
		d.release()
		return nil, err
	}
	return d, nil
}

// release gives back the decoder's memory.
func (d *decoder) release() {
	d.frame.truncated = d.sections.truncated
	d.arena.Release()
}

func (d *decoder) worker(i int) *worker {
	if d.workers[i] == nil {
		w := &worker{modular: modular.NewDecoder(d.arena)}
		w.modular.AllowCut = d.sections.keepsCut
		if !d.header.Modular {
			w.vardct = vardct.NewDecoder(d.arena)
			w.streams = func(r *bitio.Reader, id int, channels []plane.Int) error {
				return d.modular.DecodeStream(w.modular, r, id, channels)
			}
		}
		d.workers[i] = w
	}
	return d.workers[i]
}

// load reads the sections that are wanted.
func (d *decoder) load() error {
	if d.seq.progress == nil {
		return d.sections.load(nil)
	}
	return d.sections.load(d.showEarlier)
}

// lossyPixelsPerWorker is about a millisecond of VarDCT. Less does not pay for
// waking a thread and for its tiles.
const lossyPixelsPerWorker = 1 << 17

func (d *decoder) newCrew() *crew.Crew {
	c := d.seq.newCrew(&d.picture)
	if !d.header.Modular && len(d.image.Extra) == 0 {
		c.Size = int(min(int64(c.Size), max(1, pixels(d.header.Size)/lossyPixelsPerWorker)))
	}
	d.workers = append(d.workers, make([]*worker, max(c.Size-len(d.workers), 0))...)
	return c
}

// render decodes what the sink wants of the frame into it. If the file is cut short
// before anything of that can be seen, the sink gets nothing.
func (d *decoder) render(sink render.Sink) error {
	cells := d.picture.Cells(sink.View())
	if err := d.loadFor(cells); err != nil {
		return err
	}
	if d.sections.truncated && d.sections.policy != readNothing {
		if err := d.refuseBlank(sink.View()); err != nil {
			return err
		}
	}
	return d.renderLoaded(d.picture, sink)
}

// loadFor reads the sections that the groups in cells need, and accounts for the work.
func (d *decoder) loadFor(cells image.Rectangle) error {
	if d.modular.NeedsWhole() && !cells.Empty() {
		cells = image.Rectangle{Max: d.header.Groups().Size()}
	}
	area := plane.Enlarge(cells, plane.Both(d.picture.Grid.Shift)).Intersect(d.picture.Grid.Area)
	if err := d.arena.Spend(d.seq.work(area)); err != nil || cells.Empty() {
		return err
	}
	if d.whole == nil && d.modular.NeedsWhole() && !d.shared.exists() {
		if err := d.startWhole(d.arena, false); err != nil {
			return err
		}
	}
	d.want(cells)
	return d.load()
}

// renderLoaded renders p, which is the decoder's picture or has fewer stages.
func (d *decoder) renderLoaded(p render.Picture, sink render.Sink) error {
	a := d.arena.Child()
	defer a.Release()
	p.Exact = d.header.Modular && !p.HasStages() && sink.TakesExact()
	s := &schedule{decoder: d, crew: d.newCrew(), prepare: func() error { return sink.Prepare(a) }}
	m, err := render.NewMosaic(a, s.crew, &p, sink)
	if err != nil {
		return err
	}
	s.cells = m.Cells()
	var channels []plane.Int
	if (d.whole != nil || d.modular.NeedsWhole()) && !s.cells.Empty() {
		if channels, err = s.decodeWhole(a); err != nil {
			return err
		}
	}
	f := filler{decoder: d, picture: &p, channels: channels}
	return s.run(m.Len(), m.Group, func(worker, i int) error {
		if err := s.readAhead(worker, m.Group(i)); err != nil {
			return err
		}
		return m.Do(worker, i, func(t *render.Tile) error { return f.fill(d.worker(worker), t) })
	})
}
