package headers_test

import (
	"errors"
	"image"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/jxltest"
	"github.com/jxl/jxl/internal/jxltest/synth"
)

type dice struct{ *rand.Rand }

func (d dice) coin() bool    { return d.IntN(2) == 0 }
func (d dice) half() float32 { return float32(1+d.IntN(1024)) / 1024 }
func (d dice) size(n int) image.Point {
	return image.Pt(1+d.IntN(1<<d.IntN(n)), 1+d.IntN(1<<d.IntN(n)))
}

func (d dice) halves(slices ...[]float32) {
	for _, s := range slices {
		for i := range s {
			s[i] = d.half()
		}
	}
}

func (d dice) depth() headers.BitDepth {
	if d.coin() {
		return headers.BitDepth{Bits: 1 + d.IntN(31)}
	}
	exponent := 2 + d.IntN(7)
	return headers.BitDepth{Bits: exponent + 3 + d.IntN(22), ExponentBits: exponent}
}

func (d dice) image() *headers.Image {
	img := headers.DefaultImage(d.size(30))
	img.Orientation, img.Depth, img.XYB = 1+d.IntN(8), d.depth(), d.coin()
	if d.coin() {
		img.IntrinsicSize, img.PreviewSize = d.size(30), d.size(12)
		img.Animation = &headers.Animation{Loops: d.Uint32(), HasTimecodes: d.coin()}
		rate := &img.Animation.TicksPerSecond
		rate.Numerator, rate.Denominator = 1+d.Uint32N(1<<30), 1001
		img.ToneMapping = headers.ToneMapping{
			IntensityTarget: 1000, MinNits: d.half(), RelativeToMaxDisplay: d.coin(), LinearBelow: d.half(),
		}
	}
	for range d.IntN(4) {
		c := headers.ExtraChannel{Type: headers.ChannelType(d.IntN(7)), Depth: d.depth(), Shift: d.IntN(4)}
		c.Name, c.Premultiplied = "a name"[:d.IntN(7)], c.Type == headers.Alpha && d.coin()
		if c.Type == headers.SpotColor {
			d.halves(c.Ink[:])
		}
		img.Extra = append(img.Extra, c)
	}
	if d.coin() {
		e := &img.Color
		e.WhitePoint, e.Primaries = headers.WhiteCustom, headers.PrimariesCustom
		e.Transfer, e.Gamma = headers.TransferGamma, 4545455
		for _, c := range []*headers.Chromaticity{&e.White, &e.Red, &e.Green, &e.Blue} {
			*c = headers.Chromaticity{X: d.Int32N(4e6) - 2e6, Y: d.Int32N(1e6)}
		}
	}
	if img.XYB && d.coin() {
		o := &img.Opsin
		o.QuantBiasNumerator, img.UpsamplingWeights[1] = d.half(), make([]float32, 55)
		d.halves(o.InverseMatrix[0][:], o.InverseMatrix[1][:], o.InverseMatrix[2][:])
		d.halves(o.Bias[:], o.QuantBias[:], img.UpsamplingWeights[1])
	}
	return img
}

func (d dice) layer(img *headers.Image) *headers.Frame {
	f := headers.DefaultFrame(img)
	f.Origin, f.Size = d.size(28).Sub(d.size(28)), d.size(30)
	f.Flags, f.Name = headers.Flags(d.Uint64())&^headers.UseLFFrame, "layer"
	f.Blending = headers.Blending{Mode: headers.BlendMultiply, Clamp: d.coin(), Source: d.IntN(4)}
	for i := range f.ExtraBlending {
		f.ExtraBlending[i] = headers.Blending{Mode: headers.BlendOver, Alpha: d.IntN(len(img.Extra)), Source: d.IntN(4)}
	}
	f.Last = d.coin()
	if !f.Last {
		f.SaveSlot = d.IntN(4)
	}
	if img.Animation != nil {
		f.Duration = d.Uint32()
	}
	p := &f.Restoration
	p.EPFPasses, p.QuantScale = 1+d.IntN(3), d.half()
	p.Pass0SigmaScale, p.Pass2SigmaScale, p.BorderScale = d.half(), d.half(), d.half()
	d.halves(p.GaborishWeights[0][:], p.GaborishWeights[1][:], p.GaborishWeights[2][:])
	d.halves(p.Sharpness[:], p.ChannelScale[:])
	return f
}

func written(seed uint64) (*headers.Image, *headers.Frame, *jxltest.Writer) {
	d, w := dice{rand.New(rand.NewPCG(seed, 0))}, new(jxltest.Writer)
	img := d.image()
	f := d.layer(img)
	synth.WriteImage(w, img)
	synth.WriteFrame(w, img, f)
	return img, f, w
}

func read(r *bitio.Reader) (*headers.Image, *headers.Frame, error) {
	img, err := headers.ReadImage(r)
	if err != nil {
		return nil, nil, err
	}
	f, err := headers.ReadFrame(r, img)
	return img, f, err
}

// The writer also puts extensions into both headers.
func TestRoundTrip(t *testing.T) {
	for seed := range uint64(300) {
		wantImage, wantFrame, w := written(seed)
		r := w.Reader()
		img, f, err := read(r)
		same := reflect.DeepEqual(img, wantImage) && reflect.DeepEqual(f, wantFrame)
		if err != nil || !same || r.Pos != uint64(w.Len()) {
			t.Fatalf("seed %d: error %v\n%+v\n%+v\n%+v\n%+v", seed, err, img, wantImage, f, wantFrame)
		}
		if _, _, err := read(bitio.Copy(w.Bytes()[:int(seed)%len(w.Bytes())])); !errors.Is(err, fault.ErrTruncated) {
			t.Errorf("seed %d, cut: error %v", seed, err)
		}
	}
}

func TestShortForms(t *testing.T) {
	var w jxltest.Writer
	w.Bits(16, 0x0aff)
	w.Bits(9, 1|8<<1|5<<6) // small, 72 high, 16:9
	w.Bits(3, 7)           // default metadata, transform data and frame header
	img, f, err := read(w.Reader())
	want := headers.DefaultImage(image.Pt(128, 72))
	if err != nil || !reflect.DeepEqual(img, want) || !reflect.DeepEqual(f, headers.DefaultFrame(want)) {
		t.Errorf("%+v, %+v, %v", img, f, err)
	}
}

func TestRefusals(t *testing.T) {
	for name, spoil := range map[string]func(*headers.Image, *headers.Frame){
		"32-bit integers":  func(img *headers.Image, _ *headers.Frame) { img.Depth.Bits = 32 },
		"a reserved type":  func(img *headers.Image, _ *headers.Frame) { img.Extra[0].Type = 9 },
		"no intensity":     func(img *headers.Image, _ *headers.Frame) { img.ToneMapping.IntensityTarget = 0 },
		"an unknown curve": func(img *headers.Image, _ *headers.Frame) { img.Color.Transfer = headers.TransferUnknown },
		"an empty frame":   func(_ *headers.Image, f *headers.Frame) { f.Size.X = 0 },
		"fine alpha":       func(_ *headers.Image, f *headers.Frame) { f.Upsampling = 1 },
		"no such alpha": func(_ *headers.Image, f *headers.Frame) {
			f.Blending = headers.Blending{Mode: headers.BlendOver, Alpha: 1}
		},
		"a small backdrop": func(_ *headers.Image, f *headers.Frame) {
			f.Type, f.Size.X = headers.ReferenceFrame, 1
		},
		"weights without a sum": func(_ *headers.Image, f *headers.Frame) {
			f.Restoration.GaborishWeights[1] = [2]float32{-0.25, 0}
		},
	} {
		var w jxltest.Writer
		img := synth.Image(9, 9, headers.Alpha)
		f := headers.DefaultFrame(img)
		spoil(img, f)
		synth.WriteImage(&w, img)
		synth.WriteFrame(&w, img, f)
		if _, _, err := read(w.Reader()); !errors.Is(err, fault.ErrMalformed) {
			t.Errorf("%s: error %v", name, err)
		}
	}
	many := synth.Codestream(synth.Image(1, 1, make([]headers.ChannelType, 257)...))
	if _, err := headers.ReadImage(bitio.Copy(many)); !errors.Is(err, fault.ErrLimit) {
		t.Errorf("257 extra channels: error %v", err)
	}
}

func TestPassShifts(t *testing.T) {
	var w jxltest.Writer
	w.Bits(6, 0)         // not default, regular, VarDCT, no flags
	w.Bits(8, 2<<2|2<<5) // no upsampling, neutral scales
	w.Bits(4, 2|2<<2)    // three passes, two steps
	w.Bits(4, 3|1<<2)    // shifted by 3 and 1
	w.Bits(8, 2|1<<2|0<<4|1<<6)
	w.Bits(9, 1<<3|1<<6) // the whole image, replacing, last, no name, default filters, no extensions
	f, err := headers.ReadFrame(w.Reader(), headers.DefaultImage(image.Pt(9, 9)))
	if err != nil {
		t.Fatal(err)
	}
	for pass, want := range [][4]int{{3, 2, 3, 3}, {1, 1, 2, 2}, {0, 0, 1, 1}} {
		finest, coarsest := f.Passes.Shifts(pass)
		if got := [4]int{f.Passes.Shift[pass], finest, coarsest, f.Passes.Needed(pass)}; got != want {
			t.Errorf("pass %d: shift, finest, coarsest and needed are %v, want %v", pass, got, want)
		}
	}
}

func TestSubsampledFramesRoundToWholeBlocksFirst(t *testing.T) {
	f := headers.DefaultFrame(synth.Image(2049, 17))
	f.Sampling[1] = image.Pt(1, 1)
	chroma, luma := f.ChannelShift(0), f.ChannelShift(1)
	if f.Blocks() != image.Rect(0, 0, 258, 4) || chroma != image.Pt(1, 1) || luma != (image.Point{}) {
		t.Errorf("blocks %v, shifts %v and %v", f.Blocks(), chroma, luma)
	}
	if got := f.LFGroups().Rect(1); got != image.Rect(2048, 0, 2049, 17) || f.GroupStream(8, 1) != 1+6+17+9+8 {
		t.Errorf("LF group %v, stream %d", got, f.GroupStream(8, 1))
	}
}

func TestAnyChannelCanBeTheSubsampledOne(t *testing.T) {
	for c := range 3 {
		var f headers.Frame
		f.Sampling[c] = image.Pt(1, 1)
		if !f.IsSubsampled() || f.ChannelShift(c) != (image.Point{}) || f.ChannelShift((c+1)%3) != f.Sampling[c] {
			t.Errorf("sampling %v: subsampled %v, shift %v", f.Sampling, f.IsSubsampled(), f.ChannelShift(c))
		}
	}
}

// Slot 0 cannot take a frame that is displayed: there it means that the frame is not kept.
func TestWhichFramesAreSaved(t *testing.T) {
	for want, frames := range map[bool][]headers.Frame{
		true:  {{}, {Duration: 1, SaveSlot: 1}, {Type: headers.ReferenceFrame}},
		false: {{Last: true}, {Duration: 1}, {Type: headers.LFFrame}},
	} {
		for _, f := range frames {
			if f.IsSaved() != want {
				t.Errorf("%+v: saved is %v", f, !want)
			}
		}
	}
}

func TestWhichFramesAreShown(t *testing.T) {
	for want, frames := range map[bool][]headers.Frame{
		true:  {{Last: true}, {Duration: 1}, {Type: headers.SkipProgressiveFrame, Duration: 1}},
		false: {{}, {Type: headers.ReferenceFrame, Duration: 1}},
	} {
		for _, f := range frames {
			if f.IsShown() != want {
				t.Errorf("%+v: shown is %v", f, !want)
			}
		}
	}
}

func TestGridCells(t *testing.T) {
	g := headers.Grid{Area: image.Rect(0, 0, 21, 17), Shift: 3}
	got := []image.Rectangle{g.Rect(0), g.Rect(4), g.Rect(8)}
	want := []image.Rectangle{image.Rect(0, 0, 8, 8), image.Rect(8, 8, 16, 16), image.Rect(16, 16, 21, 17)}
	if g.Count() != 9 || !reflect.DeepEqual(got, want) {
		t.Errorf("%d cells, among them %v; want 9 and %v", g.Count(), got, want)
	}
}

func TestColourChannelsOfTheModularImage(t *testing.T) {
	grey := &headers.Image{Color: headers.ColorEncoding{Model: headers.ModelGrey}}
	for want, f := range map[int]headers.Frame{0: {}, 1: {Modular: true}, 3: {Modular: true, Transform: headers.XYB}} {
		if got := f.ColorChannels(grey); got != want {
			t.Errorf("%d channels, want %d", got, want)
		}
	}
}

func TestStreamNumbers(t *testing.T) {
	f := headers.DefaultFrame(synth.Image(4097, 1)) // 3 LF groups, 17 groups
	got := []int{f.LFStream(2), f.LFGroupStream(2), f.HFMetadataStream(2), f.WeightStream(2), f.GroupStream(2, 3)}
	if want := []int{3, 6, 9, 12, 80}; !reflect.DeepEqual(got, want) {
		t.Errorf("%v, want %v", got, want)
	}
}

func FuzzHeaders(f *testing.F) {
	for seed := range uint64(20) {
		_, _, w := written(seed)
		f.Add(w.Bytes())
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		img, frame, err := read(bitio.Copy(data))
		if err != nil {
			return
		}
		if frame.Coded().Empty() || min(img.Size.X, img.Size.Y) < 1 || max(img.Size.X, img.Size.Y) > headers.MaxSide {
			t.Errorf("an image of %v with a frame of %v", img.Size, frame.Size)
		}
		if n := frame.Passes.Needed(0); n < 1 || n > frame.Passes.Count {
			t.Errorf("%d of %d passes are needed", n, frame.Passes.Count)
		}
	})
}
