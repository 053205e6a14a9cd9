package loopfilter

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/jxltest"
	"github.com/jxl/jxl/internal/plane"
)

// A scene is a random frame whose noise is of the size at which EPF's weights vary.
type scene struct {
	picture
	inverseSigma plane.Float
}

func newScene(t testing.TB, rng *rand.Rand, size image.Point, skipped float64) scene {
	s := scene{picture: newPicture(image.Rectangle{Max: size}, func(at image.Point) pixel {
		step := float64((at.X/11+at.Y/5)%2) * 0.05
		noise := func(amount float64) float64 { return float64(float32(step + amount*rng.Float64())) }
		return pixel{noise(0.002), noise(0.02), noise(0.02)}
	})}
	s.inverseSigma = junkPlane(t, rng, image.Rect(0, 0, (size.X+7)/8, (size.Y+7)/8))
	for i := range s.inverseSigma.Pix {
		s.inverseSigma.Pix[i] = -0.05 - rng.Float32()
		if rng.Float64() < skipped {
			s.inverseSigma.Pix[i] = []float32{-3.91, -1e4, -3.90}[i%3] // libjxl's limit lies between the outer two
		}
	}
	return s
}

// junkPlane returns a plane of NaN with no memory to spare at one of its ends.
func junkPlane(t testing.TB, rng *rand.Rand, r image.Rectangle) plane.Float {
	guarded := jxltest.Guarded[float32]
	if rng.IntN(2) == 0 {
		guarded = jxltest.GuardedFront[float32]
	}
	p := plane.Float{Pix: guarded(t, r.Dx()*r.Dy()), Stride: r.Dx(), Rect: r}
	p.Fill(float32(math.NaN()))
	return p
}

// tile returns the least that Start needs to filter area.
func (s scene) tile(t testing.TB, rng *rand.Rand, area image.Rectangle, border int) (src [3]plane.Float) {
	room := area.Inset(-margin)
	room.Max.X = area.Max.X + rightMargin
	valid := area.Inset(-border).Intersect(s.bounds)
	for c := range src {
		src[c] = junkPlane(t, rng, room)
		eachPoint(valid, func(at image.Point) { src[c].Set(at.X, at.Y, float32(s.at(at)[c])) })
	}
	return src
}

func eachPoint(r image.Rectangle, visit func(image.Point)) {
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x++ {
			visit(image.Pt(x, y))
		}
	}
}

// filter runs f over area in random stripes. Like the pipeline, it takes each stripe as soon as
// it is final, and then overwrites it.
func (s scene) filter(t testing.TB, rng *rand.Rand, f *Filter, area image.Rectangle, border int) map[image.Point]pixel {
	out := f.Start(s.tile(t, rng, area, border), area, s.bounds, s.inverseSigma)
	if !area.Inset(-2).In(out[0].Rect) {
		t.Fatalf("the result covers %v, too little for %v", out[0].Rect, area)
	}
	got := map[image.Point]pixel{}
	for y := area.Min.Y; y < area.Max.Y; {
		end := min(y+1+rng.IntN(9), area.Max.Y)
		f.Advance(end)
		eachPoint(image.Rect(area.Min.X, y, area.Max.X, end), func(at image.Point) {
			var v pixel
			for c, p := range out {
				v[c] = float64(p.At(at.X, at.Y))
				p.Set(at.X, at.Y, float32(math.NaN()))
			}
			got[at] = v
		})
		y = end
	}
	return got
}

func newFilter(t testing.TB, r *headers.Restoration, width int) *Filter {
	f, err := New(budget.Unlimited(), r, width)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// eachSetting tests every combination of filters, with random custom parameters, at every level.
func eachSetting(t *testing.T, test func(t *testing.T, rng *rand.Rand, r *headers.Restoration)) {
	for i := range 8 {
		rng := rand.New(rand.NewPCG(7, uint64(i)))
		r := headers.DefaultRestoration()
		r.Gaborish, r.EPFPasses = i >= 4, i%4
		for c := range 3 {
			r.GaborishWeights[c] = [2]float32{rng.Float32() / 4, rng.Float32() / 8}
			r.ChannelScale[c] *= 0.5 + rng.Float32()
		}
		r.BorderScale, r.Pass0SigmaScale = 0.3+rng.Float32()/2, 0.5+rng.Float32()/3
		t.Run(fmt.Sprintf("gaborish=%v,passes=%d", r.Gaborish, r.EPFPasses), func(t *testing.T) {
			jxltest.EachLevel(t, func(t *testing.T) { test(t, rng, &r) })
		})
	}
}

func TestAgainstDefinition(t *testing.T) {
	eachSetting(t, func(t *testing.T, rng *rand.Rand, r *headers.Restoration) {
		for i, size := range []image.Point{{1, 1}, {2, 3}, {3, 2}, {1, 20}, {20, 1}, {16, 8}, {33, 17}, {70, 19},
			{90, 26}} {
			s := newScene(t, rng, size, []float64{0.8, 0, 0.3}[i%3])
			want := slowFilter(s.picture, r, s.inverseSigma)
			for at, got := range s.filter(t, rng, newFilter(t, r, size.X), s.bounds, Border(r)) {
				for c, w := range want.at(at) {
					if !(math.Abs(got[c]-w) < 2e-7) {
						t.Fatalf("size %v: channel %d at %v is %v, want %v", size, c, at, got[c], w)
					}
				}
			}
		}
	})
}

func TestTilesEqualWhole(t *testing.T) {
	eachSetting(t, func(t *testing.T, rng *rand.Rand, r *headers.Restoration) {
		s := newScene(t, rng, image.Pt(83, 37), 0.5)
		f := newFilter(t, r, s.bounds.Dx())
		whole := s.filter(t, rng, f, s.bounds, Border(r))
		for range 30 {
			corner := image.Pt(rng.IntN(s.bounds.Dx())&^7, rng.IntN(s.bounds.Dy()))
			area := image.Rectangle{corner, corner.Add(image.Pt(1+rng.IntN(60), 1+rng.IntN(20)))}.Intersect(s.bounds)
			for at, got := range s.filter(t, rng, f, area, Border(r)) {
				if got != whole[at] {
					t.Fatalf("%v is %v in tile %v, but %v in the whole", at, got, area, whole[at])
				}
			}
		}
	})
}

func TestBorder(t *testing.T) {
	for passes, want := range []int{0, 2, 3, 6} {
		if got := Border(&headers.Restoration{EPFPasses: passes}); got != want {
			t.Errorf("%d passes need a border of %d, want %d", passes, got, want)
		}
		if got := Border(&headers.Restoration{EPFPasses: passes, Gaborish: true}); got != want+1 {
			t.Errorf("Gaborish and %d passes need a border of %d, want %d", passes, got, want+1)
		}
	}
}

// BenchmarkTile filters one group. Its "bytes" are pixels, and the time includes copying them in.
func BenchmarkTile(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	s := newScene(b, rng, image.Pt(304, 304), 0.5)
	area := image.Rect(24, 24, 280, 280)
	original, src := s.tile(b, rng, area, 7), s.tile(b, rng, area, 7)
	for _, setting := range []struct {
		name     string
		gaborish bool
		passes   int
	}{{"Copy", false, 0}, {"Gaborish", true, 0}, {"EPF1", false, 1}, {"EPF12", false, 2}, {"EPF012", false, 3}} {
		r := headers.DefaultRestoration()
		r.Gaborish, r.EPFPasses = setting.gaborish, setting.passes
		f := newFilter(b, &r, area.Dx())
		b.Run(setting.name, func(b *testing.B) {
			jxltest.EachLevel(b, func(b *testing.B) {
				b.ReportAllocs()
				b.SetBytes(int64(area.Dx() * area.Dy()))
				for range b.N {
					for c := range src {
						copy(src[c].Pix, original[c].Pix)
					}
					f.Start(src, area, s.bounds, s.inverseSigma)
					for y := area.Min.Y; y < area.Max.Y; y += 8 {
						f.Advance(y + 8)
					}
				}
			})
		})
	}
}
