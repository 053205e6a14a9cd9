package jpegrecon

// A JPEG is written in three steps.
//
//  1. NewWriter lays out every segment, and so finds each fault of structure
//     before a coefficient has been decoded.
//  2. Encode hands each row of MCUs to every scan, which adds its Huffman codes
//     to a buffer of its own. So even a progressive JPEG takes one pass over the
//     coefficients, and they need not be kept.
//  3. Bytes joins the segments and the buffers. Only now are the bytes of a scan
//     final, since each scan takes its padding bits from where the last left off.

import (
	"fmt"
	"image"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/plane"
)

// A Writer builds one JPEG file in memory.
type Writer struct {
	jpeg  *JPEG
	arena *budget.Arena
	parts []part
	scans []*scanWriter
	row   int // the next row of MCUs
	// For each component, its rows of blocks in the current row of MCUs.
	blocks [][]blockRow
}

// A part is a run of the file's bytes and the coded data, if any, that follows.
type part struct {
	bytes []byte
	scan  *scanWriter
}

// A blockRow is a row of blocks, and for each a mask in which bit k is set if
// coefficient k is not zero.
type blockRow struct {
	coefficients []int16
	nonzero      []uint64
}

// NewWriter returns a writer of j. MaxPixels also bounds the work of its scans.
func NewWriter(a *budget.Arena, j *JPEG, maxPixels int64) (*Writer, error) {
	w := &Writer{jpeg: j, arena: a, blocks: make([][]blockRow, len(j.Components))}
	if err := w.layOut(); err != nil {
		return nil, err
	}
	if err := w.checkWork(maxPixels); err != nil {
		return nil, err
	}
	for _, s := range w.scans {
		intervals, err := budget.Dirty[interval](a, s.intervalCount())
		if s.intervals = intervals[:0]; err != nil {
			return nil, err
		}
	}
	for c, component := range j.Components {
		w.blocks[c] = make([]blockRow, component.Sampling.Y)
		for y := range w.blocks[c] {
			var err error
			if w.blocks[c][y].nonzero, err = budget.Dirty[uint64](a, j.MCUs().X*component.Sampling.X); err != nil {
				return nil, err
			}
		}
	}
	return w, nil
}

// checkWork refuses too many scans. Each is described in a few bytes, but visits the
// whole image. Any image may have 16 for each component, which is more than encoders
// write, and a smaller one may have many more.
func (w *Writer) checkWork(maxPixels int64) error {
	const freeScans, restartWork, minAllowance = 16, 8, 1 << 22 // in visits to a block
	var work int64
	for _, s := range w.scans {
		work += s.blockCount() + restartWork*s.intervalCount()
	}
	for c := range w.jpeg.Components {
		blocks := ceilDiv(w.jpeg.Samples(c), image.Pt(8, 8))
		work -= freeScans * int64(blocks.X*blocks.Y)
	}
	if work <= max(maxPixels/8, minAllowance) {
		return nil
	}
	need := fmt.Sprintf("the JPEG's %d scans are as much work as %d pixels", len(w.scans), 8*work)
	return &fault.LimitError{Option: "MaxPixels", Limit: maxPixels, Need: need}
}

// Encode codes the next rows of MCUs, down to the bottom of the coefficients or of
// the image. There is a plane for each component. Its y counts blocks from the top
// of the image, and its x is 64 times the block's column plus the coefficient's
// zigzag position. It covers whole MCUs, even where they stick out of the image.
func (w *Writer) Encode(coefficients []plane.Plane[int16]) error {
	for end := min(coefficients[0].Rect.Max.Y/len(w.blocks[0]), w.jpeg.MCUs().Y); w.row < end; w.row++ {
		if err := w.encodeRow(coefficients); err != nil {
			return err
		}
	}
	return nil
}

func (w *Writer) encodeRow(coefficients []plane.Plane[int16]) error {
	for c, rows := range w.blocks {
		for y := range rows {
			row := &rows[y]
			row.coefficients = coefficients[c].Span(0, 64*len(row.nonzero), w.row*len(rows)+y)
			findNonzero(row.nonzero, row.coefficients)
		}
	}
	for _, s := range w.scans {
		if err := s.encodeRow(w.blocks); err != nil {
			return err
		}
	}
	return w.arena.Err()
}

// Bytes returns the file, in the arena's memory, once every row has been encoded.
func (w *Writer) Bytes() ([]byte, error) {
	var size int64
	for _, p := range w.parts {
		size += int64(len(p.bytes))
		if p.scan != nil {
			if err := p.scan.finish(); err != nil {
				return nil, err
			}
			size += p.scan.maxSize()
		}
	}
	file, err := budget.Dirty[byte](w.arena, size)
	if err != nil {
		return nil, err
	}
	file = file[:0]
	pad := padder{bits: w.jpeg.Padding}
	for _, p := range w.parts {
		if file = append(file, p.bytes...); p.scan != nil {
			file = p.scan.appendTo(file, &pad)
		}
	}
	if len(pad.bits) != 0 && pad.used != int64(len(pad.bits)) {
		return nil, fault.Mismatch("%d padding bits were recorded, and the scans need %d", len(pad.bits), pad.used)
	}
	return file, nil
}
