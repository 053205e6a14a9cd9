package features

import (
	"image"
	"testing"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/plane"
)

// flatBoxes repeats each sample of the small planes over its box of frame.
func flatBoxes(small []plane.Float, frame image.Rectangle, shift int) []plane.Float {
	planes := randomPlanes(newRand(), len(small), frame)
	for c, p := range planes {
		eachPixel(frame, func(x, y int) { p.Set(x, y, small[c].At(x>>shift, y>>shift)) })
	}
	return planes
}

func boxMeans(p plane.Float, shift int) func(x, y int) float64 {
	return func(x, y int) (mean float64) {
		box := plane.Enlarge(image.Rect(x, y, x+1, y+1), plane.Both(shift)).Intersect(p.Rect)
		eachPixel(box, func(x, y int) { mean += float64(p.At(x, y)) / float64(box.Dx()*box.Dy()) })
		return mean
	}
}

// On flat boxes, one patch of any mode is exact, and so are any number that add.
func TestReducedPatchesAreBoxMeans(t *testing.T) {
	rng := newRand()
	for round := range 120 {
		img, fh := newFrame(77, 67, extraChoices[round%len(extraChoices)]...)
		refs, coded, shift := referencesFor(rng, img), randomPatches(rng, img, 1), rng.IntN(4)
		coded[0].places = coded[0].places[:1]
		if round < 10 {
			coded = randomPatches(rng, img, 30)
			for _, p := range coded {
				clear(p.blending)
				p.blending[0].mode = modeAdd
			}
		}
		patches := must(ReadPatches(bitio.Copy(encodePatches(img, coded)), budget.Unlimited(), img, fh, refs))
		area := plane.Shrink(fh.Coded(), plane.Both(shift))
		before := tamePlanes(rng, img, area)
		got := checkInParts(t, before, area, func(p []plane.Float, r image.Rectangle) {
			patches.ApplyReduced(p, r, shift)
		})
		want := flatBoxes(before, fh.Coded(), shift)
		slowPatches(want, img, refs, coded)
		for c := range got {
			compare(t, got[c], area, 1e-4, boxMeans(want[c], shift))
		}
	}
}

func TestReducedSplinesAreNearBoxMeans(t *testing.T) {
	_, fh := newFrame(101, 83)
	for _, width := range []int{1, 2, -4, 9, 30} {
		coded := []testSpline{stroke(width, image.Pt(3, 70), image.Pt(60, 9), image.Pt(110, 88))}
		splines := must(prepareSplines(budget.Unlimited(), fh, encodeSplines(0, coded)))
		for shift := range 4 {
			area := plane.Shrink(fh.Coded(), plane.Both(shift))
			before := randomPlanes(newRand(), 3, area)
			got := checkInParts(t, before, area, func(p []plane.Float, r image.Rectangle) {
				splines.DrawReduced([3]plane.Float(p), r, shift)
			})
			want := flatBoxes(before, fh.Coded(), shift)
			splines.Draw([3]plane.Float(want), fh.Coded())
			for c := range got {
				compare(t, got[c], area, 0.02, boxMeans(want[c], shift))
			}
		}
	}
}
