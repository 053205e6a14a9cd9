// Package lossless decodes the samples of Modular channels.
//
// Each sample is a prediction from its neighbours plus a residual. An MA tree, which looks at those neighbours too,
// chooses the predictor and the residual's distribution. An entropy stream and a tree come in, and a plane of
// integers goes out. The package does not know about groups, transforms or what the channel is for.
//
// There are four ways to the same samples. Read the first to learn the format; the others are for speed:
//
//	general.go  the definition, sample by sample, for any tree and all 32 bits
//	single.go   a tree of one leaf: first a strip of residuals, and then their predictions
//	rows.go     most other trees, which it turns into the look-up tables of sieve.go; wide.go for floats
//	lanes.go    the same for up to eight streams at once, each in a lane of a vector
package lossless

import (
	"github.com/jxl/jxl/entropy"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/plane"
)

// A Channel is what a Decoder is asked for.
type Channel struct {
	// Samples receives the result. Nothing outside its rectangle is touched.
	Samples  plane.Int
	Tree     *Tree
	WPHeader WPHeader
	// Index and Stream are the values of ChannelIndex and StreamIndex.
	Index, Stream int
	// References are earlier channels of the same size, the latest first. There
	// are no more than the tree looks at; missing ones count as zeros.
	References []plane.Int
}

// A Decoder holds the scratch memory for one channel at a time.
type Decoder struct {
	arena   *budget.Arena
	in      *entropy.Decoder
	channel Channel
	needs   needs // at least those of the channel's tree

	weighted   weightedPredictor
	references []reference
	walker     walker
	properties [Properties]int32

	builder sieveBuilder
	fast    rowDecoder
	isFast  bool // the tree has a sieve
}

// NewDecoder returns a decoder whose scratch memory comes from a.
func NewDecoder(a *budget.Arena) *Decoder { return &Decoder{arena: a} }

// Decode decodes a channel that is not empty. It returns the number of sound
// rows: after an error, the others may hold anything.
func (d *Decoder) Decode(in *entropy.Decoder, c Channel) (rows int, err error) {
	if c.Tree.isSimple() {
		return decodeSimple(in, &c.Tree.Nodes[0], c.Samples)
	}
	if err := d.start(in, c, c.Tree.needs); err != nil {
		return 0, err
	}
	return d.decodeRows(0, c.Samples.Rect.Dy())
}

func (d *Decoder) start(in *entropy.Decoder, c Channel, n needs) (err error) {
	d.in, d.channel, d.needs, d.isFast = in, c, n, false
	size := c.Samples.Rect.Size()
	d.walker.start(c.Tree)
	clear(d.properties[firstReference:][:c.Tree.references*propertiesPerReference])
	if err := d.startReferences(); err != nil {
		return err
	}
	if n.weighted() {
		if err := d.weighted.start(d.arena, c.WPHeader, size.X); err != nil {
			return err
		}
	}
	if size.Y == 1 && n.north() {
		return nil
	}
	d.isFast, err = d.builder.build(d)
	if !d.isFast {
		return err
	}
	return d.fast.start(d)
}

// rowsPerCheck is how many rows may pass before a cancellation is noticed.
const rowsPerCheck = 8

// decodeRows returns the first row that is not sound.
func (d *Decoder) decodeRows(from, to int) (y int, err error) {
	for y = from; y < to; y++ {
		d.decodeRow(y)
		err = d.in.Bits().Err()
		if err == nil && (y%rowsPerCheck == 0 || !d.isFast) {
			err = d.arena.Err()
		}
		if work := d.walker.takeWork(); err == nil && work > 0 {
			err = d.arena.Spend(work)
		}
		if err != nil {
			break
		}
	}
	return y, err
}

func (d *Decoder) decodeRow(y int) {
	d.moveReferencesTo(y)
	dst := rowOf(d.channel.Samples, y)
	switch {
	case !d.isFast:
		d.generalRow(y, 0)
	case y == 0 && d.needs.north(): // Nothing is known early in the first row, where N is W.
		d.generalRow(y, 0)
		d.fast.adopt(dst)
	case d.fast.isWide:
		d.fast.decodeWideRow(dst, y)
	default:
		if known, ok := d.fast.decodeRow(dst, y); !ok {
			d.generalRow(y, known)
			d.fast.adopt(dst)
		}
	}
	if d.needs.weighted() {
		d.weighted.nextRow()
	}
}
