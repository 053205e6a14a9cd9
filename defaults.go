package jxl

import (
	"image"
	"strings"
	"sync/atomic"

	"github.com/jxl/jxl/internal/fault"
)

var programDefaults atomic.Pointer[Options]

// SetDefaults sets the options of [Decode], [DecodeConfig] and [DecodeAll], and so of
// [image.Decode] in code that the caller does not own. The limits also hold for
// [ReconstructJPEG]. It does not affect [NewDecoder] or [Open].
//
// It takes the options of colour, depth and limits. Programs guard themselves with DecodeConfig,
// so it refuses with [ErrOption] those that change the size or the frames: Crop, Downscale,
// AtLeast, Fit, IgnoreOrientation, Layers, AllowPartial and [NoSamples]. After an error the
// defaults are as they were.
//
// It is meant for a program's start, but is safe at any time: a decode keeps the options that it
// began with. Each call replaces all of them.
func SetDefaults(o Options) error {
	if _, err := o.withDefaults(); err != nil {
		return err
	}
	if name := o.reshaping(); name != "" {
		return fault.Option("%s changes an image's size or frames, and cannot be a default; use NewDecoder", name)
	}
	if space, ok := o.ColorSpace.particular(); ok {
		if err := space.CheckTarget(); err != nil {
			return fault.Option("the default colour space is no target: %s", strings.TrimPrefix(err.Error(), "jxl: "))
		}
	}
	if o.Background != nil {
		o.Background = withoutAlpha(o.Background) // the caller may change a colour behind a pointer
	}
	programDefaults.Store(&o)
	return nil
}

// defaults returns the options of the functions that take none.
func defaults() Options {
	if o := programDefaults.Load(); o != nil {
		return *o
	}
	return Options{}
}

// reshaping names an option that changes the size or the frames, if one is set.
func (o *Options) reshaping() string {
	switch {
	case o.Crop != image.Rectangle{}:
		return "Crop"
	case o.Downscale > 1:
		return "Downscale"
	case o.AtLeast != image.Point{}:
		return "AtLeast"
	case o.Fit != image.Point{}:
		return "Fit"
	case o.IgnoreOrientation:
		return "IgnoreOrientation"
	case o.Layers:
		return "Layers"
	case o.AllowPartial:
		return "AllowPartial"
	case o.Samples == NoSamples:
		return "NoSamples"
	}
	return ""
}
