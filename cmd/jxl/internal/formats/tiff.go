package formats

import (
	"encoding/binary"
	"io"
	"maps"
	"slices"

	"github.com/jxl/jxl/cmd/jxl/internal/metadata"
)

// Package golang.org/x/image/tiff gives all colour images alpha, cuts sides to 16 bits, and writes
// neither pages nor metadata. So TIFF is written here. It is not compressed, which makes every
// offset known in advance and lets rows pass straight through:
//
//	header and Exif | directory of page 0, its long values | rows | directory of page 1 ...
//
// Exif is itself a TIFF file. With it at the start, and in its byte order, all its offsets hold,
// and the first page's directory can take over its entries.

// The tags of TIFF 6.0 that are written, and those of XMP and ICC.
const (
	subfileTypeTag, widthTag, lengthTag, bitsTag, compressionTag = 254, 256, 257, 258, 259
	photometricTag, stripOffsetsTag, samplesTag, rowsPerStripTag = 262, 273, 277, 278
	stripSizesTag, xResolutionTag, yResolutionTag, planarTag     = 279, 282, 283, 284
	resolutionUnitTag, pageNumberTag, extraSamplesTag            = 296, 297, 338
	xmpTag, profileTag                                           = 700, 34675
)

// The types of values.
const byteType, shortType, longType, rationalType, undefinedType = 1, 3, 4, 5, 7

// stripSize is about how many bytes a reader must load at once.
const stripSize = 64 << 10

type tiffEncoder struct {
	w         io.Writer
	h         *Header
	order     metadata.ByteOrder
	inherited map[uint16][]byte // entries of the Exif
	written   int64
	page, y   int
	swapped   []byte
}

func newTIFF(w io.Writer, h *Header) (Encoder, error) {
	exif, ok := metadata.ForTIFF(h.Exif)
	if !ok {
		exif = metadata.TIFFStart{Data: []byte("II*\x00\x00\x00\x00\x00"), Order: binary.LittleEndian}
	}
	e := &tiffEncoder{w: w, h: h, order: exif.Order, inherited: exif.Entries}
	start := padToWord(exif.Data)
	e.order.PutUint32(start[4:], uint32(len(start)))
	return e, e.write(start)
}

// tiffSize returns a little more than the size of the file.
func tiffSize(h *Header) int64 {
	const perStrip, perPage = 8, 512
	page := int64(h.Size.Y)*h.rowSize() + int64(len(h.Color.ICC)) + perPage
	page += perStrip * (1 + int64(h.Size.Y/rowsPerStrip(h)))
	return min(page, 1<<32)*int64(len(h.Delays)) + int64(len(h.Exif)+len(h.XMP))
}

func rowsPerStrip(h *Header) int { return int(min(max(stripSize/h.rowSize(), 1), int64(h.Size.Y))) }

func (e *tiffEncoder) WriteRow(row []byte) error {
	if e.y == 0 {
		if err := e.startPage(); err != nil {
			return err
		}
	}
	e.y++
	if e.y == e.h.Size.Y {
		e.page, e.y = e.page+1, 0
	}
	if e.h.Pixel.Bits > 8 && e.order == binary.LittleEndian {
		e.swapped = slices.Grow(e.swapped[:0], len(row))[:len(row)]
		for i := 0; i+1 < len(row); i += 2 {
			e.swapped[i], e.swapped[i+1] = row[i+1], row[i]
		}
		row = e.swapped
	}
	return e.write(row)
}

func (e *tiffEncoder) startPage() error {
	if err := e.write(make([]byte, e.written%2)); err != nil {
		return err
	}
	size := len(e.directory(0)) // which does not depend on where the rows start
	return e.write(e.directory(e.written + int64(size)))
}

func (*tiffEncoder) Close() error { return nil }

func (e *tiffEncoder) write(data []byte) error {
	n, err := e.w.Write(data)
	e.written += int64(n)
	return err
}

// A tiffField is the value of a tag.
type tiffField struct {
	kind  uint16
	count int
	data  []byte
}

func (e *tiffEncoder) shorts(values ...int) tiffField {
	f := tiffField{kind: shortType, count: len(values)}
	for _, v := range values {
		f.data = e.order.AppendUint16(f.data, uint16(v))
	}
	return f
}

func (e *tiffEncoder) longs(values ...int64) tiffField {
	f := tiffField{kind: longType, count: len(values)}
	for _, v := range values {
		f.data = e.order.AppendUint32(f.data, uint32(v))
	}
	return f
}

// fields describes the next page, whose rows start at the given offset.
func (e *tiffEncoder) fields(rowsStart int64) map[uint16]tiffField {
	const none, blackIsZero, rgb, interleaved, inch, unassociatedAlpha, onePage = 1, 1, 2, 1, 2, 2, 2
	h, rows := e.h, rowsPerStrip(e.h)
	var offsets, sizes []int64
	for y := 0; y < h.Size.Y; y += rows {
		offsets = append(offsets, rowsStart+int64(y)*h.rowSize())
		sizes = append(sizes, int64(min(rows, h.Size.Y-y))*h.rowSize())
	}
	usualResolution := tiffField{rationalType, 1, e.longs(72, 1).data}
	fields := map[uint16]tiffField{
		widthTag: e.longs(int64(h.Size.X)), lengthTag: e.longs(int64(h.Size.Y)),
		samplesTag:     e.shorts(h.Pixel.Channels()),
		bitsTag:        e.shorts(slices.Repeat([]int{h.Pixel.Bits}, h.Pixel.Channels())...),
		photometricTag: e.shorts(int(byColors[byte](h.Pixel, blackIsZero, rgb))),
		compressionTag: e.shorts(none), planarTag: e.shorts(interleaved),
		rowsPerStripTag: e.longs(int64(rows)), stripOffsetsTag: e.longs(offsets...), stripSizesTag: e.longs(sizes...),
		xResolutionTag: usualResolution, yResolutionTag: usualResolution, resolutionUnitTag: e.shorts(inch),
	}
	if h.Pixel.Alpha {
		fields[extraSamplesTag] = e.shorts(unassociatedAlpha)
	}
	if pages := len(h.Delays); pages > 1 {
		fields[subfileTypeTag], fields[pageNumberTag] = e.longs(onePage), e.shorts(e.page, pages)
	}
	if profile := h.Color.profile(); len(profile) > 0 {
		fields[profileTag] = tiffField{undefinedType, len(profile), profile}
	}
	if len(h.XMP) > 0 && e.page == 0 {
		fields[xmpTag] = tiffField{byteType, len(h.XMP), h.XMP}
	}
	return fields
}

// directory returns the next page's directory, followed by the values that do not fit in it.
func (e *tiffEncoder) directory(rowsStart int64) []byte {
	const entrySize = 12
	fields, entries := e.fields(rowsStart), map[uint16][]byte{}
	if e.page == 0 {
		maps.Copy(entries, e.inherited)
		maps.DeleteFunc(fields, func(tag uint16, _ tiffField) bool { return entries[tag] != nil })
	}
	count := len(entries) + len(fields)
	valuesStart := e.written + int64(2+entrySize*count+4)
	var values []byte
	for _, tag := range slices.Sorted(maps.Keys(fields)) {
		f := fields[tag]
		entry := slices.Concat(e.shorts(int(tag), int(f.kind)).data, e.longs(int64(f.count), 0).data)
		if len(f.data) <= 4 {
			copy(entry[8:], f.data)
		} else {
			e.order.PutUint32(entry[8:], uint32(valuesStart+int64(len(values))))
			values = padToWord(append(values, f.data...))
		}
		entries[tag] = entry
	}
	out := e.shorts(count).data
	for _, tag := range slices.Sorted(maps.Keys(entries)) {
		out = append(out, entries[tag]...)
	}
	var next int64
	if e.page+1 < len(e.h.Delays) {
		next = (rowsStart + int64(e.h.Size.Y)*e.h.rowSize() + 1) &^ 1
	}
	return slices.Concat(out, e.longs(next).data, values)
}

// padToWord makes the length even, as every offset must be.
func padToWord(data []byte) []byte { return append(data, make([]byte, len(data)%2)...) }
