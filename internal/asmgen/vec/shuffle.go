package vec

// Operations that move data between lanes.

import (
	"fmt"
	"slices"
)

// Lookup returns table[index] in each lane, where table is its vectors laid end to end. The cost
// grows with their number. An index outside the table gives junk, but reads no memory.
func Lookup[V Vector](table []V, index I32) V {
	parts := make([]vector, len(table))
	for i, part := range table {
		parts[i] = raw(part)
	}
	return typed[V](index.k.isa.lookup(parts, index))
}

// Interleave returns a0 b0 a1 b1 ... in two vectors.
func Interleave[V Vector](a, b V) (first, second V) {
	x, y := raw(a).k.isa.interleave(raw(a), raw(b))
	return typed[V](x), typed[V](y)
}

// Deinterleave undoes Interleave.
func Deinterleave[V Vector](first, second V) (even, odd V) {
	x, y := raw(first).k.isa.deinterleave(raw(first), raw(second))
	return typed[V](x), typed[V](y)
}

// Slide returns the vector that starts at lane n of a and runs on into b.
func Slide[V Vector](a, b V, n int) V {
	k := raw(a).k
	switch n {
	case 0:
		return a
	case k.Lanes:
		return b
	default:
		return typed[V](k.isa.slide(raw(a), raw(b), n))
	}
}

// Transpose takes 4, 8 or 16 rows, but no more than they have lanes, and transposes the square
// that they form. If they are wider than that, it transposes each of the squares side by side.
func Transpose[V Vector](rows []V) []V {
	out := make([]vector, len(rows))
	for i := 0; i < len(rows); i += 4 {
		r := rows[i : i+4]
		ab0, ab1 := raw(r[0]).apply(zipLow, raw(r[1])), raw(r[0]).apply(zipHigh, raw(r[1]))
		cd0, cd1 := raw(r[2]).apply(zipLow, raw(r[3])), raw(r[2]).apply(zipHigh, raw(r[3]))
		out[i], out[i+1] = ab0.apply(zipLow64, cd0), ab0.apply(zipHigh64, cd0)
		out[i+2], out[i+3] = ab1.apply(zipLow64, cd1), ab1.apply(zipHigh64, cd1)
	}
	// A square is transposed once its quarters are, and the two off the diagonal change places.
	for size := 4; size < len(rows); size *= 2 {
		for i := range out {
			if i&size == 0 {
				out[i], out[i+size] = out[i].k.isa.(*x86).exchange(out[i], out[i+size], size)
			}
		}
	}
	result := slices.Clone(rows)
	for i, v := range out {
		result[i] = typed[V](v)
	}
	return result
}

// Halves splits a vector of 8 or 16 lanes, which only amd64 has.
func Halves[V Vector](a V) (low, high V) {
	whole := raw(a)
	half := whole.k.Cap(whole.k.Lanes / 2)
	move := fmt.Sprintf("VMOVAPS {0:%c}, {d}", x86Letter(4*half.Lanes))
	extract := "VEXTRACT" + x86Half(whole.k) + " $1, {0}, {d}"
	return typed[V](vector{half, half.pure(text(move), half.fresh(), whole.v)}),
		typed[V](vector{half, half.pure(text(extract), half.fresh(), whole.v)})
}

// Join undoes Halves.
func Join[V Vector](low, high V) V {
	whole := &Kernel{2 * raw(low).k.Lanes, raw(low).k.function}
	insert := fmt.Sprintf("VINSERT%s $1, {m1}, {0:%c}, {d}", x86Half(whole), x86Letter(4*whole.Lanes))
	return typed[V](vector{whole, whole.pure(text(insert), whole.fresh(), raw(low).v, raw(high).v)})
}

// ShuffleBytes rearranges each group of four lanes: its byte i becomes what byte from[i] was.
func (a I32) ShuffleBytes(from [16]int) I32 {
	pattern := a.k.indices(func(i int) int {
		b := from[i%4*4:]
		return b[0] | b[1]<<8 | b[2]<<16 | b[3]<<24
	})
	return I32{a.apply(shuffleBytes, pattern.vector)}
}

// PackBytes returns a | b<<8 | c<<16 | d<<24, each clamped to 0..255 first.
func PackBytes(a, b, c, d I32) I32 {
	narrow := a.k.isa.narrow
	planar := narrow(toUint8, narrow(toInt16, a.vector, b.vector), narrow(toInt16, c.vector, d.vector))
	return I32{planar}.ShuffleBytes([16]int{0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15})
}

// PackBigEndian returns lanes whose bytes in memory are a and then b, each clamped to 0..65535
// and with its high byte first.
func PackBigEndian(a, b I32) I32 {
	planar := a.k.isa.narrow(toUint16, a.vector, b.vector)
	return I32{planar}.ShuffleBytes([16]int{1, 0, 9, 8, 3, 2, 11, 10, 5, 4, 13, 12, 7, 6, 15, 14})
}
