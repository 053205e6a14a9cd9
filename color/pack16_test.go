package color

import (
	"encoding/binary"
	"math"
	"testing"

	"github.com/jxl/jxl/internal/jxltest"
)

func TestPackPQ16(t *testing.T) {
	pixels := []pixel{{0, -1, math.NaN()}, {1e30, math.Inf(1), 49.26}}
	for nits := 1e-8; nits < 2e4; nits *= 1.03 {
		pixels = append(pixels, pixel{nits / 203, nits / 205, nits / 207})
	}
	jxltest.EachLevel(t, func(t *testing.T) {
		for _, n := range []int{0, 1, 15, 16, 17, len(pixels)} {
			dst := jxltest.Guarded[byte](t, 8*n)
			PackPQ16(dst, rowsOf(t, pixels[:n]...), 203)
			for i := range 4 * n {
				want := 0.0
				if i%4 == 3 {
					want = math.MaxUint16
				} else if light := pixels[i/4][i%4]; light > 0 {
					want = math.MaxUint16 * toPQ(min(light*203/pqPeak, 1))
				}
				if got := binary.BigEndian.Uint16(dst[2*i:]); math.Abs(float64(got)-want) > 1.5 {
					t.Fatalf("%v, channel %d: got %d, want %.1f", pixels[i/4], i%4, got, want)
				}
			}
		}
	})
}
