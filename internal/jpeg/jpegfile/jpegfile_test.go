package jpegfile

import (
	"bytes"
	"context"
	"errors"
	"image"
	"image/color"
	"image/jpeg"
	"math"
	"math/rand"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/jpegrecon"
)

const maxPixels = 1 << 28

func fixture(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile("../../../testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func decode(a *budget.Arena, data []byte, maxPixels int64) (image.Image, error) {
	f, err := Open(a, data)
	if err != nil {
		return nil, err
	}
	return f.Decode(a, maxPixels)
}

// A reference computes samples from the formulas of M.6, one at a time.
type reference struct {
	*jpegrecon.JPEG
	samples []map[image.Point]float64
}

func newReference(t *testing.T, f *File) reference {
	r := reference{f.JPEG, make([]map[image.Point]float64, len(f.JPEG.Components))}
	for c := range r.samples {
		r.samples[c] = map[image.Point]float64{}
	}
	var basis [8][8]float64
	for i := range 64 {
		basis[i/8][i%8] = math.Cos(float64((2*(i%8)+1)*(i/8))*math.Pi/16) / math.Sqrt(float64(8-4*min(i/8, 1)))
	}
	err := f.stream.Decode(budget.Unlimited(), func(planes []plane.Plane[int16]) error {
		for c, p := range planes {
			for y := 8 * (p.Rect.Max.Y - r.Components[c].Sampling.Y); y < 8*p.Rect.Max.Y; y++ {
				for x := range r.Samples(c).X {
					sum, energy := 128.0, 0.0
					for k, i := range jpegrecon.Zigzag {
						v := float64(p.At(x/8*64+k, y/8)) * float64(r.Quant[r.Components[c].Quant].Values[i])
						sum, energy = sum+v*basis[i%8][x%8]*basis[i/8][y%8], energy+v*v
					}
					if energy > 4*1024*1024 {
						sum = math.NaN() // 4 times what samples can have: an integer IDCT may overflow
					}
					r.samples[c][image.Pt(x, y)] = min(max(sum, 0), 255)
				}
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func (r reference) at(c, x, y int) (v float64) {
	s, m, size := r.Components[c].Sampling, r.MaxSampling(), r.Samples(c)
	fx := min(max((float64(x)+0.5)*float64(s.X)/float64(m.X)-0.5, 0), float64(size.X-1))
	fy := min(max((float64(y)+0.5)*float64(s.Y)/float64(m.Y)-0.5, 0), float64(size.Y-1))
	for i := range 4 {
		p := image.Pt(int(fx)+i%2, int(fy)+i/2)
		v += r.samples[c][p] * (1 - math.Abs(fx-float64(p.X))) * (1 - math.Abs(fy-float64(p.Y)))
	}
	return v
}

func TestRasterMatchesTheFormulas(t *testing.T) {
	for _, name := range []string{"grey_v0", "411_v0", "420_v2", "uneven_v2", "cmyk_v2"} {
		a := budget.Unlimited()
		f, err := Open(a, fixture(t, "annexm/"+name+".brn"))
		if err != nil {
			t.Fatal(err)
		}
		f.JPEG.Apps = [][]byte{[]byte("\xEE\x00\x0EAdobe\x00\x64\x00\x00\x00\x00\x00")} // no colour transform
		m, err := f.Decode(a, maxPixels)
		if err != nil {
			t.Fatal(err)
		}
		want, right, wrong := newReference(t, f), 0, 0
		for i := range f.JPEG.Width * f.JPEG.Height {
			x, y := i%f.JPEG.Width, i/f.JPEG.Width
			for c, got := range samplesOf(m.At(x, y)) {
				if difference := math.Abs(float64(got) - want.at(c, x, y)); difference <= 2 {
					right++
				} else if !math.IsNaN(difference) {
					wrong++
				}
			}
		}
		if wrong > 0 || right < 1200*len(f.JPEG.Components) {
			t.Errorf("%s: %d samples are right and %d wrong", name, right, wrong)
		}
	}
}

func samplesOf(c color.Color) []uint8 {
	switch c := c.(type) {
	case color.RGBA:
		return []uint8{c.R, c.G, c.B}
	case color.CMYK:
		return []uint8{^c.C, ^c.M, ^c.Y, ^c.K}
	}
	return []uint8{c.(color.Gray).Y}
}

func TestColourConversions(t *testing.T) {
	const jfif, adobe = "\xE0\x00\x10JFIF\x00", "\xEE\x00\x0EAdobe\x00\x64\x00\x00\x00\x00"
	stored, converted := [4]byte{76, 85, 255, 255}, [4]byte{254, 0, 0, 255}
	for _, c := range []struct {
		ids, app string
		want     [4]byte
	}{
		{"\x01\x02\x03", "", converted},
		{"RGB", "", stored},
		{"RGB", jfif, converted},
		{"\x01\x02\x03", adobe + "\x00", stored},
		{"\x01\x02\x03", adobe + "\x01", converted},
		{"CMYK", "", [4]byte{76, 85, 255, 10}},
		{"CMYK", adobe + "\x00", [4]byte{179, 170, 0, 245}},
		{"CMYK", adobe + "\x02", [4]byte{254, 0, 0, 245}},
	} {
		j := &jpegrecon.JPEG{Apps: [][]byte{[]byte(c.app)}}
		for _, id := range []byte(c.ids) {
			j.Components = append(j.Components, jpegrecon.Component{ID: id})
		}
		got := [4]byte{76, 85, 255, 10}
		chooseConversion(j)(got[:])
		if got != c.want {
			t.Errorf("%q with %q: got %v, want %v", c.ids, c.app, got, c.want)
		}
	}
}

func TestSideChannelsAreRefusedByName(t *testing.T) {
	a := budget.Unlimited()
	f, err := Open(a, fixture(t, "annexm/grey_v0.brn"))
	if err != nil {
		t.Fatal(err)
	}
	f.JPEG.Apps = [][]byte{[]byte("\xE9\x00\x0FBRN:GAB\x01\x01abcd")}
	_, err = f.Decode(a, maxPixels)
	if !errors.Is(err, fault.ErrUnsupported) || !strings.Contains(err.Error(), "Gaborish") {
		t.Errorf("got %v", err)
	}
}

// plainJPEG returns a grey JPEG whose frame header has the given marker and side.
func plainJPEG(t testing.TB, frame byte, side int) []byte {
	var file bytes.Buffer
	if err := jpeg.Encode(&file, image.NewGray(image.Rect(0, 0, 512, 512)), nil); err != nil {
		t.Fatal(err)
	}
	hi, lo := byte(side>>8), byte(side)
	header := []byte{0xFF, jpegrecon.SOF0, 0, 11, 8, 2, 0, 2, 0}
	return bytes.Replace(file.Bytes(), header, []byte{0xFF, frame, 0, 11, 8, hi, lo, hi, lo}, 1)
}

func TestHostileFilesAreRefusedInLittleMemory(t *testing.T) {
	plain, stream := plainJPEG(t, jpegrecon.SOF0, 512), fixture(t, "annexm/420_v2.brn")
	resized := func(side string) []byte {
		length := stream[7] + byte(2*len(side)) - 2
		return slices.Concat(stream[:7], []byte{length}, []byte("\x08"+side+"\x10"+side), stream[12:])
	}
	scans := bytes.Repeat([]byte("\xFF\xDA\x00\x08\x01\x01\x00\x01\x3F\x00"), 3000)
	for _, c := range []struct {
		data              []byte
		pixels, megabytes int64
		want              string
	}{
		{plainJPEG(t, jpegrecon.SOF0, 65535), maxPixels, 1, "MaxPixels"},
		{plainJPEG(t, jpegrecon.SOF2, 16000), maxPixels, 1, "truncated"},
		{plainJPEG(t, jpegrecon.SOF2, 512), maxPixels, 1, "MaxMemory"},
		{plainJPEG(t, jpegrecon.SOF0, 0), maxPixels, 1, "unsupported"},
		{plainJPEG(t, 0xC9, 512), maxPixels, 1, "unsupported"},
		{append(plainJPEG(t, jpegrecon.SOF2, 3000), scans...), maxPixels, 1, "3001 scans"},
		{plain, 1000, 1, "MaxPixels"},
		{plain[:len(plain)-100], maxPixels, 1, "truncated"},
		{bytes.Replace(plain, []byte{0xFF, jpegrecon.DQT, 0}, []byte{0xFF, 2, 0}, 1), maxPixels, 1, "malformed"},
		{resized("\xFF\xFF\x03"), maxPixels, 1, "MaxPixels"},
		{resized("\xFF\x7F"), maxPixels, 8, "damaged"},
	} {
		_, err := decode(budget.New(context.Background(), c.megabytes<<20), c.data, c.pixels)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want an error that says %q", err, c.want)
		}
	}
	if _, err := decode(budget.New(context.Background(), 1<<20), plain, maxPixels); err != nil {
		t.Errorf("a sequential JPEG is charged as much as a progressive one: %v", err)
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	for _, name := range []string{"annexm/420_v2.brn", "jpeg/rgb.jpg"} {
		if _, err := decode(budget.New(ctx, 1<<30), fixture(t, name), maxPixels); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

// decodeAnything checks that data gives an image of the promised size, or a proper
// error.
func decodeAnything(t *testing.T, data []byte) {
	a := budget.New(context.Background(), 64<<20)
	defer a.Release()
	m, err := decode(a, data, 1<<18)
	if err != nil {
		if !strings.HasPrefix(err.Error(), "jxl: ") {
			t.Fatalf("%x: %v", data, err)
		}
		return
	}
	if config, err := Config(data); err != nil || m.Bounds() != image.Rect(0, 0, config.Width, config.Height) {
		t.Fatalf("%x: decoded %v, but the config is %v, %v", data, m.Bounds(), config, err)
	}
}

var seeds = []string{"annexm/grey_v0.brn", "annexm/uneven_v2.brn", "jpeg/metadata.jpg", "jpeg/444_progressive.jpg"}

func TestDamagedFiles(t *testing.T) {
	rng := rand.New(rand.NewSource(1))
	for _, name := range seeds {
		original := fixture(t, name)
		for range 100 {
			data := bytes.Clone(original)
			data[rng.Intn(1+rng.Intn(len(data)))] ^= 1 << rng.Intn(8)
			decodeAnything(t, data)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, name := range seeds {
		f.Add(fixture(f, name))
	}
	f.Fuzz(decodeAnything)
}
