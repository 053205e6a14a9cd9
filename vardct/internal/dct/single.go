package dct

import "sync"

// Ten transforms cover a single block. They differ only in the pattern that
// each coefficient stands for, so one loop serves them all: start from nothing,
// add each coefficient's pattern, then add the LF sample everywhere.

// A pattern is the 8×8 samples that a coefficient of 1 gives.
type pattern [8]octet

// patterns holds a transform's patterns by row and column of its grid.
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

func singleGo(c *Channel) {
	var sum pattern
	steps, levels := (*[64]Step)(c.table.steps), c.levels
	if c.table.transform == DCT8x8 {
		// Without vectors, only the waves across are worth summing.
		var rows [8]octet
		waves, highest := &c.table.patterns, uint16(0)
		for _, k := range c.coefficients {
			u, v := k.Position/8%8, k.Position%8
			d, s, k := &rows[v], &(*waves)[u][0][0], levels.of(k.Folded)*steps[k.Position%64].size*c.scale
			d[0], d[1], d[2], d[3] = d[0]+k*s[0], d[1]+k*s[1], d[2]+k*s[2], d[3]+k*s[3]
			d[4], d[5], d[6], d[7] = d[4]+k*s[4], d[5]+k*s[5], d[6]+k*s[6], d[7]+k*s[7]
			highest |= v
		}
		addMean(&rows[0], c.ownLF(0, 0))
		inverse8((*[8]octet)(&sum), &rows, int(highest)+1)
	} else {
		for _, k := range c.coefficients {
			i := k.Position % 64
			addScaled(sum[:], c.table.patterns[i/8][i%8][:], levels.of(k.Folded)*steps[i].size*c.scale)
		}
		for y := range sum {
			addMean(&sum[y], c.ownLF(0, 0))
		}
	}
	c.store(sum[:], 0)
}

func addMean(d *octet, m float32) {
	*d = octet{d[0] + m, d[1] + m, d[2] + m, d[3] + m, d[4] + m, d[5] + m, d[6] + m, d[7] + m}
}
