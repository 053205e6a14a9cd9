package entropy

import "unsafe"

// A Bucket is one entry of an alias table. Positions in it below the cutoff stand for the token that is
// the bucket's index, and the others for the alias. Each field is a load of its own, with nothing to shift or mask.
type Bucket struct {
	Frequency      uint16
	AliasFrequency uint16
	AliasOffset    uint16 // from a position to its rank among the alias's slots
	Cutoff         uint8
	Alias          uint8
}

// A Table is all that is needed to read an integer of one cluster with ANS. Only the first 1<<LogAlphabet
// buckets are its own: the next cluster's table starts there.
type Table struct {
	Hybrid  Hybrid
	Buckets [maxANSAlphabet]Bucket
}

// A Hybrid takes the place of one Bucket.
var _ = [1]struct{}{}[unsafe.Sizeof(Bucket{})-unsafe.Sizeof(Hybrid{})]

// TableIndex returns where a cluster's table starts in c.Buckets. It fits 16 bits.
func (c *Code) TableIndex(cluster uint8) int { return int(cluster)<<(c.LogAlphabet&15) + int(cluster) }

// Table returns a cluster's table. The code must be ANS.
func (c *Code) Table(cluster uint8) *Table { return TableAt(&c.Buckets[c.TableIndex(cluster)]) }

// TableAt returns the table that starts at an element of [Code.Buckets], which [Code.TableIndex] must have given.
func TableAt(start *Bucket) *Table { return (*Table)(unsafe.Pointer(start)) }

// Step decodes a token, and returns the state that follows before it is refilled. A bucket has 1<<logBucket slots.
func (t *Table) Step(state, logBucket uint32) (token, next uint32) {
	token = state & (slots - 1) >> (logBucket & 31)
	b, position := &t.Buckets[uint8(token)], state&(1<<(logBucket&31)-1)
	isAlias := uint32(int32(uint32(b.Cutoff)+^position) >> 31)
	frequency := uint32(b.Frequency) ^ uint32(b.Frequency^b.AliasFrequency)&isAlias
	return token ^ (token^uint32(b.Alias))&isAlias, state>>LogSlots*frequency + (position + uint32(b.AliasOffset)&isAlias)
}
