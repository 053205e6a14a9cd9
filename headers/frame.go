package headers

import (
	"image"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/plane"
)

// maxUpsampling is the log2 of the largest upsampling factor.
const maxUpsampling = 3

// A FrameType says what a frame is for.
type FrameType uint8

// The frame types.
const (
	RegularFrame         FrameType = iota
	LFFrame                        // the LF image of a later frame
	ReferenceFrame                 // only a source of patches or a background
	SkipProgressiveFrame           // regular, but not to be shown before it is whole
)

// Flags switch on a frame's optional parts.
type Flags uint64

// The flags.
const (
	Noise           Flags = 1
	Patches         Flags = 2
	Splines         Flags = 16
	UseLFFrame      Flags = 32
	SkipLFSmoothing Flags = 128
)

// A ColorTransform says what a frame's three colour channels hold.
type ColorTransform uint8

// The colour transforms.
const (
	NoTransform ColorTransform = iota
	XYB
	YCbCr // in the order Cb, Y, Cr
)

// A Frame is the header of one frame.
type Frame struct {
	Type      FrameType
	Modular   bool // or else VarDCT
	Flags     Flags
	Transform ColorTransform

	// Sampling is the log2 of each channel's JPEG sampling factors. See also
	// [Frame.ChannelShift].
	Sampling [3]image.Point

	Upsampling      int   // log2 of the factor
	ExtraUpsampling []int // likewise; includes the channel's own shift, and is at least Upsampling
	GroupShift      int   // log2 of a group's side, 7 to 10
	XScale, BScale  int   // exponents that scale the X and B quantization weights; 2 is neutral
	Passes          Passes
	LFLevel         int // 1 to 4 for an LF frame, which is smaller by 8^LFLevel; else 0

	// Origin and Size place the frame, after upsampling, on the image.
	Origin, Size image.Point
	LeavesGaps   bool // some of the image lies outside the frame

	Blending      Blending
	ExtraBlending []Blending
	Duration      uint32 // in ticks
	Timecode      uint32
	Last          bool

	SaveSlot                 int
	SaveBeforeColorTransform bool

	Name        string
	Restoration Restoration
}

// ReadFrame reads a frame header. For the preview frame, img.Size must be the
// preview's size.
func ReadFrame(br *bitio.Reader, img *Image) (*Frame, error) {
	r := reader{br}
	f := DefaultFrame(img)
	if allDefault := r.Bool(); !allDefault {
		r.coding(f, img)
		r.placement(f, img)
		r.composition(f, img)
		f.Name = r.name()
		r.restoration(&f.Restoration, f.Modular)
		r.skipExtensions()
	}
	if err := r.Err(); err != nil {
		return nil, err
	}
	return f, nil
}

// Has reports whether any of the flags is set.
func (f *Frame) Has(flags Flags) bool { return f.Flags&flags != 0 }

// IsLayer reports whether the frame is drawn onto the image.
func (f *Frame) IsLayer() bool { return f.Type == RegularFrame || f.Type == SkipProgressiveFrame }

// IsShown reports whether the image is displayed once this frame is drawn.
func (f *Frame) IsShown() bool { return f.IsLayer() && (f.Last || f.Duration > 0) }

// IsSaved reports whether the frame goes into reference slot SaveSlot.
func (f *Frame) IsSaved() bool {
	return !f.Last && f.Type != LFFrame && (f.Duration == 0 || f.SaveSlot != 0)
}

// Blends reports whether anything of an earlier frame can show in this one.
func (f *Frame) Blends() bool {
	blends := f.LeavesGaps || f.Blending.Mode != BlendReplace
	for _, b := range f.ExtraBlending {
		blends = blends || b.Mode != BlendReplace
	}
	return blends && f.IsLayer()
}

// coding reads the fields that say how the samples are coded.
func (r reader) coding(f *Frame, img *Image) {
	f.Type = FrameType(r.Bits(2))
	f.Modular = r.Bool()
	f.Flags = Flags(r.U64())
	if !img.XYB && r.Bool() {
		f.Transform = YCbCr
	}
	if !f.Has(UseLFFrame) {
		r.sampling(f)
	}
	if f.Modular {
		f.GroupShift = 7 + r.Int(2)
		f.XScale = 2
	} else if img.XYB {
		f.XScale, f.BScale = r.Int(3), r.Int(3)
	}
	if f.Type != ReferenceFrame {
		f.Passes = r.passes()
	}
}

func (r reader) sampling(f *Frame) {
	if f.Transform == YCbCr {
		for c := range f.Sampling {
			f.Sampling[c] = [4]image.Point{{0, 0}, {1, 1}, {1, 0}, {0, 1}}[r.Bits(2)]
		}
	}
	f.Upsampling = r.Int(2)
	for i := range f.ExtraUpsampling {
		f.ExtraUpsampling[i] += r.Int(2)
		r.check(f.ExtraUpsampling[i] >= f.Upsampling, "an extra channel is finer than the colour channels")
		r.check(f.ExtraUpsampling[i] <= maxUpsampling, "an extra channel is upsampled by more than 8")
	}
}

// placement reads the fields that give the frame's size and position.
func (r reader) placement(f *Frame, img *Image) {
	if f.Type == LFFrame {
		f.LFLevel = 1 + r.Int(2)
		f.Size = plane.Shrink(image.Rectangle{Max: f.Size}, plane.Both(3*f.LFLevel)).Max
		return
	}
	if cropped := r.Bool(); !cropped {
		return
	}
	field := func() int { return r.choose(bits(8, 0), bits(11, 256), bits(14, 2304), bits(30, 18688)) }
	if f.IsLayer() {
		f.Origin = image.Pt(signed(field()), signed(field()))
	}
	f.Size = image.Pt(field(), field())
	r.check(f.Size.X > 0 && f.Size.Y > 0, "a frame is empty")
	r.check(f.Size.X <= MaxSide && f.Size.Y <= MaxSide, "a frame's side is over 2^30")
	f.LeavesGaps = !image.Rectangle{Max: img.Size}.In(f.Bounds())
}

// composition reads the fields that say what becomes of the decoded frame.
func (r reader) composition(f *Frame, img *Image) {
	f.Last = false
	if f.IsLayer() {
		f.Blending = r.blending(len(img.Extra), f.LeavesGaps)
		for i := range f.ExtraBlending {
			f.ExtraBlending[i] = r.blending(len(img.Extra), f.LeavesGaps)
		}
		if img.Animation != nil {
			f.Duration = r.U32(val(0), val(1), bits(8, 0), bits(32, 0))
			if img.Animation.HasTimecodes {
				f.Timecode = r.Bits(32)
			}
		}
		f.Last = r.Bool()
	}
	if f.Type != LFFrame && !f.Last {
		f.SaveSlot = r.Int(2)
	}
	switch {
	case f.Type == ReferenceFrame:
		f.SaveBeforeColorTransform = r.Bool()
		r.check(f.SaveBeforeColorTransform || !f.LeavesGaps, "a background frame is smaller than the image")
	case f.IsSaved() && f.Blending.Mode == BlendReplace && !f.LeavesGaps:
		f.SaveBeforeColorTransform = r.Bool()
	}
}
