package synth

import (
	"image"
	"slices"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/jxltest"
)

// A writer writes header fields in their longest form, never by a default.
type writer struct{ *jxltest.Writer }

var val, bits = bitio.Val, bitio.Bits

func (w writer) int(n uint, v int) { w.Bits(n, uint64(v)) }

func (w writer) choose(v int, a, b, c, d bitio.Choice) { w.U32(uint32(v), a, b, c, d) }

func (w writer) name(name string) {
	w.choose(len(name), val(0), bits(4, 0), bits(5, 16), bits(10, 48))
	for _, b := range []byte(name) {
		w.Bits(8, uint64(b))
	}
}

// extensions writes two that a decoder must skip. libjxl skips those of an image or a
// frame, but loses its place after those of a frame's restoration filter.
func (w writer) extensions() {
	w.U64(1<<2 | 1<<40)
	w.U64(3)
	w.U64(18)
	w.Bits(21, 0x15a5a5)
}

func (w writer) size(size image.Point, a, b, c, d bitio.Choice) {
	w.Bool(false)
	w.choose(size.Y, a, b, c, d)
	w.Bits(3, 0)
	w.choose(size.X, a, b, c, d)
}

func (w writer) imageSize(size image.Point) {
	w.size(size, bits(9, 1), bits(13, 1), bits(18, 1), bits(30, 1))
}

// WriteImage writes the signature and an image header.
func WriteImage(to *jxltest.Writer, img *headers.Image) {
	w := writer{to}
	w.Bits(16, 0x0aff)
	w.imageSize(img.Size)
	w.Bool(false)
	w.extraFields(img)
	w.depth(img.Depth)
	w.Bool(false) // 16-bit buffers may not suffice
	w.choose(len(img.Extra), val(0), val(1), bits(4, 2), bits(12, 1))
	for _, c := range img.Extra {
		w.extraChannel(c)
	}
	w.Bool(img.XYB)
	w.color(img.Color)
	w.toneMapping(img.ToneMapping)
	w.extensions()
	w.transformData(img)
}

func (w writer) toneMapping(t headers.ToneMapping) {
	w.Bool(false)
	w.F16(t.IntensityTarget, t.MinNits)
	w.Bool(t.RelativeToMaxDisplay)
	w.F16(t.LinearBelow)
}

func (w writer) extraFields(img *headers.Image) {
	w.Bool(true)
	w.int(3, img.Orientation-1)
	if w.Bool(img.IntrinsicSize != image.Point{}) {
		w.imageSize(img.IntrinsicSize)
	}
	if w.Bool(img.PreviewSize != image.Point{}) {
		w.size(img.PreviewSize, bits(6, 1), bits(8, 65), bits(10, 321), bits(12, 1345))
	}
	if a := img.Animation; w.Bool(a != nil) {
		w.U32(a.TicksPerSecond.Numerator, val(100), val(1000), bits(10, 1), bits(30, 1))
		w.U32(a.TicksPerSecond.Denominator, val(1), val(1001), bits(8, 1), bits(10, 1))
		w.U32(a.Loops, val(0), bits(3, 0), bits(16, 0), bits(32, 0))
		w.Bool(a.HasTimecodes)
	}
}

func (w writer) transformData(img *headers.Image) {
	w.Bool(false)
	if o := img.Opsin; img.XYB && !w.Bool(o == headers.DefaultImage(img.Size).Opsin) {
		for _, row := range o.InverseMatrix {
			w.F16(row[:]...)
		}
		w.F16(o.Bias[:]...)
		w.F16(o.QuantBias[:]...)
		w.F16(o.QuantBiasNumerator)
	}
	for _, weights := range img.UpsamplingWeights {
		w.Bool(weights != nil)
	}
	w.F16(slices.Concat(img.UpsamplingWeights[:]...)...)
}

func (w writer) depth(d headers.BitDepth) {
	w.Bool(d.IsFloat())
	w.Bits(2, 3)
	w.int(6, d.Bits-1)
	if d.IsFloat() {
		w.int(4, d.ExponentBits-1)
	}
}

func (w writer) extraChannel(c headers.ExtraChannel) {
	w.Bool(false)
	w.Enum(uint32(c.Type))
	w.depth(c.Depth)
	w.choose(c.Shift, val(0), val(3), val(4), bits(3, 1))
	w.name(c.Name)
	switch c.Type {
	case headers.Alpha:
		w.Bool(c.Premultiplied)
	case headers.SpotColor:
		w.F16(c.Ink[:]...)
	case headers.CFA:
		w.choose(c.CFAIndex, val(1), bits(2, 0), bits(4, 3), bits(8, 19))
	}
}

func (w writer) color(e headers.ColorEncoding) {
	w.Bool(false)
	w.Bool(e.HasProfile)
	w.Enum(uint32(e.Model))
	if e.HasProfile {
		return
	}
	if e.Model != headers.ModelXYB {
		w.gamut(e)
		if w.Bool(e.Transfer == headers.TransferGamma) {
			w.Bits(24, uint64(e.Gamma))
		} else {
			w.Enum(uint32(e.Transfer))
		}
	}
	w.Enum(uint32(e.Intent))
}

func (w writer) gamut(e headers.ColorEncoding) {
	w.Enum(uint32(e.WhitePoint))
	if e.WhitePoint == headers.WhiteCustom {
		w.chromaticities(e.White)
	}
	if e.Model == headers.ModelRGB {
		w.Enum(uint32(e.Primaries))
		if e.Primaries == headers.PrimariesCustom {
			w.chromaticities(e.Red, e.Green, e.Blue)
		}
	}
}

func (w writer) chromaticities(points ...headers.Chromaticity) {
	for _, p := range points {
		for _, v := range []int32{p.X, p.Y} {
			w.U32(jxltest.Unsigned(v), bits(19, 0), bits(19, 1<<19), bits(20, 1<<20), bits(21, 1<<21))
		}
	}
}

// WriteFrame writes the header of a frame of one pass. It sets f.LeavesGaps, and clears
// f.Last if the frame is not a layer.
func WriteFrame(to *jxltest.Writer, img *headers.Image, f *headers.Frame) {
	w := writer{to}
	w.Bool(false)
	w.coding(img, f)
	if f.Type == headers.LFFrame {
		w.int(2, f.LFLevel-1)
	} else {
		w.placement(img, f)
	}
	w.composition(img, f)
	w.name(f.Name)
	w.restoration(&f.Restoration, f.Modular)
	w.extensions()
}

func (w writer) placement(img *headers.Image, f *headers.Frame) {
	f.LeavesGaps = !image.Rectangle{Max: img.Size}.In(f.Bounds())
	if !w.Bool(f.Size != img.Size || f.LeavesGaps) {
		return
	}
	field := func(v uint32) { w.U32(v, bits(8, 0), bits(11, 256), bits(14, 2304), bits(30, 18688)) }
	if f.IsLayer() {
		field(jxltest.Unsigned(int32(f.Origin.X)))
		field(jxltest.Unsigned(int32(f.Origin.Y)))
	}
	field(uint32(f.Size.X))
	field(uint32(f.Size.Y))
}

func (w writer) coding(img *headers.Image, f *headers.Frame) {
	w.int(2, int(f.Type))
	w.Bool(f.Modular)
	w.U64(uint64(f.Flags))
	if !img.XYB && w.Bool(f.Transform == headers.YCbCr) && !f.Has(headers.UseLFFrame) {
		for _, s := range f.Sampling {
			w.int(2, slices.Index([]image.Point{{0, 0}, {1, 1}, {1, 0}, {0, 1}}, s))
		}
	}
	if !f.Has(headers.UseLFFrame) {
		w.int(2, f.Upsampling)
		for i, upsampling := range f.ExtraUpsampling {
			w.int(2, upsampling-img.Extra[i].Shift)
		}
	}
	if f.Modular {
		w.int(2, f.GroupShift-7)
	} else if img.XYB {
		w.int(6, f.XScale|f.BScale<<3)
	}
	if f.Type != headers.ReferenceFrame {
		w.Bits(2, 0) // one pass
	}
}

func (w writer) composition(img *headers.Image, f *headers.Frame) {
	f.Last = f.Last && f.IsLayer()
	if f.IsLayer() {
		for _, b := range append([]headers.Blending{f.Blending}, f.ExtraBlending...) {
			w.blending(b, len(img.Extra) > 0, f.LeavesGaps)
		}
		if img.Animation != nil {
			w.U32(f.Duration, val(0), val(1), bits(8, 0), bits(32, 0))
			if img.Animation.HasTimecodes {
				w.Bits(32, uint64(f.Timecode))
			}
		}
		w.Bool(f.Last)
	}
	if f.Type != headers.LFFrame && !f.Last {
		w.int(2, f.SaveSlot)
	}
	if f.Type == headers.ReferenceFrame || f.IsSaved() && f.Blending.Mode == headers.BlendReplace && !f.LeavesGaps {
		w.Bool(f.SaveBeforeColorTransform)
	}
}

func (w writer) blending(b headers.Blending, hasExtra, leavesGaps bool) {
	w.choose(int(b.Mode), val(0), val(1), val(2), bits(2, 3))
	byAlpha := hasExtra && (b.Mode == headers.BlendOver || b.Mode == headers.BlendWeightedAdd)
	if byAlpha {
		w.choose(b.Alpha, val(0), val(1), val(2), bits(3, 3))
	}
	if byAlpha || b.Mode == headers.BlendMultiply {
		w.Bool(b.Clamp)
	}
	if b.Mode != headers.BlendReplace || leavesGaps {
		w.int(2, b.Source)
	}
}

func sigmaScales(p headers.Restoration) [4]float32 {
	return [4]float32{p.QuantScale, p.Pass0SigmaScale, p.Pass2SigmaScale, p.BorderScale}
}

func (w writer) restoration(p *headers.Restoration, modular bool) {
	d := headers.DefaultRestoration()
	w.Bool(false)
	if g := p.GaborishWeights; w.Bool(p.Gaborish) && w.Bool(g != d.GaborishWeights) {
		w.F16(slices.Concat(g[0][:], g[1][:], g[2][:])...)
	}
	w.int(2, p.EPFPasses)
	if p.EPFPasses > 0 {
		if !modular && w.Bool(p.Sharpness != d.Sharpness) {
			w.F16(p.Sharpness[:]...)
		}
		if w.Bool(p.ChannelScale != d.ChannelScale) {
			w.F16(append(p.ChannelScale[:], 0, 0)...)
		}
		if w.Bool(sigmaScales(*p) != sigmaScales(d)) {
			if !modular {
				w.F16(p.QuantScale)
			}
			w.F16(p.Pass0SigmaScale, p.Pass2SigmaScale, p.BorderScale)
		}
		if modular {
			w.F16(p.ModularSigma)
		}
	}
	w.U64(0) // no extensions
}
