package gainmap

// A jhgm box (ISO/IEC 18181-2) holds a version, then three parts that each start with
// their length, and then the map's codestream. The parts are the metadata, and the
// alternate rendition's colour encoding and ICC profile. The last two are coded as
// in an image header, and either may be empty.

import (
	"errors"

	"github.com/jxl/jxl/color"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
)

// FromBox reads the contents of a jhgm box. The result refers to them.
func FromBox(a *budget.Arena, box []byte) (_ *Map, err error) {
	f := fields{rest: box}
	if version := f.number(1); version != 0 {
		return nil, fault.Unsupported("a jhgm box of version %d; only 0 is known", version)
	}
	metadata, encoding, profile := f.sized(2), f.sized(1), f.sized(4)
	if len(f.rest) == 0 {
		return nil, fault.Malformed("the jhgm box ends before its image")
	}
	m := &Map{Image: f.rest}
	if m.Metadata, err = parseISO(metadata); err != nil {
		return nil, err
	}
	m.Alternate, err = readAlternate(a, encoding, profile)
	if errors.Is(err, fault.ErrTruncated) {
		err = fault.Malformed("the alternate colour space ends too soon")
	}
	if err != nil {
		return nil, err
	}
	return m, nil
}

// readAlternate prefers the encoding, unless that leaves the space to the profile.
func readAlternate(a *budget.Arena, encoding, profile []byte) (*color.Space, error) {
	if len(encoding) > 0 {
		e, err := headers.ReadColorEncoding(bitio.Copy(encoding))
		if err != nil || !e.HasProfile {
			space := color.Enumerated(e)
			return &space, err
		}
	}
	if len(profile) == 0 {
		return nil, nil
	}
	if err := a.Charge(int64(len(profile))); err != nil {
		return nil, err
	}
	profile, err := color.ReadProfile(bitio.Copy(profile), a)
	space := color.FromProfile(profile)
	return &space, err
}
