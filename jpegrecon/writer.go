package jpegrecon

// A JPEG is written in three steps.
//
//  1. NewWriter writes every segment, and so finds each fault of structure
//     before a coefficient has been decoded.
//  2. Encode hands each row of MCUs to every scan, which adds its Huffman codes
//     to a buffer of its own. So even a progressive JPEG takes one pass over the
//     coefficients, and they need not be kept.
//  3. Bytes joins the segments and the buffers. Only now are the bytes of a scan
//     final, since each scan takes its padding bits from where the last left off.

import (
	"fmt"
	"image"
	"slices"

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
	rows [][]blockRow
}

// A part is a run of the file's bytes and the coded data, if any, that follows.
type part struct {
	bytes []byte
	scan  *scanWriter
}

// NewWriter returns a writer of j. MaxPixels also bounds the work of its scans.
func NewWriter(a *budget.Arena, j *JPEG, maxPixels int64) (*Writer, error) {
	parts, scans, err := writeSegments(a, j)
	if err != nil {
		return nil, err
	}
	w := &Writer{jpeg: j, arena: a, parts: parts, scans: scans, rows: make([][]blockRow, len(j.Components))}
	if err := w.checkWork(maxPixels); err != nil {
		return nil, err
	}
	for _, s := range w.scans {
		if err := s.allocate(); err != nil {
			return nil, err
		}
	}
	for c := range j.Components {
		if err := w.allocateRows(c); err != nil {
			return nil, err
		}
	}
	return w, nil
}

// allocateRows gives component c its rows, with the masks that its scans need.
func (w *Writer) allocateRows(c int) error {
	needed := [maxShift + 1]bool{0: true}
	for _, s := range w.scans {
		if slices.ContainsFunc(s.components, func(other scanComponent) bool { return other.index == c }) {
			visible, known := s.shifts()
			needed[visible], needed[known] = true, true
		}
	}
	sampling := w.jpeg.Components[c].Sampling
	w.rows[c] = make([]blockRow, sampling.Y)
	for y := range w.rows[c] {
		for shift := range needed {
			if !needed[shift] {
				continue
			}
			masks, err := budget.Dirty[uint64](w.arena, w.jpeg.MCUs().X*sampling.X)
			if err != nil {
				return err
			}
			w.rows[c][y].masks[shift] = masks
		}
	}
	return nil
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
	for end := min(coefficients[0].Rect.Max.Y/len(w.rows[0]), w.jpeg.MCUs().Y); w.row < end; w.row++ {
		if err := w.encodeRow(coefficients); err != nil {
			return err
		}
	}
	return nil
}

func (w *Writer) encodeRow(coefficients []plane.Plane[int16]) error {
	for c, rows := range w.rows {
		for y := range rows {
			row := &rows[y]
			row.coefficients = coefficients[c].Span(0, 64*len(row.masks[0]), w.row*len(rows)+y)
			row.findMasks()
		}
	}
	for _, s := range w.scans {
		if err := s.encodeRows(w.rows); err != nil {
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
		file = append(file, p.bytes...)
		if p.scan != nil {
			file = p.scan.appendTo(file, &pad)
		}
	}
	if len(pad.bits) != 0 && pad.used != int64(len(pad.bits)) {
		return nil, fault.Mismatch("%d padding bits were recorded, and the scans need %d", len(pad.bits), pad.used)
	}
	return file, nil
}
