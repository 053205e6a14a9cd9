package annexm

// A stream and its header are messages in a subset of Protocol Buffers (M.4.1): a
// run of fields, each a byte that holds a tag and a type, and then a number. That
// is either the field's value or the length of a payload that follows.

import (
	"encoding/binary"

	"github.com/jxl/jxl/internal/fault"
)

const (
	maxTag      = 15
	typeNumber  = 0
	typePayload = 2
)

type tagSet uint32

func (s tagSet) has(tag uint8) bool { return s>>tag&1 != 0 }

// A message is the fields that are still to be read.
type message struct {
	data []byte
	seen tagSet
}

type field struct {
	tag     uint8
	value   uint64
	payload []byte // nil if the field is a number
}

// next reads a field. With [fault.ErrTruncated] it returns what there is of it.
func (m *message) next() (f field, err error) {
	if len(m.data) == 0 {
		return f, fault.ErrTruncated
	}
	f.tag = m.data[0] >> 3
	kind := m.data[0] & 7
	if f.tag == 0 || f.tag > maxTag || m.seen.has(f.tag) || kind != typeNumber && kind != typePayload {
		return f, fault.Malformed("an Annex M section has a bad or repeated marker, 0x%02X", m.data[0])
	}
	m.seen |= 1 << f.tag
	if f.value, m.data, err = cutVarint(m.data[1:]); err != nil || kind == typeNumber {
		return f, err
	}
	f.payload, m.data, err = cutBytes(m.data, f.value)
	return f, err
}

// expect reads the payload of a field that must come next.
func (m *message) expect(tag uint8) ([]byte, error) {
	if len(m.data) > 0 && m.data[0] != tag<<3|typePayload {
		return nil, fault.Malformed("Annex M section %d is missing", tag)
	}
	f, err := m.next()
	return f.payload, err
}

// cutVarint reads a number of up to nine bytes, each with seven of its bits.
func cutVarint(data []byte) (v uint64, rest []byte, err error) {
	const maxBytes = 9
	v, n := binary.Uvarint(data[:min(len(data), maxBytes)])
	switch {
	case n > 0:
		return v, data[n:], nil
	case len(data) < maxBytes:
		return 0, nil, fault.ErrTruncated
	}
	return 0, nil, fault.Malformed("an Annex M number is too long")
}

func cutBytes(data []byte, n uint64) (head, rest []byte, err error) {
	if n > uint64(len(data)) {
		return data, nil, fault.ErrTruncated
	}
	return data[:n], data[n:], nil
}
