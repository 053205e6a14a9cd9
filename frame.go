package jxl

import (
	"image"
	"math"
	"time"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/pipeline/frame"
)

// A Frame is one displayed picture or, with [Options.Layers], one layer.
type Frame struct {
	// Image is nil with [NoSamples] and after [Decoder.NextRows]. The Decoder
	// does not use it again.
	Image image.Image

	// Bounds are those of the pixels. They start at the origin, except that a
	// layer lies where it is drawn, which may be outside the image.
	Bounds image.Rectangle

	Name     string        // of the topmost layer; may be any text
	Duration time.Duration // 0 for a still, a page, and a layer that is not displayed by itself
	Ticks    uint32        // Duration exactly, at [Info.TickRate]; 2^32-1 for a page of a document
	Timecode uint32        // SMPTE, as 0xHHMMSSFF, if [Info.HasTimecodes]
	Blend    BlendMode     // how a layer's colour is drawn; BlendReplace for a merged frame
	Last     bool          // the file has no more frames
	Partial  bool          // the file ends within this frame
}

// pageTicks is the duration that ends a page of a document, which is not played.
const pageTicks = math.MaxUint32

// A BlendMode says how a layer combines with what lies below it.
type BlendMode int

// The blend modes.
const (
	BlendReplace     = BlendMode(headers.BlendReplace)
	BlendAdd         = BlendMode(headers.BlendAdd)
	BlendOver        = BlendMode(headers.BlendOver)        // alpha compositing
	BlendWeightedAdd = BlendMode(headers.BlendWeightedAdd) // add, times alpha
	BlendMultiply    = BlendMode(headers.BlendMultiply)
)

// String returns the constant's name without "Blend".
func (m BlendMode) String() string {
	return nameOf([]string{"Replace", "Add", "Over", "WeightedAdd", "Multiply"}, int(m))
}

func (d *Decoder) describe(shown frame.Shown) *Frame {
	h := shown.Header
	f := &Frame{
		Bounds: shown.Bounds, Partial: shown.Partial,
		Name: h.Name, Ticks: h.Duration, Timecode: h.Timecode, Last: h.Last,
	}
	if d.options.Layers {
		f.Blend = BlendMode(h.Blending.Mode)
	}
	if a := d.header.Animation; a != nil && h.Duration != pageTicks {
		tick := float64(time.Second) * float64(a.TicksPerSecond.Denominator) / float64(a.TicksPerSecond.Numerator)
		f.Duration = time.Duration(min(math.Round(tick*float64(h.Duration)), 1<<62))
	}
	return f
}
