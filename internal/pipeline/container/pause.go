package container

// A Read that gives fewer bytes than were asked for has given all that have arrived, so
// the next one may block. That is the moment to show the picture so far.

import (
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
)

// Paused reports whether reading on might mean waiting: all bytes have been handed
// over of a Read that gave fewer than were asked for.
func (f *File) Paused() bool { return f.src.short && !f.hasBytesAtHand() }

// ReadPausing is like [File.Read], but calls pause with the bytes so far, once each time
// that it has [File.Paused]. They have the same spare capacity, and live as long as a.
func (f *File) ReadPausing(a *budget.Arena, n int64, pause func(start []byte) error) (data []byte, err error) {
	for {
		// A size that the file claims proves nothing, so memory is taken as bytes arrive.
		step := int(min(n-int64(len(data)), int64(max(len(data), maxRead))))
		if data, err = budget.Grow(a, data, step+bitio.Padding); err != nil {
			return nil, err
		}
		for end := len(data) + step; len(data) < end; {
			got, paused, err := f.readUntilPause(data[len(data):end])
			data = data[:len(data)+got]
			if paused {
				err = pause(data)
			}
			if err != nil {
				return data, err
			}
		}
		if int64(len(data)) == n {
			return data, nil
		}
	}
}

// readUntilPause consumes bytes until p is full, or it fails, or it has paused. Then n
// may be 0, and the next call goes on.
func (f *File) readUntilPause(p []byte) (n int, paused bool, err error) {
	for n < len(p) && err == nil {
		switch {
		case f.Paused():
			f.src.short = false
			return n, true, nil
		case f.unread >= f.index.length && len(f.ahead) == 0:
			err = f.index.extend(f.src)
		default:
			var got int
			got, err = f.readOnce(p[n:])
			n += got
		}
	}
	return n, false, err
}

// hasBytesAtHand reports whether the next step of reading needs no Read.
func (f *File) hasBytesAtHand() bool {
	switch {
	case len(f.ahead) > 0:
		return true
	case f.unread >= f.index.length:
		return len(f.src.buffered(f.index.pos)) >= partHeaderSize
	}
	rest, _ := f.restOfPart()
	return rest.held != nil || len(f.src.buffered(rest.pos)) > 0
}
