package entropy

// With LZ77, tokens from a threshold up give the length of a copy, and a
// distance in a context of its own follows. The copy then supplies that many
// integers, whatever contexts the caller names for them.

import (
	"math"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
)

const (
	// maxWindow is the greatest distance. Most streams are far shorter, so the
	// window starts small and grows with the stream.
	maxWindow    = 1 << 20
	firstWindow  = 1 << 12
	windowGrowth = 1 << 4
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

// history is the part of a decoder's state that LZ77 needs.
type history struct {
	// window holds the integer with index i at i%len(window). Its length is a
	// power of two.
	window   []uint32
	count    uint64 // integers so far
	pending  uint64 // integers that the current copy has yet to supply
	distance uint64 // of the current copy; from 1 to len(window)
	width    int64  // of the image in the stream, or 0
	// onlyRuns says that every distance is 1, so that only the last integer has
	// to be remembered and counted.
	onlyRuns bool
}

// isAlwaysOne reports whether a code has no distance but 1.
func (h *history) isAlwaysOne(c *Code) bool {
	likeliest, hybrid := c.likeliest[c.lz77.distanceCluster], c.Hybrids[c.lz77.distanceCluster]
	if !likeliest.isCertain() {
		return false
	}
	coded, raw := uint32(likeliest.token), uint32(0)
	if coded >= hybrid.Split {
		coded, raw = hybrid.Expand(coded, 0)
	}
	return raw == 0 && h.decodeDistance(coded) == 1
}

// readCopying is ReadCluster for a code with LZ77.
func (d *Decoder) readCopying(cluster uint8) uint32 {
	if d.history.pending == 0 {
		token := d.readToken(cluster)
		if token < d.code.lz77.firstToken {
			return d.remember(d.expand(d.code.Hybrids[cluster], token))
		}
		d.StartCopy(token)
	}
	d.history.pending--
	return d.remember(d.history.copied())
}

// FirstCopyToken returns the smallest token that starts a copy. Without LZ77 it is above all tokens.
func (c *Code) FirstCopyToken() uint32 { return c.lz77.firstToken }

// StartCopy reads the rest of a copy, whose token the caller has read with the exported tables.
func (d *Decoder) StartCopy(token uint32) {
	p := &d.code.lz77
	d.history.pending = uint64(d.expand(p.length, token-p.firstToken)) + uint64(p.minLength)
	coded := d.expand(d.code.Hybrids[p.distanceCluster], d.readToken(p.distanceCluster))
	d.history.distance = min(d.history.decodeDistance(coded), d.history.count, uint64(len(d.history.window)))
	if d.history.count == 0 { // A copy at the very start gives zeros.
		d.history.distance, d.history.window[len(d.history.window)-1] = 1, 0
	}
}

func (h *history) decodeDistance(coded uint32) uint64 {
	switch {
	case h.width == 0:
		return uint64(coded) + 1
	case coded < uint32(len(nearbyOffsets)):
		offset := nearbyOffsets[coded]
		return uint64(max(1, int64(offset[0])+int64(offset[1])*h.width))
	default:
		return uint64(coded) + 1 - uint64(len(nearbyOffsets))
	}
}

func (d *Decoder) remember(value uint32) uint32 {
	if d.history.count == uint64(len(d.history.window)) {
		d.growWindow()
	}
	d.history.window[d.history.count&uint64(len(d.history.window)-1)] = value
	d.history.count++
	return value
}

// growWindow is called when the window is full for the first time. If there is
// no memory, the stream fails and the window wraps early.
func (d *Decoder) growWindow() {
	if len(d.history.window) == maxWindow || d.history.onlyRuns && d.history.window != nil {
		return
	}
	larger, err := budget.Dirty[uint32](d.arena, max(firstWindow, len(d.history.window)*windowGrowth))
	if err != nil {
		d.r.Fail(err)
		return
	}
	copy(larger, d.history.window)
	d.history.window = larger
}

// rememberAll adds signed integers to the window.
func (d *Decoder) rememberAll(values []int32) {
	if d.history.onlyRuns && len(values) > 0 {
		values = values[len(values)-1:]
	}
	for _, v := range values {
		d.remember(Unsigned(v))
	}
}

// copyInto supplies as much of the current copy as fits, and returns how much.
func (d *Decoder) copyInto(dst []int32) int {
	dst = dst[:min(uint64(len(dst)), d.history.pending)]
	d.history.pending -= uint64(len(dst))
	if d.history.distance == 1 {
		value := d.history.copied()
		fill(dst, Signed(value))
		d.rememberRun(value, len(dst))
		return len(dst)
	}
	for i := range dst {
		dst[i] = Signed(d.remember(d.history.copied()))
	}
	return len(dst)
}

// copied returns the next integer of the current copy.
func (h *history) copied() uint32 { return h.window[(h.count-h.distance)&uint64(len(h.window)-1)] }

// PeekCopy fills dst with as many integers as the current copy has left, without consuming them, and returns their
// number.
func (d *Decoder) PeekCopy(dst []uint32) int {
	dst = dst[:min(uint64(len(dst)), d.history.pending)]
	old, mask := min(uint64(len(dst)), d.history.distance), uint64(len(d.history.window)-1)
	for i := range old {
		dst[i] = d.history.window[(d.history.count-d.history.distance+i)&mask]
	}
	for done := int(old); done < len(dst); done *= 2 { // The copy overlaps itself.
		copy(dst[done:], dst[:done])
	}
	return len(dst)
}

// Consume tells a decoder with LZ77 which integers the caller has taken: first those that [Decoder.PeekCopy] gave,
// and then any that it has read with the exported tables.
func (d *Decoder) Consume(values []uint32) {
	d.history.pending -= min(d.history.pending, uint64(len(values)))
	for len(values) > 0 {
		values = values[copy(d.extend(len(values)), values):]
	}
}

// extend returns room in the window for at least one and at most n integers.
func (d *Decoder) extend(n int) []uint32 {
	if d.history.count == uint64(len(d.history.window)) {
		d.growWindow()
	}
	room := d.history.window[d.history.count&uint64(len(d.history.window)-1):]
	room = room[:min(n, len(room))]
	d.history.count += uint64(len(room))
	return room
}

// rememberRun adds an integer to the window n times.
func (d *Decoder) rememberRun(value uint32, n int) {
	if d.history.onlyRuns {
		n = min(n, 1)
	}
	for n > 0 {
		room := d.extend(n)
		fill(room, value)
		n -= len(room)
	}
}

// countCopied returns how many of the current copy's next integers, up to limit, equal value.
func (h *history) countCopied(value uint32, limit int) int {
	window, from := h.window, h.count-h.distance
	for i := range min(uint64(limit), h.distance) {
		if window[(from+i)&uint64(len(window)-1)] != value {
			return int(i)
		}
	}
	return limit // What follows repeats those.
}
