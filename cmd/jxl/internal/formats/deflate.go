package formats

import (
	"bytes"
	"compress/flate"
	"hash"
	"hash/adler32"
	"slices"
)

// Compressing a PNG takes longer than decoding its pixels, so it is spread over
// goroutines. Rows are gathered in bands. Each band is filtered and compressed by
// itself and ends on a byte boundary, so the results join into one zlib stream.
// The bands do not depend on the number of goroutines, so neither does the file.

const (
	bandSize   = 256 << 10
	zlibHeader = "\x78\x01"
)

// maxBands is how many bands exist at once: enough that no goroutine waits for rows.
func maxBands(threads int) int { return 2*threads - 1 }

// A deflater turns the rows of one frame after another into zlib streams.
type deflater struct {
	rowSize, pixelSize int
	threads            int
	emit               func([]byte) // takes the next part of the stream

	open     *band   // being filled
	running  []*band // oldest first
	idle     []*band
	above    []byte // the row above the next band; empty at the top of a frame
	checksum hash.Hash32
}

type band struct {
	rows       []byte // the row above, and then the band's own
	filtered   []byte
	compressed bytes.Buffer
	flate      *flate.Writer
	last       bool
	done       chan struct{}
}

func newDeflater(rowSize, pixelSize, threads int, emit func([]byte)) *deflater {
	return &deflater{rowSize: rowSize, pixelSize: pixelSize, threads: threads, emit: emit, checksum: adler32.New()}
}

// add takes the next row. After the last one of a frame, all has been emitted.
func (d *deflater) add(row []byte, last bool) {
	if d.open == nil {
		d.open = d.newBand()
	}
	b := d.open
	if b.rows = append(b.rows, row...); len(b.rows) < bandSize && !last {
		return
	}
	b.last, d.above = last, append(d.above[:0], row...)
	d.open, d.running = nil, append(d.running, b)
	go func() {
		b.compress(d.rowSize, d.pixelSize)
		b.done <- struct{}{}
	}()
	for len(d.running) >= maxBands(d.threads) || last && len(d.running) > 0 {
		d.finishOldest()
	}
}

func (d *deflater) newBand() (b *band) {
	if n := len(d.idle); n > 0 {
		b, d.idle = d.idle[n-1], d.idle[:n-1]
	} else {
		b = &band{done: make(chan struct{}, 1)}
		b.flate, _ = flate.NewWriter(nil, flate.BestSpeed) // fails only for a bad level
	}
	b.compressed.Reset()
	if len(d.above) == 0 {
		d.above = append(d.above, make([]byte, d.rowSize)...)
		b.compressed.WriteString(zlibHeader)
	}
	b.rows = append(b.rows[:0], d.above...)
	return b
}

func (d *deflater) finishOldest() {
	b := d.running[0]
	<-b.done
	d.running, d.idle = d.running[1:], append(d.idle, b)
	d.checksum.Write(b.filtered)
	if b.last {
		b.compressed.Write(d.checksum.Sum(nil))
		d.checksum.Reset()
		d.above = d.above[:0]
	}
	d.emit(b.compressed.Bytes())
}

func (b *band) compress(rowSize, pixelSize int) {
	b.filtered = b.filtered[:0]
	for rows := b.rows; len(rows) > rowSize; rows = rows[rowSize:] {
		b.filtered = appendFiltered(b.filtered, rows[:rowSize], rows[rowSize:2*rowSize], pixelSize)
	}
	b.flate.Reset(&b.compressed)
	_, _ = b.flate.Write(b.filtered) // writing to memory cannot fail
	if b.last {
		_ = b.flate.Close()
	} else {
		_ = b.flate.Flush()
	}
}

// appendFiltered appends a row under Paeth's filter, which suits photos and
// drawings alike. It predicts a byte by whichever of its neighbours is nearest to
// left + up - corner.
func appendFiltered(dst, above, row []byte, pixelSize int) []byte {
	const paethFilter = 4
	dst = slices.Grow(append(dst, paethFilter), len(row))
	out := dst[len(dst):][:len(row)]
	for i := range pixelSize {
		out[i] = row[i] - above[i]
	}
	n := len(row) - pixelSize
	lefts, corners, ups, samples, out := row[:n], above[:n], above[pixelSize:][:n], row[pixelSize:][:n], out[pixelSize:][:n]
	for i, sample := range samples {
		out[i] = sample - paeth(int(lefts[i]), int(ups[i]), int(corners[i]))
	}
	return dst[:len(dst)+len(row)]
}

// paeth is written to compile without branches.
func paeth(left, up, corner int) byte {
	low, high := min(left, up), max(left, up)
	threshold := 3*corner - left - up
	nearest := corner
	if high <= threshold {
		nearest = low
	}
	if threshold <= low {
		nearest = high
	}
	return byte(nearest)
}
