package dct

// A DCT that covers several blocks is undone one direction at a time.
//
// Across: each coefficient adds its horizontal wave to the scratch row of its
// vertical frequency. So do the LF samples, after a vertical DCT; the waves that
// they add include the horizontal one. They come last because they are the
// largest, which rounds least.
//
// Down: each row of samples is a weighted sum of the scratch rows, as far as the
// last one in use.
//
// Even frequencies are symmetric about the middle and odd ones antisymmetric. If
// the two are summed apart over one half, their sum is that half and their
// difference is the other one, mirrored. The kernels use that going down. Plain
// Go uses it going across, and goes down with a fast DCT (see column.go).

func separableGo(p *Painter, piece *Piece, coefficients []Coefficient) {
	c := &p.Channels[piece.Channel]
	t := c.Tables[piece.Transform]
	w, h := t.width, t.height
	used := max(h, p.spreadCoefficients(t, c.Levels, piece.Scale, coefficients))
	rows := p.rows[:used*w]
	if w > 1 {
		for v := range used {
			unfold(rows[v*w:][:w], p.work)
		}
	}
	p.transformLF(c, piece, func(v, x int, value float32) {
		addScaled(rows[v*w:][:w], t.across.waves[(8*w+x)*w:], value)
	})

	frequencies, samples, work := p.work[:used], p.work[8*h:][:8*h], p.work[16*h:]
	for x := range w {
		for v := range frequencies {
			row := rows[v*w+x]
			frequencies[v] = row
		}
		inverseColumns(samples, frequencies, work)
		p.store(c, piece, samples, 8*x)
	}
	clear(rows)
}

// spreadCoefficients adds the left half of each wave to the left half of its row
// if it is even, and else to the right half. A row of one octet is not split. It
// returns the number of rows in use.
func (p *Painter) spreadCoefficients(t *Table, levels *Levels, scale float32, coefficients []Coefficient) (used int) {
	w, waves := t.width, t.across.waves
	for _, k := range coefficients {
		step := t.steps[k.Position]
		u, v := int(step.u), int(step.v)
		addScaled(p.rows[v*w+u&1*(w/2):][:(w+1)/2], waves[u*w:], levels.of(k.Folded)*step.size*scale)
		used = max(used, v+1)
	}
	return used
}

// unfold turns the even and odd half of a row into its samples.
func unfold(row, work []octet) {
	half := len(row) / 2
	odd := work[:copy(work, row[half:])]
	for i := range odd {
		l, o, r := &row[i], &odd[i], &row[len(row)-1-i]
		l[0], r[7], l[1], r[6] = l[0]+o[0], l[0]-o[0], l[1]+o[1], l[1]-o[1]
		l[2], r[5], l[3], r[4] = l[2]+o[2], l[2]-o[2], l[3]+o[3], l[3]-o[3]
		l[4], r[3], l[5], r[2] = l[4]+o[4], l[4]-o[4], l[5]+o[5], l[5]-o[5]
		l[6], r[1], l[7], r[0] = l[6]+o[6], l[6]-o[6], l[7]+o[7], l[7]-o[7]
	}
}

// transformLF takes the vertical DCT of each column x of a piece's LF samples, and passes
// each frequency v to spread.
func (p *Painter) transformLF(c *Channel, piece *Piece, spread func(v, x int, value float32)) {
	t := c.Tables[piece.Transform]
	var column [32]float32
	for x := range t.width {
		for y := range t.height {
			column[y] = p.ownLF(c, piece, x, y)
		}
		for v := range t.height {
			var sum float32
			for y, share := range t.down.lowest[v*t.height:][:t.height] {
				sum += share * column[y%32]
			}
			spread(v, x, sum)
		}
	}
}

// addScaled adds k times the start of src to dst.
func addScaled(dst, src []octet, k float32) {
	src = src[:len(dst)]
	for i := range dst {
		d, s := &dst[i], &src[i]
		d[0], d[1], d[2], d[3] = d[0]+k*s[0], d[1]+k*s[1], d[2]+k*s[2], d[3]+k*s[3]
		d[4], d[5], d[6], d[7] = d[4]+k*s[4], d[5]+k*s[5], d[6]+k*s[6], d[7]+k*s[7]
	}
}
