package lossless

import "sync"

const (
	reciprocalBits = 24
	one            = 1 << reciprocalBits
)

// reciprocals[i] is 2^24 / (i+1), rounded down.
var reciprocals = [64]uint32{
	one / 1, one / 2, one / 3, one / 4, one / 5, one / 6, one / 7, one / 8,
	one / 9, one / 10, one / 11, one / 12, one / 13, one / 14, one / 15, one / 16,
	one / 17, one / 18, one / 19, one / 20, one / 21, one / 22, one / 23, one / 24,
	one / 25, one / 26, one / 27, one / 28, one / 29, one / 30, one / 31, one / 32,
	one / 33, one / 34, one / 35, one / 36, one / 37, one / 38, one / 39, one / 40,
	one / 41, one / 42, one / 43, one / 44, one / 45, one / 46, one / 47, one / 48,
	one / 49, one / 50, one / 51, one / 52, one / 53, one / 54, one / 55, one / 56,
	one / 57, one / 58, one / 59, one / 60, one / 61, one / 62, one / 63, one / 64,
}

const (
	tabledMissBits = 12
	tabledMisses   = 1 << tabledMissBits
)

// A weightTable has weight(missed, trust) for one trust and the usual misses.
type weightTable [tabledMisses]uint32

var weightTables [16]struct {
	once    sync.Once
	weights weightTable
}

func weightsFor(trust uint32) *weightTable {
	t := &weightTables[trust]
	t.once.Do(func() {
		for missed := range t.weights {
			t.weights[missed] = weight(uint32(missed), trust)
		}
	})
	return &t.weights
}
