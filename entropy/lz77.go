package entropy

// With LZ77, tokens from a threshold up give the length of a copy, and a
// distance in a context of its own follows. The copy then supplies that many
// integers, whatever contexts the caller names for them.

import (
	"math"

	"github.com/jxl/jxl/internal/bitio"
)

type lz77Params struct {
	enabled         bool
	firstToken      uint32 // the smallest token that starts a copy
	minLength       uint32
	length          Hybrid
	distanceCluster uint8
}

func readLZ77Params(r *bitio.Reader) lz77Params {
	if !r.Bool() {
		return lz77Params{firstToken: math.MaxUint32}
	}
	return lz77Params{
		enabled:    true,
		firstToken: r.U32(bitio.Val(224), bitio.Val(512), bitio.Val(4096), bitio.Bits(15, 8)),
		minLength:  r.U32(bitio.Val(3), bitio.Val(4), bitio.Bits(2, 5), bitio.Bits(8, 9)),
		length:     readHybrid(r, 8),
	}
}

// readCopying is ReadCluster for a code with LZ77.
func (d *Decoder) readCopying(cluster uint8) uint32 {
	h := &d.history
	if h.pending == 0 {
		token := d.readToken(cluster)
		if token < d.code.lz77.firstToken {
			return h.remember(d.expand(d.code.Hybrids[cluster], token))
		}
		d.StartCopy(token)
	}
	h.pending--
	return h.remember(h.copied())
}

// FirstCopyToken returns the smallest token that starts a copy. Without LZ77 it is above all tokens.
func (c *Code) FirstCopyToken() uint32 { return c.lz77.firstToken }

// StartCopy reads the rest of a copy, whose token the caller has read with the exported tables.
func (d *Decoder) StartCopy(token uint32) {
	h, p := &d.history, &d.code.lz77
	h.pending = uint64(d.expand(p.length, token-p.firstToken)) + uint64(p.minLength)
	coded := d.expand(d.code.Hybrids[p.distanceCluster], d.readToken(p.distanceCluster))
	h.distance = min(h.decodeDistance(coded), h.count, uint64(len(h.window)))
	if h.count == 0 { // A copy at the very start gives zeros.
		h.distance, h.window[len(h.window)-1] = 1, 0
	}
}

// PeekCopy fills dst with as many integers as the current copy has left, without consuming them, and returns their
// number.
func (d *Decoder) PeekCopy(dst []uint32) int {
	h := &d.history
	dst = dst[:min(uint64(len(dst)), h.pending)]
	old, mask := min(uint64(len(dst)), h.distance), uint64(len(h.window)-1)
	for i := range old {
		dst[i] = h.window[(h.count-h.distance+i)&mask]
	}
	for done := int(old); done < len(dst); done *= 2 { // The copy overlaps itself.
		copy(dst[done:], dst[:done])
	}
	return len(dst)
}

// Consume tells a decoder with LZ77 which integers the caller has taken: first those that [Decoder.PeekCopy] gave,
// and then any that it has read with the exported tables.
func (d *Decoder) Consume(values []uint32) {
	h := &d.history
	h.pending -= min(h.pending, uint64(len(values)))
	for len(values) > 0 {
		values = values[copy(h.extend(len(values)), values):]
	}
}
