package formats

import (
	"bytes"
	"compress/flate"
	"hash"
	"hash/adler32"
	"slices"
	"sync"
)

// Compressing a PNG takes longer than decoding its pixels, so it is spread over
// goroutines. Rows are gathered in parts. Each part is filtered and compressed by
// itself and ends on a byte boundary, so the results join into one zlib stream.
// The parts do not depend on the number of goroutines, so neither does the file.

const (
	partSize   = 256 << 10
	zlibHeader = "\x78\x01"
)

// maxParts is how many parts exist at once: enough that no goroutine waits for rows.
func maxParts(threads int) int { return 2*threads - 1 }

// A deflater turns the rows of one frame after another into zlib streams.
type deflater struct {
	rowSize, pixelSize int
	threads            int
	emit               func([]byte) // takes the next bytes of the stream

	open     *part   // being filled
	running  []*part // oldest first
	above    []byte  // the row above the next part; empty at the top of a frame
	checksum hash.Hash32
}

type part struct {
	rows       []byte // the row above, and then the part's own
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
		d.open = d.newPart()
	}
	p := d.open
	p.rows = append(p.rows, row...)
	if len(p.rows) < partSize && !last {
		return
	}
	p.last, d.above = last, append(d.above[:0], row...)
	d.open, d.running = nil, append(d.running, p)
	go func() {
		p.compress(d.rowSize, d.pixelSize)
		p.done <- struct{}{}
	}()
	for len(d.running) >= maxParts(d.threads) || last && len(d.running) > 0 {
		d.finishOldest()
	}
}

// idleParts outlive a file: a compressor takes longer to make than a small image to compress.
var idleParts = sync.Pool{New: func() any {
	p := &part{done: make(chan struct{}, 1)}
	p.flate, _ = flate.NewWriter(nil, flate.BestSpeed) // fails only for a bad level
	return p
}}

func (d *deflater) newPart() *part {
	p := idleParts.Get().(*part)
	p.compressed.Reset()
	if len(d.above) == 0 {
		d.above = append(d.above, make([]byte, d.rowSize)...)
		p.compressed.WriteString(zlibHeader)
	}
	p.rows = append(p.rows[:0], d.above...)
	return p
}

func (d *deflater) finishOldest() {
	p := d.running[0]
	<-p.done
	defer idleParts.Put(p)
	d.running = d.running[1:]
	d.checksum.Write(p.filtered)
	if p.last {
		p.compressed.Write(d.checksum.Sum(nil))
		d.checksum.Reset()
		d.above = d.above[:0]
	}
	d.emit(p.compressed.Bytes())
}

func (p *part) compress(rowSize, pixelSize int) {
	p.filtered = p.filtered[:0]
	for rows := p.rows; len(rows) > rowSize; rows = rows[rowSize:] {
		p.filtered = appendFiltered(p.filtered, rows[:rowSize], rows[rowSize:2*rowSize], pixelSize)
	}
	p.flate.Reset(&p.compressed)
	_, _ = p.flate.Write(p.filtered) // writing to memory cannot fail
	if p.last {
		_ = p.flate.Close()
	} else {
		_ = p.flate.Flush()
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
	lefts, corners, ups, samples := row[:n], above[:n], above[pixelSize:][:n], row[pixelSize:][:n]
	out = out[pixelSize:][:n]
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
