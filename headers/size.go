package headers

import "image"

// size reads the image's size. Small multiples of 8 have a shorter form.
func (r reader) size() image.Point {
	if r.Bool() {
		return r.sides(func() int { return 8 * (1 + r.Int(5)) })
	}
	return r.sides(func() int { return r.choose(bits(9, 1), bits(13, 1), bits(18, 1), bits(30, 1)) })
}

func (r reader) previewSize() image.Point {
	if r.Bool() {
		return r.sides(func() int { return 8 * r.choose(val(16), val(32), bits(5, 1), bits(9, 33)) })
	}
	return r.sides(func() int { return r.choose(bits(6, 1), bits(8, 65), bits(10, 321), bits(12, 1345)) })
}

// sides reads a height, and then either a common aspect ratio or a width.
func (r reader) sides(side func() int) image.Point {
	ratios := [...]struct{ x, y int64 }{1: {1, 1}, {12, 10}, {4, 3}, {3, 2}, {16, 9}, {5, 4}, {2, 1}}
	height := side()
	ratio := ratios[r.Bits(3)]
	if ratio.y == 0 {
		return image.Pt(side(), height)
	}
	width := int64(height) * ratio.x / ratio.y
	r.check(width <= MaxSide, "the image is wider than 2^30")
	return image.Pt(int(min(width, MaxSide)), height)
}
