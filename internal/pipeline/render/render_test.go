package render

import (
	"image"
	"math/rand/v2"
	"testing"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/pipeline/crew"
	"github.com/jxl/jxl/internal/plane"
)

func randomView(rng *rand.Rand, size image.Point) View {
	x, y := rng.IntN(size.X), rng.IntN(size.Y)
	area := image.Rect(x, y, x+1+rng.IntN(size.X-x), y+1+rng.IntN(size.Y-y))
	return View{Area: area, Orientation: OrientationOf(1 + rng.IntN(8)), Shrink: rng.IntN(4)}
}

func area(r image.Rectangle) int { return r.Dx() * r.Dy() }

// Tiles must share out the view's pixels, keep its rows in order, and need nothing
// that they are not given.
func TestTiling(t *testing.T) {
	rng, filters := rand.New(rand.NewPCG(1, 2)), headers.DefaultRestoration()
	for range 3000 {
		p := &Picture{Upsampling: rng.IntN(2) * rng.IntN(4), ExtraUpsampling: []int{3 * rng.IntN(2)}}
		p.Grid = headers.Grid{Area: image.Rect(0, 0, 1+rng.IntN(900), 1+rng.IntN(900)), Shift: 7 + p.Upsampling}
		if rng.IntN(2) == 0 {
			p.Filters = &filters
		}
		v := randomView(rng, p.Grid.Area.Size())
		tiles, pixels, top := newTiling(p, v), 0, 0
		rect := func(i int) image.Rectangle { return p.Grid.Rect(p.Grid.Index(tiles.cell(i))) }
		for i := range tiles.count() {
			if band := tiles.rowArea(i / tiles.rowLength()); i%tiles.rowLength() == 0 && !band.Empty() {
				if place := v.Place(band); place.Min != image.Pt(0, top) || place.Dx() != v.Bounds().Dx() {
					t.Fatalf("%+v: a band at %v after %d rows", v, place, top)
				}
				top = v.Place(band).Max.Y
			}
			own := tiles.area(i)
			if own.Empty() {
				continue
			}
			pixels += area(v.Place(own))
			needed := own.Inset(-p.Border()).Intersect(p.Grid.Area)
			given := area(needed.Intersect(rect(i)))
			for _, n := range tiles.neighbours(nil, i) {
				given += area(needed.Intersect(tiles.stripOf(rect(n.tile), n.side)))
			}
			if most := tiles.largest(); given != area(needed) || own.Dx() > most.X || own.Dy() > most.Y {
				t.Fatalf("%+v: tile %d renders %v, and has %d of %d samples", v, i, own, given, area(needed))
			}
		}
		if pixels != area(v.Bounds()) || top != v.Bounds().Dy() {
			t.Fatalf("%+v: tiles cover %d pixels in %d rows", v, pixels, top)
		}
	}
}

func TestCroppedIsTheInverseOfPlace(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 200 {
		v := randomView(rng, image.Pt(50, 70))
		v.Shrink = 0
		part := randomView(rng, v.Bounds().Size()).Area
		if got := v.Place(v.Cropped(part).Area); got != part {
			t.Fatalf("%+v: %v came back as %v", v, part, got)
		}
	}
}

func TestReplayFillsAStore(t *testing.T) {
	a, img := budget.Unlimited(), headers.DefaultImage(image.Pt(700, 300))
	from, _ := NewPlanes(a, img, image.Rect(100, 50, 700, 300))
	to, _ := NewPlanes(a, img, image.Rect(200, 60, 690, 290))
	for c, p := range from {
		for i := range p.Pix {
			p.Pix[i] = float32(3*i + c)
		}
	}
	if err := Replay(a, crew.New(a, 3), img, from, NewStore(to)); err != nil {
		t.Fatal(err)
	}
	for c, p := range to {
		for i := range area(p.Rect) {
			if x, y := 200+i%490, 60+i/490; p.At(x, y) != from[c].At(x, y) {
				t.Fatalf("channel %d differs at (%d, %d)", c, x, y)
			}
		}
	}
}

func TestHalve(t *testing.T) {
	p, _ := plane.New[float32](budget.Unlimited(), image.Rect(0, 0, 40, 8))
	for i := range 40 * 8 {
		p.Set(i%40, i/40, float32(i))
	}
	Halve(p.Sub(image.Rect(0, 0, 10, 2)), p, 2)
	if got, want := p.At(9, 1), float32(5.5*40+37.5); got != want {
		t.Errorf("the last box is %v, want %v", got, want)
	}
}
