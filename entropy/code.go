// Package entropy decodes the integer streams in which JPEG XL stores nearly
// everything.
//
// A stream is described by a [Code] and read by a [Decoder]. The caller names a
// context for each integer. Contexts are merged into clusters, and each cluster
// has a distribution of tokens, coded with ANS or with a prefix code. A token
// and a few raw bits make an integer (see [Hybrid]); other tokens repeat earlier
// integers (LZ77).
//
// Bits come in and unsigned integers go out. The package does not know what
// they mean or how their contexts are chosen.
package entropy

import (
	"slices"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
)

// A Code describes how streams are coded. It is immutable, so any number of
// decoders may share it. The exported tables serve callers that inline the
// decoding of a Plain code; every index that one table yields is valid in the
// next.
type Code struct {
	// Clusters maps each context to its cluster.
	Clusters []uint8
	// Hybrids says, for each cluster, how tokens become integers.
	Hybrids []Hybrid
	// Buckets holds a [Table] for each cluster, cut short after its 1<<LogAlphabet buckets. It is nil
	// if the code is a prefix code.
	Buckets []Bucket
	// LogAlphabet bounds the tokens: all are below 1<<LogAlphabet.
	LogAlphabet uint

	prefixes  []PrefixCode // for each cluster, unless the code is ANS
	likeliest []likeliest  // for each cluster
	lz77      lz77Params
	hasState  bool // streams start with an ANS state
	onlyZeros bool // every cluster is certain to give token 0

	batches []lazyBatches // for each prefix code
	compact lazyCompactTables
	arena   *budget.Arena // for those
}

// likeliest is a cluster's most frequent token. For a prefix code of several tokens it is unknown, and zero.
type likeliest struct {
	token     uint16
	frequency uint16 // out of 4096
}

func (l likeliest) isCertain() bool { return l.frequency == slots }

// ReadCode reads the description of a code with the given number of contexts,
// which must be positive.
func ReadCode(r *bitio.Reader, a *budget.Arena, contexts int) (*Code, error) {
	return readCode(r, a, contexts, true)
}

func readCode(r *bitio.Reader, a *budget.Arena, contexts int, mayCopy bool) (*Code, error) {
	c := &Code{lz77: readLZ77Params(r), arena: a}
	if c.lz77.enabled {
		if !mayCopy {
			return nil, malformed(r, "LZ77 in a context map of two entries")
		}
		contexts++ // for distances
	}
	clusters := 1
	var err error
	if contexts == 1 {
		c.Clusters = []uint8{0}
	} else if c.Clusters, clusters, err = ReadContextMap(r, a, contexts); err != nil {
		return nil, err
	}
	if err := c.readDistributions(r, a, clusters); err != nil {
		return nil, err
	}
	c.onlyZeros = !slices.ContainsFunc(c.likeliest, func(l likeliest) bool { return l != likeliest{0, slots} })
	if c.lz77.enabled {
		c.lz77.distanceCluster = c.Clusters[contexts-1]
	}
	return c, r.Err()
}

func (c *Code) readDistributions(r *bitio.Reader, a *budget.Arena, clusters int) error {
	const bytesPerCluster = 80 // in Hybrids, prefixes, batches and likeliest
	if err := a.Charge(int64(clusters) * bytesPerCluster); err != nil {
		return err
	}
	isPrefix := r.Bool()
	c.hasState, c.LogAlphabet = !isPrefix, maxPrefixLength
	if !isPrefix {
		c.LogAlphabet = minLogAlphabet + uint(r.Bits(2))
	}
	c.likeliest = make([]likeliest, clusters)
	c.Hybrids = make([]Hybrid, clusters)
	for i := range c.Hybrids {
		c.Hybrids[i] = readHybrid(r, c.LogAlphabet)
	}
	if isPrefix {
		return c.readPrefixCodes(r, a)
	}
	return c.readAliasTables(r, a)
}

// Plain reports whether the code is ANS without LZ77, so that the exported
// tables and [Decoder.State] are all that a decoding loop needs.
func (c *Code) Plain() bool { return c.Buckets != nil && !c.lz77.enabled }

// malformed blames the file, unless the reader has already failed.
func malformed(r *bitio.Reader, what string) error {
	return r.Fail(fault.Malformed("%s", what))
}

// Signed undoes the folding 0, -1, 1, -2, 2, … of signed integers.
func Signed(u uint32) int32 { return int32(u>>1) ^ -int32(u&1) }

// Unsigned is the inverse of [Signed].
func Unsigned(v int32) uint32 { return uint32(v<<1) ^ uint32(v>>31) }
