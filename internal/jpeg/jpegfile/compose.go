package jpegfile

// A subsampled component is stretched linearly between the centres of its samples
// (M.6.4). What the components mean is not in the JPEG standard, but in the JFIF
// and Adobe segments and, failing those, in their identifiers.

import (
	"image"
	"image/color"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/jpegrecon"
)

// compose makes an image of j's components, in the type that [Config] promises.
func compose(a *budget.Arena, j *jpegrecon.JPEG, components []*image.Gray) (image.Image, error) {
	depth := 4
	if len(components) < 3 {
		depth, components = 1, components[:1]
	}
	const perColumn = 4 * 32 // for a stretcher of each component
	if err := a.Charge(int64(j.Width) * (int64(depth)*int64(j.Height) + perColumn)); err != nil {
		return nil, err
	}
	stride := depth * j.Width
	m := image.Gray{Pix: make([]byte, stride*j.Height), Stride: stride, Rect: image.Rect(0, 0, j.Width, j.Height)}
	stretchers := make([]stretcher, len(components))
	for c := range stretchers {
		stretchers[c] = newStretcher(components[c], j.Components[c].Sampling, j.MaxSampling(), j.Width)
	}
	convert := chooseConversion(j)
	for y := range j.Height {
		row := m.Pix[y*m.Stride:][:m.Stride]
		for c := range stretchers {
			stretchers[c].writeRow(row[c:], depth, y)
		}
		convert(row)
		if err := a.Err(); err != nil {
			return nil, err
		}
	}
	switch len(components) {
	case 3:
		return (*image.RGBA)(&m), nil
	case 4:
		return (*image.CMYK)(&m), nil
	}
	return &m, nil
}

// A tap places a pixel between two samples.
type tap struct {
	before, after int
	weight        uint32 // of after, in 256ths
}

// newTap places pixel i among n samples, of which there are some to so many pixels.
func newTap(i, n, samples, pixels int) tap {
	position := max(0, (2*i+1)*128*samples/pixels-128)
	return tap{min(position>>8, n-1), min(position>>8+1, n-1), uint32(position & 255)}
}

func (t tap) mix(before, after uint32) uint32 { return before*(256-t.weight) + after*t.weight }

// A stretcher gives the rows of one component at full size.
type stretcher struct {
	samples       *image.Gray
	sampling, mcu image.Point
	columns       []tap    // nil if it has full size already
	mixed         []uint16 // a row between two of its own, in 256ths
}

func newStretcher(m *image.Gray, sampling, mcu image.Point, width int) stretcher {
	s := stretcher{samples: m, sampling: sampling, mcu: mcu}
	if sampling != mcu {
		s.columns, s.mixed = make([]tap, width), make([]uint16, m.Rect.Dx())
		for x := range s.columns {
			s.columns[x] = newTap(x, m.Rect.Dx(), sampling.X, mcu.X)
		}
	}
	return s
}

// writeRow writes row y to every step'th byte of dst.
func (s *stretcher) writeRow(dst []byte, step, y int) {
	m := s.samples
	rows := newTap(y, m.Rect.Dy(), s.sampling.Y, s.mcu.Y)
	above, below := m.Pix[rows.before*m.Stride:][:m.Rect.Dx()], m.Pix[rows.after*m.Stride:]
	if s.columns == nil {
		for x, v := range above {
			dst[x*step] = v
		}
		return
	}
	for x, v := range above {
		s.mixed[x] = uint16(rows.mix(uint32(v), uint32(below[x])))
	}
	for x, t := range s.columns {
		dst[x*step] = uint8((t.mix(uint32(s.mixed[t.before]), uint32(s.mixed[t.after])) + 1<<15) >> 16)
	}
}

// chooseConversion returns what turns a row of interleaved components into pixels.
func chooseConversion(j *jpegrecon.JPEG) func(row []byte) {
	const transformOffset = 6
	hasAdobe, transformed := false, false
	for _, adobe := range j.Tagged(14, "Adobe") {
		if len(adobe) > transformOffset {
			hasAdobe, transformed = true, adobe[transformOffset] != 0
		}
	}
	ids := ""
	for _, c := range j.Components {
		ids += string(rune(c.ID))
	}
	isRGB := j.Tagged(0, "JFIF\x00") == nil && (hasAdobe && !transformed || ids == jpegrecon.RGBIDs)
	// Adobe stores inks inverted. With its transform, what would be red is cyan.
	switch n := len(j.Components); {
	case n == 3 && isRGB:
		return func(row []byte) { eachPixel(row, func(p *[4]byte) { p[3] = 0xFF }) }
	case n == 3:
		return func(row []byte) { eachPixel(row, func(p *[4]byte) { fromYCbCr(p, 0xFF) }) }
	case n == 4 && transformed:
		return func(row []byte) { eachPixel(row, func(p *[4]byte) { fromYCbCr(p, ^p[3]) }) }
	case n == 4 && hasAdobe:
		return func(row []byte) { eachPixel(row, func(p *[4]byte) { *p = [4]byte{^p[0], ^p[1], ^p[2], ^p[3]} }) }
	}
	return func([]byte) {}
}

func eachPixel(row []byte, f func(*[4]byte)) {
	for ; len(row) >= 4; row = row[4:] {
		f((*[4]byte)(row))
	}
}

func fromYCbCr(p *[4]byte, fourth byte) {
	p[0], p[1], p[2] = color.YCbCrToRGB(p[0], p[1], p[2])
	p[3] = fourth
}
