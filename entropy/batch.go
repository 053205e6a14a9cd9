package entropy

// Prefix codes are used where speed matters most, for small residuals of two or
// three bits each. A batch table decodes all that lie within the next 11 bits at
// once, raw bits and signs included.

import (
	"encoding/binary"
	"math"
	"sync"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
)

const (
	batchBits = 11
	batchSize = 6
	// batchesPerLoad is how many look-ups the bits of one load suffice for.
	batchesPerLoad = bitio.MaxPeek / batchBits
	// batchAfter is how many integers a decoder reads before it expects a table
	// to repay its making.
	batchAfter = 4 << batchBits
)

// A batch is empty if the next integer is long, large or a copy.
type batch struct {
	bits, count uint8
	values      [batchSize]int8
}

type batchTable [1 << batchBits]batch

// lazyBatches is one cluster's table, made by the first decoder that wants it.
type lazyBatches struct {
	once  sync.Once
	table *batchTable // nil if there was no memory for it
}

func (c *Code) batchesFor(cluster uint8) *batchTable {
	lazy := &c.batches[cluster]
	lazy.once.Do(func() {
		if tables, err := budget.Dirty[batchTable](c.arena, 1); err == nil {
			lazy.table = &tables[0]
			c.fillBatches(lazy.table, cluster)
		}
	})
	return lazy.table
}

func (c *Code) fillBatches(table *batchTable, cluster uint8) {
	var firsts [len(table)]struct {
		bits  uint8
		value int8
	}
	for i := range firsts {
		value, used, ok := c.prefixLiteral(cluster, uint64(i))
		firsts[i].bits = batchBits + 1
		if ok && used <= batchBits && value <= math.MaxUint8 {
			firsts[i].bits, firsts[i].value = uint8(used), int8(Signed(value))
		}
	}
	for i := range table {
		b := &table[i]
		*b = batch{}
		for ; b.count < batchSize; b.count++ {
			next := firsts[i>>(b.bits&15)]
			if b.bits+next.bits > batchBits {
				break
			}
			b.values[b.count], b.bits = next.value, b.bits+next.bits
		}
	}
}

// prefixLiteral decodes the integer at the start of the following bits, unless a
// copy starts there.
func (c *Code) prefixLiteral(cluster uint8, following uint64) (value, used uint32, ok bool) {
	word := c.prefixes[cluster].word(following)
	value, used = uint32(word.token), uint32(word.length)
	if value >= c.lz77.firstToken {
		return 0, 0, false
	}
	if h := c.Hybrids[cluster]; value >= h.Split {
		var raw uint32
		value, raw = h.Expand(value, following>>(used&31))
		used += raw
	}
	return value, used, true
}

func (d *Decoder) readPrefixLiterals(cluster uint8, dst []int32) int {
	var table *batchTable
	d.bulk += uint64(len(dst))
	if d.bulk > batchAfter {
		table = d.code.batchesFor(cluster)
	}
	i := 0
	for i < len(dst) {
		if table != nil {
			i += readBatches(dst[i:], table, d.r.Data, &d.r.Pos, d.r.End)
			if i == len(dst) {
				break
			}
		}
		value, used, ok := d.code.prefixLiteral(cluster, d.r.Peek())
		if !ok {
			break
		}
		d.r.Skip(uint(used))
		dst[i] = Signed(value)
		i++
	}
	return i
}

// readBatchesGo decodes batches until one is empty or might not fit, and returns
// the number of integers. It reads at no position beyond end.
func readBatchesGo(dst []int32, t *batchTable, data []byte, position *uint64, end uint64) int {
	i, pos := 0, *position
	for pos <= end {
		following := binary.LittleEndian.Uint64(data[pos>>3:]) >> (pos & 7)
		for range batchesPerLoad {
			b := &t[following%uint64(len(t))]
			if b.count == 0 || i > len(dst)-batchSize {
				*position = pos
				return i
			}
			following, pos = following>>(b.bits&63), pos+uint64(b.bits)
			out := (*[batchSize]int32)(dst[i:])
			out[0], out[1], out[2] = int32(b.values[0]), int32(b.values[1]), int32(b.values[2])
			out[3], out[4], out[5] = int32(b.values[3]), int32(b.values[4]), int32(b.values[5])
			i += int(b.count)
		}
	}
	*position = pos
	return i
}
