// Package jpegtest makes random JPEGs with every quirk that recompression has to
// preserve. Out go a file, its description and its coefficients. Only tests import
// it, and it shares no code with the writer that it checks.
package jpegtest

import (
	"image"
	"math/rand"

	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/jpegrecon"
)

// A Sample is a JPEG in each of its forms.
type Sample struct {
	*jpegrecon.JPEG
	Planes []plane.Plane[int16] // as [jpegrecon.Writer.Encode] takes them
	File   []byte
}

// Block returns the coefficients of a block of component c, in zigzag order. Blocks
// outside the image are zero.
func (s *Sample) Block(c, x, y int) []int16 {
	if !image.Pt(64*x, y).In(s.Planes[c].Rect) {
		return make([]int16, 64)
	}
	return s.Planes[c].Span(64*x, 64*x+64, y)
}

// Random returns a JPEG of the given size, with a component for each sampling.
func Random(rng *rand.Rand, size image.Point, sampling ...image.Point) *Sample {
	g := generator{rng, &Sample{JPEG: &jpegrecon.JPEG{Width: size.X, Height: size.Y}}}
	ids := [][]byte{{1, 2, 3, 4}, []byte("RGBK"), {9, 0, 200, 7}}[rng.Intn(3)]
	for c, s := range sampling {
		g.Components = append(g.Components, jpegrecon.Component{ID: ids[c], Sampling: s, Quant: min(c, 1)})
	}
	g.addCoefficients()
	g.addExtras()
	g.addQuantTables(min(len(sampling), 2))
	progressive := g.chance(2)
	if progressive {
		g.Markers = append(g.Markers, jpegrecon.SOF2)
	} else {
		g.Markers = append(g.Markers, jpegrecon.SOF1)
	}
	g.addHuffmanTables()
	g.addScans(progressive)
	g.addExtras()
	g.Markers = append(g.Markers, jpegrecon.EOI)
	g.Tail = g.noise(rng.Intn(2) * 300)
	g.File = write(rng, g.Sample)
	return g.Sample
}

// AnySampling returns one to four samplings of up to 4×3 blocks.
func AnySampling(rng *rand.Rand) []image.Point {
	sampling := make([]image.Point, 1+rng.Intn(4))
	for c := range sampling {
		sampling[c] = image.Pt(1+rng.Intn(4), 1+rng.Intn(3))
	}
	return sampling
}

type generator struct {
	rng *rand.Rand
	*Sample
}

func (g generator) chance(oneIn int) bool { return g.rng.Intn(oneIn) == 0 }

// noise returns up to n bytes in which no marker starts.
func (g generator) noise(n int) (b []byte) {
	for range g.rng.Intn(n + 1) {
		b = append(b, byte(g.rng.Intn(0xFF)))
	}
	return b
}

// addCoefficients mixes empty, sparse and full blocks. Those that only fill up MCUs
// stay zero, since some scans leave them out.
func (g generator) addCoefficients() {
	for c, component := range g.Components {
		r := image.Rect(0, 0, 64*g.MCUs().X*component.Sampling.X, g.MCUs().Y*component.Sampling.Y)
		g.Planes = append(g.Planes, plane.Plane[int16]{Pix: make([]int16, r.Dx()*r.Dy()), Stride: r.Dx(), Rect: r})
		for y := 0; 8*y < g.Samples(c).Y; y++ {
			for x := 0; 8*x < g.Samples(c).X; x++ {
				block, limit := g.Block(c, x, y), 1<<(1+g.rng.Intn(9))
				for range []int{0, 0, 0, 1, 3, 12, 200}[g.rng.Intn(7)] {
					block[g.rng.Intn(1+g.rng.Intn(64))] = int16(g.rng.Intn(2*limit) - limit)
				}
				if g.chance(10) {
					block[63] = 1
				}
			}
		}
	}
}

// addExtras adds some APP segments, comments and gaps.
func (g generator) addExtras() {
	for g.chance(2) {
		contents := g.noise(40)
		marker := []byte{jpegrecon.APP0 + 3 + byte(g.rng.Intn(6)), jpegrecon.COM}[g.rng.Intn(2)]
		segment := append([]byte{marker, 0, byte(2 + len(contents))}, contents...)
		g.Markers = append(g.Markers, marker)
		if marker == jpegrecon.COM {
			g.Comments = append(g.Comments, segment)
		} else {
			g.Apps = append(g.Apps, segment)
		}
		if g.chance(3) {
			g.Markers, g.Gaps = append(g.Markers, jpegrecon.Gap), append(g.Gaps, append(g.noise(5), 0xFF))
		}
	}
}

func (g generator) addQuantTables(n int) {
	for i := range n {
		t := jpegrecon.QuantTable{Slot: byte(2 * i), Wide: g.chance(3), Last: i == n-1 || g.chance(2)}
		for k := range t.Values {
			t.Values[k] = 1 + g.rng.Int31n(8)
			if t.Wide && g.chance(9) {
				t.Values[k] += 300
			}
		}
		g.Quant = append(g.Quant, t)
		if t.Last {
			g.Markers = append(g.Markers, jpegrecon.DQT)
		}
	}
}

// addHuffmanTables fills slots 0 and 3 with tables that can code anything.
func (g generator) addHuffmanTables() {
	for i := range 4 {
		t := jpegrecon.HuffmanTable{Slot: byte(i / 2 * 3), AC: i%2 == 1, Last: i == 3 || g.chance(2)}
		for _, symbol := range g.rng.Perm(256) {
			if t.AC && symbol%16 <= 10 || !t.AC && symbol < 12 {
				t.Symbols = append(t.Symbols, byte(symbol))
			}
		}
		space := 1<<16 - 1
		for left := len(t.Symbols); left > 0; left-- {
			length := 2 + g.rng.Intn(15)
			for space-1<<(16-length) < left-1 {
				length++
			}
			space -= 1 << (16 - length)
			t.Counts[length-1]++
		}
		g.Huffman = append(g.Huffman, t)
		if t.Last {
			g.Markers = append(g.Markers, jpegrecon.DHT)
		}
	}
}

func (g generator) addScans(progressive bool) {
	if !progressive {
		g.addBand(0, 63, 0)
		return
	}
	g.addBand(0, 0, byte(g.rng.Intn(3)))
	for start := byte(1); start < 64; {
		end := min(63, start+byte(g.rng.Intn(80)))
		g.addBand(start, end, byte(g.rng.Intn(4)))
		start = end + 1
	}
}

// addBand adds scans that code a band down to bit low, and then the bits below.
func (g generator) addBand(start, end, low byte) {
	for high := byte(0); ; high, low = low, low-1 {
		for c := 0; c < len(g.Components); {
			scan := jpegrecon.Scan{Start: start, End: end, High: high, Low: low}
			for more := true; more && c < len(g.Components); more = start == 0 && !g.chance(4) {
				dc, ac := byte(3*g.rng.Intn(2)), byte(3*g.rng.Intn(2))
				scan.Components = append(scan.Components, jpegrecon.ScanComponent{Index: c, DCSlot: dc, ACSlot: ac})
				c++
			}
			if g.RestartInterval == 0 && g.chance(4) {
				g.Markers, g.RestartInterval = append(g.Markers, jpegrecon.DRI), 1+g.rng.Intn(9)
			}
			if len(g.Huffman) < 20 && g.chance(6) {
				g.addHuffmanTables()
			}
			g.Markers, g.Scans = append(g.Markers, jpegrecon.SOS), append(g.Scans, scan)
		}
		if low == 0 {
			return
		}
	}
}
