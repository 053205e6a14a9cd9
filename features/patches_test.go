package features

import (
	"errors"
	"image"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/plane"
)

// A testPatch is blended alike at all its places.
type testPatch struct {
	slot     int
	source   image.Rectangle
	places   []image.Point
	blending []codedBlending
}

func encodePatches(img *headers.Image, patches []testPatch) []byte {
	var ts tokens
	ts.unsigned(0, len(patches))
	for _, p := range patches {
		ts.unsigned(1, p.slot)
		ts.unsigned(3, p.source.Min.X, p.source.Min.Y)
		ts.unsigned(2, p.source.Dx()-1, p.source.Dy()-1)
		ts.unsigned(7, len(p.places)-1)
		for i, at := range p.places {
			if i == 0 {
				ts.unsigned(4, at.X, at.Y)
			} else {
				ts.signed(6, at.X-p.places[i-1].X, at.Y-p.places[i-1].Y)
			}
			for _, b := range p.blending {
				ts.unsigned(5, int(b.mode))
				if b.mode >= 4 && len(img.Extra) > 1 {
					ts.unsigned(8, b.alpha)
				}
				if b.mode >= 3 {
					ts.unsigned(9, map[bool]int{true: 1}[b.clamp])
				}
			}
		}
	}
	return ts.encode(10)
}

var referenceRect = image.Rect(0, 0, 40, 30)

// referencesFor fills slots 0 and 1. Slot 2 is of no use to patches, and 3 is empty.
func referencesFor(rng *rand.Rand, img *headers.Image) *[4]Reference {
	var refs [4]Reference
	for slot := range 3 {
		refs[slot] = Reference{tamePlanes(rng, img, referenceRect), slot < 2}
	}
	return &refs
}

// tamePlanes returns samples that keep alpha away from 0 through many blendings.
func tamePlanes(rng *rand.Rand, img *headers.Image, r image.Rectangle) []plane.Float {
	planes := randomPlanes(rng, 3+len(img.Extra), r)
	for _, p := range planes {
		eachPixel(r, func(x, y int) { p.Set(x, y, 0.6+p.At(x, y)/4) })
	}
	return planes
}

func randomPatches(rng *rand.Rand, img *headers.Image, count int) []testPatch {
	patches := make([]testPatch, count)
	for i := range patches {
		corner := image.Pt(rng.IntN(10), rng.IntN(10))
		size := image.Pt(1+rng.IntN(30), 1+rng.IntN(20))
		p := testPatch{slot: rng.IntN(2), source: image.Rectangle{corner, corner.Add(size)}}
		for range 1 + rng.IntN(4) {
			p.places = append(p.places, image.Pt(rng.IntN(img.Size.X-size.X+1), rng.IntN(img.Size.Y-size.Y+1)))
		}
		for range 1 + len(img.Extra) {
			p.blending = append(p.blending, randomBlending(rng, img, mode(rng.IntN(int(modeCount)))))
		}
		patches[i] = p
	}
	return patches
}

func slowPatches(planes []plane.Float, img *headers.Image, refs *[4]Reference, patches []testPatch) {
	pixel := func(planes []plane.Float, x, y int) (samples []float64) {
		for _, p := range planes {
			samples = append(samples, float64(p.At(x, y)))
		}
		return samples
	}
	for _, p := range patches {
		for _, at := range p.places {
			d := at.Sub(p.source.Min)
			eachPixel(p.source, func(x, y int) {
				for c, v := range slowBlend(img, p.blending, pixel(planes, x+d.X, y+d.Y),
					pixel(refs[p.slot].Planes, x, y)) {
					planes[c].Set(x+d.X, y+d.Y, float32(v))
				}
			})
		}
	}
}

func TestOverlappingPatchesApplyInOrder(t *testing.T) {
	rng := newRand()
	for round := range 20 {
		img, fh := newFrame(140, 70, extraChoices[round%len(extraChoices)]...)
		refs, coded := referencesFor(rng, img), randomPatches(rng, img, 20)
		patches := must(ReadPatches(bitio.Copy(encodePatches(img, coded)), budget.Unlimited(), img, fh, refs))
		want, area := tamePlanes(rng, img, fh.Coded()), fh.Coded().Inset(round%2)
		got := checkInParts(t, want, area, patches.Apply)
		slowPatches(want, img, refs, coded)
		for c := range got {
			compare(t, got[c], area, 1e-3, samplesOf(want[c]))
		}
	}
}

func TestPatchesKnowIfTheyUseExtraChannels(t *testing.T) {
	img, fh := newFrame(8, 8, straightAlpha)
	refs := referencesFor(newRand(), img)
	for modes, want := range map[[2]mode]bool{{modeAdd, modeNone}: false, {modeAdd, modeReplace}: true,
		{modeOverBelow, modeNone}: true} {
		data := encodePatches(img, []testPatch{{0, image.Rect(0, 0, 2, 2), []image.Point{{}},
			[]codedBlending{{mode: modes[0]}, {mode: modes[1]}}}})
		fh.Upsampling, fh.ExtraUpsampling[0] = 0, 2
		got := must(ReadPatches(bitio.Copy(data), budget.Unlimited(), img, fh, refs)).UsesExtraChannels()
		if got != want {
			t.Errorf("modes %v: UsesExtraChannels is %v", modes, got)
		}
		fh.Upsampling = 1
		_, err := ReadPatches(bitio.Copy(data), budget.Unlimited(), img, fh, refs)
		if errors.Is(err, fault.ErrMalformed) != want {
			t.Errorf("modes %v with unequal upsampling: %v", modes, err)
		}
	}
}

func TestPatchesMayReachIntoTheLastBlocks(t *testing.T) {
	img, fh := newFrame(9, 9)
	fh.Modular = false
	refs := referencesFor(newRand(), img)
	data := encodePatches(img, []testPatch{{0, image.Rect(0, 0, 8, 8), []image.Point{{8, 8}},
		[]codedBlending{{mode: modeReplace}}}})
	planes := randomPlanes(newRand(), 3, fh.Coded())
	must(ReadPatches(bitio.Copy(data), budget.Unlimited(), img, fh, refs)).Apply(planes, fh.Coded())
	if got, want := planes[2].At(8, 8), refs[0].Planes[2].At(0, 0); got != want {
		t.Errorf("the corner is %v, want %v", got, want)
	}
}

func checkError(t *testing.T, err, kind error, text string) {
	t.Helper()
	if !errors.Is(err, kind) || !strings.Contains(err.Error(), text) {
		t.Errorf("got %v, want %v about %q", err, kind, text)
	}
}

func TestBadPatches(t *testing.T) {
	img, fh := newFrame(40, 30, someExtra...)
	refs := referencesFor(newRand(), img)
	for text, spoil := range map[string]func(*testPatch){
		"empty reference slot":       func(p *testPatch) { p.slot = 3 },
		"an empty reference":         func(p *testPatch) { p.slot = 4 },
		"after its colour transform": func(p *testPatch) { p.slot = 2 },
		"outside its reference":      func(p *testPatch) { p.source.Max.X = 41 },
		"outside the frame":          func(p *testPatch) { p.places[0].Y = 29 },
		"lies outside the":           func(p *testPatch) { p.places[1].X = -1 },
		"unknown blend mode":         func(p *testPatch) { p.blending[1].mode = modeCount },
		"does not exist": func(p *testPatch) {
			p.blending[0] = codedBlending{mode: modeOverAbove, alpha: 3}
		},
	} {
		p := testPatch{0, image.Rect(0, 0, 2, 2), make([]image.Point, 2), make([]codedBlending, 4)}
		spoil(&p)
		_, err := ReadPatches(bitio.Copy(encodePatches(img, []testPatch{p})), budget.Unlimited(), img, fh, refs)
		checkError(t, err, fault.ErrMalformed, text)
	}

	data := encodePatches(img, randomPatches(newRand(), img, 5))
	for n := range len(data) {
		_, err := ReadPatches(bitio.Copy(data[:n]), budget.Unlimited(), img, fh, refs)
		checkError(t, err, fault.ErrTruncated, "")
	}
}

func TestPatchLimits(t *testing.T) {
	img, fh := newFrame(400, 400)
	refs := &[4]Reference{{randomPlanes(newRand(), 3, fh.Coded()), true}}
	for text, counts := range map[string]struct{ patches, side, placements int }{
		"41024 patches":           {41025, 1, 1},
		"164096 patch placements": {1, 1, 164097},
		"samples of patches":      {1, 400, 1000},
	} {
		var ts tokens
		ts.unsigned(contextPatchCount, counts.patches)
		ts.unsigned(contextSlot, 0)
		ts.unsigned(contextPatchSource, 0, 0)
		ts.unsigned(contextPatchSize, counts.side-1, counts.side-1)
		ts.unsigned(contextPlacementCount, counts.placements-1)
		_, err := ReadPatches(bitio.Copy(ts.encode(patchContexts)), budget.Unlimited(), img, fh, refs)
		checkError(t, err, fault.ErrLimit, text)
	}
	limits := newPatchLimits(image.Pt(1<<14, 1<<14), headers.DefaultImage(image.Pt(1, 1)))
	if limits.placements > 1<<20 {
		t.Errorf("a huge frame of a tiny image may have %d placements", limits.placements)
	}
}

// BenchmarkPatches draws a page of letters, in stripes.
func BenchmarkPatches(b *testing.B) {
	img, fh := newFrame(256, 256)
	letter := testPatch{source: image.Rect(0, 0, 8, 12), blending: []codedBlending{{mode: modeAdd}}}
	eachPixel(image.Rect(0, 0, 25, 16), func(x, y int) { letter.places = append(letter.places, image.Pt(10*x, 16*y)) })
	data := encodePatches(img, []testPatch{letter})
	patches := must(ReadPatches(bitio.Copy(data), budget.Unlimited(), img, fh, referencesFor(newRand(), img)))
	planes := randomPlanes(newRand(), 3, fh.Coded())
	measure(b, 256*256, func() {
		for y := 0; y < 256; y += 8 {
			patches.Apply(planes, image.Rect(0, y, 256, y+8))
		}
	})
}
