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
	bytes []byte
	class int
}

var pools [(maxBlockLog - minBlockLog) * 4]sync.Pool

// Poison makes all dirty memory, while it is set, hold a pattern that is NaN as a
// float and huge as an integer. Tests use it to show that none reaches a result.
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
		raw := freshBlock(size + alignment - 1)
		skip := int(-uintptr(unsafe.Pointer(&raw[0])) % alignment)
		b, fresh = &block{raw[skip : skip+size], class}, true
	}
	if Poison.Load() {
		b.bytes[0], b.bytes[1], b.bytes[2], b.bytes[3] = 0x7f, 0xf3, 0xf3, 0x7f
		for done := 4; done < size; done *= 2 {
			copy(b.bytes[done:], b.bytes[:done])
		}
		fresh = false
	}
	return b, fresh
}

func (b *block) recycle() {
	if b.class != unpooled {
		pools[b.class].Put(b)
	}
}
