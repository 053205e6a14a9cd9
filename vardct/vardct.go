// Package vardct decodes the lossy mode of JPEG XL. The sections of a VarDCT
// frame come in, and groups of float samples go out, or the coefficients of the
// JPEG that the frame was made from.
//
// A frame is tiled with varblocks, of one to 32×32 blocks of 8×8 samples. Each
// has its own transform and quantization. The data comes in four kinds of
// section. All need the first, and a group needs all that come before it:
//
//	LF global  quantizer, contexts, chroma from luma   ReadFrame
//	LF group   one sample a block; the varblocks       DecodeLF, DecodeHFMetadata
//	HF global  weights, orders, entropy codes          DecodeHFGlobal
//	group      the other coefficients, in passes       DecodeGroup
//
// Different sections may be decoded at the same time, each by its own Decoder. LF
// groups and HF global decode to immutable values, which a frame is then given, and
// which its forks can share.
//
// The package starts no goroutine. It does not know how Modular streams are
// decoded, where sections lie in the file or what becomes of the samples.
package vardct

import (
	"image"
	"unsafe"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/plane"
)

// Channels are numbered X, Y, B, or Cb, Y, Cr.
const luma = 1

// codedOrder lists the channels in the order in which they are coded.
var codedOrder = [3]int{luma, 0, 2}

// Sizes in blocks, and their logarithms.
const (
	logGroupSide     = 5
	groupSide        = 1 << logGroupSide
	logLFGroupSide   = 8
	logColorTileSide = 3 // a colour tile has one pair of chroma-from-luma factors
)

// Streams decodes a Modular sub-stream into the given channels.
type Streams func(r *bitio.Reader, streamID int, channels []plane.Int) error

// A Frame holds what the groups of one frame share.
type Frame struct {
	header     *headers.Frame
	arena      *budget.Arena
	shift      [3]image.Point // each channel's subsampling
	subsampled bool
	groupGrid  headers.Grid // in blocks
	lfGrid     headers.Grid // in blocks

	quantizer   quantizer
	contexts    blockContexts
	correlation correlation

	lfGroups []LFGroup
	lfFrame  [3]plane.Float // replaces the LF groups' samples, if the header says so

	hf *HFGlobal
}

// An LFGroup is VarDCT's part of an LF group section. Without HF metadata it still
// serves [Frame.LF]. A frame that uses an LF frame has no LF coefficients.
type LFGroup struct {
	LF         *LFCoefficients
	HFMetadata *HFMetadata
}

// ReadFrame reads VarDCT's part of the LF global section.
func ReadFrame(
	r *bitio.Reader, a *budget.Arena, img *headers.Image, fh *headers.Frame, lfScale [3]float32,
) (*Frame, error) {
	f := &Frame{
		header:     fh,
		subsampled: fh.IsSubsampled(),
		groupGrid:  headers.Grid{Area: fh.Blocks(), Shift: logGroupSide},
		lfGrid:     headers.Grid{Area: fh.Blocks(), Shift: logLFGroupSide},
	}
	for c := range f.shift {
		f.shift[c] = fh.ChannelShift(c)
	}
	f.quantizer.read(r, img, fh, lfScale)
	if err := f.contexts.read(r, a); err != nil {
		return nil, err
	}
	f.correlation.read(r)
	if err := r.Err(); err != nil {
		return nil, err
	}
	return f, f.start(a)
}

// Fork returns a frame for another decode, which has only f's LF global section and its
// LF frame. It shares their memory, and takes its own from a. Any number of goroutines
// may fork a frame that none is changing.
func (f *Frame) Fork(a *budget.Arena) (*Frame, error) {
	fork := *f
	return &fork, fork.start(a)
}

func (f *Frame) start(a *budget.Arena) error {
	if err := a.Charge(int64(f.lfGrid.Count()) * int64(unsafe.Sizeof(LFGroup{}))); err != nil {
		return err
	}
	f.arena, f.lfGroups, f.hf = a, make([]LFGroup, f.lfGrid.Count()), nil
	return nil
}

// SetLFGroup supplies an LF group, which f or any fork of the same frame has decoded.
func (f *Frame) SetLFGroup(index int, g LFGroup) { f.lfGroups[index] = g }

// SetHFGlobal supplies the HF global section, which f or any fork of the same frame has
// decoded.
func (f *Frame) SetHFGlobal(hf *HFGlobal) { f.hf = hf }

// lfGroupAt returns the LF group that holds the block at (x, y).
func (f *Frame) lfGroupAt(x, y int) *LFGroup {
	columns := plane.CeilShift(f.lfGrid.Area.Max.X, logLFGroupSide)
	return &f.lfGroups[y>>logLFGroupSide*columns+x>>logLFGroupSide]
}

// malformed blames the file, unless r has already failed or overrun.
func malformed(r *bitio.Reader, what string) error {
	return r.Fail(fault.Malformed("%s", what))
}

// Short names for the choices of U32 fields.
func val(v uint32) bitio.Choice                 { return bitio.Val(v) }
func field(n uint8, offset uint32) bitio.Choice { return bitio.Bits(n, offset) }
