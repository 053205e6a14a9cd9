package annexm

// The metadata section (M.4.5) is a Brotli stream of the JPEG's APP and COM
// segments, and then its tail. A few common segments shrink to a byte or two that
// fill in a template.

import (
	"encoding/binary"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/unbrotli"
	"github.com/jxl/jxl/jpegrecon"
)

const (
	jfifCodes     = 0x40 // a byte below this stands for a JFIF segment
	firstTemplate = 0x80

	// Brunsli's own limits. They bound what the templates can expand to.
	maxTemplated = jfifCodes + 3*0x100
	maxVerbatim  = 2 * 1024
)

func readMetadata(a *budget.Arena, j *jpegrecon.JPEG, data []byte) error {
	if len(data) > 1 {
		size, compressed, err := cutVarint(data)
		if err != nil {
			return err
		}
		if data, err = unbrotli.DecodeSized(a, compressed, int64(size)); err != nil {
			return err
		}
	}
	for templated := 0; len(data) > 0; {
		kind := data[0]
		if kind == jpegrecon.EOI {
			j.Tail = data[1:]
			break
		}
		segment, used, err := readSegment(data)
		if err != nil {
			return err
		}
		data = data[used:]
		if kind == jpegrecon.COM {
			j.Comments = append(j.Comments, segment)
		} else {
			j.Apps = append(j.Apps, segment)
		}
		if used < len(segment) {
			templated++
			if err := a.Charge(int64(len(segment))); err != nil {
				return err
			}
		}
		if templated > maxTemplated || len(j.Apps)+len(j.Comments)-templated > maxVerbatim {
			return fault.Limit("an Annex M stream has too many metadata segments")
		}
	}
	return nil
}

// readSegment returns the segment that the first bytes of data stand for, and the
// number of those bytes.
func readSegment(data []byte) (segment []byte, used int, err error) {
	switch kind := data[0]; {
	case kind < jfifCodes:
		return jfifSegment(kind), 1, nil
	case kind >= firstTemplate && int(kind-firstTemplate) < len(templates):
		if len(data) < 2 {
			return nil, 0, fault.ErrTruncated
		}
		template := templates[kind-firstTemplate]
		segment = template.build()
		segment[template.variable] = data[1]
		return segment, 2, nil
	case kind != jpegrecon.COM && !jpegrecon.IsApp(kind):
		return nil, 0, fault.Malformed("an Annex M stream has metadata of unknown kind 0x%02X", kind)
	case len(data) < 3:
		return nil, 0, fault.ErrTruncated
	}
	segment, _, err = cutBytes(data, 1+max(2, uint64(binary.BigEndian.Uint16(data[1:]))))
	return segment, len(segment), err
}

// jfifSegment expands a code: a bit for the version, two for the unit and three for
// the density (tables M.4 and M.5).
func jfifSegment(code byte) []byte {
	density := jfifDensities[code>>3]
	segment := append([]byte("\xE0\x00\x10JFIF\x00\x01"), 1+code&1, code>>1&3)
	segment = binary.BigEndian.AppendUint16(segment, density)
	segment = binary.BigEndian.AppendUint16(segment, density)
	return append(segment, 0, 0) // no thumbnail
}
