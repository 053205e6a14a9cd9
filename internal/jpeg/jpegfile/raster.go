package jpegfile

// Pixels from an Annex M stream (M.6). Package image/jpeg knows only the common
// samplings and scan scripts, so it is not given the original JPEG. Each component
// goes to it as a grey, sequential JPEG of its own, and the results are upsampled
// and converted here.

import (
	"image"
	"math"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/jpeg/annexm"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/jpegrecon"
)

// sideChannels are the APP9 tags with which the draft asks for more than a JPEG
// decoder does.
var sideChannels = [...]struct{ tag, name string }{
	{"BRN:DCC", "coefficient conditioning"},
	{"BRN:GAB", "the Gaborish filter"},
	{"BRN:HDR", "an HDR colour transform"},
}

func rasterize(a *budget.Arena, s *annexm.Stream) (image.Image, error) {
	j := s.JPEG
	for _, side := range sideChannels {
		if j.Tagged(9, side.tag) != nil {
			return nil, fault.Unsupported("pixels from an Annex M stream with %s (%s)", side.name, side.tag)
		}
	}
	scratch := a.Child()
	defer scratch.Release()
	files, err := splitComponents(scratch, s)
	if err != nil {
		return nil, err
	}
	components := make([]*image.Gray, len(files))
	for c, file := range files {
		config, err := plainConfig(file)
		if err != nil {
			return nil, err
		}
		m, err := decodeCharged(scratch, file, config, true)
		if err != nil {
			return nil, err
		}
		components[c] = m.(*image.Gray)
	}
	return compose(a, j, components)
}

// splitComponents returns a grey JPEG for each component of s.
func splitComponents(a *budget.Arena, s *annexm.Stream) (files [][]byte, err error) {
	j := s.JPEG
	writers := make([]*jpegrecon.Writer, len(j.Components))
	for c := range writers {
		if writers[c], err = jpegrecon.NewWriter(a, greyJPEG(j, c), math.MaxInt64); err != nil {
			return nil, err
		}
	}
	err = s.Decode(a, func(planes []plane.Plane[int16]) error {
		for c, w := range writers {
			if err := w.Encode(planes[c : c+1]); err != nil {
				return err
			}
		}
		return nil
	})
	files = make([][]byte, len(writers))
	for c := 0; c < len(writers) && err == nil; c++ {
		files[c], err = writers[c].Bytes()
	}
	return files, err
}

// greyJPEG describes component c of j alone, with Huffman tables that give 8 bits
// to every symbol that Annex M can call for.
func greyJPEG(j *jpegrecon.JPEG, c int) *jpegrecon.JPEG {
	const largestAC = 12 // bits
	dc := jpegrecon.HuffmanTable{}
	ac := jpegrecon.HuffmanTable{AC: true, Last: true, Symbols: []byte{0x00, 0xF0}}
	for n := range byte(16) {
		dc.Symbols = append(dc.Symbols, n)
		for size := range byte(largestAC) {
			ac.Symbols = append(ac.Symbols, n<<4|(1+size))
		}
	}
	dc.Counts[7], ac.Counts[7] = byte(len(dc.Symbols)), byte(len(ac.Symbols))
	size := j.Samples(c)
	return &jpegrecon.JPEG{
		Width: size.X, Height: size.Y,
		Components: []jpegrecon.Component{{Sampling: image.Pt(1, 1)}},
		Markers:    []byte{jpegrecon.DQT, jpegrecon.SOF1, jpegrecon.DHT, jpegrecon.SOS, jpegrecon.EOI},
		Quant:      []jpegrecon.QuantTable{{Wide: true, Last: true, Values: j.Quant[j.Components[c].Quant].Values}},
		Huffman:    []jpegrecon.HuffmanTable{dc, ac},
		Scans:      []jpegrecon.Scan{{Components: make([]jpegrecon.ScanComponent, 1), End: 63}},
	}
}
