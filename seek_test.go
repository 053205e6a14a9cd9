package jxl_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/jxltest/synth"
)

// randomAnimation returns frames that save to and blend with any slot, some of them
// hidden, with noise, and with patches from a frame that is replaced now and then.
func randomAnimation(rng *rand.Rand) []byte {
	img := animated(synth.Image(20+rng.IntN(150), 20+rng.IntN(30), headers.Alpha))
	img.XYB = rng.IntN(2) == 0
	var frames []*synth.Frame
	for i, n := 0, 2+rng.IntN(9); i < n; i++ {
		if i == 0 || rng.IntN(4) == 0 {
			sprites := savedTo(synth.NewFrame(img, photoSamples(img, 20+i)), 3)
			sprites.Type, sprites.SaveBeforeColorTransform = headers.ReferenceFrame, true
			sprites.Size = image.Pt(40, 40)
			frames = append(frames, sprites)
		}
		f := synth.NewFrame(img, photoSamples(img, i))
		if rng.IntN(3) > 0 {
			randomPlacement(rng, img, f)
		}
		f.Last, f.Duration, f.SaveSlot = i == n-1, uint32(rng.IntN(4)), rng.IntN(3)
		randomStages(rng, img, f)
		frames = append(frames, f)
	}
	return synth.Codestream(img, frames...)
}

func TestAnyFrameAfterASeekEqualsThatOfDecodeAll(t *testing.T) {
	poison(t)
	files := [][]byte{load(t, "animation"), load(t, "photo_animation"), load(t, "photo_two_lf_frames")}
	for seed := range rounds(60) {
		files = append(files, randomAnimation(seeded(seed)))
	}
	for seed, data := range files {
		rng, want := seeded(seed), must(jxl.DecodeAll(bytes.NewReader(data)))(t)
		ctx, n := context.Background(), len(want.Image)
		for kind, d := range map[string]*jxl.Decoder{
			"seeker": newDecoder(t, data, jxl.Options{}),
			"File":   must(openFile(t, data, jxl.Options{MaxCache: 1 + rng.Int64N(1<<20)}).NewDecoder(ctx, nil))(t),
			"stream": must(jxl.NewDecoder(ctx, stream{bytes.NewReader(data)}, nil))(t),
		} {
			rng, position := seeded(seed), 0
			for range 5 {
				to := rng.IntN(n + 1)
				switch err := d.SeekFrame(to); {
				case kind == "stream" && to < position:
					wantError(t, err, jxl.ErrOption, "seek")
				case to == n:
					wantEqual(t, "the error past the end", err, io.EOF)
					position = n
				default:
					wantEqual(t, "the error", err, nil)
					position = to
				}
				for range 1 + rng.IntN(2) {
					f, err := d.Next()
					if position == n {
						wantEqual(t, "the error at the end", err, io.EOF)
						break
					}
					if err != nil {
						t.Fatalf("file %d, %s, frame %d: %v", seed, kind, position, err)
					}
					wantEqual(t, "the frame", f.Image, want.Image[position])
					wantEqual(t, "its duration", f.Duration, want.Delay[position])
					position++
				}
			}
		}
	}
}

// A reader that can seek lets the decoder look ahead, and keep a frame as it shows it.
func TestLookingAheadChangesNothing(t *testing.T) {
	poison(t)
	for seed := range rounds(60) {
		rng := seeded(seed)
		data, o := randomAnimation(rng), jxl.Options{Samples: jxl.Samples(rng.IntN(5)), Dither: seed%7 == 0}
		info := newDecoder(t, data, o).Info()
		switch seed % 4 {
		case 1:
			o.Crop = randomCrop(rng, image.Pt(info.Width, info.Height))
		case 2:
			o.Downscale = 2 << rng.IntN(3)
		case 3:
			o.Fit = image.Pt(1+rng.IntN(info.Width), 0)
		}
		want := must(readFrames(stream{bytes.NewReader(data)}, o))(t)
		for i, f := range allFrames(t, data, o) {
			wantEqual(t, fmt.Sprint("frame ", i, " of file ", seed), f, want[i])
		}
	}
}

// threeFrames returns a frame with a damaged section, and two more of which the last blends with slot.
func threeFrames(slot int) []byte {
	img := animated(grey(40, 40))
	first, second := savedTo(synth.NewFrame(img, photoSamples(img, 0)), 1), savedTo(flat(img, 5), 2)
	first.Duration, second.Duration = 1, 1
	last := blendAll(flat(img, 2), headers.Blending{Mode: headers.BlendAdd, Source: slot})
	data, end := synth.Codestream(img, first, second, last), len(synth.Codestream(img, first))
	copy(data[end-100:end], bytes.Repeat([]byte{0xff}, 100))
	return data
}

func TestSeekDecodesOnlyWhatIsNeeded(t *testing.T) {
	for _, seeks := range []bool{true, false} {
		for slot, want := range map[int]error{1: jxl.ErrMalformed, 2: nil} {
			var r io.Reader = bytes.NewReader(threeFrames(slot))
			if !seeks {
				r = stream{r}
			}
			d := must(jxl.NewDecoder(context.Background(), r, nil))(t)
			wantEqual(t, "the seek's error", d.SeekFrame(2), nil)
			f, err := d.Next()
			if !errors.Is(err, want) || err == nil && f.Image.(*image.Gray).Pix[0] != 7 {
				t.Errorf("blending with slot %d: error %v", slot, err)
			}
		}
	}
}

// A stream's frames must be held until it is known whether they are needed, but not without bound.
func TestSeekThroughALongChain(t *testing.T) {
	img := animated(grey(1, 1))
	img.Depth.Bits = 16
	var frames []*synth.Frame
	for range 1500 {
		f := savedTo(blendAll(flat(img, 1), headers.Blending{Mode: headers.BlendAdd, Source: 1}), 1)
		f.Duration = 1
		frames = append(frames, f)
	}
	frames[len(frames)-1].Last = true
	r := stream{bytes.NewReader(synth.Codestream(img, frames...))}
	d := must(jxl.NewDecoder(context.Background(), r, &jxl.Options{MaxMemory: 8 << 20}))(t)
	wantEqual(t, "the error", d.SeekFrame(1399), nil)
	wantEqual(t, "the sum", must(d.Next())(t).Image.(*image.Gray16).Gray16At(0, 0).Y, 1400)
}

func TestSeekInAStill(t *testing.T) {
	for _, data := range [][]byte{load(t, "photo_small"), load(t, "jpeg_420.jpg")} {
		d := newDecoder(t, data, jxl.Options{})
		wantError(t, d.SeekFrame(-1), jxl.ErrOption, "from 0")
		wantEqual(t, "the error past the end", d.SeekFrame(1), io.EOF)
		for range 2 {
			wantEqual(t, "the error", d.SeekFrame(0), nil)
			wantEqual(t, "the frame", must(d.Next())(t).Image, decode(t, data, jxl.Options{}))
		}
	}
}

func TestAPageHasNoDuration(t *testing.T) {
	img := animated(grey(1, 1))
	page := savedTo(flat(img, 1), 0)
	page.Duration = 1<<32 - 1
	f := allFrames(t, synth.Codestream(img, page, flat(img, 2)), jxl.Options{})[0]
	wantEqual(t, "the duration", f.Duration, time.Duration(0))
	wantEqual(t, "the ticks", f.Ticks, page.Duration)
}
