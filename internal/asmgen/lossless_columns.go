package main

// This is the row decoder's loop, as lossless/columns.go has it in Go, once for each shape of tree. Each sample waits
// for the one before it, so the code is arranged for latency: nothing that depends on the data is a branch, save the
// tests for a token with raw bits and for a flat run.

import (
	"fmt"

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
