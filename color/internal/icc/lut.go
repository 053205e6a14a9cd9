package icc

// A LUT tag describes a device that no matrix fits, such as a printer, as a chain
// of stages with a grid of measured colours in the middle:
//
//	mft1, mft2   curves, grid, curves
//	mAB          A curves, grid, M curves, matrix, B curves
//	mBA          the stages of mAB, last to first
//
// Values between stages run from 0 to 1, and so do the PCS values at one end. As in
// Little CMS, only grids and sampled curves cut off what lies outside.

import "slices"

// Color is a colour of up to four channels.
type Color [4]float32

// LUT converts between a device's samples and the PCS. It is safe for concurrent use.
type LUT struct {
	stages []stage
	// LegacyLab is set if Lab values have their version 2 scale, which ends at
	// 0xff00 and not at 0xffff.
	LegacyLab bool
}

// A stage is one of its three fields.
type stage struct {
	curves []RowCurve
	grid   *grid
	matrix *[12]float32 // three rows, then three offsets
}

// Apply converts rows of one length in place. There are four, however few the LUT takes and gives.
func (l *LUT) Apply(rows [4][]float32) {
	for _, s := range l.stages {
		switch {
		case s.grid != nil:
			s.grid.apply(rows)
		case s.matrix != nil:
			m, second, third := s.matrix, rows[1][:len(rows[0])], rows[2][:len(rows[0])]
			for i, x := range rows[0] {
				y, z := second[i], third[i]
				rows[0][i] = m[0]*x + m[1]*y + m[2]*z + m[9]
				second[i] = m[3]*x + m[4]*y + m[5]*z + m[10]
				third[i] = m[6]*x + m[7]*y + m[8]*z + m[11]
			}
		default:
			for c := range s.curves {
				s.curves[c].Apply(rows[c])
			}
		}
	}
}

// At converts one colour.
func (l *LUT) At(v Color) Color {
	l.Apply([4][]float32{v[0:1], v[1:2], v[2:3], v[3:4]})
	return v
}

// LUT returns one of the tags A2B0 to A2B2, which lead from the device to the
// PCS, or B2A0 to B2A2, which lead back.
func (p *Profile) LUT(name string) (*LUT, error) {
	r := lutReader{data: p.tag(name), in: p.channels(), out: 3}
	if name[0] == 'B' {
		r.in, r.out, r.pcsIn = r.out, r.in, p.PCS()
	}
	if len(r.data) < 32 || int(r.data[8]) != r.in || int(r.data[9]) != r.out || p.channels() == 0 {
		return nil, p.badTag(name)
	}
	switch kind := string(r.data[:4]); {
	case kind == "mft1":
		r.readTables(1)
	case kind == "mft2":
		r.readTables(2)
		r.lut.LegacyLab = true
	case kind == "mAB " && name[0] == 'A':
		r.readChain(r.in)
	case kind == "mBA " && name[0] == 'B':
		r.readChain(r.out)
		slices.Reverse(r.lut.stages)
	default:
		r.damaged = true
	}
	if r.damaged {
		return nil, p.badTag(name)
	}
	return &r.lut, nil
}

func (p *Profile) channels() int {
	switch p.Device() {
	case Grey:
		return 1
	case RGB:
		return 3
	case CMYK:
		return 4
	}
	return 0
}

// lutReader parses one LUT tag. Once it is damaged, its LUT is not to be used.
type lutReader struct {
	data    []byte
	pos     uint64
	in, out int    // channels
	pcsIn   string // the PCS, if that is the input
	lut     LUT
	damaged bool
}

func (r *lutReader) take(n uint64) []byte {
	taken, ok := section(r.data, r.pos, n)
	r.damaged = r.damaged || !ok
	r.pos += n
	return taken
}

// seek moves to the part whose offset is stored at field, if the tag has one.
func (r *lutReader) seek(field int) bool {
	r.pos = uint64(unsigned(r.data[field : field+4]))
	return r.pos != 0
}

// readTables reads mft1 or mft2, whose numbers have the given width in bytes.
func (r *lutReader) readTables(width int) {
	r.pos = 12
	if r.pcsIn == XYZ {
		r.readMatrix(9)
	}
	r.pos = 48
	inputs, outputs := uint32(256), uint32(256)
	if width == 2 {
		inputs, outputs = unsigned(r.take(2)), unsigned(r.take(2))
	}
	r.readSampledCurves(r.in, inputs, width)
	r.readGrid(slices.Repeat(r.data[10:11], r.in), width)
	r.readSampledCurves(r.out, outputs, width)
}

func (r *lutReader) readSampledCurves(channels int, length uint32, width int) {
	var s stage
	for range channels {
		list := r.take(uint64(length) * uint64(width))
		r.damaged = r.damaged || length < 2
		if r.damaged {
			return
		}
		s.curves = append(s.curves, ForRows(sampled{samples{list, width}}))
	}
	r.lut.stages = append(r.lut.stages, s)
}

// readChain reads the stages of mAB or mBA, from the device's end to the PCS.
func (r *lutReader) readChain(deviceChannels int) {
	const bCurves, matrix, mCurves, grid, aCurves = 12, 16, 20, 24, 28
	if r.seek(aCurves) {
		r.readCurves(deviceChannels)
	}
	if !r.seek(grid) {
		r.damaged = r.damaged || r.in != r.out
	} else if head := r.take(20); head != nil {
		r.readGrid(head[:r.in], int(head[16]))
	}
	if r.seek(mCurves) {
		r.readCurves(3)
	}
	if r.seek(matrix) {
		r.readMatrix(12)
	}
	if r.seek(bCurves) {
		r.readCurves(3)
	}
}

func (r *lutReader) readCurves(channels int) {
	var s stage
	for range channels {
		c, size := parseCurve(r.data[min(r.pos, uint64(len(r.data))):])
		r.damaged = r.damaged || c == nil
		if r.damaged {
			return
		}
		s.curves = append(s.curves, ForRows(c))
		r.pos += uint64(size+3) &^ 3
	}
	r.lut.stages = append(r.lut.stages, s)
}

func (r *lutReader) readMatrix(count uint64) {
	var m [12]float32
	data := r.take(4 * count)
	for i := range len(data) / 4 {
		m[i] = fixed(data[4*i:])
	}
	r.lut.stages = append(r.lut.stages, stage{matrix: &m})
}

// readGrid reads a grid that has points[c] points along input c.
func (r *lutReader) readGrid(points []byte, width int) {
	r.damaged = r.damaged || slices.Min(points) < 2 || width < 1 || width > 2
	if r.damaged {
		return
	}
	// Lab's greys don't lie along the diagonal that the tetrahedra share.
	g := &grid{inputs: r.in, outputs: r.out, tetrahedral: r.in >= 3 && r.pcsIn != Lab}
	count := uint64(r.out)
	for c := r.in - 1; c >= 0; c-- {
		g.sides[c], g.strides[c] = int(points[c]), int(count)
		count *= uint64(points[c])
	}
	g.points = samples{r.take(count * uint64(width)), width}
	r.lut.stages = append(r.lut.stages, stage{grid: g})
}
