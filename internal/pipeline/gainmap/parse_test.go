package gainmap

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/jxl/jxl/color"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/jxltest/synth"
	"github.com/jxl/jxl/jpegrecon"
)

func alike(c Channel) [3]Channel { return [3]Channel{c, c, c} }

func words(values ...int32) (data []byte) {
	for _, v := range values {
		data = binary.BigEndian.AppendUint32(data, uint32(v))
	}
	return data
}

func iso(flags byte, values ...int32) []byte {
	return append([]byte{0, 0, 0, 0, flags}, words(values...)...)
}

func packet(attributes, elements string) []byte {
	return []byte(`<?xpacket begin=""?><x:xmpmeta xmlns:x="adobe:ns:meta/">
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description xmlns:g="` + hdrgmNamespace + `" xmlns:a="` + appleNamespace + `" ` + attributes + `>` +
		elements + `</rdf:Description></rdf:RDF></x:xmpmeta>  <?xpacket end="w"?>` + "\x00")
}

const required = `g:Version="1.0" g:GainMapMax="2" g:HDRCapacityMax="1.5" `

var (
	plainISO = iso(0x40, 0, 1, 3, 2, -1, 2, 5, 2, 2, 1, 1, 64, 1, 32)
	laterISO = slices.Concat([]byte{0, 0, 0, 9}, plainISO[4:], words(7))
	plain    = Metadata{0, 1.5, true, alike(Channel{-0.5, 2.5, 2, 1. / 64, 1. / 32}), false}
)

var metadataCases = []struct {
	name  string
	parse func([]byte) (Metadata, error)
	data  []byte
	want  Metadata
	err   error
}{
	{name: "one channel", parse: parseISO, data: plainISO, want: plain},
	{name: "a later writer", parse: parseISO, data: laterISO, want: plain},
	{
		name: "three channels, one denominator", parse: parseISO,
		data: iso(0x88, 4, 8, 2, 0, 4, 4, 0, 0, 1, 8, 2, 1, 2, -4, 12, 8, 3, -1),
		want: Metadata{2, 0.5, false, [3]Channel{
			{0, 1, 1, 0, 0}, {0.25, 2, 0.5, 0.25, 0.5}, {-1, 3, 2, 0.75, -0.25},
		}, false},
	},
	{
		name: "a draft's HDR base", parse: parseISO, data: iso(0x4c, 1, 0, 2, 0, 2, 1, 0, 0),
		want: Metadata{2, 0, true, alike(Channel{0, 2, 1, 0, 0}), false},
	},
	{name: "version", parse: parseISO, data: append([]byte{0, 1}, plainISO[2:]...), err: fault.ErrUnsupported},
	{name: "cut", parse: parseISO, data: plainISO[:len(plainISO)-1], err: fault.ErrMalformed},
	{name: "empty", parse: parseISO, err: fault.ErrMalformed},
	{name: "no denominator", parse: parseISO, data: iso(0x48, 0, 0, 2, 0, 2, 1, 0, 0), err: fault.ErrMalformed},
	{name: "no gamma", parse: parseISO, data: iso(0x48, 1, 0, 2, 0, 2, 0, 0, 0), err: fault.ErrMalformed},
	{name: "equal headrooms", parse: parseISO, data: iso(0x48, 1, 2, 2, 0, 2, 1, 0, 0), err: fault.ErrMalformed},
	{name: "gains that fall", parse: parseISO, data: iso(0x48, 1, 0, 2, 3, 2, 1, 0, 0), err: fault.ErrMalformed},
	{name: "a huge gain", parse: parseISO, data: iso(0x48, 1, 0, 2, 0, 999, 1, 0, 0), err: fault.ErrMalformed},

	{
		name: "XMP defaults", parse: parseXMP, data: packet(required, ""),
		want: Metadata{0, 1.5, true, alike(Channel{0, 2, 1, 1. / 64, 1. / 64}), false},
	},
	{
		name: "XMP elements and lists", parse: parseXMP,
		data: packet(`g:Version="1.0" g:GainMapMin="-0.5" g:OffsetSDR="0" g:OffsetHDR="0.25" g:HDRCapacityMin="0.5"`, `
			<g:HDRCapacityMax> 3 </g:HDRCapacityMax> <g:Gamma><rdf:Seq><rdf:li>2</rdf:li></rdf:Seq></g:Gamma>
			<g:GainMapMax><rdf:Seq>
				<rdf:li>1</rdf:li> <rdf:li>2</rdf:li> <rdf:li>3e0</rdf:li>
			</rdf:Seq></g:GainMapMax>`),
		want: Metadata{0.5, 3, true, [3]Channel{
			{-0.5, 1, 2, 0, 0.25}, {-0.5, 2, 2, 0, 0.25}, {-0.5, 3, 2, 0, 0.25},
		}, false},
	},
	{
		name: "XMP of an HDR base", parse: parseXMP,
		data: packet(required+`g:BaseRenditionIsHDR="True" g:OffsetSDR="0.5" g:OffsetHDR="0.25"`, ""),
		want: Metadata{1.5, 0, true, alike(Channel{0, 2, 1, 0.25, 0.5}), false},
	},
	{
		name: "XMP version", parse: parseXMP, err: fault.ErrUnsupported,
		data: packet(strings.Replace(required, "1.0", "2.0", 1), ""),
	},
	{
		name: "XMP without a capacity", parse: parseXMP, err: fault.ErrMalformed,
		data: packet(`g:Version="1.0" g:GainMapMax="2"`, ""),
	},
	{
		name: "XMP capacities that fall", parse: parseXMP, err: fault.ErrMalformed,
		data: packet(required+`g:HDRCapacityMin="2"`, ""),
	},
	{name: "XMP with a word", parse: parseXMP, data: packet(required+`g:Gamma="one"`, ""), err: fault.ErrMalformed},
	{name: "XMP with NaN", parse: parseXMP, data: packet(required+`g:OffsetSDR="NaN"`, ""), err: fault.ErrMalformed},
	{name: "XMP cut", parse: parseXMP, data: packet(required, "")[:150], err: fault.ErrMalformed},
	{
		name: "XMP with two channels", parse: parseXMP, err: fault.ErrMalformed,
		data: packet(required, `<g:Gamma><rdf:Seq><rdf:li>1</rdf:li><rdf:li>2</rdf:li></rdf:Seq></g:Gamma>`),
	},
}

func TestMetadata(t *testing.T) {
	for _, c := range metadataCases {
		got, err := c.parse(c.data)
		if !errors.Is(err, c.err) || err == nil && got != c.want {
			t.Errorf("%s: got %v, %v; want %v, %v", c.name, got, err, c.want, c.err)
		}
	}
}

// makerNote returns Exif with Apple's two fields, in thousandths.
func makerNote(wide, level int32) []byte {
	const values = 14 + 2 + 2*12
	return slices.Concat([]byte("MM\x00*....Apple iOS\x00\x00\x01MM\x00\x02"),
		words(33<<16|10, 1, values, 48<<16|10, 1, values+8, wide, 1000, level, 1000))
}

func TestApple(t *testing.T) {
	for _, c := range []struct {
		elements string
		exif     []byte
		stops    float64
	}{
		{"<a:HDRGainMapHeadroom>4</a:HDRGainMapHeadroom>", makerNote(500, 5), 2},
		{"", makerNote(500, 5), 1.7},
		{"", makerNote(500, 1000), 1.5},
		{"", makerNote(1500, 5), 2.65},
		{"", makerNote(1500, 1000), 2},
		{"", makerNote(1500, 1000)[:40], 0},
		{"", nil, 0},
	} {
		m, ok, err := parseApple(packet("", c.elements), c.exif)
		if err != nil || ok != (c.stops > 0) || math.Abs(m.AlternateHeadroom-c.stops) > 1e-9 {
			t.Errorf("%q, %q: got %v, %v, %v; want %v stops", c.elements, c.exif, m, ok, err, c.stops)
		}
	}
}

func TestBox(t *testing.T) {
	p3, byProfile := headers.SRGB(), headers.SRGB()
	p3.Primaries, byProfile.HasProfile = headers.PrimariesP3, true
	profile := synth.CMYKProfile()
	named, profiled := color.Enumerated(p3), color.FromProfile(profile)
	for i, c := range []struct {
		encoding *headers.ColorEncoding
		profile  []byte
		want     *color.Space
	}{
		{nil, nil, nil}, {&p3, nil, &named}, {&p3, profile, &named},
		{nil, profile, &profiled}, {&byProfile, profile, &profiled},
	} {
		box := synth.GainMapBundle(plainISO, c.encoding, c.profile, []byte("image"))
		m, err := FromBox(budget.Unlimited(), box)
		if err != nil || m.Metadata != plain || string(m.Image) != "image" {
			t.Fatalf("%d: got %v, %v", i, m, err)
		}
		if (m.Alternate == nil) != (c.want == nil) || c.want != nil && !m.Alternate.Equal(*c.want) {
			t.Errorf("%d: the alternate is %v, want %v", i, m.Alternate, c.want)
		}
		for n := range len(box) - len("image") + 1 {
			if _, err := FromBox(budget.Unlimited(), box[:n]); !errors.Is(err, fault.ErrMalformed) {
				t.Fatalf("%d, cut to %d bytes: %v", i, n, err)
			}
		}
	}
}

// stub returns enough of a JPEG to be found. Its name stands for its coded data.
func stub(name string) []byte { return []byte("\xff\xd8\xff\xda\x00\x02" + name + jpegEnd) }

func stubMap(name string) []byte { return synth.WithApp(stub(name), 2, synth.GainMapTag, plainISO) }

// split returns the segments and the tail of a file that starts with a stub.
func split(file []byte) *jpegrecon.JPEG {
	apps, rest := readApps(file[min(2, len(file)):])
	_, tail, _ := bytes.Cut(rest, []byte(jpegEnd))
	return &jpegrecon.JPEG{Apps: apps, Tail: tail}
}

type jpegCase struct {
	name string
	file []byte
	want string // the name of the map
	err  error
}

func jpegCases() []jpegCase {
	base, gains := synth.WithApp(stub("base"), 2, synth.GainMapTag, make([]byte, 4)), stubMap("map")
	byXMP := func(name, attributes string) []byte {
		return synth.WithApp(stub(name), 1, synth.XMPTag, packet(attributes, ""))
	}
	big := func(images ...[]byte) []byte { return synth.MultiPicture(binary.BigEndian, images...) }
	little := func(images ...[]byte) []byte { return synth.MultiPicture(binary.LittleEndian, images...) }
	// unlisted puts bytes between the images, of which the index knows nothing.
	unlisted := func(file, between []byte) []byte {
		return bytes.Replace(file, []byte(jpegEnd), append([]byte(jpegEnd), between...), 1)
	}
	twoPackets := synth.WithApp(byXMP("map", required), 1, synth.XMPTag, []byte("<x/>"))
	announcing, whole := byXMP("base", `g:Version="1.0"`), big(base, gains)
	return []jpegCase{
		{"ISO", whole, "map", nil},
		{"XMP", little(announcing, byXMP("map", required)), "map", nil},
		{"XMP behind another", big(base, twoPackets), "map", nil},
		{"both", big(base, synth.WithApp(gains, 1, synth.XMPTag, packet(`g:GainMapMax="x"`, ""))), "map", nil},
		{"Apple", big(stub("base"), byXMP("map", `a:HDRGainMapVersion="131072" a:HDRGainMapHeadroom="4"`)), "map", nil},
		{"not announced", big(stub("base"), gains), "map", nil},
		{"not listed", slices.Concat(announcing, gains, []byte("a video")), "map", nil},
		{"among others", append(big(base, stub("preview"), gains, stub("depth")), "a video"...), "map", nil},
		{"padded", unlisted(whole, make([]byte, 99)), "map", nil},
		{"behind an original, big-endian", unlisted(whole, big(base, stubMap("original's"))), "map", nil},
		{"behind an original, little-endian", unlisted(little(base, gains), stubMap("original's")), "map", nil},
		{"behind a thumbnail", big(base, synth.WithApp(stub("preview"), 1, "Exif", stubMap("mop")), gains), "map", nil},
		{"a stale size", bytes.Replace(whole, []byte("map"), []byte("edited map"), 1), "edited map", nil},
		{"a damaged index", bytes.Replace(whole, []byte("MM"), []byte("??"), 1), "map", nil},
		{"only a preview", big(stub("base"), stub("preview")), "", nil},
		{"only an announcement", announcing, "", nil},
		{"another picture's", slices.Concat(stub("base"), whole), "", nil},
		{"lost", whole[:len(whole)-len(gains)], "", fault.ErrMalformed},
		{"without metadata", big(announcing, stub("map")), "", fault.ErrMalformed},
		{"damaged", big(base, synth.WithApp(stub("map"), 2, synth.GainMapTag, plainISO[:20])), "", fault.ErrMalformed},
	}
}

func TestJPEG(t *testing.T) {
	for _, c := range jpegCases() {
		m, err := FromJPEG(budget.Unlimited(), split(c.file))
		got := ""
		if m != nil {
			_, rest := readApps(m.Image[2:])
			got, _, _ = strings.Cut(string(rest[4:]), jpegEnd)
		}
		if got != c.want || !errors.Is(err, c.err) {
			t.Errorf("%s: got %q, %v; want %q, %v", c.name, got, err, c.want, c.err)
		}
	}
}

// checkParsed fails unless a parser blamed the file, or gave what leads to finite light.
func checkParsed(t *testing.T, m *Metadata, err error) {
	t.Helper()
	if err != nil {
		if !fault.IsDamage(err) && !errors.Is(err, fault.ErrUnsupported) {
			t.Fatal(err)
		}
		return
	}
	for _, nits := range []float64{0, 1, 400, 1e30} {
		formula := fmt.Sprint(m.Formula(m.Headroom(nits), 1, 1))
		if strings.Contains(formula, "NaN") || strings.Contains(formula, "Inf") {
			t.Fatalf("%v at %v nits gives %s", m, nits, formula)
		}
	}
}

func checkMap(t *testing.T, m *Map, err error) {
	t.Helper()
	if m == nil {
		m = &Map{Metadata: plain}
	}
	checkParsed(t, &m.Metadata, err)
	if m.Alternate != nil {
		m.Alternate.Linear()
	}
}

func fuzzArena() *budget.Arena { return budget.New(context.Background(), 16<<20) }

func FuzzMetadata(f *testing.F) {
	for _, c := range metadataCases {
		f.Add(c.data)
	}
	f.Add(makerNote(1500, 5))
	f.Add(packet(`a:HDRGainMapHeadroom="4"`, ""))
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := parseISO(data)
		checkParsed(t, &m, err)
		m, err = parseXMP(data)
		checkParsed(t, &m, err)
		for _, parts := range [][2][]byte{{data, nil}, {nil, data}} {
			if m, ok, err := parseApple(parts[0], parts[1]); ok || err != nil {
				checkParsed(t, &m, err)
			}
		}
	})
}

func FuzzBox(f *testing.F) {
	custom := headers.SRGB()
	custom.WhitePoint, custom.White = headers.WhiteCustom, headers.Chromaticity{X: 300000, Y: 300000}
	profile, _ := color.SRGB(false).Profile()
	f.Add(synth.GainMapBundle(plainISO, nil, nil, []byte{1}))
	f.Add(synth.GainMapBundle(plainISO, &custom, nil, []byte{1}))
	f.Add(synth.GainMapBundle(plainISO, nil, profile, []byte{1}))
	f.Fuzz(func(t *testing.T, box []byte) {
		a := fuzzArena()
		defer a.Release()
		m, err := FromBox(a, box)
		checkMap(t, m, err)
	})
}

func FuzzMPF(f *testing.F) {
	for _, c := range jpegCases() {
		f.Add(c.file)
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		m, err := FromJPEG(fuzzArena(), split(file))
		checkMap(t, m, err)
		if m != nil && !bytes.HasPrefix(m.Image, []byte(jpegStart)) {
			t.Fatalf("the map %q is no JPEG", m.Image)
		}
	})
}
