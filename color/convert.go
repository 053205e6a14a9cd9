package color

// A conversion is planned once, as a list of steps, and then run on each row. The
// steps come from its two ends, which lead to and from linear light, and from what
// lies between them: another gamut, another peak luminance, another black.

import (
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/fault"
)

// Display says how bright an image is, and how bright it may be shown.
type Display struct {
	Original        Space   // the image's own; only PQ and HLG images are tone-mapped
	IntensityTarget float32 // the image's luminance at a light of 1, in nits
	Nits            float32 // the display's peak; 0 for no tone mapping

	// RollsOffHLG treats HLG like PQ: as the light of a display with the image's own peak. That
	// suits an SDR picture, in which BT.2100's own adaptation leaves white at a quarter of the peak.
	RollsOffHLG bool
}

// A step changes rows in place.
type step func(rows [3][]float32)

type steps []step

func (s steps) run(rows [3][]float32) {
	for _, step := range s {
		step(rows)
	}
}

// An end is one side of a conversion: the steps between a space's samples and
// linear light, in the direction needed, and what that light is like.
type end struct {
	gamut  gamut
	black  float32 // the light of the darkest colour
	steps  steps
	lookup *lookup // comes before the steps, if a source is described by a LUT

	endsInSRGB bool // the last step of a target is the sRGB curve
}

// addCurve adds a step that treats all channels alike, unless f is nil.
func (e *end) addCurve(f rowFunc) {
	if f != nil {
		e.addCurves([3]rowFunc{f, f, f})
	}
}

func (e *end) addCurves(curves [3]rowFunc) {
	grey := e.gamut.grey
	e.steps = append(e.steps, func(rows [3][]float32) {
		for c, row := range rows {
			if grey && c > 0 {
				copy(row, rows[0])
			} else {
				curves[c](row)
			}
		}
	})
}

func (e *end) addGain(g *gain) {
	if g != nil {
		e.steps = append(e.steps, g.step(e.gamut))
	}
}

// source returns the end that turns samples of s into light.
func (s Space) source(d Display, intent headers.Intent) (end, error) {
	e := s.encoding
	switch {
	case s.isXYB():
		return scaledXYBSource(), nil
	case e.HasProfile:
		return profileSource(s, intent)
	}
	g, err := gamutOf(e)
	src := end{gamut: g}
	src.addCurve(decoderOf(e, d.IntensityTarget))
	if e.Transfer == headers.TransferHLG {
		src.addGain(power(hlgGamma(d.IntensityTarget)))
	}
	return src, err
}

// target returns the end that turns light, in which 1 is peak nits, into samples of s.
func (s Space) target(peak float32) (end, error) {
	e := s.encoding
	switch {
	case e.HasProfile:
		return profileTarget(s)
	case e.Model == headers.ModelXYB:
		return end{}, fault.Unsupported("XYB output from an image that is not coded in XYB")
	}
	g, err := gamutOf(e)
	dst := end{gamut: g, endsInSRGB: e.Transfer == headers.TransferSRGB}
	if e.Transfer == headers.TransferHLG {
		dst.addGain(power(1 / hlgGamma(peak)))
	}
	dst.addCurve(encoderOf(e, peak))
	return dst, err
}

// toneMapping returns the gain, or nil, that fits the image to d on its way to the
// given curve, whether that can leave the gamut, and the nits of a light of 1 after it.
func (d Display) toneMapping(to headers.Transfer) (g *gain, leavesGamut bool, peak float32) {
	from := d.Original.effective().encoding.Transfer
	if from == headers.TransferHLG && d.RollsOffHLG {
		from = headers.TransferPQ
	}
	switch {
	case d.Nits <= 0 || d.Nits == d.IntensityTarget:
	case from == headers.TransferPQ && d.Nits < d.IntensityTarget:
		return rollOff(float64(d.IntensityTarget), float64(d.Nits)), true, d.Nits
	case to == headers.TransferHLG:
		return nil, false, d.Nits
	case from == headers.TransferHLG:
		g = power(hlgGamma(d.Nits) / hlgGamma(d.IntensityTarget))
		return g, g != nil && d.Nits < d.IntensityTarget, d.Nits
	}
	return nil, false, d.IntensityTarget
}

// finish plans all that follows the matrix, for light with the given black.
func finish(black float32, to Space, d Display) (end, error) {
	mapping, leavesGamut, peak := d.toneMapping(to.encoding.Transfer)
	dst, err := to.target(peak)
	if err != nil {
		return end{}, err
	}
	middle := end{gamut: dst.gamut}
	middle.addGain(mapping)
	if leavesGamut {
		middle.steps = append(middle.steps, fitInto(dst.gamut))
	}
	if black != dst.black {
		middle.addCurve(moveBlack(black, dst.black))
	}
	dst.steps = append(middle.steps, dst.steps...)
	return dst, nil
}

// moveBlack is black point compensation: it stretches light so that one device's
// black becomes another's, and white stays.
func moveBlack(from, to float32) rowFunc {
	scale := (1 - to) / (1 - from)
	return func(row []float32) {
		for x, v := range row {
			row[x] = (v-from)*scale + to
		}
	}
}

// A Converter turns the samples of one space into those of another. It is safe for
// concurrent use.
type Converter struct {
	lookup     *lookup
	steps      steps
	endsInSRGB bool // the last step is the sRGB curve
}

// NewConverter plans a conversion. The source may be any space, and the target any
// but CMYK and XYB. A profile that can't be applied gives an error that says why.
func NewConverter(from, to Space, d Display) (*Converter, error) {
	from, to = from.effective(), to.effective()
	if from.encoding.Transfer == headers.TransferHLG && to.encoding.Transfer == headers.TransferHLG {
		d.Nits = 0 // the same samples suit every display
	}
	if from.Equal(to) && (d.Nits <= 0 || !d.Original.IsHDR()) {
		return &Converter{}, nil
	}
	src, err := from.source(d, to.intent())
	if err != nil {
		return nil, err
	}
	dst, err := finish(src.black, to, d)
	if err != nil {
		return nil, err
	}
	if m, needed := src.gamut.into(dst.gamut); needed {
		src.steps = append(src.steps, m.mix)
	}
	return &Converter{src.lookup, append(src.steps, dst.steps...), dst.endsInSRGB}, nil
}

// Convert converts rows in place, without clamping them. For CMYK, the rows are the
// first three inks and black is the fourth, each with 0 for full ink, as JPEG XL
// stores them; a nil black has no ink. It is left as it is.
func (c *Converter) Convert(rows [3][]float32, black []float32) {
	if c.lookup != nil {
		c.lookup.toLight(rows, black)
	}
	c.steps.run(rows)
}

func (c *Converter) convertOne(colour vector) vector {
	var room [3][lanes]float32
	room[0][0], room[1][0], room[2][0] = colour[0], colour[1], colour[2]
	c.Convert([3][]float32{room[0][:1], room[1][:1], room[2][:1]}, nil)
	return vector{room[0][0], room[1][0], room[2][0]}
}

// CheckTarget returns why colours can't be converted into s, or nil if those of XYB can.
func (s Space) CheckTarget() error {
	s = s.effective()
	if !s.encoding.HasProfile {
		return nil
	}
	_, err := profileTarget(s)
	return err
}
