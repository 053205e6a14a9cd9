package color

// Most pictures end as 8-bit samples with the sRGB curve, or come from a JPEG. For those, the last
// step of the conversion and the rounding are one kernel, which needs to be no more exact than a
// byte is: before rounding it is within 0.03 of a level. NaN becomes any level.

// A Packer converts rows, which it destroys, and writes them as 8-bit RGBA or, if it is for grey,
// as one byte a pixel. A nil alpha is opaque.
type Packer func(dst []byte, rows [3][]float32, alpha []float32)

// Packer returns Convert and rounding in one, or nil if the target's curve is not that of sRGB.
func (x *XYB) Packer(grey bool) Packer {
	switch {
	case !x.endsInSRGB:
		return nil
	case grey || len(x.steps) > 1:
		return packAfter(x.opsin.toLight, x.steps, grey)
	}
	return func(dst []byte, rows [3][]float32, alpha []float32) {
		var spare shortRow
		first, second, third, alpha := widen(rows, alpha)
		packXYB8(&x.opsin, spare.target(dst, len(rows[0]), 4), first, second, third, alpha)
		spare.deliver(dst, len(rows[0]), 4)
	}
}

// Packer is like that of [XYB]. It is also nil for a source with LUTs, which take most of the time.
func (c *Converter) Packer(grey bool) Packer {
	if !c.endsInSRGB || c.lookup != nil {
		return nil
	}
	return packAfter(func([3][]float32) {}, c.steps, grey)
}

// packAfter returns the packer that runs first and then the steps, of which the last is the curve.
func packAfter(first step, rest steps, grey bool) Packer {
	return func(dst []byte, rows [3][]float32, alpha []float32) {
		first(rows)
		rest[:len(rest)-1].run(rows)
		var spare shortRow
		red, green, blue, alpha := widen(rows, alpha)
		if grey {
			packGreySRGB8(spare.target(dst, len(rows[0]), 1), red)
			spare.deliver(dst, len(rows[0]), 1)
		} else {
			packSRGB8(spare.target(dst, len(rows[0]), 4), red, green, blue, alpha)
			spare.deliver(dst, len(rows[0]), 4)
		}
	}
}

// PackYCbCr8 is the [Packer] of YCbCr without alpha.
func PackYCbCr8(dst []byte, rows [3][]float32, _ []float32) {
	var spare shortRow
	cb, y, cr, _ := widen(rows, nil)
	packYCbCr8(spare.target(dst, len(rows[0]), 4), cb, y, cr)
	spare.deliver(dst, len(rows[0]), 4)
}

// PackLuma8 is the [Packer] of [Luma], for grey.
func PackLuma8(dst []byte, rows [3][]float32, _ []float32) {
	var spare shortRow
	_, y, _, _ := widen(rows, nil)
	packLuma8(spare.target(dst, len(rows[0]), 1), y)
	spare.deliver(dst, len(rows[0]), 1)
}

// widen checks the rows of a packing kernel, and makes them at least a vector long. So a short row
// is rounded exactly like a long one.
func widen(rows [3][]float32, alpha []float32) (first, second, third, wideAlpha []float32) {
	first, second, third = padded(rows)
	n := len(first)
	if n > 0 {
		n = max(n, lanes)
	}
	if alpha != nil {
		alpha = alpha[:n]
	}
	return first[:n], second[:n], third[:n], alpha
}

// A shortRow takes the pixels of a row that was widened, since a kernel must write nothing beyond
// the caller's.
type shortRow [4 * lanes]byte

// target returns where a kernel is to write n pixels of the given size.
func (s *shortRow) target(dst []byte, n, size int) []byte {
	if n < lanes {
		return s[:]
	}
	return dst[:n*size]
}

// deliver completes dst after that kernel has run.
func (s *shortRow) deliver(dst []byte, n, size int) {
	if n < lanes {
		copy(dst[:n*size], s[:])
	}
}
