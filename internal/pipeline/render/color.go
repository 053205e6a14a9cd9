package render

import (
	"errors"

	"github.com/jxl/jxl/color"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/fault"
)

// Color says what is to become of an image's colours.
type Color struct {
	From, To color.Space // the file's and the caller's
	Display  color.Display
	Inks     bool // the first Black channel is an ink, which is merged into the colours
	Spots    bool // spot colours are to be rendered

	// Viewed says that the result is to look right, even where libjxl's samples don't: colour is
	// converted with its alpha divided out, and grey comes from luma.
	Viewed bool

	Gain *Gain // nil unless a gain map is applied
}

// Converts reports whether samples in the file's space need converting.
func (c Color) Converts() bool { return c.Inks || c.Gain != nil || c.convertsFrom(c.From) }

func (c Color) convertsFrom(from color.Space) bool {
	return !c.To.Holds(from) || c.Display.Nits > 0 && from.IsHDR()
}

// Routes makes the routes of one image when they are first needed, and keeps them
// for its later frames.
//
// Layers are blended in the file's own space. So a frame goes either straight to
// the caller's space, or to the file's and from there, as part of the canvas and
// now without a transform, to the caller's.
type Routes struct {
	color       Color
	image       *headers.Image
	canvasSpace color.Space

	// These are indexed by the frame's colour transform.
	toCanvas, toOutput [3]*route
}

// NewRoutes returns the routes of an image.
func NewRoutes(img *headers.Image, c Color) *Routes {
	return &Routes{color: c, image: img, canvasSpace: c.From}
}

func (rs *Routes) newRoute(t headers.ColorTransform) *route {
	ycbcr := t == headers.YCbCr
	return &route{ycbcr: ycbcr, luma: ycbcr && rs.image.IsGrey() && rs.color.Viewed}
}

func (rs *Routes) canvas(t headers.ColorTransform) (_ *route, err error) {
	if rs.toCanvas[t] != nil {
		return rs.toCanvas[t], nil
	}
	r := rs.newRoute(t)
	if t == headers.XYB {
		r.xyb, err = rs.plainXYB(rs.canvasSpace)
		if errors.Is(err, fault.ErrUnsupported) {
			// The profile only records what the original had. Its faults must not cost the picture.
			rs.canvasSpace = color.SRGB(rs.image.IsGrey())
			r.xyb, err = rs.plainXYB(rs.canvasSpace)
		}
	}
	if err == nil {
		rs.toCanvas[t] = r
	}
	return r, err
}

// plainXYB returns the conversion from XYB without tone mapping.
func (rs *Routes) plainXYB(to color.Space) (*color.XYB, error) {
	return color.NewXYB(rs.image, to, color.Display{IntensityTarget: rs.color.Display.IntensityTarget})
}

func (rs *Routes) output(t headers.ColorTransform) (*route, error) {
	if rs.toOutput[t] == nil {
		r, err := rs.newOutputRoute(t, rs.color.beforeGain())
		if err != nil {
			return nil, err
		}
		r.gain = rs.color.Gain
		rs.toOutput[t] = r
	}
	return rs.toOutput[t], nil
}

func (rs *Routes) newOutputRoute(t headers.ColorTransform, c Color) (_ *route, err error) {
	r := rs.newRoute(t)
	if c.Spots {
		r.spots = rs.image.Extra
	}
	if i := rs.image.Find(headers.Alpha); i >= 0 && rs.image.Extra[i].Premultiplied && c.Viewed {
		r.alpha = colors + i
	}
	black := colors + rs.image.Find(headers.Black)
	if c.Inks && c.From.IsCMYK() {
		r.black = black
	} else if c.Inks {
		r.plainBlack = black
	}
	from := rs.canvasSpace
	switch {
	case t != headers.XYB:
	case c.Spots: // as in libjxl, the inks of such a frame mix in linear light
		from, r.alpha = linearTwin(rs.image.Color), 0
		r.xyb, err = rs.plainXYB(from)
	case r.alpha > 0 && c.convertsFrom(from): // it is the samples of the file's space that were multiplied
		var own *route
		own, err = rs.canvas(t)
		from, r.xyb = rs.canvasSpace, own.xyb
	default:
		r.xyb, err = color.NewXYB(rs.image, c.To, c.Display)
		return r, err
	}
	if err == nil && (c.convertsFrom(from) || t == headers.XYB && c.Spots) {
		r.converter, err = color.NewConverter(from, c.To, c.Display)
	}
	return r, err
}

// linearTwin returns the linear space with the primaries of e, or for a profile with sRGB's.
func linearTwin(e headers.ColorEncoding) color.Space {
	e.HasProfile, e.Transfer, e.Gamma = false, headers.TransferLinear, 0
	if e.Model != headers.ModelGrey {
		e.Model = headers.ModelRGB
	}
	return color.Enumerated(e)
}
