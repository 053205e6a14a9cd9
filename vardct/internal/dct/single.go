package dct

import "sync"

// Ten transforms cover a single block. They differ only in the pattern that
// each coefficient stands for, so one loop serves them all: start from nothing,
// add each coefficient's pattern, then add the LF sample everywhere.

// A pattern is the 8×8 samples that a coefficient of 1 gives.
type pattern [8]octet

// patterns holds a transform's patterns by row and column of its grid.
type patterns struct {
	full   [8][8]pattern
	halved [8][8][4][4]float32 // the means of 2×2 samples
}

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
	for u := range 8 {
		for v := range 8 {
			p.full[u][v].draw(t, u, v)
			for y, row := range &p.full[u][v] {
				for x, sample := range row {
					p.halved[u][v][y/2][x/2] += sample / 4
				}
			}
		}
	}
	return p
}

// singlesGo paints pieces of one block, whose coefficients begin at list[start].
func singlesGo(p *Painter, pieces []Piece, list []Coefficient, start int, ends []uint32) {
	for i := range pieces {
		piece, end := &pieces[i], int(ends[i])
		p.paintSingle(&p.Channels[piece.Channel], piece, list[start:end])
		start = end
	}
}

func (p *Painter) paintSingle(c *Channel, piece *Piece, coefficients []Coefficient) {
	var sum pattern
	table, levels, scale, mean := c.Tables[piece.Transform], c.Levels, piece.Scale, p.ownLF(c, piece, 0, 0)
	steps, patterns := (*[64]Step)(table.steps), &table.patterns.full
	if piece.Transform == DCT8x8 {
		// Without vectors, only the waves across are worth summing.
		var rows [8]octet
		highest := uint16(0)
		for _, k := range coefficients {
			u, v := k.Position/8%8, k.Position%8
			d, s, k := &rows[v], &patterns[u][0][0], levels.of(k.Folded)*steps[k.Position%64].size*scale
			d[0], d[1], d[2], d[3] = d[0]+k*s[0], d[1]+k*s[1], d[2]+k*s[2], d[3]+k*s[3]
			d[4], d[5], d[6], d[7] = d[4]+k*s[4], d[5]+k*s[5], d[6]+k*s[6], d[7]+k*s[7]
			highest |= v
		}
		addMean(&rows[0], mean)
		inverse8((*[8]octet)(&sum), &rows, int(highest)+1)
	} else {
		for _, k := range coefficients {
			i := k.Position % 64
			addScaled(sum[:], patterns[i/8][i%8][:], levels.of(k.Folded)*steps[i].size*scale)
		}
		for y := range sum {
			addMean(&sum[y], mean)
		}
	}
	p.store(c, piece, sum[:], 0)
}

func addMean(d *octet, m float32) {
	*d = octet{d[0] + m, d[1] + m, d[2] + m, d[3] + m, d[4] + m, d[5] + m, d[6] + m, d[7] + m}
}
