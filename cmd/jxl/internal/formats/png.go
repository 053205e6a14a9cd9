package formats

import (
	"bytes"
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"hash/crc32"
	"io"
	"math"
	"slices"
)

// A PNG is a list of chunks. Package image/png writes neither colour chunks nor
// animation, and needs the whole image, so the chunks are written here.
//
// An animated PNG puts a control chunk before each frame. Frames after the first
// keep their data in fdAT chunks, which are numbered together with those.

const pngSignature = "\x89PNG\r\n\x1a\n"

type pngEncoder struct {
	w   io.Writer
	h   *Header
	err error // the first from w

	data     *deflater
	frame, y int
	sequence uint32 // of the next animation chunk
}

func newPNG(w io.Writer, h *Header) (Encoder, error) {
	e := &pngEncoder{w: w, h: h}
	e.data = newDeflater(h.Size.X*h.Pixel.Size(), h.Pixel.Size(), h.Threads, e.writeData)
	e.write([]byte(pngSignature))
	colorType := byColors[byte](h.Pixel, 0, 2)
	if h.Pixel.Alpha {
		colorType |= 4
	}
	e.chunk("IHDR", words(h.Size.X, h.Size.Y), []byte{byte(h.Pixel.Bits), colorType, 0, 0, 0})
	e.writeSignificantBits()
	e.writeColor(&h.Color)
	if len(h.Exif) > 0 {
		e.chunk("eXIf", h.Exif)
	}
	if len(h.XMP) > 0 {
		e.chunk("iTXt", []byte("XML:com.adobe.xmp\x00\x00\x00\x00\x00"), h.XMP)
	}
	if h.Animated {
		e.chunk("acTL", words(len(h.Delays), h.Loops))
	}
	return e, e.err
}

// writeSignificantBits tells readers how to get back samples that were scaled up to 8 or 16 bits.
func (e *pngEncoder) writeSignificantBits() {
	p, significant := e.h.Pixel, e.h.Significant
	depth := func(bits int) byte { return byte(min(cmp.Or(bits, p.Bits), p.Bits)) }
	depths := bytes.Repeat([]byte{depth(significant.Color)}, p.Colors)
	if p.Alpha {
		depths = append(depths, depth(significant.Alpha))
	}
	if int(slices.Min(depths)) < p.Bits {
		e.chunk("sBIT", depths)
	}
}

func (e *pngEncoder) writeColor(c *Color) {
	const intentOffset, transferPQ = 67, 16
	if c.SRGB {
		e.chunk("sRGB", []byte{c.ICC[intentOffset]})
		return
	}
	if c.CICP != [4]uint8{} && e.h.Pixel.Colors == 3 {
		e.chunk("cICP", c.CICP[:])
		if c.CICP[1] == transferPQ && c.PeakNits < 10000 {
			e.chunk("cLLI", words(int(c.PeakNits*10000), 0))
		}
	}
	if len(c.ICC) > 0 {
		var packed bytes.Buffer
		z := zlib.NewWriter(&packed)
		_, _ = z.Write(c.ICC) // writing to memory cannot fail
		_ = z.Close()
		e.chunk("iCCP", []byte("ICC profile\x00\x00"), packed.Bytes())
	}
}

func (e *pngEncoder) WriteRow(row []byte) error {
	if e.y == 0 && e.h.Animated {
		const keepFrame, replacePixels = 0, 0
		numerator, denominator := shortFraction(e.h.Delays[e.frame])
		delay := binary.BigEndian.AppendUint32(nil, uint32(numerator)<<16|uint32(denominator))
		e.chunk("fcTL", e.nextSequence(), words(e.h.Size.X, e.h.Size.Y, 0, 0), delay, []byte{keepFrame, replacePixels})
	}
	e.y++
	e.data.add(row, e.y == e.h.Size.Y)
	if e.y == e.h.Size.Y {
		e.frame, e.y = e.frame+1, 0
	}
	return e.err
}

func (e *pngEncoder) Close() error {
	e.chunk("IEND")
	return e.err
}

func (e *pngEncoder) writeData(data []byte) {
	if e.frame == 0 {
		e.chunk("IDAT", data)
	} else {
		e.chunk("fdAT", e.nextSequence(), data)
	}
}

func (e *pngEncoder) nextSequence() []byte {
	e.sequence++
	return binary.BigEndian.AppendUint32(nil, e.sequence-1)
}

// shortFraction returns a delay in 16-bit terms: exactly if that can be done, and
// otherwise to a millisecond or as near as fits.
func shortFraction(d Delay) (numerator, denominator uint16) {
	divisor, rest := max(d.Denominator, 1), d.Numerator
	for rest != 0 {
		divisor, rest = rest, divisor%rest
	}
	if n, m := d.Numerator/divisor, d.Denominator/divisor; max(n, m) <= math.MaxUint16 {
		return uint16(n), uint16(m)
	}
	denominator = 1000
	for denominator > 1 && d.Seconds()*float64(denominator) > math.MaxUint16 {
		denominator /= 10
	}
	return uint16(min(math.Round(d.Seconds()*float64(denominator)), math.MaxUint16)), denominator
}

func (e *pngEncoder) chunk(name string, parts ...[]byte) {
	size, sum := 0, crc32.ChecksumIEEE([]byte(name))
	for _, part := range parts {
		size, sum = size+len(part), crc32.Update(sum, crc32.IEEETable, part)
	}
	e.write(append(words(size), name...))
	for _, part := range parts {
		e.write(part)
	}
	e.write(binary.BigEndian.AppendUint32(nil, sum))
}

func (e *pngEncoder) write(data []byte) {
	if e.err == nil {
		_, e.err = e.w.Write(data)
	}
}

func words(values ...int) (data []byte) {
	for _, v := range values {
		data = binary.BigEndian.AppendUint32(data, uint32(v))
	}
	return data
}
