package resample

import "image"

// An Orientation turns stored pixels upright: it flips them, and then transposes.
type Orientation struct{ FlipX, FlipY, Transpose bool }

// Size returns a size with its sides exchanged if o transposes.
func (o Orientation) Size(size image.Point) image.Point {
	if o.Transpose {
		return image.Pt(size.Y, size.X)
	}
	return size
}

// Pixels is rows of pixels, from the first one on.
type Pixels struct {
	Bytes  []byte
	Stride int
}

// A walk says where pixel (x, y) of a source is, or goes: at start + x*right + y*down.
type walk struct{ start, right, down int }

func (w walk) at(x, y int) int { return w.start + x*w.right + y*w.down }

// Turn copies src, which has the given size and pixels of n bytes, to dst, upright.
// It touches nothing beyond their rows.
func (o Orientation) Turn(dst, src Pixels, size image.Point, n int) {
	from, to := walk{0, n, src.Stride}, walk{0, n, dst.Stride}
	if o.Transpose {
		to = walk{0, dst.Stride, n}
	}
	if o.FlipY {
		from.start, from.down = from.at(0, size.Y-1), -from.down
	}
	if o.FlipX {
		to.start, to.right = to.at(size.X-1, 0), -to.right
	}
	upright := o.Size(size)
	d, s := dst.Bytes[:(upright.Y-1)*dst.Stride+upright.X*n], src.Bytes[:(size.Y-1)*src.Stride+size.X*n]
	switch {
	case !o.FlipX && !o.Transpose:
		for y := range size.Y {
			copy(d[to.at(0, y):][:size.X*n], s[from.at(0, y):])
		}
	case o.Transpose && n == 4:
		squares := image.Pt(size.X&^3, size.Y&^3)
		transposeWords(d, s, to.start, to.right, from.start, from.down, squares.X, squares.Y)
		move(d, s, to, from, image.Rect(squares.X, 0, size.X, size.Y), n)
		move(d, s, to, from, image.Rect(0, squares.Y, squares.X, size.Y), n)
	default:
		move(d, s, to, from, image.Rectangle{Max: size}, n)
	}
}

// move copies the source's pixels in r one by one.
func move(dst, src []byte, to, from walk, r image.Rectangle, n int) {
	if to.down == n { // the inner loop is to fill cache lines
		to.right, to.down, from.right, from.down = to.down, to.right, from.down, from.right
		r = image.Rect(r.Min.Y, r.Min.X, r.Max.Y, r.Max.X)
	}
	for y := r.Min.Y; y < r.Max.Y; y++ {
		i, j := to.at(r.Min.X, y), from.at(r.Min.X, y)
		for range r.Dx() {
			switch n {
			case 1:
				dst[i] = src[j]
			case 4:
				*(*[4]byte)(dst[i:]) = [4]byte(src[j:])
			case 8:
				*(*[8]byte)(dst[i:]) = [8]byte(src[j:])
			default:
				copy(dst[i:i+n], src[j:])
			}
			i, j = i+to.right, j+from.right
		}
	}
}

func transposeWordsGo(dst, src []byte, to, toStep, from, fromStep, width, height int) {
	move(dst, src, walk{to, toStep, 4}, walk{from, 4, fromStep}, image.Rect(0, 0, width, height), 4)
}
