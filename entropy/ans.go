package entropy

// ANS keeps a 32-bit state. Its low 12 bits name one of 4096 slots, and each
// token owns as many slots as its frequency. Decoding finds the slot's token and
// the slot's rank among that token's, and sets
//
//	state = frequency*(state>>12) + rank
//
// When that leaves fewer than 16 bits, 16 more are shifted in from the stream.
//
// Slots are laid out by the alias method: they are cut into as many equal
// buckets as the alphabet has tokens, and a bucket holds at most two tokens,
// first its own and then one other. So one table entry resolves any slot.

import "unsafe"

const (
	// LogSlots is the precision of ANS frequencies, in bits.
	LogSlots = 12
	slots    = 1 << LogSlots

	minLogAlphabet = 5
	maxANSAlphabet = 256
	// finalState is where the encoder began, and so where a sound stream ends.
	finalState = 0x130000
)

// A Bucket is one entry of an alias table. Positions in it below the cutoff stand for the token that is
// the bucket's index, and the others for the alias. Each field is a load of its own, with nothing to shift or mask.
type Bucket struct {
	Frequency      uint16 // of the token that is its index, whether it holds any of that or not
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

// LogBucket returns the log2 of the number of slots in a bucket.
func (c *Code) LogBucket() uint32 { return uint32(LogSlots-c.LogAlphabet) & 31 }

// TableIndex returns where a cluster's table starts in c.Buckets. It fits 16 bits.
func (c *Code) TableIndex(cluster uint8) int { return int(cluster)<<(c.LogAlphabet&15) + int(cluster) }

// Table returns a cluster's table. The code must be ANS.
func (c *Code) Table(cluster uint8) *Table { return TableAt(&c.Buckets[c.TableIndex(cluster)]) }

// TableAt returns the table that starts at an element of [Code.Buckets], which [Code.TableIndex] must have given.
func TableAt(start *Bucket) *Table { return (*Table)(unsafe.Pointer(start)) }

// Step decodes a token, and returns the state that follows before it is refilled. A bucket has 1<<logBucket slots.
// It has no branch, and is just small enough to be inlined.
func (t *Table) Step(state, logBucket uint32) (token, next uint32) {
	token = state % slots >> logBucket
	b, position := &t.Buckets[uint8(token)], state%slots-token<<logBucket
	isAlias := uint32(int32(uint32(b.Cutoff)+^position) >> 31)
	return token ^ (token^uint32(b.Alias))&isAlias,
		state>>LogSlots*uint32(b.Frequency^(b.Frequency^b.AliasFrequency)&uint16(isAlias)) +
			(position + uint32(b.AliasOffset)&isAlias)
}

// Refill shifts 16 of the following bits into a state that needs them, and
// returns how many it used. It has no branch.
func Refill(state uint32, following uint64) (next, used uint32) {
	used = uint32((uint64(state)-1<<16)>>59) & 16
	return uint32((uint64(state)<<16 | following&0xffff) >> (used ^ 16)), used
}
