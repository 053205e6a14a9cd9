package main

// The sifter's kernel, as lossless/sift.go has it in Go. Each sample waits for
// the one before it, so the code is arranged for latency: nothing that depends
// on the data is a branch, save the test for a token with raw bits. The branches
// on what a tree needs go the same way for a whole channel.

import (
	"fmt"

	"github.com/jxl/jxl/internal/asmgen/scalar"
)

// A siftText writes the kernel. Blocks that are seldom needed go after the loops.
type siftText struct {
	*scalar.Text
	corrects bool // the loop being written runs the self-correcting predictor
	seldom   []func()
	labels   int
}

// siftWeights are the registers for the four guesses' misses, and then weights.
// Later they hold the cells of the four common properties.
var siftWeights = [4]string{"a", "b", "c", "d"}

// siftPredictors is the number of guesses on the stack, one for each predictor.
const siftPredictors = 14

func losslessSift(text *scalar.Text) {
	t := &siftText{Text: text}
	t.Registers("s", "x", "w", "errW", "above", "set", "value", "a", "b", "c", "d", "e", "t", "u")
	for i := range siftPredictors / 2 {
		t.Locals(fmt.Sprint("guesses", i))
	}
	t.Code(`
		MOVQ    {s}, s
		MOVQ    {from}, x
		MOVQ    sifter_window+window_w(s), t
		MOVL    (t)(x*4), w
		MOVL    $0, (const_Zero*4)(SP)
		CMPQ    sifter_corrector(s), $0
		JNE     correcting
		CMPB    sifter_direct(s), $0
		JNE     direct`)
	t.loop("sifting", t.find)
	t.loop("direct", t.findDirectly)
	t.Code(`
	correcting:
		MOVQ    sifter_summary(s), above
		MOVQ    sifter_errors(s), t
		MOVL    (t)(x*4), errW`)
	t.corrects = true
	t.loop("corrected", t.find)
	for _, block := range t.seldom {
		block()
	}
}

func (t *siftText) label(name string) string {
	t.labels++
	return fmt.Sprint(name, t.labels)
}

// loop starts on the search for the token as soon as W is known, and lets the
// self-correcting predictor catch up while that waits for memory.
func (t *siftText) loop(again string, find func()) {
	pause, failed := t.label("pause"), t.label("failed")
	t.Code("PCALIGN $64\n%s:", again) // The assembler hangs on a label just before PCALIGN.
	t.ifNeeds("Neighbours", t.neighbours)
	find()
	t.readToken(failed)
	if t.corrects {
		t.recordMisses(true)
		t.weigh()
		t.average()
	}
	t.makeResidual()
	t.addPrediction(failed)
	t.Code("INCQ x")
	if t.corrects {
		t.Code(`
			MOVL    summary_calm(above)(x*4), t
			XORL    w, t
			ORL     errW, t
			JEQ     %s`, pause)
	}
	t.Code(`
		CMPQ    x, {to}
		JLT     %s
	%s:`, again, pause)
	if t.corrects {
		t.recordMisses(false)
	}
	t.Code(`
		MOVQ    x, {ret}
		RET
	%s:
		NOTQ    x
		MOVQ    x, {ret}
		RET`, failed)
}

// ifNeeds writes a block that most trees need.
func (t *siftText) ifNeeds(need string, block func()) {
	skip := t.label("no" + need)
	t.Code("TESTB $const_needs%s, sifter_needs(s)\nJEQ %s", need, skip)
	block()
	t.Code("%s:", skip)
}

// aside writes a block out of line, and a conditional jump to it.
func (t *siftText) aside(jump, name string, block func()) {
	there, back := t.label(name), t.label("after"+name)
	t.Code("%s %s\n%s:", jump, there, back)
	t.seldom = append(t.seldom, func() {
		t.Code("%s:", there)
		block()
		t.Code("JMP %s", back)
	})
}

// load reads column x of one of the window's rows. It changes t.
func (t *siftText) load(op, row, dst string) {
	t.Code("MOVQ sifter_window+window_%s(s), t\n%s (t)(x*4), %s", row, op, dst)
}

// neighbours stores the predictors' guesses, and leaves the four common
// properties in a to d.
func (t *siftText) neighbours() {
	t.load("MOVL", "n", "d")
	t.load("MOVL", "nw", "c")
	t.Code("TESTB $const_needsRare, sifter_needs(s)")
	t.aside("JNE", "Rare", t.rarePredictors)
	t.Code(`
		MOVL    w, (const_West*4)(SP)
		MOVL    d, a
		SUBL    c, a
		ADDL    w, a
		MOVL    c, e
		MOVL    d, u
		CMPL    c, d
		CMOVLGT d, e
		CMOVLGT c, u
		CMPL    w, u
		CMOVLLT w, u
		CMPL    w, e
		CMOVLGT u, e      // the median of W, N and NW
		LEAL    (w)(d*1), u
		SUBL    e, u
		MOVL    u, (const_Gradient*4)(SP)
		MOVQ    sifter_gradients(s), t
		MOVL    a, 4(t)(x*4)
		MOVL    w, b
		SUBL    c, b
		SUBL    d, c`)
	t.load("SUBL", "ne", "d")
}

// rarePredictors takes N in d and NW in c.
func (t *siftText) rarePredictors() {
	t.load("MOVL", "ne", "a")
	t.load("MOVL", "ww", "b")
	for _, r := range [][2]string{{"North", "d"}, {"NorthWest", "c"}, {"NorthEast", "a"}, {"WestWest", "b"}} {
		t.Code("MOVL %s, (const_%s*4)(SP)", r[1], r[0])
	}
	divide := func(predictor string, log int) {
		t.Code(`
			LEAL    %d(e), u
			TESTL   e, e
			CMOVLMI u, e
			SARL    $%d, e
			MOVL    e, (const_%s*4)(SP)`, 1<<log-1, log, predictor)
	}
	for _, average := range [][3]string{{"AverageWN", "w", "d"}, {"AverageWNW", "w", "c"}, {"AverageNNW", "d", "c"}, {"AverageNNE", "d", "a"}} {
		t.Code("LEAL (%s)(%s*1), e", average[1], average[2])
		divide(average[0], 1)
	}
	t.Code("LEAL (d)(d*2), u")
	t.load("SUBL", "nn", "u")
	t.load("ADDL", "nee", "b")
	t.Code(`
		LEAL    8(b)(u*2), e
		LEAL    (a)(a*2), a
		ADDL    a, e
		LEAL    (e)(w*8), e
		SUBL    w, e`)
	divide("AverageAll", 4)
	t.distance("d", "c", "a", "u")
	t.distance("w", "c", "b", "u")
	t.Code(`
		MOVL    d, e
		CMPL    a, b
		CMOVLLT w, e
		MOVL    e, (const_Select*4)(SP)`)
}

// distance sets dst to |p-q|.
func (t *siftText) distance(p, q, dst, scratch string) {
	t.Code(`
		MOVL    %[1]s, %[3]s
		MOVL    %[2]s, %[4]s
		SUBL    %[2]s, %[3]s
		SUBL    %[1]s, %[4]s
		CMOVLGT %[4]s, %[3]s`, p, q, dst, scratch)
}

// cell turns a value into its cell on the axis at the given address.
func (t *siftText) cell(value, offset, base string) {
	t.Code(`
		CMPL    %[1]s, (%[2]s+axis_low)(%[3]s)
		CMOVLLT (%[2]s+axis_low)(%[3]s), %[1]s
		CMPL    %[1]s, (%[2]s+axis_high)(%[3]s)
		CMOVLGT (%[2]s+axis_high)(%[3]s), %[1]s
		ADDL    (%[2]s+axis_origin)(%[3]s), %[1]s`, value, offset, base)
}

// eachTerm writes a loop that has each term's address in the given register.
func (t *siftText) eachTerm(term string, body func()) {
	t.Code("CMPQ sifter_terms+8(s), $0")
	t.aside("JNE", "Terms", func() {
		again := t.label("term")
		t.Code("MOVQ sifter_terms(s), %s\n%s:", term, again)
		body()
		t.Code(`
			CMPB    term_isLast(%[1]s), $0
			LEAQ    term__size(%[1]s), %[1]s
			JEQ     %[2]s`, term, again)
	})
}

// find leaves the address of the sample's outcome in set, and the offset of its
// alias table in value.
func (t *siftText) find() {
	lookUp := func(value, property string) {
		t.cell(value, fmt.Sprintf("sifter_sieve+sieve_axes+const_%s*axis__size", property), "s")
		t.Code("ANDQ cellTable_sets(u)(%s*8), set", value)
	}
	t.Code("MOVQ $-1, set")
	t.eachTerm("u", t.term)
	t.Code("MOVQ sifter_sieve+sieve_cells(s), u")
	t.ifNeeds("Common", func() {
		lookUp("d", "nLessNE")
		lookUp("c", "nwLessN")
		lookUp("b", "wLessNW")
		lookUp("a", "gradient")
	})
	if t.corrects {
		t.maxErrorCell()
		t.Code("ANDQ cellTable_sets(u)(e*8), set")
	}
	shallow := t.label("shallow")
	t.Code(`
		TZCNTQ  set, set
		CMPB    sifter_sieve+sieve_deep(s), $0
		JEQ     %s`, shallow)
	t.findInPiece()
	t.Code(`
	%s:
		MOVL    cellTable_tables(u)(set*4), value
		IMULQ   $outcome__size, set
		ADDQ    sifter_sieve+sieve_outcomes(s), set`, shallow)
}

// findDirectly is find for a tree that tests only the gradient. The token then waits
// for one look-up, and the outcome is found beside it.
func (t *siftText) findDirectly() {
	t.Code(`
		MOVQ    sifter_sieve+sieve_cells(s), u
		MOVL    (%[1]s+axis_origin)(s), e
		ADDL    a, e
		CMPL    a, (%[1]s+axis_low)(s)
		CMOVLLT sifter_endCells+0(s), e
		CMPL    a, (%[1]s+axis_high)(s)
		CMOVLGT sifter_endCells+4(s), e
		MOVL    cellTable_direct(u)(e*4), value
		TZCNTQ  cellTable_sets(u)(e*8), set
		IMULQ   $outcome__size, set
		ADDQ    sifter_sieve+sieve_outcomes(s), set`, "sifter_sieve+sieve_axes+const_gradient*axis__size")
}

// maxErrorCell leaves that property's cell in e.
func (t *siftText) maxErrorCell() {
	t.Code(`
		MOVL    (%[1]s+axis_origin)(s), e
		ADDL    errW, e
		CMPL    errW, (%[1]s+axis_low)(s)
		CMOVLLT sifter_endCells+0(s), e
		CMPL    errW, (%[1]s+axis_high)(s)
		CMOVLGT sifter_endCells+4(s), e
		MOVL    summary_smaller(above)(x*4), t
		LEAL    (errW)(t*1), value
		LEAL    (t)(t*1), t
		CMPL    value, t
		CMOVLLS summary_largest(above)(x*4), e`, "sifter_sieve+sieve_axes+const_maxError*axis__size")
}

func (t *siftText) term() {
	t.Code(`
		MOVQ    term_plus(u), t
		MOVL    (t)(x*4), e
		MOVQ    term_minus(u), t
		SUBL    (t)(x*4), e
		MOVL    term_west(u), t
		ANDL    w, t
		ADDL    t, e
		CMPB    term_absolute(u), $0
		JEQ     .signed
		MOVL    e, t
		NEGL    t
		CMOVLPL t, e
	.signed:`)
	t.cell("e", "term_axis", "u")
	t.Code(`
		MOVL    e, term_cell(u)
		MOVQ    sifter_sieve+sieve_cells(s), t
		ANDQ    cellTable_sets(t)(e*8), set`)
}

// findInPiece turns the number of a piece, in set, into that of an outcome.
func (t *siftText) findInPiece() {
	lookUp := func(cell string) {
		t.Code("MOVL cellTable_bands(u)(%[1]s*4), %[1]s\nANDQ (t)(%[1]s*8), value", cell)
	}
	t.Code(`
		MOVQ    sifter_sieve+sieve_pieceSets(s), t
		LEAQ    (t)(set*8), t
		MOVQ    $-1, value`)
	t.ifNeeds("Common", func() {
		for _, cell := range siftWeights {
			lookUp(cell)
		}
	})
	if t.corrects {
		lookUp("e")
	}
	t.eachTerm("a", func() {
		t.Code("MOVL term_cell(a), e")
		lookUp("e")
	})
	t.Code(`
		TZCNTQ  value, value
		SHLQ    $6, set
		ADDQ    value, set`)
}

// addPrediction adds the leaf's guess to the residual in value, and stores the
// sample. It takes the self-correcting predictor's from errW.
func (t *siftText) addPrediction(stop string) {
	t.Code(`
		MOVBLZX outcome_predictor(set), t
		MOVL    (SP)(t*4), a`)
	if t.corrects {
		t.Code(`
			LEAL    const_rounding(errW), b
			SARL    $const_fractionBits, b
			CMPL    t, $const_SelfCorrecting
			CMOVLEQ b, a`)
	}
	t.Code("TESTB $const_needsScaling, sifter_needs(s)")
	t.aside("JNE", "Scale", func() {
		t.Code(`
			IMULL   outcome_multiplier(set), value
			ADDL    outcome_offset(set), a`)
	})
	limit := "const_sampleLimit"
	if t.corrects {
		limit = "const_correctedSampleLimit"
	}
	t.Code(`
		LEAL    (a)(value*1), w
		MOVQ    sifter_window+window_current(s), t
		MOVL    w, (t)(x*4)`)
	t.stopBeyond("w", limit, stop)
	if t.corrects {
		t.Code(`
			LEAL    (w*8), t
			SUBL    t, errW
			MOVQ    sifter_errors(s), t
			MOVL    errW, 4(t)(x*4)`)
		t.stopBeyond("errW", "const_errorLimit", stop)
	}
}

func (t *siftText) stopBeyond(value, limit, stop string) {
	t.Code(`
		LEAL    %[2]s(%[1]s), t
		CMPL    t, $(2*%[2]s)
		JCC     %[3]s`, value, limit, stop)
}
