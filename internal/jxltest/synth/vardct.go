package synth

import (
	"image"
	mathbits "math/bits"
	"slices"

	"github.com/jxl/jxl/internal/jxltest"
)

// VarDCT holds the choices of a VarDCT frame of one group, without extra channels. The frame
// shows no picture: its LF samples, coefficients, sharpness and factors of chroma from
// luma are drawn from [Hash]. So the writer needs no transform, weight or coefficient order of
// its own, and libjxl alone says what those make of the file.
type VarDCT struct {
	// Transform, by the format's number, tiles the frame.
	Transform            int
	GlobalScale, QuantLF uint32
	HfMul                int // the least; some varblocks have up to 3 more
	LFPrecision          int // the bits of fraction in LF samples

	// These are nil where the default applies.
	ChromaFromLuma *ChromaFromLuma
	Weights        map[int]Weights // by table
}

// ChromaFromLuma says how much of Y is added to X and to B.
type ChromaFromLuma struct {
	Denominator  uint32
	BaseX, BaseB float32
	LFX, LFB     int // the LF image's numerators
}

// Weights is a table of quantization weights as it is coded.
type Weights struct {
	Mode       int            // by the format's number
	Parameters []float32      // of X, then Y, then B
	Curves     [][3][]float32 // each channel's bands
}

// Transforms is the number of transforms.
const Transforms = len(shapes)

// shapes gives each transform's columns and rows of blocks, and its coefficient order.
var shapes = [...]struct{ columns, rows, order int }{
	{1, 1, 0}, {1, 1, 1}, {1, 1, 1}, {1, 1, 1}, {2, 2, 2}, {4, 4, 3},
	{1, 2, 4}, {2, 1, 4}, {1, 4, 5}, {4, 1, 5}, {2, 4, 6}, {4, 2, 6},
	{1, 1, 1}, {1, 1, 1}, {1, 1, 1}, {1, 1, 1}, {1, 1, 1}, {1, 1, 1},
	{8, 8, 7}, {4, 8, 8}, {8, 4, 8}, {16, 16, 9}, {8, 16, 10}, {16, 8, 10}, {32, 32, 11}, {16, 32, 12}, {32, 16, 12},
}

// write writes the frame's one section, from the quantizer on.
func (v *VarDCT) write(w *jxltest.Writer, blocks image.Point) {
	w.U32(v.GlobalScale, bits(11, 1), bits(11, 2049), bits(12, 4097), bits(16, 8193))
	w.U32(v.QuantLF, val(16), bits(5, 1), bits(8, 1), bits(16, 1))
	w.Bool(true) // the default block contexts
	if c := v.ChromaFromLuma; !w.Bool(c == nil) {
		w.U32(c.Denominator, val(84), val(256), bits(8, 2), bits(16, 258))
		w.F16(c.BaseX, c.BaseB)
		w.Bits(8, uint64(c.LFX+128))
		w.Bits(8, uint64(c.LFB+128))
	}
	w.Bool(false) // no global MA tree

	shape := shapes[v.Transform]
	grid := image.Pt(blocks.X/shape.columns, blocks.Y/shape.rows) // of varblocks
	v.writeLFGroup(w, blocks, grid.X*grid.Y)
	v.writeWeights(w)
	w.Bits(2, 2) // natural coefficient orders

	// Contexts that are near each other get different clusters, so that a wrong one shows.
	coding := jxltest.Coding{Contexts: blockContexts * (countContexts + coefficientContexts)}
	for context := range coding.Contexts {
		coding.Clusters = append(coding.Clusters, uint8(context%13))
	}
	w.StreamWith(coding, v.coefficients(grid))
}

// between returns a channel of values from least to most.
func (v *VarDCT) between(size image.Point, least, most int) jxltest.Channel {
	return jxltest.NewChannel(size, func(x, y int) int32 {
		return int32(least + int(Hash(v.Transform, least, x, y)>>8)%(most-least+1))
	})
}

func (v *VarDCT) writeLFGroup(w *jxltest.Writer, blocks image.Point, varblocks int) {
	w.Bits(2, uint64(v.LFPrecision))
	luma := 220 << v.LFPrecision
	w.Modular(&jxltest.Modular{Channels: []jxltest.Channel{
		v.between(blocks, luma, luma+3), v.between(blocks, -1, 2), v.between(blocks, -2, 1), // Y, X and B
	}})

	w.Bits(uint(mathbits.Len(uint(blocks.X*blocks.Y-1))), uint64(varblocks-1))
	list := v.between(image.Pt(varblocks, 2), v.HfMul-1, v.HfMul+2) // transforms, and below them HfMul less one
	copy(list.Pix, slices.Repeat([]int32{int32(v.Transform)}, varblocks))
	tiles := blocks.Add(image.Pt(7, 7)).Div(8)
	w.Modular(&jxltest.Modular{Channels: []jxltest.Channel{
		v.between(tiles, -3, 4), v.between(tiles, -30, 9), list, v.between(blocks, 0, 7),
	}})
}

func (v *VarDCT) writeWeights(w *jxltest.Writer) {
	if w.Bool(v.Weights == nil) {
		return
	}
	for table := range 17 {
		t := v.Weights[table]
		w.Bits(3, uint64(t.Mode))
		w.F16(t.Parameters...)
		for _, curve := range t.Curves {
			w.Bits(4, uint64(len(curve[0])-1))
			w.F16(slices.Concat(curve[:]...)...)
		}
	}
}

// The numbers of default block contexts, and of the entropy contexts that each has.
const blockContexts, countContexts, coefficientContexts = 15, 37, 458

// coefficients returns the tokens of a grid of varblocks.
func (v *VarDCT) coefficients(grid image.Point) (t tokens) {
	shape := shapes[v.Transform]
	blocks := shape.columns * shape.rows
	densities := map[[3]int]int{} // nonzeros for each block, by channel, column and row
	for i := range grid.X * grid.Y {
		x, y := i%grid.X, i/grid.X
		for c := range 3 { // Y, X and B
			values := v.varblock(i, c, blocks)
			left := len(values) - countZeros(values)
			densities[[3]int{c, x, y}] = (left + blocks - 1) / blocks
			expected := expectedDensity(x, y, densities[[3]int{c, x - 1, y}], densities[[3]int{c, x, y - 1}])
			context := blockContext(c, shape.order)
			t.unsigned(min(expected, 4+expected/2)*blockContexts+context, left)

			first, afterNonzero := countContexts*blockContexts+coefficientContexts*context, left <= 4*blocks
			for k := blocks; left > 0; k++ {
				offset := 2 * (remainingContext((left+blocks-1)/blocks) + progressContext(k/blocks))
				if afterNonzero {
					offset++
				}
				t.signed(first+offset, values[k])
				afterNonzero = values[k] != 0
				if afterNonzero {
					left--
				}
			}
		}
	}
	return t
}

// varblock returns one channel's coefficients in their coded order. Small varblocks have anything
// from a few nonzeros to no zeros; large ones have about 60, spread over all frequencies.
func (v *VarDCT) varblock(index, channel, blocks int) []int {
	values := make([]int, 64*blocks)
	wanted := 60
	if blocks <= 16 {
		wanted = 4 + int(Hash(v.Transform, index, channel)>>26)
	}
	for k := blocks; k < len(values); k++ {
		if h := int(Hash(v.Transform, index, channel, k) >> 8); h>>3%len(values) < wanted {
			values[k] = [8]int{1, -1, 1, -1, 2, -2, 3, -5}[h&7]
		}
	}
	return values
}

func countZeros(values []int) (n int) {
	for _, v := range values {
		if v == 0 {
			n++
		}
	}
	return n
}

func expectedDensity(x, y, left, above int) int {
	switch {
	case x > 0 && y > 0:
		return (left + above + 1) / 2
	case x > 0 || y > 0:
		return left + above
	}
	return 32
}

// The decoder has tables for these three. Here they are the places where the tables step up.

func blockContext(channel, order int) int {
	if channel == 0 {
		return stepsUpTo(order, 1, 2, 4, 6, 7, 8)
	}
	return 7 + stepsUpTo(order, 1, 2, 4, 5, 6, 7, 8)
}

func remainingContext(nonzeros int) int {
	return []int{0, 31, 62, 93, 123, 152, 180, 206}[stepsUpTo(nonzeros, 2, 3, 5, 9, 13, 21, 33)]
}

func progressContext(k int) int { return min(k-1, 7+k/2, 15+k/4) }

// stepsUpTo returns how many of the rising steps are at most v.
func stepsUpTo(v int, steps ...int) int {
	n, _ := slices.BinarySearch(steps, v+1)
	return n
}
