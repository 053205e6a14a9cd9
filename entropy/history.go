package entropy

import (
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

	arena *budget.Arena // of the window
	r     *bitio.Reader // to fail if the window can't grow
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

func (h *history) remember(value uint32) uint32 {
	if h.count == uint64(len(h.window)) {
		h.growWindow()
	}
	h.window[h.count&uint64(len(h.window)-1)] = value
	h.count++
	return value
}

// growWindow is called when the window is full for the first time. If there is
// no memory, the stream fails and the window wraps early.
func (h *history) growWindow() {
	if len(h.window) == maxWindow || h.onlyRuns && h.window != nil {
		return
	}
	larger, err := budget.Dirty[uint32](h.arena, max(firstWindow, len(h.window)*windowGrowth))
	if err != nil {
		h.r.Fail(err)
		return
	}
	copy(larger, h.window)
	h.window = larger
}

// extend returns room in the window for at least one and at most n integers.
func (h *history) extend(n int) []uint32 {
	if h.count == uint64(len(h.window)) {
		h.growWindow()
	}
	room := h.window[h.count&uint64(len(h.window)-1):]
	room = room[:min(n, len(room))]
	h.count += uint64(len(room))
	return room
}

// rememberAll adds signed integers to the window.
func (h *history) rememberAll(values []int32) {
	if h.onlyRuns && len(values) > 0 {
		values = values[len(values)-1:]
	}
	for _, v := range values {
		h.remember(Unsigned(v))
	}
}

// rememberRun adds an integer to the window n times.
func (h *history) rememberRun(value uint32, n int) {
	if h.onlyRuns {
		n = min(n, 1)
	}
	for n > 0 {
		room := h.extend(n)
		fill(room, value)
		n -= len(room)
	}
}

// copied returns the next integer of the current copy.
func (h *history) copied() uint32 { return h.window[(h.count-h.distance)&uint64(len(h.window)-1)] }

// copyInto supplies as much of the current copy as fits, and returns how much.
func (h *history) copyInto(dst []int32) int {
	dst = dst[:min(uint64(len(dst)), h.pending)]
	h.pending -= uint64(len(dst))
	if h.distance == 1 {
		value := h.copied()
		fill(dst, Signed(value))
		h.rememberRun(value, len(dst))
		return len(dst)
	}
	for i := range dst {
		dst[i] = Signed(h.remember(h.copied()))
	}
	return len(dst)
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
