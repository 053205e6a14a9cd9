package dct

// A DCT that covers several blocks is undone one direction at a time.
//
// Across: each term adds its horizontal wave to the scratch row of its vertical
// frequency. The cost follows the number of terms.
//
// Down: each row of samples is a weighted sum of the scratch rows, as far as
// the last one in use. Even frequencies are symmetric about the middle and odd
// ones antisymmetric, so the two are summed apart: their sum is a row in the
// top half and their difference is its mirror image in the bottom half.

func separableGo(b *Varblock, across, down *axis, rows []Octet, _ int) {
	w, h := across.blocks, down.blocks
	clear(rows)
	spread(rows, across.waves, w, b.Terms)
	// The LF samples come last because they are the largest, which rounds least.
	// Only their vertical DCT is computed: the waves include the horizontal one.
	var lf [32]Term
	for v := range h {
		for x := range w {
			var sum float32
			for y, share := range down.lowest[v*h:][:h] {
				sum += share * b.ownLF(x, y)
			}
			lf[x] = Term{U: uint16(8*w + x), V: uint16(v), Value: sum}
		}
		spread(rows, across.waves, w, lf[:w])
	}
	sumRowsPlain(b.Dst, rows, down.waves, w, h)
	b.addLuma(8*w, 8*h)
}

// spread adds the waves of the terms to the rows, which are w octets long.
func spread(rows, waves []Octet, w int, terms []Term) {
	for _, t := range terms {
		row, wave := rows[int(t.V)*w:][:w], waves[int(t.U)*w:][:w]
		for i := range row {
			addScaled(&row[i], &wave[i], t.Value)
		}
	}
}

func addScaled(dst, src *Octet, k float32) {
	dst[0] += k * src[0]
	dst[1] += k * src[1]
	dst[2] += k * src[2]
	dst[3] += k * src[3]
	dst[4] += k * src[4]
	dst[5] += k * src[5]
	dst[6] += k * src[6]
	dst[7] += k * src[7]
}

// sumRowsPlain writes the samples of w×h blocks from the scratch rows.
func sumRowsPlain(dst Samples, rows, waves []Octet, w, h int) {
	for y := range 4 * h {
		top, bottom := dst.Pix[y*dst.Stride:], dst.Pix[(8*h-1-y)*dst.Stride:]
		for x := range w {
			var sums [2]Octet
			for v := len(rows)/w - 1; v >= 0; v-- {
				addScaled(&sums[v&1], &rows[v*w+x], waves[v*h+y/8][y%8])
			}
			for i, even := range sums[0] {
				top[8*x+i], bottom[8*x+i] = even+sums[1][i], even-sums[1][i]
			}
		}
	}
}
