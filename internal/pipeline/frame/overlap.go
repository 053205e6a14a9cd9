package frame

// The frames of an animation are often too small to keep several workers busy. Where
// they depend on no other frame, and the caller wants them all, each worker takes one.

import (
	"github.com/jxl/jxl/internal/pipeline/crew"
	"github.com/jxl/jxl/internal/pipeline/render"
)

// framesPerWorker sizes a round of frames: enough that a slow one leaves little time idle.
const framesPerWorker = 8

// NextFew is like Next, but may show several frames, each to a destination from to.
func (s *Sequence) NextFew(to func() render.Destination) ([]Shown, error) {
	workers := s.frameWorkers()
	var records []*record
	for len(records) < workers*framesPerWorker && workers > 1 && !s.done {
		r, err := s.takeIndependent()
		if err != nil {
			return nil, err
		}
		if r == nil {
			break
		}
		records, s.done = append(records, r), r.header.Last
	}
	if records == nil {
		shown, err := s.Next(to())
		return []Shown{shown}, err
	}
	destinations, shown := make([]render.Destination, len(records)), make([]Shown, len(records))
	for i, r := range records {
		destinations[i], shown[i] = to(), Shown{Header: r.header, Bounds: s.request.View.Bounds()}
	}
	// Workers must not look ahead in the file. Nothing is left to read of these frames.
	if s.unshown == nil {
		s.previous = nil
	}
	threads := s.request.Threads
	s.request.Threads = max(threads/len(records), 1)
	err := crew.New(s.arena, workers).Run(len(records), func(_, i int) error {
		return s.showAlone(records[i], s.request.View.Of(records[i].header.Origin), destinations[i])
	})
	s.request.Threads, s.position = threads, s.position+len(records)
	for _, r := range records {
		r.tidy(s.file.CanRewind())
		r.drop()
	}
	return shown, err
}

// frameWorkers returns how many frames are worth decoding at once.
func (s *Sequence) frameWorkers() int {
	const busyPixels = 1 << 20 // for each worker, in a frame that is better shared out
	o := &s.request
	if s.image.Animation == nil || o.AllowPartial || o.Layers || o.HeadersOnly || o.Color.Spots ||
		pixels(s.image.Size)/busyPixels >= int64(o.Threads) {
		return 1
	}
	largest := render.Flat(s.image, s.image.Size)
	largest.Grid.Shift = 10 // the most that a group can have
	return s.affordableWorkers(largest)
}

// takeIndependent returns the next frame with all its sections, if it is shown and needs
// no other. Otherwise it leaves it for Next.
func (s *Sequence) takeIndependent() (*record, error) {
	if err := s.start(); err != nil {
		return nil, err
	}
	r, err := s.nextRecord()
	if err != nil {
		return nil, err
	}
	if h := r.header; !h.IsShown() || h.Blends() || r.sources != (sources{}) || h.Size != s.image.Size {
		s.unshown = r
		return nil, nil
	}
	// Routes are made when they are first needed, which must not be on several goroutines.
	if _, err := s.output(r.header.Transform, s.request.View, render.Destination{}); err != nil {
		return nil, err
	}
	if err := s.loadAll(r); err != nil {
		return nil, err
	}
	if r.lacksCanvas && s.isReadNext(r) {
		s.unshown = r
		return nil, nil
	}
	return r, nil
}
