package headers

import (
	"fmt"
	"image"
	"reflect"
	"strings"
	"testing"

	"github.com/jxl/jxl/internal/jxltest"
)

// These tests spell out the format's codings bit by bit, with no help from the test writer. A
// coding is written as in "1:0 2:3 9:41": a bit of 0, two bits of 3, and nine bits of 41.

// parse reads a coding, and tells whether read took all of it and found no fault.
func parse[T any](coding string, read func(reader) T) (value T, ok bool) {
	var w jxltest.Writer
	for _, part := range strings.Fields(coding) {
		var n uint
		var v uint64
		if _, err := fmt.Sscanf(part, "%d:%d", &n, &v); err != nil {
			panic(err)
		}
		w.Bits(n, v)
	}
	r := reader{w.Reader()}
	value = read(r)
	return value, r.Err() == nil && r.Pos == uint64(w.Len())
}

func wantValue[T any](t *testing.T, coding string, read func(reader) T, want T) {
	t.Helper()
	if got, ok := parse(coding, read); !ok || !reflect.DeepEqual(got, want) {
		t.Errorf("%q is %+v, and ok is %v; want %+v", coding, got, ok, want)
	}
}

func wantRefused[T any](t *testing.T, read func(reader) T, codings ...string) {
	t.Helper()
	for _, coding := range codings {
		if got, ok := parse(coding, read); ok {
			t.Errorf("%q is accepted as %+v", coding, got)
		}
	}
}

// cases maps the codings of a field to their values.
type cases map[string]int

// wantField puts each case in place of the * in a coding.
func wantField(t *testing.T, coding string, read func(reader) int, all cases) {
	t.Helper()
	for field, want := range all {
		wantValue(t, strings.Replace(coding, "*", field, 1), read, want)
	}
}

func TestSizes(t *testing.T) {
	height := func(r reader) int { return r.size().Y }
	wantField(t, "* 3:1", height, cases{
		"1:1 5:0": 8, "1:1 5:31": 256,
		"1:0 2:0 9:511": 512, "1:0 2:1 13:8191": 8192, "1:0 2:2 18:7": 8, "1:0 2:3 30:1073741823": 1 << 30,
	})
	width := func(r reader) int { return r.size().X }
	wantField(t, "1:0 2:1 13:7198 *", width, cases{ // 7199 high, so that widths round down
		"3:0 2:0 9:4": 5, "3:1": 7199, "3:2": 8638, "3:3": 9598, "3:4": 10798, "3:5": 12798, "3:6": 8998, "3:7": 14398,
	})
	wantRefused(t, width, "1:0 2:3 30:536870912 3:7")
	wantField(t, "* 3:1", func(r reader) int { return r.previewSize().Y }, cases{
		"1:1 2:0": 128, "1:1 2:1": 256, "1:1 2:2 5:2": 24, "1:1 2:3 9:2": 280,
		"1:0 2:0 6:1": 2, "1:0 2:1 8:1": 66, "1:0 2:2 10:1": 322, "1:0 2:3 12:1": 1346,
	})
}

func TestAnimationFields(t *testing.T) {
	wantField(t, "* 2:0 2:0 1:0", func(r reader) int { return int(r.animation().TicksPerSecond.Numerator) },
		cases{"2:0": 100, "2:1": 1000, "2:2 10:23": 24, "2:3 30:29999": 30000})
	wantField(t, "2:0 * 2:0 1:0", func(r reader) int { return int(r.animation().TicksPerSecond.Denominator) },
		cases{"2:0": 1, "2:1": 1001, "2:2 8:9": 10, "2:3 10:999": 1000})
	wantField(t, "2:0 2:0 * 1:0", func(r reader) int { return int(r.animation().Loops) },
		cases{"2:0": 0, "2:1 3:7": 7, "2:2 16:9": 9, "2:3 32:70000": 70000})
	duration := func(r reader) int {
		var f Frame
		r.composition(&f, &Image{Animation: &Animation{HasTimecodes: true}})
		return int(f.Duration)
	}
	wantField(t, "2:0 * 32:0 1:1", duration, cases{"2:0": 0, "2:1": 1, "2:2 8:200": 200, "2:3 32:70000": 70000})
}

func TestBitDepths(t *testing.T) {
	for coding, want := range map[string]BitDepth{
		"1:0 2:0": {8, 0}, "1:0 2:1": {10, 0}, "1:0 2:2": {12, 0}, "1:0 2:3 6:30": {31, 0},
		"1:1 2:0 4:7": {32, 8}, "1:1 2:1 4:4": {16, 5}, "1:1 2:2 4:6": {24, 7}, "1:1 2:3 6:4 4:1": {5, 2},
	} {
		wantValue(t, coding, reader.bitDepth, want)
	}
	wantRefused(t, reader.bitDepth, "1:0 2:3 6:31", "1:1 2:0 4:8", "1:1 2:0 4:6", "1:1 2:1 4:0", "1:1 2:3 6:3 4:1")
}

// enum returns the coding of an enumeration's value.
func enum(v int) string {
	switch {
	case v < 2:
		return fmt.Sprint(" 2:", v, " ")
	case v < 18:
		return fmt.Sprint(" 2:2 4:", v-2, " ")
	}
	return fmt.Sprint(" 2:3 6:", v-18, " ")
}

// wantEnum puts each of 24 values in place of the * in a coding. Those not listed must be refused.
func wantEnum[E comparable](t *testing.T, coding string, read func(reader) E, all map[int]E) {
	t.Helper()
	for v := range 24 {
		if want, ok := all[v]; ok {
			wantValue(t, strings.Replace(coding, "*", enum(v), 1), read, want)
		} else {
			wantRefused(t, read, strings.Replace(coding, "*", enum(v), 1))
		}
	}
}

func TestExtraChannels(t *testing.T) {
	wantValue(t, "1:1", reader.extraChannel, ExtraChannel{Type: Alpha, Depth: BitDepth{Bits: 8}})
	// The types that have further fields follow.
	wantEnum(t, "1:0 * 3:0 2:0 2:0", func(r reader) ChannelType { return r.extraChannel().Type },
		map[int]ChannelType{1: Depth, 3: SelectionMask, 4: Black, 6: Thermal, 15: Unknown, 16: Optional})
	wantValue(t, "1:0 2:0 3:0 2:0 2:0 1:1", func(r reader) bool { return r.extraChannel().Premultiplied }, true)
	wantValue(t, "1:0 2:2 4:0 3:0 2:0 2:0 16:15360 16:14336 16:0 16:13312",
		func(r reader) [4]float32 { return r.extraChannel().Ink }, [4]float32{1, 0.5, 0, 0.25})
	wantField(t, "1:0 2:2 4:3 3:0 2:0 2:0 *", func(r reader) int { return r.extraChannel().CFAIndex },
		cases{"2:0": 1, "2:1 2:2": 2, "2:2 4:1": 4, "2:3 8:1": 20})

	shift := func(r reader) int { return r.extraChannel().Shift }
	wantField(t, "1:0 2:1 3:0 * 2:0", shift, cases{"2:0": 0, "2:1": 3, "2:3 3:1": 2})
	wantRefused(t, shift, "1:0 2:1 3:0 2:2 2:0")

	for coding, n := range (cases{"2:0": 0, "2:1 4:3": 3, "2:2 5:1": 17, "2:3 10:1": 49}) {
		wantValue(t, coding+strings.Repeat(" 8:120", n), reader.name, strings.Repeat("x", n))
	}
	count := func(r reader) int {
		var img Image
		r.metadata(&img)
		return len(img.Extra)
	}
	for coding, n := range (cases{"2:0": 0, "2:1": 1, "2:2 4:1": 3, "2:3 12:255": 256}) {
		wantValue(t, "1:0 3:0 1:1 "+coding+strings.Repeat(" 1:1", n)+" 1:0 1:1 2:0", count, n)
	}
}

func TestColourEncodings(t *testing.T) {
	wantEnum(t, "1:0 1:1 *", func(r reader) ColorModel { return r.colorEncoding().Model },
		map[int]ColorModel{0: ModelRGB, 1: ModelGrey, 2: ModelXYB, 3: ModelUnknown})
	wantEnum(t, "2:0 2:1 * 1:0 2:1 2:0", func(r reader) WhitePoint { return r.colorEncoding().WhitePoint },
		map[int]WhitePoint{1: WhiteD65, 10: WhiteE, 11: WhiteDCI})
	wantEnum(t, "2:0 2:0 2:1 * 1:0 2:1 2:0", func(r reader) Primaries { return r.colorEncoding().Primaries },
		map[int]Primaries{1: PrimariesSRGB, 9: Primaries2100, 11: PrimariesP3})
	wantEnum(t, "2:0 2:1 2:1 1:0 * 2:0", func(r reader) Transfer { return r.colorEncoding().Transfer },
		map[int]Transfer{
			1: Transfer709, 8: TransferLinear, 13: TransferSRGB, 16: TransferPQ, 17: TransferDCI, 18: TransferHLG,
		})
	wantEnum(t, "2:0 2:1 2:1 1:0 2:1 *", func(r reader) Intent { return r.colorEncoding().Intent },
		map[int]Intent{0: IntentPerceptual, 1: IntentRelative, 2: IntentSaturation, 3: IntentAbsolute})

	const origin = " 2:0 19:0 2:0 19:0 "
	custom := SRGB()
	custom.WhitePoint, custom.White = WhiteCustom, Chromaticity{ChromaticityUnit, -1}
	custom.Primaries, custom.Green = PrimariesCustom, Chromaticity{1, 2}
	custom.Transfer, custom.Gamma = TransferGamma, GammaUnit/2
	wantValue(t, "2:0 2:0"+enum(2)+"2:2 20:951424 2:0 19:1"+enum(2)+origin+"2:0 19:2 2:0 19:4"+origin+
		"1:1 24:5000000 2:1", reader.colorEncoding, custom)
	wantField(t, "* 2:0 19:0", func(r reader) int { return int(r.chromaticity().X) },
		cases{"2:0 19:3": -2, "2:1 19:2": 262145, "2:2 20:2": 524289, "2:3 21:2": 1048577})

	gamma := func(r reader) int { return int(r.colorEncoding().Gamma) }
	wantField(t, "2:0 2:1 2:1 1:1 * 2:0", gamma, cases{"24:1221": 1221, "24:10000000": 10000000})
	wantRefused(t, gamma, "2:0 2:1 2:1 1:1 24:1220 2:0", "2:0 2:1 2:1 1:1 24:10000001 2:0")
	wantValue(t, "2:0"+enum(2)+"2:0", gamma, 3333333) // XYB
}

func TestToneMapping(t *testing.T) {
	const one, two = "16:15360 ", "16:16384 "
	wantValue(t, two+one+"1:0 "+two, reader.toneMapping, ToneMapping{IntensityTarget: 2, MinNits: 1, LinearBelow: 2})
	wantRefused(t, reader.toneMapping, two+one+"1:1 "+two, one+two+"1:0 "+one)
}

func TestUpsamplingWeightCounts(t *testing.T) {
	for i, n := range []int{15, 55, 210} {
		count := func(r reader) int {
			var img Image
			r.transformData(&img)
			return len(img.UpsamplingWeights[i])
		}
		wantValue(t, fmt.Sprint("3:", 1<<i)+strings.Repeat(" 16:0", n), count, n)
	}
}

func TestFrameCoding(t *testing.T) {
	rgb := func(r reader) (f Frame) {
		r.coding(&f, &Image{})
		return f
	}
	for i, want := range []FrameType{RegularFrame, LFFrame, ReferenceFrame, SkipProgressiveFrame} {
		passes := []string{"2:0", "2:0", "", "2:0"}[i]
		coding := fmt.Sprint("2:", i, " 1:0 2:0 1:0 2:0 ", passes)
		wantValue(t, coding, func(r reader) FrameType { return rgb(r).Type }, want)
	}
	wantValue(t, "2:0 1:1 2:0 1:1 2:1 2:2 2:3 2:2 2:3 2:0", rgb, Frame{
		Modular: true, Transform: YCbCr, Sampling: [3]image.Point{{1, 1}, {1, 0}, {0, 1}},
		Upsampling: 2, GroupShift: 10, XScale: 2, Passes: Passes{Count: 1},
	})
	wantValue(t, "2:0 1:0 2:0 1:1 6:0 2:0 2:0", rgb, Frame{Transform: YCbCr, Passes: Passes{Count: 1}})
	got := []Flags{Noise, Patches, Splines, UseLFFrame, SkipLFSmoothing}
	if want := []Flags{1 << 0, 1 << 1, 1 << 4, 1 << 5, 1 << 7}; !reflect.DeepEqual(got, want) {
		t.Errorf("the flags are %v, want %v", got, want)
	}
}

func TestFramePlacement(t *testing.T) {
	place := func(kind FrameType) func(reader) int {
		return func(r reader) int {
			f := Frame{Type: kind, Size: image.Pt(40961, 1)}
			r.placement(&f, &Image{})
			return f.Size.X
		}
	}
	wantField(t, "*", place(LFFrame), cases{"2:0": 5121, "2:1": 641, "2:2": 81, "2:3": 11})
	wantField(t, "1:1 * 2:0 8:1", place(ReferenceFrame),
		cases{"2:0 8:1": 1, "2:1 11:1": 257, "2:2 14:1": 2305, "2:3 30:1073723136": 1 << 30})
	wantRefused(t, place(ReferenceFrame), "1:1 2:3 30:1073723137 2:0 8:1", "1:1 2:0 8:1 2:0 8:0")
}

func TestBlendings(t *testing.T) {
	read := func(r reader) Blending { return r.blending(9, false) }
	for coding, want := range map[string]Blending{
		"2:0":                     {Mode: BlendReplace},
		"2:1 2:3":                 {Mode: BlendAdd, Source: 3},
		"2:2 2:0 1:1 2:0":         {Mode: BlendOver, Clamp: true},
		"2:2 2:1 1:0 2:0":         {Mode: BlendOver, Alpha: 1},
		"2:2 2:2 1:0 2:0":         {Mode: BlendOver, Alpha: 2},
		"2:3 2:0 2:3 3:5 1:0 2:1": {Mode: BlendWeightedAdd, Alpha: 8, Source: 1},
		"2:3 2:1 1:1 2:2":         {Mode: BlendMultiply, Clamp: true, Source: 2},
	} {
		wantValue(t, coding, read, want)
	}
	wantRefused(t, read, "2:3 2:2 2:0", "2:2 2:3 3:6 1:0 2:0")
}

func TestPasses(t *testing.T) {
	for coding, want := range map[string]Passes{
		"2:0":                             {Count: 1},
		"2:1 2:0 2:3":                     {Count: 2, Shift: [MaxPasses]int{3}},
		"2:1 2:1 2:0 2:1 2:0":             {Count: 2, finest: [MaxPasses]uint8{2}},
		"2:2 2:2 2:2 2:1 2:3 2:2 2:1 2:2": {Count: 3, Shift: [MaxPasses]int{2, 1}, finest: [MaxPasses]uint8{0, 4, 3}},
		"2:3 3:7 2:3 1:1 20:0 2:3 2:2 2:1 2:0 2:0 2:1 2:2 2:3 3:7": {Count: 11, finest: [11]uint8{4, 3, 2, 7: 1}},
	} {
		wantValue(t, coding, reader.passes, want)
	}
	early := Passes{Count: 3, finest: [MaxPasses]uint8{1}} // full size after the first pass
	if early.Needed(0) != 1 {
		t.Errorf("%d passes are needed, want 1", early.Needed(0))
	}
	wantRefused(t, reader.passes, "2:1 2:1 2:0 2:1 2:2", "2:1 2:2 2:0 2:1 2:1 2:0 2:1", "2:1 2:2 2:0 2:2 2:1 2:1 2:1")
}
