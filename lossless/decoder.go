// Package lossless decodes the samples of one Modular channel.
//
// Each sample is a prediction from its neighbours plus a residual. A context
// tree, which looks at those neighbours too, chooses the predictor and the
// residual's distribution. An entropy stream and a tree come in, and a plane of
// integers goes out. The package does not know about groups, transforms or what
// the channel is for.
package lossless

import (
	"github.com/jxl/jxl/entropy"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/plane"
)

// A Channel is one job for a Decoder.
type Channel struct {
	// Samples receives the result. Nothing outside its rectangle is touched.
	Samples plane.Int
	Tree    *Tree
	Tuning  Tuning
	// Index and Stream are the values of ChannelIndex and StreamIndex.
	Index, Stream int
	// References are earlier channels of the same size, the latest first. There
	// are no more than the tree looks at; missing ones count as zeros.
	References []plane.Int
}

// A Decoder holds one worker's scratch memory.
type Decoder struct {
	Channel
	arena *budget.Arena
	in    *entropy.Decoder

	corrector  corrector
	properties [Properties]int32
}

// NewDecoder returns a decoder whose scratch memory comes from a.
func NewDecoder(a *budget.Arena) *Decoder { return &Decoder{arena: a} }

// Decode decodes a channel that is not empty.
func (d *Decoder) Decode(in *entropy.Decoder, c Channel) error {
	d.Channel, d.in = c, in
	clear(d.properties[firstReference:][:c.Tree.references*propertiesPerReference])
	corrects := c.Tree.corrects()
	if corrects {
		if err := d.corrector.start(d.arena, c.Tuning, c.Samples.Rect.Dx()); err != nil {
			return err
		}
	}
	for y := range c.Samples.Rect.Dy() {
		d.generalRow(y)
		if corrects {
			d.corrector.nextRow()
		}
		if err := in.Err(); err != nil {
			return err
		}
	}
	return nil
}

// resize returns n dirty elements, in the memory of s if they fit.
func resize[T any](a *budget.Arena, s []T, n int) ([]T, error) {
	s, err := budget.Grow(a, s[:0], n)
	if err != nil {
		return nil, err
	}
	return s[:n], nil
}
