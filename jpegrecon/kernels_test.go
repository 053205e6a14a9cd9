package jpegrecon

import (
	"bytes"
	"image"
	"math/rand"
	"testing"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/jxltest"
	"github.com/jxl/jxl/internal/simd"
)

// guardedRow returns blocks with masks for the given shifts, all of which end at the
// end of readable memory.
func guardedRow(t *testing.T, blocks int, shifts ...uint) *blockRow {
	row := &blockRow{coefficients: jxltest.Guarded[int16](t, 64*blocks)}
	for _, shift := range append(shifts, 0) {
		row.masks[shift] = jxltest.Guarded[uint64](t, blocks)
	}
	return row
}

func TestMasks(t *testing.T) {
	jxltest.EachLevel(t, func(t *testing.T) {
		rng := rand.New(rand.NewSource(1))
		for n := range 20 {
			row := guardedRow(t, 1+n, 1, uint(rng.Intn(maxShift)), 15, maxShift)
			for i := range row.coefficients {
				row.coefficients[i] = []int16{0, 0, 0, 1, -1, 2, -3, 256, -255, 32767, -32768}[rng.Intn(11)]
			}
			row.findMasks()
			for shift, masks := range row.masks {
				for i, v := range row.coefficients[:64*len(masks)] {
					if set := masks[i/64]>>(i%64)&1 == 1; set != (int(v)/(1<<shift) != 0) {
						t.Fatalf("coefficient %d is %d, and its bit for a shift of %d is %t", i, v, shift, set)
					}
				}
			}
		}
	})
}

// randomBook returns codewords that need not make a prefix code. The longest are 16 bits.
func randomBook(rng *rand.Rand, minLength int, hasGaps bool) *codebook {
	book := new(codebook)
	for size := range uint32(16) {
		for run := range book[size] {
			if !hasGaps || rng.Intn(100) != 0 {
				length := uint32(minLength + rng.Intn(17-minLength))
				book[size][run] = codeword{rng.Uint32() >> (32 - length) << size, length + size}
			}
		}
	}
	return book
}

// codeRandomRow codes any band of any blocks, with no more room than is reserved for them.
func codeRandomRow(t *testing.T, seed int64) (coded []byte, uncodable bool) {
	rng := rand.New(rand.NewSource(seed))
	edgeOr := func(edge, n int) byte { return byte([]int{edge, rng.Intn(n)}[rng.Intn(2)]) }
	scan := Scan{Start: edgeOr(rng.Intn(2), 64), End: edgeOr(63, 64), High: edgeOr(0, 16), Low: edgeOr(rng.Intn(2), 16)}
	s := newScanWriter(budget.Unlimited(), &scan, rng.Intn(4) != 0, 0)
	s.maxRun = min(s.maxRun, 1+rng.Uint32()>>(17+rng.Intn(15)))
	blocks := 1 + rng.Intn(maxSpan)
	book := randomBook(rng, 1+int(edgeOr(15, 16)), rng.Intn(8) == 0)
	j := &JPEG{Width: 8 * blocks, Height: 8, Components: []Component{{Sampling: image.Pt(1, 1)}}}
	s.addComponent(j, 0, book, book)
	if err := s.allocate(); err != nil {
		t.Fatal(err)
	}
	s.out.room = jxltest.Guarded[byte](t, (blocks+1)*blockRoom+8)
	s.held.room = jxltest.Guarded[byte](t, 8*blocks+8)

	visible, known := s.shifts()
	row := guardedRow(t, blocks, visible, known)
	for b := range blocks {
		zeros, drop := int(edgeOr(0, 65)), edgeOr(0, 16)
		for k := range 64 {
			if rng.Intn(64) >= zeros {
				row.coefficients[64*b+k] = int16(rng.Uint32()) >> drop >> (rng.Intn(20) / 19 * rng.Intn(16))
			}
		}
	}
	row.findMasks()
	if err := s.encodeRows([][]blockRow{{*row}}); err != nil || s.finish() != nil {
		return nil, true
	}
	return bytes.Clone(s.out.bytes()), false
}

func FuzzLoopsAgree(f *testing.F) {
	for seed := range int64(300) {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, seed int64) {
		var first []byte
		var firstFailed bool
		for i, level := range simd.Available() {
			jxltest.AtLevel(level, func() {
				coded, failed := codeRandomRow(t, seed)
				if i == 0 {
					first, firstFailed = coded, failed
				}
				if failed != firstFailed || !bytes.Equal(coded, first) {
					t.Errorf("%v gives %x, %t; want %x, %t", level, coded, failed, first, firstFailed)
				}
			})
		}
	})
}
