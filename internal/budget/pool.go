package budget

import (
	"math/bits"
	"sync"
	"sync/atomic"
	"unsafe"
)

// Fresh memory costs a page fault and a clearing for every 4 KiB, which is more
// than decoding into it. So blocks are kept between decodes, in four size
// classes for each power of two. The pools are sync.Pools: the garbage collector
// empties them when the program stops decoding.

const (
	alignment    = 64
	minBlockLog  = 12
	maxBlockLog  = 26 // larger blocks are not kept
	minBlock     = 1 << minBlockLog
	smallRequest = minBlock // requests up to this size share a block
	unpooled     = -1
)

type block struct {
	bytes    []byte
	class    int
	poisoned bool // since it was last in use
}

var pools [(maxBlockLog - minBlockLog) * 4]sync.Pool

// Poison makes all dirty or released memory, while it is set, hold a pattern that is NaN
// as a float and huge as an integer. Tests use it to show that none reaches a result.
var Poison atomic.Bool

// classify returns the class and size of the block for n > minBlock bytes.
func classify(n int) (class, size int) {
	if n > 1<<maxBlockLog {
		return unpooled, n
	}
	log := bits.Len(uint(n-1)) - 1
	quarters := (n-1)>>(log-2) + 1 // 5 to 8
	return (log-minBlockLog)*4 + quarters - 5, quarters << (log - 2)
}

func getBlock(class, size int) (b *block, fresh bool) {
	if class != unpooled {
		b, _ = pools[class].Get().(*block)
	}
	if b == nil {
		raw := make([]byte, size+alignment-1)
		skip := int(-uintptr(unsafe.Pointer(&raw[0])) % alignment)
		b, fresh = &block{bytes: raw[skip : skip+size], class: class}, true
	}
	b.poison()
	fresh, b.poisoned = fresh && !b.poisoned, false
	return b, fresh
}

func (b *block) poison() {
	if !Poison.Load() || b.poisoned {
		return
	}
	b.bytes[0], b.bytes[1], b.bytes[2], b.bytes[3] = 0x7f, 0xf3, 0xf3, 0x7f
	for done := 4; done < len(b.bytes); done *= 2 {
		copy(b.bytes[done:], b.bytes[:done])
	}
	b.poisoned = true
}

func (b *block) recycle() {
	b.poison()
	if b.class != unpooled {
		pools[b.class].Put(b)
	}
}
