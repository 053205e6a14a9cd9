package container

import (
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
)

// Paused reports whether reading on might mean waiting: all bytes have been handed
// over of a Read that gave fewer than were asked for.
func (f *File) Paused() bool { return f.src.short && !f.hasBytesAtHand() }

// ReadPausing is like [File.Read], but calls pause with the bytes so far whenever
// [File.ReadSome] pauses. They have the same spare capacity.
func (f *File) ReadPausing(a *budget.Arena, n int64, pause func(start []byte) error) (data []byte, err error) {
	for {
		// A size that the file claims proves nothing, so memory is taken as bytes arrive.
		step := int(min(n-int64(len(data)), int64(max(len(data), maxRead))))
		if data, err = budget.Grow(a, data, step+bitio.Padding); err != nil {
			return nil, err
		}
		for end := len(data) + step; len(data) < end; {
			got, paused, err := f.ReadSome(data[len(data):end])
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
