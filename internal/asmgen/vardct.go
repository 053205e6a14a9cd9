package main

// The coefficient loop of package vardct. Its twin, readFastGo, says what it does.
//
// The loop takes as long as the chain from one bucket's load to the next one's: load, multiply, add,
// choose, compare, choose. Everything else runs beside that chain, by computing both outcomes of
// each choice before it is made: the products of both of a bucket's tokens, the next bucket with
// and without a refill, and the next table after a zero and after a nonzero.

import "github.com/jxl/jxl/internal/asmgen/scalar"

func init() {
	o := newOutput("vardct/kernels")
	o.scalar("readFast(c *cursor, countTable int, tables *tableRun, s []scanEntry, list []coefficient) int", vardctReadFast)
	o.vector("smoothRow(dst, above, row, below *lfRow, n int, perStep *[3]float32)", vardctSmoothRow)
}

func vardctReadFast(t *scalar.Text) {
	t.Registers(
		"state", "index", "table", // of the next token; table points to the Hybrid
		"in", "window", // the input: a byte, and BEXTR's control for the 16 bits that come next
		"indexBits",                            // BEXTR's control for a state's bucket
		"tables", "scan", "entry", "remaining", // entry is the next coefficient's
		"value", "x", "y", "z",
	)
	t.Locals("buckets", "positionMask", "inEnd", "scanEnd", "count")
	t.Code(`
		MOVQ    {c}, z
		MOVQ    (cursor_fastCode+fastCode_buckets)(z), x
		MOVQ    x, buckets
		MOVQ    {countTable}, table
		LEAQ    (x)(table*8), table
		MOVQ    (cursor_fastCode+fastCode_logBucket)(z), x
		MOVL    $-1, y
		BZHIL   x, y, y
		MOVL    y, positionMask
		IMUL3L  $-255, x, indexBits
		ADDL    $0xc00, indexBits     // from bit logBucket, 12-logBucket bits
		MOVL    cursor_state(z), state
		BEXTRL  indexBits, state, index

		MOVQ    cursor_end(z), x
		MOVQ    cursor_pos(z), window
		CMPQ    window, x
		JHI     overrun
		MOVQ    cursor_data(z), y
		SHRQ    $3, x
		ADDQ    y, x
		MOVQ    x, inEnd
		MOVQ    window, in
		SHRQ    $3, in
		ADDQ    y, in
		ANDL    $7, window
		ORL     $0x1000, window`)

	vardctToken(t, "Count")
	t.Code(`
		MOVQ    value, count
		TESTL   value, value
		JEQ     done
		MOVQ    {s}, scan
		MOVQ    {len(s)}, x
		LEAQ    (scan)(x*4), y
		MOVQ    y, scanEnd
		RORXQ   $6, x, y              // the lowest frequencies
		LEAQ    (scan)(y*4), entry
		SUBQ    y, x
		CMPQ    value, x
		JHI     bad
		MOVQ    value, remaining
		MOVQ    {tables}, tables
		MOVBLZX scanEntry_remaining(scan)(remaining*4), x
		LEAQ    1(y*4), y
		CMPQ    remaining, y
		ADCL    x, x                  // adds firstPrevious
		MOVWLZX (tables)(x*2), table
		SHLQ    $3, table
		ADDQ    buckets, table
		PCALIGN $64

	next:
		CMPQ    in, inEnd
		JHI     bad`)
	vardctToken(t, "Coefficient")
	t.Code(`
		MOVBLZX scanEntry_nextProgress(entry), z
		LEAQ    (tables)(z*4), z
		MOVBLZX scanEntry_remaining(scan)(remaining*4), x
		MOVBLZX (scanEntry_remaining-4)(scan)(remaining*4), y
		MOVWLZX (z)(x*4), table
		MOVWLZX 2(z)(y*4), y
		MOVQ    {list}, z
		MOVWLZX scanEntry_position(entry), x
		MOVL    x, -8(z)(remaining*8)      // Position
		MOVL    value, -4(z)(remaining*8)  // and Folded
		CMPL    value, $1
		CMOVLCC y, table
		ADCQ    $-1, remaining
		JEQ     done
		SHLQ    $3, table
		ADDQ    buckets, table
		ADDQ    $4, entry
		CMPQ    entry, scanEnd
		JCS     next

	bad:
		MOVQ    $const_badCount, count
	done:
		MOVQ    {c}, z
		MOVL    state, cursor_state(z)
		SUBQ    cursor_data(z), in
		ANDL    $7, window
		LEAQ    (window)(in*8), in
		MOVQ    in, cursor_pos(z)
		MOVQ    count, x
		MOVQ    x, {ret}
		RET
	overrun:
		MOVQ    $const_badCount, {ret}
		RET`)
	vardctExpand(t, "Count")
	vardctExpand(t, "Coefficient")
}

// vardctToken decodes an integer into value, and updates state, index and the input.
func vardctToken(t *scalar.Text, name string) {
	t.Code(`
		MOVL    state, z
		ANDL    positionMask, z
		SHRL    $12, state
		MOVWLZX (8+bucket_aliasFrequency)(table)(index*8), x
		IMULL   state, x
		MOVWLZX (8+bucket_frequency)(table)(index*8), y
		IMULL   y, state
		MOVWLSX (8+bucket_aliasOffset)(table)(index*8), y
		ADDL    z, y
		ADDL    z, state
		ADDL    y, x
		MOVBLZX (8+bucket_alias)(table)(index*8), value
		CMPB    z, (8+bucket_cutoff)(table)(index*8)
		CMOVLCC x, state
		CMOVLCS index, value

		BEXTRL  window, (in), x       // the refill, should it be needed
		BEXTRL  indexBits, x, y
		BEXTRL  indexBits, state, index
		RORXL   $16, state, z
		ORL     z, x
		LEAQ    2(in), z
		CMPL    state, $0x10000
		CMOVLCS y, index
		CMOVLCS x, state
		CMOVQCS z, in
		CMPL    value, (table)        // Split
		JCC     expand%[1]s
	expanded%[1]s:`, name)
}

// vardctExpand is entropy.Hybrid.Expand, out of the loop's way. A Hybrid has Split at offset 0,
// and then a byte each for Exponent, High and Low.
func vardctExpand(t *scalar.Text, name string) {
	t.Code(`
	expand%[1]s:
		MOVBLZX 5(table), z
		ADDB    6(table), z
		MOVL    value, x
		SUBL    (table), x
		SHRXL   z, x, x
		ADDB    4(table), x
		SUBL    z, x
		ANDL    $31, x                // the bits that follow
		BZHIL   z, value, value
		BTSL    z, value              // all that the token gives
		MOVBLZX 6(table), table
		SHRXL   table, value, y
		BZHIL   table, value, value
		SHLXL   x, y, y
		SHRXQ   window, (in), z
		BZHIL   x, z, z
		ORL     z, y
		SHLXL   table, y, y
		ORL     y, value
		ADDL    x, window
		MOVBLZX window, x
		SHRL    $3, x
		ADDQ    x, in
		ANDL    $0x1007, window
		JMP     expanded%[1]s`, name)
}
