package entropy

// A permutation is stored as a Lehmer code: each element is given by its rank
// among the values not used so far. Trailing zero ranks are left out.

import (
	"math/bits"

	"github.com/jxl/jxl/internal/budget"
)

// PermutationContexts is the number of contexts of a code for permutations.
const PermutationContexts = 8

func permutationContext(previous uint32) int {
	return min(bits.Len32(previous), PermutationContexts-1)
}

// ReadPermutation fills perm with a permutation of its indices that leaves the
// first skip of them in place.
func (d *Decoder) ReadPermutation(perm []int32, skip int) error {
	coded := d.Read(permutationContext(uint32(len(perm))))
	if int64(coded) > int64(len(perm)-skip) {
		return malformed(d.r, "permutation is too long")
	}
	scratch := d.arena.Child()
	defer scratch.Release()
	unused, err := newRankSet(scratch, len(perm)-skip)
	if err != nil {
		return err
	}
	for i := range skip {
		perm[i] = int32(i)
	}
	end := skip + int(coded)
	rank := uint32(0)
	for i := skip; i < end; i++ {
		rank = d.Read(permutationContext(rank))
		if rank >= uint32(len(perm)-i) || d.r.Overrun() {
			return malformed(d.r, "permutation has an invalid rank")
		}
		perm[i] = int32(skip + unused.take(int32(rank)))
	}
	rest := perm[end:]
	for value := 0; len(rest) > 0; value++ {
		if !unused.taken[value] {
			rest[0], rest = int32(skip+value), rest[1:]
		}
	}
	return d.r.Err()
}

// A rankSet is a set of small integers that finds its members by rank in
// logarithmic time. It is a Fenwick tree.
type rankSet struct {
	// counts[i] is the number of members in [i&(i-1), i). Its length is a power
	// of two.
	counts []int32
	taken  []bool
}

// newRankSet returns a set of the integers below size, and maybe some more.
func newRankSet(a *budget.Arena, size int) (s rankSet, err error) {
	size = 1 << bits.Len(uint(max(size, 1)-1))
	if s.counts, err = budget.Dirty[int32](a, size); err != nil {
		return s, err
	}
	for i := range s.counts {
		s.counts[i] = int32(i & -i)
	}
	s.taken, err = budget.Zeroed[bool](a, size)
	return s, err
}

// take removes and returns the member that has rank smaller ones.
func (s rankSet) take(rank int32) int {
	member := 0
	for step := len(s.counts) / 2; step > 0; step /= 2 {
		if below := s.counts[member+step]; below <= rank {
			member, rank = member+step, rank-below
		} else {
			s.counts[member+step]--
		}
	}
	s.taken[member] = true
	return member
}
