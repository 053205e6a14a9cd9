package features

import (
	"image"
	"math"
	"testing"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/jxltest"
	"github.com/jxl/jxl/internal/plane"
)

// TestKernelsStayInsideTheirPlanes gives each kernel the least memory that its
// wrapper accepts, next to pages that cannot be touched.
func TestKernelsStayInsideTheirPlanes(t *testing.T) {
	for _, allocate := range []func(testing.TB, int) []float32{jxltest.Guarded[float32],
		jxltest.GuardedFront[float32]} {
		jxltest.EachLevel(t, func(t *testing.T) {
			for _, width := range []int{1, 15, 16, 17, 40} {
				checkTightPlanes(t, width, func(factor image.Point, margin image.Point) plane.Float {
					r := image.Rectangle{margin.Mul(-1), image.Pt(padded(width)*factor.X, 2*factor.Y).Add(margin)}
					p := plane.Float{Pix: allocate(t, r.Dx()*r.Dy()), Stride: r.Dx(), Rect: r}
					p.Fill(0.5)
					return p
				})
			}
		})
	}
}

// checkTightPlanes runs the kernels on two rows of a flat image, which stays flat.
func checkTightPlanes(t *testing.T, width int, tight func(factor, margin image.Point) plane.Float) {
	area, same, none := image.Rect(0, 0, width, 2), image.Pt(1, 1), image.Point{}
	flat := func(int, int) float64 { return 0.5 }
	for factor := 2; factor <= 8; factor *= 2 {
		dst := tight(same.Mul(factor), none)
		dst.Fill(9)
		NewUpsampler(new(headers.Image), factor).Apply(dst, tight(same, same.Mul(2)), area)
		compare(t, dst, image.Rect(0, 0, width*factor, 2*factor), 0, flat)
	}
	for _, shift := range []image.Point{{1, 0}, {0, 1}, {1, 1}} {
		dst := tight(same.Add(shift), none)
		dst.Fill(9)
		UpsampleChroma(dst, tight(same, shift), area, shift.X, shift.Y)
		compare(t, dst, plane.Enlarge(area, shift), 0, flat)
	}
	planes, random := [3]plane.Float{tight(same, none), tight(same, none), tight(same, none)}, tight(same, same.Mul(2))
	noiseOf(9, 9, 9, 9, 9, 9, 9, 9).Add(planes, [2]plane.Float{random, random}, area, 0, 1)
	blank := newDab(point{}, [3]float32{}, 1, 1)
	blank.draw(&planes, area)
	row := planes[0].Pix[len(planes[0].Pix)-width:]
	rule{op: over}.apply(row, row, row, row, row)
	for _, p := range planes {
		compare(t, p, p.Rect, 1e-6, flat)
	}
}

func TestCompositeKernelRoundsAsItsTwin(t *testing.T) {
	rows := randomPlanes(newRand(), 6, image.Rect(0, 0, 512, 1))
	row := func(i int) []float32 { return rows[i].Row(0) }
	jxltest.EachLevel(t, func(t *testing.T) {
		for _, high := range []float32{1, float32(math.Inf(1))} {
			compositeRow(row(0), row(2), row(3), row(4), row(5), 1-high, high)
			compositeRowGo(row(1), row(2), row(3), row(4), row(5), 1-high, high)
			compare(t, rows[0], rows[0].Rect, 0, samplesOf(rows[1]))
		}
	})
}
