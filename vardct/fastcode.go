package vardct

// Nearly all coefficients are coded with ANS and without LZ77, and reading them
// takes longer than all else in this package. Each token needs the state that
// the one before it left, so the time goes into one chain of dependent
// instructions, and a fastCode is such a code laid out to shorten that chain:
// contexts lead straight to their tables, and each field of a bucket is a load
// of its own, with nothing to shift or mask.

import (
	"unsafe"

	"github.com/jxl/jxl/entropy"
	"github.com/jxl/jxl/internal/budget"
)

// A bucket is an entropy.AliasEntry. Positions below the cutoff stand for the
// token that is the bucket's index, and the others for the alias.
type bucket struct {
	frequency      uint16
	aliasFrequency uint16
	aliasOffset    int16 // from a position to its rank among the alias's
	cutoff         uint8
	alias          uint8
}

type fastCode struct {
	// buckets has a table for each cluster, after an element that holds the
	// cluster's entropy.Hybrid.
	buckets      []bucket
	logBucket    uint   // the logarithm of the positions in a bucket
	positionMask uint32 // 1<<logBucket - 1

	// tables gives the index of each context's Hybrid. It is padded so that a
	// tableRun can start at any context.
	tables []uint16
}

// A tableRun holds the tables of a block context's coefficients. A varblock that
// claims more nonzeros than it has room for goes a little beyond
// coefficientContexts before it is found out, but stays within this.
type tableRun [512]uint16

func hybridIn(b *bucket) *entropy.Hybrid { return (*entropy.Hybrid)(unsafe.Pointer(b)) }

// A Hybrid must fit in a bucket.
var _ [unsafe.Sizeof(bucket{}) - unsafe.Sizeof(entropy.Hybrid{})]struct{}

func (f *fastCode) build(a *budget.Arena, code *entropy.Code) (err error) {
	size := 1 << code.LogAlphabet
	f.logBucket = entropy.LogSlots - code.LogAlphabet
	f.positionMask = 1<<f.logBucket - 1
	if f.buckets, err = budget.Dirty[bucket](a, len(code.Hybrids)*(1+size)); err != nil {
		return err
	}
	for cluster, hybrid := range code.Hybrids {
		table := f.buckets[cluster*(1+size):][:1+size]
		*hybridIn(&table[0]) = hybrid
		for i, e := range code.Alias[cluster*size:][:size] {
			cutoff := uint8(e >> 40)
			table[1+i] = bucket{uint16(e>>52) + 1, uint16(uint32(e)>>20) + 1, int16(e>>8&0xfff) - int16(cutoff), cutoff, uint8(e)}
		}
	}
	if f.tables, err = budget.Dirty[uint16](a, len(code.Clusters)+len(tableRun{})); err != nil {
		return err
	}
	for context, cluster := range code.Clusters {
		f.tables[context] = uint16(int(cluster) * (1 + size)) // at most 255×257
	}
	clear(f.tables[len(code.Clusters):])
	return nil
}
