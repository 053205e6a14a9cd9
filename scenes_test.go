package jxl_test

import (
	"image"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/jxltest/synth"
)

// photoSamples returns a picture as the integers of img's channels.
func photoSamples(img *headers.Image, seed int) func(c, x, y int) int32 {
	return func(c, x, y int) int32 {
		v := int32(synth.Photo(c, x+seed*97, y))
		if img.XYB && c < 3 {
			return [3]int32{v >> 7, v>>10 - 32, v>>11 - 16}[c] // Y, X and B-Y
		}
		return v >> 8
	}
}

// randomFile returns, by turns, a still fixture in a random orientation and a random scene.
func randomFile(t testing.TB, rng *rand.Rand, turn int) []byte {
	if turn%2 == 1 {
		return randomScene(rng)
	}
	stills := slices.DeleteFunc(slices.Clone(fixtures), fixture.animated)
	data := load(t, stills[turn/2%len(stills)].name)
	if string(data[:2]) != headers.Signature {
		return data
	}
	return synth.WithHeader(data, func(img *headers.Image) { img.Orientation = 1 + rng.IntN(8) })
}

// randomScene returns a file with any mix of layers, filters, subsampling, patches,
// splines, noise and orientation.
func randomScene(rng *rand.Rand) []byte {
	extra := []headers.ChannelType{headers.Alpha, headers.Depth}
	img := synth.Image(1+rng.IntN(330), 1+rng.IntN(290), extra[:rng.IntN(3)]...)
	img.Orientation, img.XYB = 1+rng.IntN(8), rng.IntN(2) == 0

	frames := []*synth.Frame{spriteSheet(img, 3)}
	for i, n := 0, 1+rng.IntN(2)*rng.IntN(3); i < n; i++ {
		f := synth.NewFrame(img, photoSamples(img, i))
		f.Last = i == n-1
		if n > 1 {
			randomPlacement(rng, img, f)
		}
		randomStages(rng, img, f)
		frames = append(frames, f)
	}
	return synth.Codestream(img, frames...)
}

// spriteSheet returns a source of patches, 40 pixels square, that is saved to a slot.
func spriteSheet(img *headers.Image, slot int) *synth.Frame {
	f := synth.NewFrame(img, photoSamples(img, 5))
	f.Type, f.Size = headers.ReferenceFrame, image.Pt(40, 40)
	f.SaveSlot, f.SaveBeforeColorTransform = slot, true
	return f
}

func randomPlacement(rng *rand.Rand, img *headers.Image, f *synth.Frame) {
	if rng.IntN(2) == 0 {
		f.Origin = image.Pt(rng.IntN(img.Size.X+60)-50, rng.IntN(img.Size.Y+60)-50)
		f.Size = image.Pt(1+rng.IntN(200), 1+rng.IntN(200))
	}
	f.SaveSlot = rng.IntN(2)
	f.Blending = headers.Blending{Mode: headers.BlendMode(rng.IntN(5)), Source: rng.IntN(2), Clamp: true}
	for i := range f.ExtraBlending {
		f.ExtraBlending[i] = f.Blending
		f.ExtraBlending[i].Source = rng.IntN(2)
	}
}

func randomStages(rng *rand.Rand, img *headers.Image, f *synth.Frame) {
	sometimes := func() bool { return rng.IntN(3) == 0 }
	if sometimes() {
		f.Restoration.Gaborish, f.Restoration.EPFPasses, f.Restoration.ModularSigma = sometimes(), rng.IntN(4), 8
	}
	if !img.XYB && sometimes() {
		f.Transform, f.Sampling[1] = headers.YCbCr, image.Pt(rng.IntN(2), rng.IntN(2))
	}
	if sometimes() {
		f.Upsampling = 1 + rng.IntN(2)*rng.IntN(3)
	}
	patches := sometimes()
	for i := range f.ExtraUpsampling {
		f.ExtraUpsampling[i] = f.Upsampling
		if !patches || f.Upsampling == 0 {
			f.ExtraUpsampling[i] += rng.IntN(2) * rng.IntN(4-f.Upsampling)
		}
	}
	coded := f.Coded().Size()
	for i := 0; patches && i < 8; i++ {
		size := image.Pt(1+rng.IntN(min(40, coded.X)), 1+rng.IntN(min(40, coded.Y)))
		to := image.Pt(rng.IntN(coded.X-size.X+1), rng.IntN(coded.Y-size.Y+1))
		f.Patches = append(f.Patches, synth.Patch{Slot: 3, From: image.Rectangle{Max: size}, To: to, Add: sometimes()})
	}
	if sometimes() && min(coded.X, coded.Y) > 8 {
		points := []image.Point{{0, rng.IntN(coded.Y)}, {coded.X / 2, rng.IntN(coded.Y)}, {coded.X, rng.IntN(coded.Y)}}
		f.Splines = []synth.Spline{{Points: points, Color: [3]int{3, 4, 1}, Thickness: 6}}
	}
	if sometimes() {
		f.Noise = 100
	}
	if sometimes() {
		f.Place = func(n int) (place []int32) {
			for _, p := range rng.Perm(n) {
				place = append(place, int32(p))
			}
			return place
		}
	}
}

func randomCrop(rng *rand.Rand, size image.Point) image.Rectangle {
	x, y := rng.IntN(size.X), rng.IntN(size.Y)
	if rng.IntN(3) == 0 {
		x, y = x&^7, y&^7
	}
	return image.Rect(x, y, x+1+rng.IntN(size.X-x), y+1+rng.IntN(size.Y-y))
}
