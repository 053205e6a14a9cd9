package color

import (
	"errors"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/fault"
)

// referenceWhite is the luminance, in nits, that BT.2408 gives to SDR white in an HDR picture.
const referenceWhite = 203

// FromSRGB returns the samples that an sRGB colour has in a space, beside those of an image that
// was converted to it for d. A profile that can't be a target gets the colour's own numbers.
func FromSRGB(colour [3]float32, to Space, d Display) ([3]float32, error) {
	_, _, peak := d.toneMapping(to.effective().encoding.Transfer)
	white := 1.0
	if to.IsHDR() || d.Original.IsHDR() && d.Nits <= 0 {
		white = min(referenceWhite/float64(peak), 1)
	}
	if white == 1 && to.Equal(SRGB(false)) {
		return colour, nil
	}
	linear := SRGB(false)
	linear.encoding.Transfer = headers.TransferLinear
	c, err := NewConverter(linear, to, Display{IntensityTarget: peak})
	if errors.Is(err, fault.ErrUnsupported) && to.encoding.HasProfile {
		return colour, nil
	} else if err != nil {
		return colour, err
	}
	for i, v := range colour {
		colour[i] = float32(white * fromSRGB(float64(v)))
	}
	return c.convertOne(colour), nil
}
