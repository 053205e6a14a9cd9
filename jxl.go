// Package jxl decodes JPEG XL images (ISO/IEC 18181), in pure Go.
//
// Importing it registers the format with package image:
//
//	import _ "github.com/jxl/jxl"
//
// [Decode], [DecodeConfig] and [DecodeAll] work like their namesakes in
// image/gif, and [ReconstructJPEG] gives back a recompressed JPEG byte for byte.
// A [Decoder] does the rest: thumbnails, crops, rows, layers, float samples,
// colour management, metadata, limits and cancellation.
//
// # Image types
//
//	File                      Up to 8 bits   Deeper, or float
//	grey                      *image.Gray    *image.Gray16
//	colour                    *image.RGBA    *image.RGBA64
//	with alpha                *image.NRGBA   *image.NRGBA64
//	with premultiplied alpha  *image.RGBA    *image.RGBA64
//	CMYK                      *image.CMYK    *image.CMYK
//
// CMYK with alpha is converted to sRGB.
//
// # Colour
//
// An [image.Image] carries no profile, so by default colour is exact where the
// file stores samples, and right-looking where it does not. A lossless file or a
// recompressed JPEG gives its stored samples, as image/png does. A file coded in
// XYB, as lossy ones are, is rendered as sRGB, and tone-mapped if it is HDR.
// So is one whose ICC profile is XYB. [Options.ColorSpace] asks for something else,
// and [SetDefaults] does so for [image.Decode].
package jxl

import (
	"context"
	"image"
	"image/color"
	"io"
	"time"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/pipeline/container"
)

func init() {
	for _, signature := range []string{headers.Signature, container.BoxSignature, container.AnnexMSignature} {
		image.RegisterFormat("jxl", signature, Decode, DecodeConfig)
	}
}

// Decode returns the first displayed frame of the image in r, with its layers
// merged, spot colours rendered and orientation applied. It decodes no later
// frame. Its limits are the default ones of [Options], or those of [SetDefaults].
//
// A plain JPEG is handed to image/jpeg, unless its colours are to be converted.
func Decode(r io.Reader) (image.Image, error) {
	d, err := open(context.Background(), r, defaults(), forPixels)
	if err != nil {
		return nil, err
	}
	defer d.release()
	if d.leavesToImageJPEG() {
		return d.decodeJPEG(d.arena)
	}
	frame, err := d.Next()
	if err != nil {
		return nil, err
	}
	return frame.Image, nil
}

// DecodeConfig returns the size and colour model of the image that [Decode]
// would return. It reads only headers.
func DecodeConfig(r io.Reader) (image.Config, error) {
	d, err := open(context.Background(), r, defaults(), forConfig)
	if err != nil {
		return image.Config{}, err
	}
	defer d.release()
	if d.leavesToImageJPEG() {
		return d.jpeg.config, nil
	}
	return d.Config(), nil
}

// leavesToImageJPEG reports whether the result is what image/jpeg makes of the file.
func (d *Decoder) leavesToImageJPEG() bool {
	o := &d.options
	if d.file.Kind != container.PlainJPEG || o.Samples != AutoSamples || o.DisplayNits != 0 || o.GainMap {
		return false
	}
	// DecodeConfig reads no profile. So one may ask for a conversion, as XYB's does, only where
	// the colour model stays the same.
	converts := d.output.color.Converts() && d.jpeg.config.ColorModel == color.RGBAModel
	return o.ColorSpace.request == wantOriginal || o.ColorSpace.request == wantDefault && !converts
}

// An Animation holds all displayed frames of an image. A still has one.
type Animation struct {
	Image  []image.Image   // each frame, whole, as [Decode] gives the first
	Delay  []time.Duration // how long each frame is displayed
	Loops  int             // how many times the frames are played; 0 is for ever
	Config image.Config    // the size and colour model of every frame
}

// DecodeAll returns all displayed frames of the image in r. Together they must
// fit the default memory limit; [Decoder.Frames] holds only one at a time.
func DecodeAll(r io.Reader) (*Animation, error) {
	d, err := open(context.Background(), r, defaults(), forPixels)
	if err != nil {
		return nil, err
	}
	defer d.release()
	d.keepsFrames = true
	all := &Animation{Loops: d.Info().Loops, Config: d.Config()}
	for d.err == nil {
		frames, err := d.nextFew()
		if err != nil {
			return nil, err
		}
		for _, frame := range frames {
			all.Image = append(all.Image, frame.Image)
			all.Delay = append(all.Delay, frame.Duration)
		}
	}
	return all, nil
}
