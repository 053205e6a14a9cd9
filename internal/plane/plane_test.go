package plane

import (
	"image"
	"math/rand/v2"
	"testing"

	"github.com/jxl/jxl/internal/budget"
)

func numbered(t *testing.T, r image.Rectangle) Int {
	p, err := New[int32](budget.Unlimited(), r)
	if err != nil {
		t.Fatal(err)
	}
	each(r, func(x, y int) { p.Set(x, y, int32(100*y+x)) })
	return p
}

func each(r image.Rectangle, f func(x, y int)) {
	for i := range r.Dx() * r.Dy() {
		f(r.Min.X+i%r.Dx(), r.Min.Y+i/r.Dx())
	}
}

func TestReflect(t *testing.T) {
	for i, want := range []int{4, 5, 5, 4, 3, 3, 4, 5, 5, 4, 3, 3} {
		if got := Reflect(i-2, 3, 6); got != want {
			t.Errorf("%d folds to %d, want %d", i-2, got, want)
		}
	}
}

func TestMirror(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		bounds := image.Rect(0, 0, 1+rng.IntN(9), 1+rng.IntN(9))
		start := image.Pt(rng.IntN(bounds.Dx()), rng.IntN(bounds.Dy()))
		area := image.Rectangle{start, bounds.Max}.Inset(-rng.IntN(4))
		p := numbered(t, bounds.Inset(-5))
		p.Mirror(area, bounds)
		each(p.Rect, func(x, y int) {
			want := 100*y + x
			if image.Pt(x, y).In(area) {
				want = 100*Reflect(y, 0, bounds.Max.Y) + Reflect(x, 0, bounds.Max.X)
			}
			if got := p.At(x, y); got != int32(want) {
				t.Fatalf("%v in %v: (%d, %d) is %d, want %d", area, bounds, x, y, got, want)
			}
		})
	}
}

func TestViewsShareSamples(t *testing.T) {
	p := numbered(t, image.Rect(-3, -2, 9, 7))
	p.Sub(image.Rect(0, 0, 2, 2)).Fill(-1)
	p.Copy(p.Sub(image.Rect(1, 1, 3, 3)).Moved(image.Pt(7, 6)))
	p.Copy(p.Moved(image.Pt(50, 50)))
	if row := p.Row(6); row[9] != 606 || row[10] != -1 || row[11] != 102 || cap(row) < len(row)+Slack {
		t.Errorf("the last row is %v, with capacity %d", row, cap(row))
	}
}

func TestShrinkCovers(t *testing.T) {
	r := Shrink(image.Rect(-5, 3, 9, 8), image.Pt(2, 1))
	if r != image.Rect(-2, 1, 3, 4) || Enlarge(r, Both(1)) != image.Rect(-4, 2, 6, 8) {
		t.Errorf("shrunk to %v", r)
	}
}
