package main

// This is the search for a leaf, as lossless/sieve.go has it in Go, for the two loops that need it. In both, the
// register s points to the sieve, or to a struct that starts with it, and x holds the column.

import (
	"github.com/jxl/jxl/internal/asmgen/scalar"
)

// lateProperties has, for each shape of tree, the properties that it may test and that depend on W.
var lateProperties = map[string][]string{
	"byError":    {"maxError"},
	"byGradient": {"gradient"},
	"bySlopes":   {"gradient", "wLessNW", "maxError"},
	"byWest":     {"westMiss", "absW", "valueW"},
	"byAnything": {"westMiss", "absW", "valueW", "gradient", "wLessNW", "wLessWW", "maxError"},
}

func sieveField(name string) string { return "sieve_" + name + "(s)" }

// findLeafOfFew leaves the leaf's number in the register leaf. It takes the late cells from registers, which it
// changes. It borrows 3 more.
func findLeafOfFew(t *scalar.Text, late []string) {
	const fewEarly = 3
	defer t.Borrow("table", "cell", "pieces")()
	defer t.Bind(scalar.Names{"set": "leaf"})()
	eachEarly := func(use func(combine string)) {
		for i, combine := range [fewEarly]string{"MOVQ", "ANDQ", "ANDQ"} {
			t.Code("MOVQ sieve_early(s), cell\nMOVWLZX (%d*const_earlyRowBytes)(cell)(x*2), cell", i)
			use(combine)
		}
	}
	t.Code("MOVQ %s, table", sieveField("sets"))
	eachEarly(func(combine string) { t.Code("%s (table)(cell*8), set", combine) })
	for _, cell := range late {
		t.Code("ANDQ (table)(%s*8), set", cell)
	}
	found := t.Label("found")
	t.Code(`
		TZCNTQ  set, leaf
		CMPB    %s, $0
		JEQ     %s
		MOVQ    %s, table
		MOVQ    %s, pieces
		LEAQ    (pieces)(leaf*8), pieces`, sieveField("deep"), found, sieveField("intervals"), sieveField("pieceSets"))
	eachEarly(func(combine string) { t.Code("MOVWLZX (table)(cell*2), cell\n%s (pieces)(cell*8), set", combine) })
	combine := "MOVQ"
	for _, cell := range late { // A second chain of ANDs is shorter than one long one.
		t.Code("MOVWLZX (table)(%[1]s*2), %[1]s\n%[2]s (pieces)(%[1]s*8), cell", cell, combine)
		combine = "ANDQ"
	}
	t.Code("ANDQ cell, set")
	numberInPiece(t)
	t.Code("%s:", found)
}

// numberInPiece turns a set of the piece that pieces points to into a leaf's number.
func numberInPiece(t *scalar.Text) {
	t.Code(`
		SUBQ    %s, pieces
		SHLQ    $3, pieces // from 8 bytes to 64 leaves for each piece
		TZCNTQ  set, leaf
		ADDQ    pieces, leaf`, sieveField("pieceSets"))
}

// findLeafOfAny is findLeafOfFew for any number of early properties, and late cells in memory. It borrows 5 registers.
func findLeafOfAny(t *scalar.Text, late []string) {
	defer t.Borrow("table", "cell", "pieces", "row", "left")()
	defer t.Bind(scalar.Names{"set": "leaf"})()
	eachCell := func(lookUp string) {
		t.Code(`
			MOVQ    $-1, set
			MOVQ    sieve_early(s), row
			MOVQ    (sieve_early+sliceLen)(s), left
		.early:
			MOVWLZX (row)(x*2), cell
			%s
			ADDQ    $const_earlyRowBytes, row
			DECQ    left
			JNE     .early`, lookUp)
		for _, cell := range late {
			t.Code("MOVL %s, cell\n%s", cell, lookUp)
		}
	}
	t.Code("MOVQ %s, table", sieveField("sets"))
	eachCell("ANDQ (table)(cell*8), set")
	found := t.Label("found")
	t.Code(`
		TZCNTQ  set, leaf
		CMPB    %s, $0
		JEQ     %s
		MOVQ    %s, table
		MOVQ    %s, pieces
		LEAQ    (pieces)(leaf*8), pieces`, sieveField("deep"), found, sieveField("intervals"), sieveField("pieceSets"))
	eachCell("MOVWLZX (table)(cell*2), cell\nANDQ (pieces)(cell*8), set")
	numberInPiece(t)
	t.Code("%s:", found)
}

// cellNames returns a name for the cell of each property.
func cellNames(properties []string) (names []string) {
	for _, p := range properties {
		names = append(names, p+"Cell")
	}
	return names
}
