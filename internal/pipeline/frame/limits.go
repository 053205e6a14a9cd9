package frame

import (
	"fmt"
	"image"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/pipeline/crew"
	"github.com/jxl/jxl/internal/pipeline/render"
)

// A dozen bytes make a frame, of any size, and any number of frames can go into one
// picture. So the image's size bounds neither memory nor time, and frames have
// limits of their own. They scale with MaxPixels.

// frameWork is the work of a frame apart from its pixels.
const frameWork = 1 << 14

// allowWork starts the count of work towards one shown frame.
func (s *Sequence) allowWork() {
	limit := max(8*s.request.MaxPixels, 1<<28)
	s.arena.AllowWork(limit, &fault.LimitError{
		Option: "MaxPixels", Limit: s.request.MaxPixels,
		Need: "the layers, patches, splines, trees and transforms are more work than 8 images of the largest size",
	})
}

// renewWork is allowWork, unless all frames count together.
func (s *Sequence) renewWork() {
	if !s.request.AllFrames {
		s.allowWork()
	}
}

func pixels(size image.Point) int64 { return int64(size.X) * int64(size.Y) }

// work returns the cost of decoding or copying an area with all its channels.
func (s *Sequence) work(area image.Rectangle) int64 {
	return pixels(area.Size()) * int64(4+len(s.image.Extra)) / 4
}

// checkOversize refuses a frame that is far larger than the image. It applies only
// where the part outside the image cannot be skipped.
func (s *Sequence) checkOversize(h *headers.Frame) error {
	size, canvas := h.Size, s.image.Size
	if pixels(size)/16 <= pixels(canvas) || pixels(size) <= max(s.request.MaxPixels>>7, 1<<21) {
		return nil
	}
	return &fault.LimitError{
		Option: "MaxPixels", Limit: s.request.MaxPixels,
		Need: fmt.Sprintf("a frame of %dx%d in an image of %dx%d counts 128 times", size.X, size.Y, canvas.X, canvas.Y),
	}
}

// newCrew returns as many workers as the picture can use and the memory can bear.
func (s *Sequence) newCrew(p *render.Picture) *crew.Crew {
	return crew.New(s.arena, min(s.affordableWorkers(p), max(p.Grid.Count(), 1)))
}

// affordableWorkers returns how many of the threads there is memory for.
func (s *Sequence) affordableWorkers(p *render.Picture) int {
	const tilesHeld = 6 // by each worker: tiles under way, and its decoders' scratch
	cell := pixels(p.Grid.Rect(0).Size()) >> (2 * p.Upsampling)
	perWorker := max(cell, 1<<16) * int64(p.Channels()) * 4 * tilesHeld
	return int(max(1, min(int64(s.request.Threads), s.arena.Remaining()/4/perWorker)))
}
