package dct

import "sync"

// Ten transforms cover a single block. They differ only in the pattern that
// each coefficient stands for, so one loop serves them all: start from nothing,
// add each term's pattern, then add the LF sample everywhere.

// A pattern is the 8×8 samples that a coefficient of 1 gives.
type pattern [8]Octet

// patterns holds a transform's patterns by U, then V.
type patterns [8][8]pattern

var patternCache [AFV3 + 1]struct {
	once     sync.Once
	patterns *patterns
}

func patternsOf(t Transform) *patterns {
	c := &patternCache[t]
	c.once.Do(func() { c.patterns = buildPatterns(t) })
	return c.patterns
}

func buildPatterns(t Transform) *patterns {
	p := new(patterns)
	for u := range p {
		for v := range p[u] {
			p[u][v].draw(t, u, v)
		}
	}
	return p
}

func sumPatternsGo(b *Varblock, all *patterns) {
	var sum pattern
	for _, t := range b.Terms {
		p := &all[t.U%8][t.V%8]
		for y := range sum {
			addScaled(&sum[y], &p[y], t.Value)
		}
	}
	mean := b.ownLF(0, 0)
	for y := range sum {
		row := (*Octet)(b.Dst.Pix[y*b.Dst.Stride:])
		for x, s := range &sum[y] {
			row[x] = s + mean
		}
	}
	b.addLuma(8, 8)
}
