package frame

// A recompressed JPEG is one VarDCT frame whose coefficients are the JPEG's. Groups
// are decoded in any order, and the JPEG is written from top to bottom, so a few
// buffers, each for a row of groups, take turns in between. The worker that completes
// the oldest row writes it, while the others go on with the next.

import (
	"image"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/pipeline/crew"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/jpegrecon"
)

// JPEG completes j from the first frame, and returns the JPEG file in a's memory.
func (s *Sequence) JPEG(a *budget.Arena, j *jpegrecon.JPEG) ([]byte, error) {
	s.request.AllowPartial, s.request.HeadersOnly = false, false
	if err := s.start(); err != nil {
		return nil, err
	}
	r, err := s.readRecord(s.image)
	if err != nil {
		return nil, err
	}
	defer r.drop()
	t := transcoder{jpeg: j, output: a}
	if err := t.describe(r.header, s.image); err != nil {
		return nil, err
	}
	if t.frame, err = s.newDecoder(r, Shared{}, true); err != nil {
		return nil, err
	}
	groups := r.header.Groups()
	t.crew = t.frame.newCrew()
	all := image.Rectangle{Max: groups.Size()}
	tasks := schedule{decoder: t.frame, crew: t.crew, cells: all, prepare: t.allocateRows}
	if err := t.frame.loadFor(tasks.cells); err != nil {
		return nil, err
	}
	err = tasks.run(groups.Count(), func(i int) int { return i }, func(worker, group int) error {
		if err := tasks.expectNext(worker); err != nil {
			return err
		}
		return t.transcode(worker, group)
	})
	if err != nil {
		return nil, err
	}
	return t.writer.Bytes()
}

// A transcoder takes a frame's groups to a JPEG writer.
type transcoder struct {
	frame    *decoder
	crew     *crew.Crew
	jpeg     *jpegrecon.JPEG
	channels []int // the frame's channel for each of the JPEG's components
	output   *budget.Arena
	writer   *jpegrecon.Writer // made by the first worker to need it

	// Row y of groups is decoded into rows[y%len(rows)].
	rows []groupRow

	// These are guarded by the crew's lock.
	written int  // rows of groups
	writing bool // a worker is
}

// A groupRow holds the coefficients of a row of groups.
type groupRow struct {
	planes  [3]plane.Plane[int16] // by channel, at the origin
	decoded int                   // groups; guarded by the crew's lock
}

// describe gives the JPEG its geometry, if the frame can be a JPEG and is all that
// the image shows.
func (t *transcoder) describe(h *headers.Frame, img *headers.Image) error {
	switch {
	case len(t.jpeg.Components) == 1:
		t.channels = []int{1}
	case h.Transform == headers.YCbCr:
		t.channels = []int{1, 0, 2}
	default:
		t.channels = []int{0, 1, 2}
	}
	if h.Modular || img.XYB || h.Upsampling != 0 || len(t.channels) == 1 && h.IsSubsampled() ||
		h.Has(headers.Patches|headers.Splines|headers.Noise|headers.UseLFFrame) {
		return fault.Mismatch("the frame is not coded as a JPEG is")
	}
	if !h.Last || h.Bounds() != (image.Rectangle{Max: img.Size}) {
		return fault.Mismatch("the image is not one whole frame")
	}
	var sampling []image.Point
	for _, c := range t.channels {
		sampling = append(sampling, image.Pt(1<<h.Sampling[c].X, 1<<h.Sampling[c].Y))
	}
	return t.jpeg.SetFrame(img.Size, sampling)
}

// allocateRows makes enough buffers that no worker waits for one that is written.
func (t *transcoder) allocateRows() (err error) {
	h, groups := t.frame.header, t.frame.header.Groups().Size()
	t.rows = make([]groupRow, min(groups.Y, 1+(2*(t.crew.Size-1)+groups.X-1)/groups.X))
	blocks := h.Blocks().Intersect(image.Rect(0, 0, h.Blocks().Max.X, 1<<(h.GroupShift-headers.BlockShift)))
	for i := range t.rows {
		for _, c := range t.channels {
			size := plane.Shrink(blocks, h.ChannelShift(c)).Size()
			t.rows[i].planes[c], err = plane.New[int16](t.frame.arena, image.Rect(0, 0, 64*size.X, size.Y))
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// planes returns the buffer of row y of groups, at its place in the frame.
func (t *transcoder) planes(y int) [3]plane.Plane[int16] {
	planes := t.rows[y%len(t.rows)].planes
	for c := range planes {
		planes[c] = planes[c].Moved(image.Pt(0, y*planes[c].Rect.Dy()))
	}
	return planes
}

func (t *transcoder) transcode(worker, group int) error {
	y := t.frame.header.Groups().Cell(group).Y
	if err := t.crew.Await(func() bool { return y < t.written+len(t.rows) }); err != nil {
		return err
	}
	w := t.frame.worker(worker)
	passes, err := t.frame.openPasses(w, group, 0)
	if err != nil {
		return err
	}
	err = t.frame.vardct.DecodeJPEGGroup(w.vardct, group, passes, t.planes(y))
	if err := t.frame.sections.verdict(err, passes...); err != nil {
		return err
	}
	for mine := t.claimAfter(func() { t.rows[y%len(t.rows)].decoded++ }); mine; {
		if err := t.write(t.written); err != nil {
			return err
		}
		mine = t.claimAfter(func() {
			t.rows[t.written%len(t.rows)].decoded = 0
			t.written, t.writing = t.written+1, false
		})
	}
	return nil
}

// claimAfter makes a change under the lock, and reports whether it has then fallen
// to the caller to write the oldest row.
func (t *transcoder) claimAfter(change func()) (mine bool) {
	t.crew.Update(func() {
		change()
		mine = !t.writing && t.rows[t.written%len(t.rows)].decoded == t.frame.header.Groups().Size().X
		t.writing = t.writing || mine
	})
	return mine
}

// write hands row y of groups to the writer.
func (t *transcoder) write(y int) error {
	if y == 0 {
		if err := t.startWriter(); err != nil {
			return err
		}
	}
	var components []plane.Plane[int16]
	for _, c := range t.channels {
		components = append(components, t.planes(y)[c])
	}
	return t.writer.Encode(components)
}

// startWriter needs HF global, where the quantization tables are.
func (t *transcoder) startWriter() error {
	tables, err := t.frame.vardct.JPEGTables()
	if err != nil {
		return err
	}
	var quant [][64]int32
	for _, c := range t.channels {
		quant = append(quant, tables[c])
	}
	if err := t.jpeg.SetQuant(quant); err != nil {
		return err
	}
	t.writer, err = jpegrecon.NewWriter(t.output, t.jpeg, t.frame.seq.request.MaxPixels)
	return err
}
