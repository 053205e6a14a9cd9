// Package frame walks a codestream's frames, and decodes each with a crew of
// workers.
//
// The codestream's bytes come in, and tiles of samples go out to package render.
// This package decides what is decoded and when: which sections a view needs, which
// shortcut a downscale allows, what to do about missing ones, and where a finished
// frame is kept. The stage packages do the decoding. It knows nothing of package
// image's types, except to take a decoded JPEG.
//
// A [Sequence] walks the frames, and makes a record of each (record.go). What becomes
// of a frame is decided in compose.go, and a decoder does the work (decoder.go).
package frame

import (
	"github.com/jxl/jxl/color"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/pipeline/container"
)

// ReadHeaders reads what comes before the frames: the image header, and the ICC
// profile if there is one. If wantsProfile declines it, the space returned is a
// stand-in and no frame can be read.
func ReadHeaders(
	a *budget.Arena, file *container.File, wantsProfile func(*headers.Image) bool,
) (img *headers.Image, space color.Space, err error) {
	err = file.Parse(a, 128, func(r *bitio.Reader, a *budget.Arena) (err error) {
		if img, err = headers.ReadImage(r); err != nil {
			return err
		}
		switch {
		case !img.Color.HasProfile:
			space = color.Enumerated(img.Color)
		case !wantsProfile(img):
			space = color.SRGB(img.IsGrey())
			return nil
		default:
			if space, err = readProfile(r, a); err != nil {
				return err
			}
		}
		r.Align()
		return r.Err()
	})
	return img, space, err
}

func readProfile(r *bitio.Reader, a *budget.Arena) (color.Space, error) {
	profile, err := color.ReadProfile(r, a)
	return color.FromProfile(profile), err
}
