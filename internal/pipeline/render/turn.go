package render

import "image"

// turn copies pixels of n bytes from src, which has the given size, to dst. It
// flips them along x and transposes them as o says.
func (o Orientation) turn(dst []byte, stride int, src []byte, size image.Point, n int) {
	stepX, stepY := n, stride
	if o.Transpose {
		stepX, stepY = stride, n
	}
	start := 0
	if o.FlipX {
		start, stepX = (size.X-1)*stepX, -stepX
	}
	// The inner loop runs down the stripe: when transposing, that fills a cache line.
	for x := range size.X {
		to, from := start+x*stepX, x*n
		for range size.Y {
			if n == 4 {
				*(*[4]byte)(dst[to:]) = [4]byte(src[from:])
			} else {
				copy(dst[to:to+n], src[from:])
			}
			to, from = to+stepY, from+size.X*n
		}
	}
}
