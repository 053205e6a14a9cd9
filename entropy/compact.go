package entropy

// Encoders often declare an alphabet of 256 tokens and use 20. Most buckets then lie wholly within a run of one
// token's slots, and say the same. A caller that reads many streams at once can't keep all their tables in the
// processor's cache, but it can keep one bucket for each run.

import (
	"sync"

	"github.com/jxl/jxl/internal/budget"
)

// CompactTables are the alias tables of a code, in about a fifth of the memory.
type CompactTables struct {
	// Runs has the number of the run of bucket b of cluster c at b*len(Starts)+c.
	Runs []uint8
	// Starts says where each cluster's runs start in Buckets.
	Starts []uint16
	// Buckets has one for each run. Its AliasOffset leads from a slot, not a position, to the rank modulo 4096.
	Buckets []Bucket
}

// lazyCompactTables are made by the first decoder that wants them.
type lazyCompactTables struct {
	once   sync.Once
	tables *CompactTables
}

// Compact returns the tables of an ANS code, or nil if there is no memory for them.
func (c *Code) Compact() *CompactTables {
	c.compact.once.Do(func() {
		var t CompactTables
		var errs [3]error
		t.Runs, errs[0] = budget.Dirty[uint8](c.arena, len(c.Hybrids)<<c.LogAlphabet)
		t.Starts, errs[1] = budget.Dirty[uint16](c.arena, len(c.Hybrids))
		t.Buckets, errs[2] = budget.Dirty[Bucket](c.arena, len(t.Runs))
		if errs == [3]error{} {
			t.fill(c)
			c.compact.tables = &t
		}
	})
	return c.compact.tables
}

func (t *CompactTables) fill(c *Code) {
	clusters, size, count := len(t.Starts), uint16(1)<<c.LogBucket(), 0
	for cluster := range t.Starts {
		t.Starts[cluster] = uint16(count)
		runs, buckets := t.Runs[cluster:], t.Buckets[count:]
		run, alias, offset := -1, -1, uint16(0)
		table := c.Table(uint8(cluster)).Buckets[:1<<c.LogAlphabet]
		for i := range table {
			b := &table[i]
			fromSlot := b.AliasOffset - uint16(i)*size
			if b.Cutoff != 0 || int(b.Alias) != alias || fromSlot != offset {
				run, alias, offset = run+1, int(b.Alias), fromSlot
				buckets[run] = *b
				buckets[run].AliasOffset = fromSlot
				if b.Cutoff != 0 { // No other bucket has its own token.
					alias = -1
				}
			}
			runs[i*clusters] = uint8(run)
		}
		count += run + 1
	}
}
