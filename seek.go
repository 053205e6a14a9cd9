package jxl

import (
	"io"

	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/pipeline/frame"
)

// SeekFrame makes frame n, from 0, the next one. Past the last it returns [io.EOF], and
// so does Next. With [Options.Layers], it counts layers.
//
// Of the frames in between, only those that a later one depends on are ever decoded.
// Going back needs a reader that can seek, or a [File]; without one it is [ErrOption],
// and the Decoder stays where it was.
func (d *Decoder) SeekFrame(n int) error {
	atEnd := d.err == io.EOF //nolint:errorlint // it is set as it is
	position := 0
	if d.frames != nil {
		position = d.frames.Position()
	}
	back := n < position || atEnd && d.frames == nil // which is how a rebuilt JPEG leaves it
	switch canRewind := d.file.CanRewind() || d.jpeg != nil; {
	case n < 0:
		return fault.Option("frame %d does not exist; frames are numbered from 0", n)
	case d.err != nil && !atEnd, n == position && !back:
		return d.err
	case back && !canRewind:
		return fault.Option("going back to frame %d needs a reader that can seek, or a File", n)
	case back:
		d.rewind()
	}
	if n == 0 {
		return nil
	}
	return d.advance(func(s *frame.Sequence) error {
		if d.jpeg != nil {
			return s.SkipStill()
		}
		return s.Seek(n)
	})
}

func (d *Decoder) rewind() {
	if d.frames != nil {
		d.frames.Release()
	}
	d.frames, d.err = nil, nil
}
