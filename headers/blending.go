package headers

// A BlendMode says how a layer's samples combine with those below it.
type BlendMode uint8

// The blend modes.
const (
	BlendReplace BlendMode = iota
	BlendAdd
	BlendOver // alpha compositing
	BlendWeightedAdd
	BlendMultiply
)

// Blending says how one channel, or the three colour channels, are drawn.
type Blending struct {
	Mode   BlendMode
	Alpha  int  // an index into Image.Extra, if there are extra channels
	Clamp  bool // clamp the new alpha, or the new samples for BlendMultiply, to [0, 1]
	Source int  // the reference slot that holds what lies below
}

func (r reader) blending(extraChannels int, leavesGaps bool) Blending {
	b := Blending{Mode: BlendMode(r.U32(val(0), val(1), val(2), bits(2, 3)))}
	r.check(b.Mode <= BlendMultiply, "unknown blend mode")
	usesAlpha := extraChannels > 0 && (b.Mode == BlendOver || b.Mode == BlendWeightedAdd)
	if usesAlpha {
		b.Alpha = r.choose(val(0), val(1), val(2), bits(3, 3))
		r.check(b.Alpha < extraChannels, "a frame blends by a channel that does not exist")
	}
	if usesAlpha || b.Mode == BlendMultiply {
		b.Clamp = r.Bool()
	}
	if b.Mode != BlendReplace || leavesGaps {
		b.Source = r.Int(2)
	}
	return b
}
