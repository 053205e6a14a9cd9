package render

import (
	"errors"

	"github.com/jxl/jxl/color"
	"github.com/jxl/jxl/features"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/fault"
)

// Color says what is to become of an image's colours.
type Color struct {
	From, To color.Space // the file's and the caller's
	Display  color.Display
	CMYK     bool // the first Black channel is part of the colour
	Spots    bool // spot colours are to be rendered
}

// Converts reports whether samples in the file's space need converting.
func (c Color) Converts() bool { return c.convertsFrom(c.From) }

func (c Color) convertsFrom(from color.Space) bool {
	return !from.Equal(c.To) || c.Display.Nits > 0 && from.IsHDR()
}

// A route takes a frame's rows to one colour space. Any step may be absent.
type route struct {
	xyb       *color.XYB
	ycbcr     bool
	spots     []headers.ExtraChannel // all extra channels, if any spot colour is to be rendered
	converter *color.Converter
	black     int // the row that the converter takes as black ink, or 0
}

// endsAtTransform reports whether undoing the colour transform is all there is to do.
func (r *route) endsAtTransform() bool { return r.spots == nil && r.converter == nil }

// apply converts rows, the colour channels and then the extra ones, in place.
func (r *route) apply(rows [][]float32) {
	rgb := [colors][]float32(rows)
	if r.xyb != nil {
		r.xyb.Convert(rgb)
	} else if r.ycbcr {
		color.YCbCr(rgb)
	}
	for i := range r.spots {
		if c := &r.spots[i]; c.Type == headers.SpotColor {
			features.ApplySpot(rgb, rows[colors+i], c.Ink)
		}
	}
	if r.converter != nil && r.black > 0 {
		r.converter.Convert(rgb, rows[r.black])
	} else if r.converter != nil {
		r.converter.Convert(rgb, nil)
	}
}

// Routes makes the routes of one image when they are first needed, and keeps them
// for its later frames.
//
// Layers are blended in the file's own space. So a frame goes either straight to
// the caller's space, or to the file's and from there, as part of the canvas and
// now without a transform, to the caller's.
type Routes struct {
	Color
	image       *headers.Image
	canvasSpace color.Space

	// These are indexed by the frame's colour transform.
	toCanvas, toOutput [3]*route
}

// NewRoutes returns the routes of an image.
func NewRoutes(img *headers.Image, c Color) *Routes {
	return &Routes{Color: c, image: img, canvasSpace: c.From}
}

func (rs *Routes) canvas(t headers.ColorTransform) (_ *route, err error) {
	if rs.toCanvas[t] != nil {
		return rs.toCanvas[t], nil
	}
	r := &route{ycbcr: t == headers.YCbCr}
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
	return color.NewXYB(rs.image, to, color.Display{IntensityTarget: rs.Display.IntensityTarget})
}

func (rs *Routes) output(t headers.ColorTransform) (_ *route, err error) {
	if rs.toOutput[t] != nil {
		return rs.toOutput[t], nil
	}
	r := &route{ycbcr: t == headers.YCbCr}
	if rs.Spots {
		r.spots = rs.image.Extra
	}
	if rs.CMYK {
		r.black = colors + rs.image.Find(headers.Black)
	}
	switch {
	case t == headers.XYB && !rs.Spots:
		r.xyb, err = color.NewXYB(rs.image, rs.To, rs.Display)
	case t == headers.XYB:
		// As in libjxl, the inks of such a frame mix in linear light.
		linear := rs.image.Color
		linear.HasProfile, linear.Transfer, linear.Gamma = false, headers.TransferLinear, 0
		if linear.Model != headers.ModelGrey {
			linear.Model = headers.ModelRGB
		}
		if r.xyb, err = rs.plainXYB(color.Enumerated(linear)); err == nil {
			r.converter, err = color.NewConverter(color.Enumerated(linear), rs.To, rs.Display)
		}
	case rs.convertsFrom(rs.canvasSpace):
		r.converter, err = color.NewConverter(rs.canvasSpace, rs.To, rs.Display)
	}
	if err == nil {
		rs.toOutput[t] = r
	}
	return r, err
}
