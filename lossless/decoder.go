// Package lossless decodes the samples of one Modular channel.
//
// Each sample is a prediction from its neighbours plus a residual. A context
// tree, which looks at those neighbours too, chooses the predictor and the
// residual's distribution. An entropy stream and a tree come in, and a plane of
// integers goes out. The package does not know about groups, transforms or what
// the channel is for.
package lossless

import (
	"cmp"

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
	references referenceRows
	builder    sieveBuilder
	walker     walker
	sifter     sifter
	sifting    bool // the sifter has not given up on the channel
	properties [Properties]int32
}

// NewDecoder returns a decoder whose scratch memory comes from a.
func NewDecoder(a *budget.Arena) *Decoder { return &Decoder{arena: a} }

// Decode decodes a channel that is not empty. It returns the number of sound
// rows: after an error, the others may hold anything.
func (d *Decoder) Decode(in *entropy.Decoder, c Channel) (rows int, err error) {
	d.Channel, d.in = c, in
	if c.Tree.isSimple() {
		return d.decodeSimple()
	}
	if err := d.startTree(); err != nil {
		return 0, err
	}
	for ; rows < c.Samples.Rect.Dy(); rows++ {
		d.treeRow(rows)
		if err := cmp.Or(in.Err(), d.arena.Err()); err != nil {
			return rows, err
		}
		if work := d.walker.takeWork(); work > 0 {
			if err := d.arena.Spend(work); err != nil {
				return rows, err
			}
		}
	}
	return rows, nil
}

func (d *Decoder) startTree() (err error) {
	size, corrects := d.Samples.Rect.Size(), d.Tree.corrects()
	d.walker.start(d.Tree)
	clear(d.properties[firstReference:][:d.Tree.references*propertiesPerReference])
	if err := d.references.start(d.arena, &d.Channel); err != nil {
		return err
	}
	if corrects {
		if err := d.corrector.start(d.arena, d.Tuning, size.X); err != nil {
			return err
		}
		if d.sifting = false; size.Y == 1 || size.X > maxSummary {
			return nil
		}
	}
	if d.sifting, err = d.builder.build(d.arena, &d.sifter.sieve, &d.Channel, d.in.Code()); !d.sifting {
		return err
	}
	if err := d.sifter.start(d.arena, d.in, d.Tree, size.X); err != nil || !corrects {
		return err
	}
	return d.sifter.correctWith(d.arena, &d.corrector)
}

func (d *Decoder) treeRow(y int) {
	d.references.moveTo(d.References, y)
	dst, corrects := rowsAt(d.Samples, y).current, d.Tree.corrects()
	switch {
	case !d.sifting:
		d.generalRow(y, 0)
	case y == 0 && corrects: // There is no row to summarize: N is W.
		d.generalRow(y, 0)
		d.sifting = d.sifter.adopt(dst)
	default:
		var known int
		if known, d.sifting = d.sifter.decodeRow(dst, y, d.references); !d.sifting {
			d.generalRow(y, known)
		}
	}
	if corrects {
		d.corrector.nextRow()
	}
}

// resize returns n dirty elements, in the memory of s if they fit. A vector
// kernel may run on into the spare ones after them.
func resize[T any](a *budget.Arena, s []T, n int) ([]T, error) {
	s, err := budget.Grow(a, s[:0], n+plane.Slack)
	if err != nil {
		return nil, err
	}
	return s[:n], nil
}

// allocateOnce makes *p point to a dirty T, unless it already does.
func allocateOnce[T any](a *budget.Arena, p **T) error {
	if *p != nil {
		return nil
	}
	one, err := budget.Dirty[T](a, 1)
	if err == nil {
		*p = &one[0]
	}
	return err
}
