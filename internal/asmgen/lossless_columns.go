package main

// This is the row decoder's loop, as lossless/columns.go has it in Go, once for each shape of tree. Each sample waits
// for the one before it, so the code is arranged for latency: nothing that depends on the data is a branch, save the
// tests for a token with raw bits and for a flat run.

import (
	"fmt"
	"slices"

	"github.com/jxl/jxl/internal/asmgen/scalar"
)

// A columnLoop writes one of the loops.
type columnLoop struct {
	t        *scalar.Text
	shape    string
	weighted bool
	stream   scalar.Stream
	guesses  int // the offset on the stack of an int32 for each predictor
}

func losslessDecodeColumns(t *scalar.Text) {
	const predictors = 14
	t.UseFramePointer()
	t.Registers("s", "span", "x", "w", "errW", "state", "in", "window")
	t.Locals("indexBits", "positionMask", "tables", "inEnd", "plainEnd", "leafPredictor", "lastLeaf")
	t.Locals(cellNames(lateProperties["byAnything"])...)
	c := columnLoop{t: t, guesses: t.Reserve(4 * predictors), stream: scalar.Stream{
		State: "state", In: "in", Window: "window", IndexBits: "indexBits", PositionMask: "positionMask",
	}}
	defineWeightedVectors(t)
	c.start()
	t.Code("CMPB rowDecoder_weighted(s), $0\nJNE withWeights")
	c.choose("byGradient", "byWest", "bySlopes", "byAnything")
	t.Code("withWeights:")
	c.weighted = true
	c.startWeighted()
	c.choose("byError", "bySlopes", "byAnything")
	t.Code("failed:\nNOTQ x\npause:")
	c.withReader(c.stream.Give)
	t.Code("MOVQ x, {ret}\nRET")
}

func (c *columnLoop) withReader(use func(t *scalar.Text, state, data, position string)) {
	defer c.t.Borrow("decoder", "reader")()
	c.t.Code("MOVQ rowDecoder_in(s), decoder\nMOVQ rowDecoder_r(s), reader")
	use(c.t, "entropy.Decoder_State(decoder)", "bitio.Reader_Data(reader)", "bitio.Reader_Pos(reader)")
}

func (c *columnLoop) start() {
	t := c.t
	defer t.Borrow("pointer", "end")()
	t.Code(`
		MOVQ    {s}, s
		MOVQ    rowDecoder_span(s), span
		MOVQ    {from}, x
		MOVL    $0, %s
		MOVL    $0, %s // It is added later.
		MOVQ    rowDecoder_r(s), pointer
		MOVQ    bitio.Reader_End(pointer), end
		SHRQ    $3, end
		ADDQ    bitio.Reader_Data(pointer), end
		MOVQ    end, inEnd
		MOVQ    $-1, lastLeaf
		MOVBLZX rowDecoder_notPlain(s), pointer
		ORB     rowDecoder_silent(s), pointer
		JEQ     .plain
		XORL    end, end // For these streams, the test for the end leads every sample aside.
	.plain:
		MOVQ    end, plainEnd
		MOVQ    rowDecoder_code(s), pointer
		MOVQ    entropy.Code_Buckets(pointer), end
		MOVQ    end, tables`, c.guess("Zero"), c.guess("Weighted"))
	c.stream.SetAlphabet(t, "entropy.Code_LogAlphabet(pointer)")
	c.withReader(c.stream.Take)
	t.Code("MOVL %s, w", c.near("current", "pointer")(-1))
}

func (c *columnLoop) guess(predictor string) string {
	return fmt.Sprintf("(%d+4*const_%s)(SP)", c.guesses, predictor)
}

// near points a register to one of the window's rows, and returns the operands for the samples near column x.
func (c *columnLoop) near(row, register string) func(dx int) string {
	c.t.Code("MOVQ (rowDecoder_near+window_%s)(s), %s", row, register)
	return func(dx int) string { return fmt.Sprintf("(4*(const_margin%+d))(%s)(x*4)", dx, register) }
}

// choose writes the loops for some shapes, of which the tree has one.
func (c *columnLoop) choose(shapes ...string) {
	for i, shape := range shapes {
		c.shape = shape
		other := c.t.Label("otherShape")
		if i == len(shapes)-1 {
			c.loop()
			break
		}
		c.t.Code("CMPB rowDecoder_shape(s), $const_%s\nJNE %s", shape, other)
		c.loop()
		c.t.Code("%s:\nNOP", other) // The assembler hangs on a label just before PCALIGN.
	}
}

// loop has two chains from one sample to the next: through the leaf and the token, and through the weighted
// predictor. The longer one comes first. That is the former, unless the tree needs no sieve.
func (c *columnLoop) loop() {
	t, again := c.t, c.t.Label(c.shape)
	t.Code("PCALIGN $64\n%s:", again)
	if c.weighted {
		c.guessAndSumMisses()
	}
	t.Registers("leaf")
	c.findLeaf()
	if c.shape == "byError" {
		c.predictWeighted()
	}
	t.Registers("value")
	c.readResidual()
	c.addGuess()
	t.Release("leaf")
	if c.weighted && c.shape != "byError" {
		c.predictWeighted()
	}
	if c.weighted {
		c.addWeighted()
	} else {
		t.Code("MOVL value, w")
	}
	t.Release("value")
	c.store()
	c.pauseIfFlat()
	t.Code("CMPQ x, {to}\nJLT %s\nJMP pause", again)
}

func axisField(property, field string) string {
	return fmt.Sprintf("(rowDecoder_axes+axes_of+const_%s*axis__size+axis_%s)(s)", property, field)
}

// cell sets a register to the cell of a property's value, which is in another.
func (c *columnLoop) cell(property, value, cell string) {
	field := func(name string) string { return axisField(property, name) }
	defer c.t.Bind(scalar.Names{
		"value": value, "cell": cell,
		"origin": field("origin"), "low": field("low"), "high": field("high"),
		"first": field("first"), "last": field("last"),
	})()
	c.t.Code(`
		MOVL    origin, cell
		ADDL    value, cell
		CMPL    value, low
		CMOVLLT first, cell
		CMPL    value, high
		CMOVLGT last, cell`)
}

// findLeaf sets leaf to the leaf's number.
func (c *columnLoop) findLeaf() {
	t, late := c.t, lateProperties[c.shape]
	if !c.weighted {
		late = slices.DeleteFunc(slices.Clone(late), func(p string) bool { return p == "maxError" })
	}
	cells := cellNames(late)
	switch c.shape {
	case "byError":
		c.lateCell("maxError", "leaf")
	case "byGradient":
		c.wideGradientCell()
	case "byAnything":
		for i, p := range late {
			c.lateCell(p, "leaf")
			t.Code("MOVL leaf, %s", cells[i])
		}
		findLeafOfAny(t, cells)
	default:
		defer t.Borrow(cells...)()
		for i, p := range late {
			c.lateCell(p, cells[i])
		}
		findLeafOfFew(t, cells)
	}
}

// lateCell sets a register to a property's cell. It borrows 2 more.
func (c *columnLoop) lateCell(property, cell string) {
	t := c.t
	defer t.Borrow("property", "row")()
	switch property {
	case "maxError":
		c.maxErrorCell(cell)
		return
	case "valueW":
		c.cell(property, "w", cell)
		return
	case "absW":
		t.Code("MOVL w, property\nNEGL property\nCMOVLMI w, property")
	case "westMiss":
		t.Code("MOVL w, property\nSUBL rowDecoder_lastGradient(s), property")
		c.gradient("row", cell)
		t.Code("MOVL %s, rowDecoder_lastGradient(s)", cell)
	case "gradient":
		c.gradient("row", "property")
	case "wLessNW":
		t.Code("MOVL w, property\nSUBL %s, property", c.near("north", "row")(-1))
	case "wLessWW":
		t.Code("MOVL w, property\nSUBL %s, property", c.near("current", "row")(-2))
	}
	c.cell(property, "property", cell)
}

func (c *columnLoop) gradient(spare, dst string) {
	north := c.near("north", spare)
	c.t.Code("MOVL %[1]s, %[3]s\nSUBL %[2]s, %[3]s\nADDL w, %[3]s", north(0), north(-1), dst)
}

// wideGradientCell sets leaf to the cell of the gradient, computed in 64 bits.
func (c *columnLoop) wideGradientCell() {
	t := c.t
	defer t.Borrow("row", "slope", "end")()
	north, field := c.near("north", "row"), func(name string) string { return axisField("gradient", name) }
	t.Code(`
		MOVLQSX %s, slope
		MOVLQSX %s, end
		SUBQ    end, slope
		MOVL    %s, leaf
		ADDL    slope, leaf
		ADDL    w, leaf
		MOVLQSX w, row
		ADDQ    row, slope`, north(0), north(-1), field("origin"))
	t.Code("MOVLQSX %s, end\nCMPQ slope, end\nCMOVLLT %s, leaf", field("low"), field("first"))
	t.Code("MOVLQSX %s, end\nCMPQ slope, end\nCMOVLGT %s, leaf", field("high"), field("last"))
}

// readResidual sets value to the next integer of the leaf's cluster, with its sign.
func (c *columnLoop) readResidual() {
	t := c.t
	defer t.Borrow("table")()
	unusual, read := t.Label("unusual"), t.Label("read")
	t.Code(`
		MOVQ    %s, table
		MOVL    leafCode_table(table)(leaf*leafCode__size), table
		ADDQ    tables, table
		CMPQ    in, plainEnd
		JHI     %s`, sieveField("codes"), unusual)
	c.stream.Integer(t, "table", "value")
	t.Code("%s:", read)
	t.OutOfLine(func() {
		t.Code("%s:", unusual)
		c.skipIfSilent(read)
		c.readWithCopies(read)
	})
	scalar.Signed(t, "value")
}

// skipIfSilent serves streams that hold only zeros. A tree that draws a picture keeps to one leaf for a while, or to
// a pattern. So a branch stands in for the leaf, and the next sample need not wait for the sieve.
func (c *columnLoop) skipIfSilent(done string) {
	c.t.Code(`
		CMPB    rowDecoder_silent(s), $0
		JEQ     .reads
		XORL    value, value
		CMPQ    leaf, lastLeaf
		JEQ     .same
		MOVQ    leaf, lastLeaf
	.same:
		MOVQ    lastLeaf, leaf
		JMP     %s
	.reads:`, done)
}

// readWithCopies serves codes with LZ77, and others at the end of their input.
func (c *columnLoop) readWithCopies(done string) {
	t, literal, keep := c.t, c.t.Label("literal"), c.t.Label("keep")
	t.Code(`
		CMPQ    in, inEnd
		JHI     failed
		MOVL    span_integers(span)(x*4), value
		CMPQ    x, rowDecoder_copiedUntil(s)
		JLT     %s`, done)
	c.stream.Token(t, "table", "value")
	t.Code(`
		CMPL    value, rowDecoder_firstCopyToken(s)
		JCS     %[1]s
		MOVL    value, rowDecoder_copyToken(s)
		JMP     pause
	%[1]s:
		CMPL    value, (entropy.Table_Hybrid+entropy.Hybrid_Split)(table)
		JCS     %[2]s`, literal, keep)
	c.stream.Expand(t, "table", "value")
	t.Code("%s:\nMOVL value, span_integers(span)(x*4)\nJMP %s", keep, done)
}

// addGuess scales the residual in value, and adds the leaf's guess unless that is the weighted predictor's.
func (c *columnLoop) addGuess() {
	t := c.t
	if c.shape == "byError" {
		return
	}
	defer t.Borrow("guess")()
	if c.shape != "byWest" {
		c.clampedGradient()
	}
	if c.shape == "byGradient" {
		t.Code("ADDL guess, value")
		return
	}
	if c.shape != "byWest" {
		t.Code("MOVL guess, %s", c.guess("Gradient"))
	}
	if c.shape != "bySlopes" {
		t.Code("MOVL w, %s", c.guess("West"))
	}
	if c.shape == "byAnything" {
		t.Code("CMPB rowDecoder_rare(s), $0")
		t.Aside("JNE", "rare", c.rareGuesses)
	}
	t.Code(`
		MOVQ    %s, guess
		MOVBLZX (leafCode_kind+leafKind_predictor)(guess)(leaf*leafCode__size), guess`, sieveField("codes"))
	if c.weighted {
		t.Code("MOVL guess, leafPredictor")
	}
	t.Code("MOVL %d(SP)(guess*4), guess\nCMPB rowDecoder_scales(s), $0", c.guesses)
	t.Aside("JNE", "scale", func() {
		defer t.Borrow("scales")()
		t.Code(`
			MOVQ    %s, scales
			IMULL   leafScale_multiplier(scales)(leaf*leafScale__size), value
			ADDL    leafScale_offset(scales)(leaf*leafScale__size), guess`, sieveField("scales"))
	})
	t.Code("ADDL guess, value")
}

// clampedGradient sets guess to W+N less the median of W, N and NW.
func (c *columnLoop) clampedGradient() {
	t := c.t
	defer t.Borrow("low", "high", "nw")()
	north := c.near("north", "low")
	t.Code(`
		MOVL    %s, guess
		MOVL    %s, nw
		MOVL    guess, low
		MOVL    guess, high
		CMPL    nw, guess
		CMOVLLT nw, low
		CMOVLGT nw, high
		CMPL    w, high
		CMOVLLT w, high
		CMPL    w, low
		CMOVLLT low, high
		ADDL    w, guess
		SUBL    high, guess`, north(0), north(-1))
}

// rareGuesses stores the guesses of the other predictors. It may change guess.
func (c *columnLoop) rareGuesses() {
	t := c.t
	defer t.Borrow("row", "n", "nw", "spare")()
	divide := func(predictor string, log int) {
		t.Code(`
			LEAL    %d(guess), spare
			TESTL   guess, guess
			CMOVLMI spare, guess
			SARL    $%d, guess
			MOVL    guess, %s`, 1<<log-1, log, c.guess(predictor))
	}
	t.Code("MOVL %s, guess\nMOVL guess, %s", c.near("current", "row")(-2), c.guess("WestWest"))
	t.Code("MOVL %s, spare", c.near("northNorth", "row")(0))
	north := c.near("north", "row")
	t.Code(`
		MOVL    %s, n
		ADDL    %s, guess // WW + NEE
		LEAL    (n)(n*2), nw
		SUBL    spare, nw
		LEAL    8(guess)(nw*2), guess
		MOVL    %s, spare
		MOVL    spare, %s
		LEAL    (spare)(spare*2), spare
		ADDL    spare, guess
		LEAL    (guess)(w*8), guess
		SUBL    w, guess`, north(0), north(2), north(1), c.guess("NorthEast"))
	divide("AverageAll", 4)
	t.Code("MOVL %s, nw\nMOVL n, %s\nMOVL nw, %s", north(-1), c.guess("North"), c.guess("NorthWest"))
	for _, average := range [][3]string{
		{"AverageWN", "w", "n"}, {"AverageWNW", "w", "nw"}, {"AverageNNW", "n", "nw"}, {"AverageNNE", "n", north(1)},
	} {
		t.Code("MOVL %s, guess\nADDL %s, guess", average[1], average[2])
		divide(average[0], 1)
	}
	fromNW := func(sample, distance string) {
		t.Code("MOVL %[1]s, %[2]s\nSUBL nw, %[2]s", sample, distance)
		t.Code("MOVL %[1]s, spare\nNEGL spare\nCMOVLPL spare, %[1]s", distance)
	}
	fromNW("n", "guess")
	fromNW("w", "row")
	t.Code("CMPL guess, row\nCMOVLLT w, n\nMOVL n, %s", c.guess("Select"))
}

// store ends the sample in w, and moves on to the next column.
func (c *columnLoop) store() {
	t := c.t
	defer t.Borrow("row")()
	t.Code("MOVL w, %s", c.near("current", "row")(0))
	failBeyond := func(value, limit string) {
		t.Code("LEAL const_%[2]s(%[1]s), row\nCMPL row, $(2*const_%[2]s)\nJCC failed", value, limit)
	}
	switch {
	case c.weighted:
		c.learn()
		failBeyond("w", "weightedSampleLimit")
		failBeyond("errW", "errorLimit")
	case c.shape == "byAnything":
		failBeyond("w", "sampleLimit")
	}
	t.Code("INCQ x")
}

func (c *columnLoop) pauseIfFlat() {
	t := c.t
	defer t.Borrow("here", "ahead")()
	t.Code(`
		MOVL    span_flat(span)(x*4), here
		MOVL    (span_flat+4*const_flatAhead)(span)(x*4), ahead
		XORL    w, here
		XORL    w, ahead
		ORL     ahead, here`)
	if c.weighted {
		t.Code("ORL errW, here")
	}
	t.Code("JEQ pause")
}
