package features

import (
	"math"

	"github.com/jxl/jxl/headers"
)

// Patches and layers are blended alike. The file gives one mode for the colour
// channels and one for each extra channel, and what a mode does depends on the
// channel that it is given for: an alpha channel is not weighted by itself, and
// without one there is nothing to weight by. All of that is settled once, by
// turning modes into rules. Drawing then only follows the rules.

// A mode is a patch's blend mode, as coded. Those of frames are among them.
type mode uint8

const (
	modeNone mode = iota
	modeReplace
	modeAdd
	modeMultiply
	modeOverAbove
	modeOverBelow
	modeWeightedAddAbove
	modeWeightedAddBelow
	modeCount
)

func (m mode) usesAlpha() bool { return m >= modeOverAbove }

// An operation combines a bottom sample b with a top sample t. Their alphas are
// ba and ta.
type operation uint8

const (
	keepBottom        operation = iota // b
	add                                // b + t
	multiply                           // b·t
	unite                              // 1 - (1-b)(1-t), for alpha itself
	weightedAdd                        // b + t·ta
	overPremultiplied                  // b(1-ta) + t
	over                               // (b·ba(1-ta) + t·ta) / unite(ba, ta)
)

// A rule says how to blend one extra channel, or all colour channels.
type rule struct {
	op      operation
	swapped bool  // the new samples are the bottom ones
	clamp   bool  // clamp ta to [0, 1], or t where that takes its place
	alpha   uint8 // the extra channel that holds ba and ta
}

func (r rule) readsAlpha() bool { return r.op >= weightedAdd }

func (r rule) changesNothing() bool { return r.op == keepBottom && !r.swapped }

// forColor stands for the colour channels in place of an extra channel's index.
const forColor = -1

// newRule returns what a mode does to a channel. If the image has extra
// channels, alpha is the index of one.
func newRule(img *headers.Image, channel int, m mode, alpha int, clamp bool) rule {
	if m.usesAlpha() && channel == forColor && img.Find(headers.Alpha) < 0 {
		if m >= modeWeightedAddAbove {
			m = modeAdd
		} else {
			m = modeReplace
		}
	}
	r := rule{
		swapped: m == modeReplace || m == modeOverBelow || m == modeWeightedAddBelow,
		clamp:   clamp,
		alpha:   uint8(alpha),
	}
	switch m {
	case modeAdd:
		r.op = add
	case modeMultiply:
		r.op = multiply
	case modeOverAbove, modeOverBelow:
		switch {
		case channel == alpha:
			r.op = unite
		case img.Extra[alpha].Premultiplied:
			r.op = overPremultiplied
		default:
			r.op = over
		}
	case modeWeightedAddAbove, modeWeightedAddBelow:
		if channel != alpha {
			r.op = weightedAdd
		}
	}
	return r
}

// rules holds the rule for colour, then one for each extra channel.
type rules []rule

// settleAlpha applies the last special case: compositing the colour channels also
// composites their alpha channel, whatever that channel's own mode is.
func (rs rules) settleAlpha() {
	if r := rs[0]; r.op == over || r.op == overPremultiplied {
		r.op = unite
		rs[1+int(r.alpha)] = r
	}
}

// of returns the rule for a row, counting three for colour.
func (rs rules) of(row int) rule { return rs[max(row-2, 0)] }

// apply blends one channel. The alphas are needed only if the rule reads them.
// Dst may be any of the other rows.
func (r rule) apply(dst, bottom, top, bottomAlpha, topAlpha []float32) {
	if r.swapped {
		bottom, top, bottomAlpha, topAlpha = top, bottom, topAlpha, bottomAlpha
	}
	bottom, top = bottom[:len(dst)], top[:len(dst)]
	switch r.op {
	case keepBottom:
		copy(dst, bottom)
	case add:
		for x := range dst {
			dst[x] = bottom[x] + top[x]
		}
	case multiply:
		for x := range dst {
			dst[x] = bottom[x] * r.weight(top[x])
		}
	case unite:
		for x := range dst {
			dst[x] = 1 - (1-r.weight(top[x]))*(1-bottom[x])
		}
	case weightedAdd:
		for x, ta := range topAlpha[:len(dst)] {
			dst[x] = bottom[x] + top[x]*r.weight(ta)
		}
	case overPremultiplied:
		for x, ta := range topAlpha[:len(dst)] {
			dst[x] = top[x] + bottom[x]*(1-r.weight(ta))
		}
	case over:
		low, high := float32(math.Inf(-1)), float32(math.Inf(1))
		if r.clamp {
			low, high = 0, 1
		}
		n := len(dst) &^ (lanes - 1) // the kernel rounds as its twin, which can do the rest
		compositeRow(dst[:n], bottom, top, bottomAlpha[:n], topAlpha[:n], low, high)
		compositeRowGo(dst[n:], bottom[n:], top[n:], bottomAlpha[n:], topAlpha[n:], low, high)
	}
}

func (r rule) weight(v float32) float32 {
	switch {
	case r.clamp && v < 0:
		return 0
	case r.clamp && v > 1:
		return 1
	}
	return v
}

// compositeRowGo lays top over bottom, for alpha that is not premultiplied. The top
// alpha is clamped to [low, high]. Conversions keep the compiler from fusing steps.
func compositeRowGo(dst, bottom, top, bottomAlpha, topAlpha []float32, low, high float32) {
	bottom, top, bottomAlpha = bottom[:len(dst)], top[:len(dst)], bottomAlpha[:len(dst)]
	for x, ta := range topAlpha[:len(dst)] {
		if ta < low {
			ta = low
		} else if ta > high {
			ta = high
		}
		ba, result := bottomAlpha[x], float32(0)
		if alpha := 1 - float32((1-ta)*(1-ba)); alpha > 0 {
			result = (float32(top[x]*ta) + float32(bottom[x]*ba*(1-ta))) * (1 / alpha)
		}
		dst[x] = result
	}
}
