package main

// This is the weighted predictor in the row decoder's loop. Its four guesses and their misses are one vector each.
// The weights come from tables, and from there on all is scalar: sums across a vector would take longer.

import (
	"fmt"

	"github.com/jxl/jxl/internal/asmgen/scalar"
)

func defineWeightedVectors(t *scalar.Text) {
	for i, name := range []string{
		"wVector", "errWVector", "guessVector", "missedW", "missedWW", "missed", "spareVector", "excess",
		"errorFactors", "westFactors", "minusOnes", "threes", "fours", "beyondTables",
	} {
		t.Define(name, fmt.Sprint("X", i))
	}
}

func summaryField(name string) string { return "(span_summary+summary_" + name + ")(span)" }

func broadcast(t *scalar.Text, register, vector string) {
	t.Code("VMOVD %[1]s, %[2]s\nVPBROADCASTD %[2]s, %[2]s", register, vector)
}

func (c *columnLoop) startWeighted() {
	t := c.t
	defer t.Borrow("row", "twiceX")()
	t.Code(`
		VPCMPEQD minusOnes, minusOnes, minusOnes
		VPSRLD   $30, minusOnes, threes
		VPSUBD   minusOnes, threes, fours
		VPSLLD   $const_tabledMissBits, minusOnes, beyondTables
		VMOVDQU  rowDecoder_errorFactors(s), errorFactors
		VMOVDQU  rowDecoder_westFactors(s), westFactors
		VPSLLD   $const_fractionBits, westFactors, westFactors // wVector has no fractional bits.
		MOVQ     rowDecoder_errors(s), row
		MOVL     (4*(const_margin-1))(row)(x*4), errW
		MOVQ     rowDecoder_misses(s), row
		LEAQ     (x)(x*1), twiceX
		VMOVDQU  (16*(const_margin-1))(row)(twiceX*8), missedW
		VMOVDQU  (16*(const_margin-2))(row)(twiceX*8), missedWW`)
	broadcast(t, "w", "wVector")
	broadcast(t, "errW", "errWVector")
}

// guessAndSumMisses stores the four guesses, and sums their misses round the sample in missed.
func (c *columnLoop) guessAndSumMisses() {
	defer c.t.Borrow("twiceX")()
	c.t.Code(`
		LEAQ    (x)(x*1), twiceX
		VPADDD  %s(twiceX*8), missedWW, missed
		VPADDD  missedW, missed, missed
		VPMULLD wVector, westFactors, guessVector
		VPMULLD errWVector, errorFactors, spareVector
		VPADDD  %s(twiceX*8), guessVector, guessVector
		VPADDD  spareVector, guessVector, guessVector
		VPSRAD  $5, guessVector, guessVector
		VMOVDQU guessVector, rowDecoder_guesses(s)`, summaryField("missed"), summaryField("bases"))
}

// maxErrorCell sets a register to that property's cell. It changes the registers property and row.
func (c *columnLoop) maxErrorCell(cell string) {
	c.cell("maxError", "errW", cell)
	defer c.t.Bind(scalar.Names{"bound": "row", "shifted": "property"})()
	c.t.Code(`
		MOVL    %s(x*4), bound
		LEAL    (errW)(bound*1), shifted
		ADDL    bound, bound
		CMPL    shifted, bound
		CMOVLLS %s(x*4), %s`, summaryField("smaller"), summaryField("largest"), cell)
}

var weightRegisters = []string{"weight0", "weight1", "weight2", "weight3"}

// predictWeighted replaces errW by the prediction. It changes w.
func (c *columnLoop) predictWeighted() {
	defer c.t.Borrow("average")()
	c.average()
	c.clampAverage()
}

// addWeighted sets w to the sample, of which value has all but the prediction in errW.
func (c *columnLoop) addWeighted() {
	t := c.t
	t.Code(`
		LEAL    const_rounding(errW), w
		SARL    $const_fractionBits, w
		ADDL    value, w`)
	if c.shape != "byError" {
		t.Code("CMPL leafPredictor, $const_Weighted\nCMOVLNE value, w")
	}
}

func extractWeights(t *scalar.Text) {
	t.Code("VMOVD missed, weight0")
	for i, weight := range weightRegisters[1:] {
		t.Code("VPEXTRD $%d, missed, %s", i+1, weight)
	}
}

// weigh turns the sums of the misses into weights. It changes the register spare.
func (c *columnLoop) weigh() {
	t := c.t
	large, weighed := t.Label("largeMisses"), t.Label("weighed")
	t.Code("VPTEST beyondTables, missed\nJNE %s", large)
	extractWeights(t)
	for i, weight := range weightRegisters {
		t.Code("MOVQ (rowDecoder_weights+%d)(s), spare\nMOVL (spare)(%[2]s*4), %[2]s", 8*i, weight)
	}
	t.Code("%s:", weighed)
	t.OutOfLine(func() {
		t.Code("%s:", large)
		computeWeights(t)
		extractWeights(t)
		t.Code("JMP %s", weighed)
	})
}

// computeWeights is laneWeight for misses beyond the tables.
func computeWeights(t *scalar.Text) {
	t.Code(`
		VPSUBD     minusOnes, missed, excess
		VCVTDQ2PS  excess, excess
		VPSRLD     $23, excess, excess
		MOVL       $(127+5), spare`)
	broadcast(t, "spare", "spareVector")
	t.Code(`
		VPSUBUSW   spareVector, excess, excess
		VPSRLVD    excess, missed, missed
		VPSUBD     minusOnes, missed, missed
		VCVTDQ2PS  missed, missed
		MOVL       $((127+const_reciprocalBits)<<23), spare`)
	broadcast(t, "spare", "spareVector")
	t.Code(`
		VDIVPS     missed, spareVector, missed
		VCVTTPS2DQ missed, missed
		VPMULLD    rowDecoder_trust(s), missed, missed
		VPSRLVD    excess, missed, missed
		VPADDD     fours, missed, missed`)
}

// average sets the register of that name to the weighted average of the guesses.
func (c *columnLoop) average() {
	t := c.t
	defer t.Borrow(append([]string{"spare"}, weightRegisters...)...)()
	defer t.Bind(scalar.Names{"total": "average"})()
	sum := func() {
		t.Code("LEAL (weight0)(weight1*1), total\nLEAL (weight2)(weight3*1), spare\nADDL spare, total")
	}
	c.weigh()
	sum()
	t.Code("LZCNTL total, total\nMOVL $(32-5), spare\nSUBL total, spare")
	for _, weight := range weightRegisters {
		t.Code("SHRXL spare, %[1]s, %[1]s", weight)
	}
	sum()
	for i, weight := range weightRegisters {
		t.Code("IMULL (rowDecoder_guesses+%d)(s), %s", 4*i, weight)
	}
	t.Code(`
		LEAQ    ·reciprocals(SB), spare
		MOVL    -4(spare)(total*4), spare
		SHRL    $1, total
		DECL    total
		ADDL    total, weight0
		ADDL    weight3, weight2
		ADDL    weight1, weight0
		ADDL    weight2, weight0
		MOVLQSX weight0, average
		IMULQ   spare, average
		SARQ    $const_reciprocalBits, average`)
}

// clampAverage replaces errW by the prediction: the average, kept among W, N and NE unless the errors agree.
func (c *columnLoop) clampAverage() {
	t := c.t
	defer t.Borrow("low", "high", "exact")()
	t.Code(`
		LEAL    (w*8), exact
		MOVL    %s(x*4), low
		MOVL    %s(x*4), high
		CMPL    exact, low
		CMOVLLT exact, low
		CMPL    exact, high
		CMOVLGT exact, high
		MOVL    $-0x80000000, exact
		MOVL    $0x7fffffff, w
		XORL    %s(x*4), errW
		ORL     %s(x*4), errW
		CMOVLGT exact, low
		CMOVLGT w, high
		MOVL    average, errW
		CMPL    average, low
		CMOVLLT low, errW
		CMPL    average, high
		CMOVLGT high, errW`,
		summaryField("lowest"), summaryField("highest"), summaryField("errN"), summaryField("discord"))
}

// learn turns the prediction in errW into its error, and records that and the misses. It changes the register row.
//
// A miss is (|guess - 8*w| + 3) >> 3. That is also max((guess+3)>>3 - w, w - (guess+4)>>3), which has fewer steps
// after w.
func (c *columnLoop) learn() {
	t := c.t
	defer t.Borrow("exact", "twiceX")()
	broadcast(t, "w", "wVector")
	t.Code(`
		VMOVDQA missedW, missedWW
		VPADDD  threes, guessVector, missedW
		VPADDD  fours, guessVector, spareVector
		VPSRAD  $const_fractionBits, missedW, missedW
		VPSRAD  $const_fractionBits, spareVector, spareVector
		VPSUBD  wVector, missedW, missedW
		VPSUBD  spareVector, wVector, spareVector
		VPMAXSD spareVector, missedW, missedW
		MOVL    w, exact
		SHLL    $const_fractionBits, exact
		SUBL    exact, errW`)
	broadcast(t, "errW", "errWVector")
	t.Code(`
		MOVQ    rowDecoder_errors(s), row
		MOVL    errW, (4*const_margin)(row)(x*4)
		MOVQ    rowDecoder_misses(s), row
		LEAQ    (x)(x*1), twiceX
		VMOVDQU missedW, (16*const_margin)(row)(twiceX*8)`)
}
