package headers

// A BitDepth says how a channel's integers stand for samples.
type BitDepth struct {
	Bits         int // 1 to 31 for integers, up to 32 for floats
	ExponentBits int // 2 to 8 for floats, 0 for integers
}

// IsFloat reports whether the integers are the bit patterns of floats.
func (d BitDepth) IsFloat() bool { return d.ExponentBits != 0 }

// A ChannelType says what an extra channel holds.
type ChannelType uint8

// The types of extra channel. Values between Thermal and Unknown are reserved.
const (
	Alpha ChannelType = iota
	Depth
	SpotColor
	SelectionMask
	Black
	CFA
	Thermal
	Unknown  ChannelType = 15
	Optional ChannelType = 16
)

// An ExtraChannel describes a channel other than the colour ones.
type ExtraChannel struct {
	Type          ChannelType
	Depth         BitDepth
	Shift         int // log2 of the subsampling that every frame has at least
	Name          string
	Premultiplied bool       // for Alpha
	Ink           [4]float32 // for SpotColor: red, green, blue and solidity
	CFAIndex      int        // for CFA
}

func (r reader) bitDepth() BitDepth {
	if isFloat := r.Bool(); !isFloat {
		d := BitDepth{Bits: r.choose(val(8), val(10), val(12), bits(6, 1))}
		r.check(d.Bits <= 31, "integer samples have more than 31 bits")
		return d
	}
	d := BitDepth{Bits: r.choose(val(32), val(16), val(24), bits(6, 1)), ExponentBits: 1 + r.Int(4)}
	mantissa := d.Bits - d.ExponentBits - 1
	fitsFloat32 := d.ExponentBits >= 2 && d.ExponentBits <= 8 && mantissa >= 2 && mantissa <= 23
	r.check(fitsFloat32, "float samples have an impossible layout")
	return d
}

func (r reader) extraChannel() ExtraChannel {
	if allDefault := r.Bool(); allDefault {
		return ExtraChannel{Type: Alpha, Depth: BitDepth{Bits: 8}}
	}
	c := ExtraChannel{
		Type:  ChannelType(r.Enum()),
		Depth: r.bitDepth(),
		Shift: r.choose(val(0), val(3), val(4), bits(3, 1)),
		Name:  r.name(),
	}
	r.check(c.Type <= Thermal || c.Type == Unknown || c.Type == Optional, "an extra channel has a reserved type")
	r.check(c.Shift <= maxUpsampling, "an extra channel is subsampled by more than 8")
	switch c.Type {
	case Alpha:
		c.Premultiplied = r.Bool()
	case SpotColor:
		r.F16s(c.Ink[:])
	case CFA:
		c.CFAIndex = r.choose(val(1), bits(2, 0), bits(4, 3), bits(8, 19))
	}
	return c
}
