package jpegrecon

// The jbrd box descends from Annex M, and still codes these fields alike.

import (
	"unsafe"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
)

const maxMarkers = 1 << 14

// The component identifiers that both forms have a short code for.
const (
	GreyIDs  = "\x01"
	YCbCrIDs = "\x01\x02\x03"
	RGBIDs   = "RGB"
)

// ReadMarkers reads j.Markers, six bits each up to EOI, and makes j.Scans as long
// as they call for.
func (j *JPEG) ReadMarkers(r *bitio.Reader, a *budget.Arena) error {
	for marker := byte(0); marker != EOI; {
		if len(j.Markers) == maxMarkers || r.Overrun() {
			return r.Fail(fault.Limit("a JPEG has more than %d segments", maxMarkers))
		}
		marker = SOF0 + byte(r.Bits(6))
		j.Markers = append(j.Markers, marker)
	}
	// No segment costs more to describe, and to keep track of, than a scan does.
	if err := a.Charge(int64(len(j.Markers)) * int64(unsafe.Sizeof(Scan{})+unsafe.Sizeof(scanWriter{}))); err != nil {
		return err
	}
	j.Scans = make([]Scan, j.Count(SOS))
	return r.Err()
}

// ReadPadding reads n bits into j.Padding.
func (j *JPEG) ReadPadding(r *bitio.Reader, a *budget.Arena, n uint32) (err error) {
	if r.Pos+uint64(n) > r.End {
		return r.Fail(fault.ErrTruncated)
	}
	j.Padding, err = budget.Dirty[byte](a, int64(n))
	for i := range j.Padding {
		j.Padding[i] = byte(r.Bits(1))
	}
	return err
}
