package pack

import (
	"bytes"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/jxl/jxl/internal/jxltest"
)

var lengths = []int{0, 1, 3, 15, 16, 17, 31, 32, 33, 100, 256}

func randomFloat(rng *rand.Rand) float32 {
	if rng.IntN(8) == 0 {
		special := []uint32{0, 1 << 31, 0x3f000000, 0x3f800000, 0x7f800000, 0xff800000, 0x7fc00000, 0xffc00000,
			0x7f800001, 0x7f000000}
		return math.Float32frombits(special[rng.IntN(len(special))])
	}
	return rng.Float32()*1.2 - 0.1
}

func randomInt(rng *rand.Rand) int32 { return int32(rng.Uint32()) >> (8 * rng.IntN(4)) }

func floatLevel(v float32, white int) int {
	if v != v {
		return 0
	}
	return int(math.RoundToEven(float64(min(max(v, 0), 1) * float32(white))))
}

func intLevel(v int32, white int) int { return min(max(int(v), 0), white) }

// A packer is the functions of one sample type and depth, with their definition.
type packer[T int32 | float32] struct {
	name   string
	bytes  int
	rgba   func(dst []byte, r, g, b, a []T)
	grey   func(dst []byte, v []T)
	random func(*rand.Rand) T
	level  func(v T, white int) int
}

var (
	floatPackers = []packer[float32]{
		{"Float8", 1, Float8, GreyFloat8, randomFloat, floatLevel},
		{"Float16", 2, Float16, GreyFloat16, randomFloat, floatLevel},
	}
	intPackers = []packer[int32]{
		{"Int8", 1, Int8, GreyInt8, randomInt, intLevel},
		{"Int16", 2, Int16, GreyInt16, randomInt, intLevel},
	}
)

func randomRow[T int32 | float32](t testing.TB, rng *rand.Rand, n int, random func(*rand.Rand) T) []T {
	row := jxltest.Guarded[T](t, n)
	for x := range row {
		row[x] = random(rng)
	}
	return row
}

// want interleaves rows, of which a nil one is white.
func (p packer[T]) want(rows ...[]T) []byte {
	var pixels []byte
	white := 1<<(8*p.bytes) - 1
	for x := range rows[0] {
		for _, row := range rows {
			v := white
			if row != nil {
				v = p.level(row[x], white)
			}
			pixels = append(pixels, []byte{byte(v >> 8), byte(v)}[2-p.bytes:]...)
		}
	}
	return pixels
}

func (p packer[T]) test(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, n := range lengths {
		row := func() []T { return randomRow(t, rng, n, p.random) }
		r, g, b := row(), row(), row()
		for _, a := range [][]T{nil, row()} {
			got := jxltest.Guarded[byte](t, 4*n*p.bytes)
			p.rgba(got, r, g, b, a)
			if !bytes.Equal(got, p.want(r, g, b, a)) {
				t.Fatalf("%s of %d pixels:\n got %v\nwant %v", p.name, n, got, p.want(r, g, b, a))
			}
		}
		got := jxltest.Guarded[byte](t, n*p.bytes)
		p.grey(got, r)
		if !bytes.Equal(got, p.want(r)) {
			t.Fatalf("Grey%s of %d pixels:\n got %v\nwant %v", p.name, n, got, p.want(r))
		}
	}
}

func TestPixels(t *testing.T) {
	jxltest.EachLevel(t, func(t *testing.T) {
		for i := range floatPackers {
			floatPackers[i].test(t)
			intPackers[i].test(t)
		}
	})
}

func TestScale(t *testing.T) {
	jxltest.EachLevel(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(3, 4))
		for _, n := range lengths {
			dst, src := jxltest.Guarded[float32](t, padded(n))[:n], randomRow(t, rng, padded(n), randomInt)
			Scale(dst, src[:n], 1.0/255)
			for x, got := range dst {
				if want := float32(src[x]) * (1.0 / 255); got != want {
					t.Fatalf("sample %d of %d is %v, want %v", x, n, got, want)
				}
			}
			other := randomRow(t, rng, padded(n), randomInt)
			ScaleSum(dst, src[:n], other[:n], 3)
			for x, got := range dst {
				if want := float32(src[x]+other[x]) * 3; got != want {
					t.Fatalf("sum %d of %d is %v, want %v", x, n, got, want)
				}
			}
		}
	})
}

func TestHalve(t *testing.T) {
	jxltest.EachLevel(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(5, 6))
		small := func(rng *rand.Rand) float32 { return float32(rng.IntN(1000)) }
		for _, n := range lengths {
			top, bottom := randomRow(t, rng, 2*padded(n), small), randomRow(t, rng, 2*padded(n), small)
			dst := jxltest.Guarded[float32](t, padded(n))[:n]
			Halve(dst, top[:2*n], bottom[:2*n])
			for x, got := range dst {
				if want := (top[2*x] + top[2*x+1] + bottom[2*x] + bottom[2*x+1]) / 4; got != want {
					t.Fatalf("sample %d of %d is %v, want %v", x, n, got, want)
				}
			}
		}
	})
}

// benchmarkRow reports the speed of f, which handles a group's row, in pixels as "bytes".
func benchmarkRow(b *testing.B, name string, f func()) {
	b.Run(name, func(b *testing.B) {
		jxltest.EachLevel(b, func(b *testing.B) {
			b.ReportAllocs()
			b.SetBytes(256)
			for range b.N {
				f()
			}
		})
	})
}

func (p packer[T]) benchmark(b *testing.B) {
	dst, row := make([]byte, 8*256), make([]T, 256)
	benchmarkRow(b, p.name, func() { p.rgba(dst, row, row, row, nil) })
	benchmarkRow(b, "Grey"+p.name, func() { p.grey(dst, row) })
}

func BenchmarkRow(b *testing.B) {
	for i := range floatPackers {
		floatPackers[i].benchmark(b)
		intPackers[i].benchmark(b)
	}
	dst, floats, ints := make([]float32, 256), make([]float32, 512), make([]int32, 256)
	benchmarkRow(b, "Scale", func() { Scale(dst, ints, 2) })
	benchmarkRow(b, "Halve", func() { Halve(dst, floats, floats) })
}
