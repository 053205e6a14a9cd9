package gainmap

// The metadata of ISO 21496-1 is two version numbers, a byte of flags, and then
// fractions: the two headrooms, and five for each channel.

import "github.com/jxl/jxl/internal/fault"

// isoVersionsSize is the size of the version numbers. They are all that the base
// image of a JPEG has, to say that a map follows.
const isoVersionsSize = 4

const (
	flagThreeChannels = 1 << 7
	flagInBaseSpace   = 1 << 6

	// These are from drafts of the standard. libultrahdr still writes the first.
	flagOneDenominator = 1 << 3
	flagBaseIsHDR      = 1 << 2
)

func parseISO(data []byte) (m Metadata, err error) {
	f := fields{rest: data}
	if needed := f.number(2); needed != 0 {
		return m, fault.Unsupported("metadata of version %d; only 0 is known", needed)
	}
	f.number(2) // the writer's version; a later one may add fields at the end
	flags := f.number(1)

	denominator := func() float64 { return float64(f.number(4)) }
	if flags&flagOneDenominator != 0 {
		common := denominator()
		denominator = func() float64 { return common }
	}
	// A denominator of 0 gives an infinity or NaN, which check refuses.
	unsigned := func() float64 { return float64(f.number(4)) / denominator() }
	signed := func() float64 { return float64(int32(f.number(4))) / denominator() }
	channel := func() Channel {
		return Channel{Min: signed(), Max: signed(), Gamma: unsigned(), BaseOffset: signed(), AlternateOffset: signed()}
	}

	m.InBaseSpace = flags&flagInBaseSpace != 0
	m.BaseHeadroom, m.AlternateHeadroom = unsigned(), unsigned()
	if flags&flagBaseIsHDR != 0 && m.BaseHeadroom < m.AlternateHeadroom {
		m.BaseHeadroom, m.AlternateHeadroom = m.AlternateHeadroom, m.BaseHeadroom
	}
	first := channel()
	m.Channels = [3]Channel{first, first, first}
	if flags&flagThreeChannels != 0 {
		m.Channels[1], m.Channels[2] = channel(), channel()
	}
	if f.short {
		return m, fault.Malformed("metadata that ends after %d bytes", len(data))
	}
	return m, m.check()
}
