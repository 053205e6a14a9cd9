package jxltest

// The Modular encoder, like the entropy encoder, shares no code with the decoder.

import (
	"image"
	"slices"

	"github.com/jxl/jxl/internal/bitio"
)

// A Channel is a grid of samples, in rows.
type Channel struct {
	Size  image.Point
	Shift image.Point // log2 of the subsampling; -1 in a palette
	Pix   []int32
}

// NewChannel returns a channel whose samples come from a function.
func NewChannel(size image.Point, sample func(x, y int) int32) Channel {
	c := Channel{Size: size}
	for y := range size.Y {
		for x := range size.X {
			c.Pix = append(c.Pix, sample(x, y))
		}
	}
	return c
}

// At returns the sample in column x of row y.
func (c Channel) At(x, y int) int32 { return c.Pix[y*c.Size.X+x] }

// Crop returns a copy of the part of c inside r.
func (c Channel) Crop(r image.Rectangle) Channel {
	r = r.Intersect(image.Rectangle{Max: c.Size})
	part := NewChannel(r.Size(), func(x, y int) int32 { return c.At(r.Min.X+x, r.Min.Y+y) })
	part.Shift = c.Shift
	return part
}

// A Tree is a node of an MA tree: a decision if it has children, and otherwise a leaf. Properties and
// predictors have the format's numbers.
type Tree struct {
	Property       int
	Threshold      int32
	Greater, Other *Tree

	Predictor          int
	Offset, Multiplier int32 // a multiplier of 0 means 1
}

// nodes lists the tree breadth first.
func (t *Tree) nodes() []*Tree {
	nodes := []*Tree{t}
	for i := 0; i < len(nodes); i++ {
		if n := nodes[i]; n.Greater != nil {
			nodes = append(nodes, n.Greater, n.Other)
		}
	}
	return nodes
}

// Leaves lists the leaves in the order of their contexts.
func (t *Tree) Leaves() []*Tree {
	return slices.DeleteFunc(t.nodes(), func(n *Tree) bool { return n.Greater != nil })
}

// Tree writes an MA tree, without the code that follows it.
func (w *Writer) Tree(t *Tree) {
	var tokens []Token
	add := func(context int, value uint32) { tokens = append(tokens, Token{Context: context, Value: value}) }
	for _, n := range t.nodes() {
		if n.Greater != nil {
			add(1, uint32(n.Property+1))
			add(0, Unsigned(n.Threshold))
			continue
		}
		add(1, 0)
		add(2, uint32(n.Predictor))
		add(3, Unsigned(n.Offset))
		add(4, 0)
		add(5, uint32(max(n.Multiplier, 1)-1))
	}
	w.Stream(6, tokens)
}

// A Modular is one Modular stream. Its transform methods change Channels from
// the samples that it stands for to those that are coded.
type Modular struct {
	Channels []Channel
	ID       int
	Tree     *Tree     // by default a single leaf with the gradient predictor
	WPHeader *WPHeader // nil for the default
	Prefix   bool      // prefix codes in place of ANS
	// Copies, if not 0, is the distance at which LZ77 looks for repeats.
	Copies int

	transforms []*Writer
}

func (m *Modular) tree() *Tree {
	if m.Tree == nil {
		m.Tree = &Tree{Predictor: 5}
	}
	return m.Tree
}

// Modular writes a whole stream with a tree of its own.
func (w *Writer) Modular(m *Modular) {
	w.ModularHeader(m, false)
	w.Tree(m.tree())
	w.StreamWith(Coding{Contexts: len(m.Tree.Leaves()), Prefix: m.Prefix}, m.Tokens())
}

// ModularHeader writes all that comes before a stream's tree or samples.
func (w *Writer) ModularHeader(m *Modular, usesGlobalTree bool) {
	w.Bool(usesGlobalTree)
	w.WPHeader(m.WPHeader)
	w.U32(uint32(len(m.transforms)), bitio.Val(0), bitio.Val(1), bitio.Bits(4, 2), bitio.Bits(8, 18))
	for _, t := range m.transforms {
		w.Append(t)
	}
}

// Tokens returns the residuals of all channels. A sample that its leaf's
// multiplier cannot give is changed to one nearby.
func (m *Modular) Tokens() (tokens []Token) {
	contexts := map[*Tree]int{}
	for context, leaf := range m.tree().Leaves() {
		contexts[leaf] = context
	}
	for index, c := range m.Channels {
		p := NewPredictor(c, m.WPHeader)
		references := slices.DeleteFunc(slices.Clone(m.Channels[:index]), func(r Channel) bool {
			return r.Size != c.Size || r.Shift != c.Shift
		})
		for i := range c.Pix {
			x, y := i%c.Size.X, i/c.Size.X
			properties := append([]int64{int64(index), int64(m.ID)}, p.properties(x, y)...)
			for _, r := range slices.Backward(references) {
				properties = append(properties, referenceProperties(r, x, y)...)
			}
			leaf := m.Tree.leaf(properties)
			guess, multiplier := p.Predict(leaf.Predictor, x, y)+leaf.Offset, max(leaf.Multiplier, 1)
			residual := (c.Pix[i] - guess) / multiplier
			c.Pix[i] = guess + residual*multiplier
			p.Learn(x, y)
			tokens = append(tokens, Token{Context: contexts[leaf], Value: Unsigned(residual)})
		}
	}
	return withCopies(tokens, m.Copies)
}

func (t *Tree) leaf(properties []int64) *Tree {
	switch {
	case t.Greater == nil:
		return t
	case t.Property < len(properties) && int32(properties[t.Property]) > t.Threshold,
		t.Property >= len(properties) && t.Threshold < 0:
		return t.Greater.leaf(properties)
	}
	return t.Other.leaf(properties)
}

// withCopies replaces what repeats at a distance by copies, in a stream that has
// a distance multiplier.
func withCopies(tokens []Token, distance int) (shorter []Token) {
	const nearbyOffsets = 120
	for i := 0; i < len(tokens); {
		n := 0
		for distance > 0 && i >= distance && i+n < len(tokens) && tokens[i+n].Value == tokens[i+n-distance].Value {
			n++
		}
		if n < MinCopy {
			shorter, i = append(shorter, tokens[i]), i+1
			continue
		}
		coded := uint32(nearbyOffsets + distance - 1)
		if distance == 1 {
			coded = 1 // the sample to the left
		}
		shorter, i = append(shorter, Token{Context: tokens[i].Context, Length: uint32(n), Distance: coded}), i+n
	}
	return shorter
}
