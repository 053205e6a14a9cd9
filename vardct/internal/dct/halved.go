package dct

// A picture of half the size is the sum of patterns and waves that were halved beforehand.
// That gives the means of the full-size samples, for a quarter of the work.

func halvedSinglesGo(p *Painter, pieces []Piece, list []Coefficient, start int, ends []uint32) {
	for i := range pieces {
		piece, end := &pieces[i], int(ends[i])
		c := &p.Channels[piece.Channel]
		table, mean := c.Tables[piece.Transform], p.ownLF(c, piece, 0, 0)
		var sum [4][4]float32
		for _, k := range list[start:end] {
			value := c.Levels.of(k.Folded) * table.steps[k.Position%64].size * piece.Scale
			pattern := &table.patterns.halved[k.Position/8%8][k.Position%8]
			for y := range sum {
				addQuad(&sum[y], &pattern[y], value)
			}
		}
		for y := range sum {
			addQuad(&sum[y], &[4]float32{1, 1, 1, 1}, mean)
			p.storeHalved(c, piece, 0, y, &sum[y])
		}
		start = end
	}
}

// halvedSeparableGo keeps each scratch row of 4w samples in the first halves of w octets.
func halvedSeparableGo(p *Painter, piece *Piece, coefficients []Coefficient) {
	c := &p.Channels[piece.Channel]
	t := c.Tables[piece.Transform]
	w, h, used := t.width, t.height, t.height
	quad := func(v, x int) *[4]float32 { return (*[4]float32)(p.rows[v*w+x][:]) }
	addWave := func(v, u int, value float32) {
		for x := range w {
			addQuad(quad(v, x), (*[4]float32)(t.across.halvedWaves[4*(u*w+x):]), value)
		}
	}
	for _, k := range coefficients {
		step := t.steps[k.Position]
		addWave(int(step.v), int(step.u), c.Levels.of(k.Folded)*step.size*piece.Scale)
		used = max(used, int(step.v)+1)
	}
	p.transformLF(c, piece, func(v, x int, value float32) { addWave(v, 8*w+x, value) })

	// Even frequencies are symmetric about the middle, and odd ones antisymmetric.
	for y := range 2 * h {
		for x := range w {
			var parts [2][4]float32
			for v := range used {
				addQuad(&parts[v%2], quad(v, x), t.down.halvedWaves[4*h*v+y])
			}
			top, bottom := parts[0], parts[0]
			addQuad(&top, &parts[1], 1)
			addQuad(&bottom, &parts[1], -1)
			p.storeHalved(c, piece, 4*x, y, &top)
			p.storeHalved(c, piece, 4*x, 4*h-1-y, &bottom)
		}
	}
	clear(p.rows[:used*w])
}

func addQuad(d, s *[4]float32, k float32) {
	d[0], d[1], d[2], d[3] = d[0]+k*s[0], d[1]+k*s[1], d[2]+k*s[2], d[3]+k*s[3]
}

// storeHalved adds luma to four samples, and writes them at (x, y) in a piece.
func (p *Painter) storeHalved(c *Channel, piece *Piece, x, y int, samples *[4]float32) {
	at := func(s *Samples, block Block) *[4]float32 { return (*[4]float32)(s.Pix[s.index(block)/2+y*s.Stride+x:]) }
	if piece.LumaFactor != 0 {
		addQuad(samples, at(&p.Channels[lumaChannel].Dst, piece.LumaAt), piece.LumaFactor)
	}
	d := at(&c.Dst, piece.At)
	d[0], d[1], d[2], d[3] = samples[0], samples[1], samples[2], samples[3]
}
