package main

// The coefficient loop of package vardct. Its twin, readPiecesGo, says what it does.
//
// The loop takes as long as the chain from one bucket's load to the next one's: load, multiply, add,
// choose, compare, choose. Everything else runs beside that chain, by computing both outcomes of
// each choice before it is made: the products of both of a bucket's tokens, the next bucket with
// and without a refill, and the next table after a zero and after a nonzero.
//
// The end of a piece can't be predicted, so what follows it is kept short: the table for the next
// piece's count is found before this piece's coefficients are read.

import "github.com/jxl/jxl/internal/asmgen/scalar"

func init() {
	o := newOutput("vardct/kernels")
	o.scalar("readPieces(s *stream, next, limit int) int", vardctReadPieces)
	o.vector("smoothRow(dst, above, row, below *lfRow, n int, perStep *[3]float32)", vardctSmoothRow)
}

// vardctReadPieces relies on a tally and a coefficient having 8 bytes, a scanEntry 4, and a cursor
// starting with its fastCode.
func vardctReadPieces(t *scalar.Text) {
	t.Registers(
		"state", "index", "table", // of the next token; table points to the Hybrid
		"in", "window", // the input: a byte, and BEXTR's control for the 16 bits that come next
		"indexBits",                            // BEXTR's control for a state's bucket
		"tables", "scan", "entry", "remaining", // entry is the next coefficient's
		"value", "x", "y", "z",
	)
	t.Define("buckets", "BP") // the assembler saves it, since there is a frame
	t.Locals("preset", "positionMask", "inEnd", "scanEnd", "list", "countTable", "current")
	vardctTakeCursor(t)
	t.Code(`
		MOVQ    {next}, entry
		MOVQ    entry, current`)
	vardctFindCountTable(t)
	t.Code(`
	nextPiece:
		MOVQ    countTable, table
		MOVQ    {s}, tables
		MOVQ    current, entry
		LEAQ    1(entry), x
		CMPQ    x, (stream_pieces+8)(tables)
		JGE     done
		MOVQ    stream_tallies(tables), remaining
		LEAQ    (remaining)(entry*8), remaining
		MOVL    (tally_end-8)(remaining), scan
		CMPQ    scan, {limit}
		JGT     done
		CMPQ    in, inEnd
		JHI     bad`)
	vardctToken(t, "Count")
	vardctStartPiece(t)
	t.Code(`
		PCALIGN $64
	nextCoefficient:
		CMPQ    in, inEnd
		JHI     bad`)
	vardctToken(t, "Coefficient")
	vardctStoreCoefficient(t)
	t.Code(`
	bad:
		MOVQ    $const_failed, current
	done:
		MOVQ    {s}, z
		MOVL    state, (stream_fast+cursor_state)(z)
		SUBQ    (stream_fast+cursor_data)(z), in
		ANDL    $7, window
		LEAQ    (window)(in*8), in
		MOVQ    in, (stream_fast+cursor_pos)(z)
		MOVQ    current, x
		MOVQ    x, {ret}
		RET`)
	vardctExpand(t, "Count")
	vardctExpand(t, "Coefficient")
}

func vardctTakeCursor(t *scalar.Text) {
	t.Code(`
		MOVQ    {s}, tables
		LEAQ    stream_fast(tables), z
		MOVQ    fastCode_buckets(z), buckets
		MOVQ    fastCode_tables(z), x
		MOVQ    stream_preset(tables), y
		LEAQ    (x)(y*2), x
		MOVQ    x, preset
		MOVL    fastCode_positionMask(z), x
		MOVL    x, positionMask
		IMUL3L  $-255, fastCode_logBucket(z), indexBits
		ADDL    $0xc00, indexBits     // from bit logBucket, 12-logBucket bits
		MOVL    cursor_state(z), state
		BEXTRL  indexBits, state, index

		MOVQ    cursor_end(z), x
		SHRQ    $3, x
		ADDQ    cursor_data(z), x
		MOVQ    x, inEnd
		MOVQ    cursor_pos(z), window
		MOVQ    window, in
		SHRQ    $3, in
		ADDQ    cursor_data(z), in
		ANDL    $7, window
		ORL     $0x1000, window`)
}

// vardctFindCountTable sets countTable for the piece whose index is in entry, with the stream in
// tables. It leaves that piece's address in entry.
func vardctFindCountTable(t *scalar.Text) {
	t.Code(`
		IMUL3Q  $piece__size, entry, entry
		ADDQ    stream_pieces(tables), entry
		MOVQ    stream_tallies(tables), z
		MOVWLZX piece_left(entry), x
		MOVWLZX piece_above(entry), y
		MOVL    tally_density(z)(x*8), x
		ADDL    tally_density(z)(y*8), x
		MOVQ    stream_contexts(tables), z
		MOVWLZX blockContexts_forCounts(z)(x*2), x
		MOVBLZX piece_blockContext(entry), y
		ADDL    y, x
		MOVQ    preset, z
		MOVWLZX (z)(x*2), x
		LEAQ    (buckets)(x*8), x
		MOVQ    x, countTable`)
}

// vardctStartPiece takes the count in value, the stream in tables, the piece's index in entry, its
// tally in remaining and the list's length in scan. It checks and records the count, and gets ready
// for the first coefficient if there is one.
func vardctStartPiece(t *scalar.Text) {
	t.Code(`
		IMUL3Q  $piece__size, entry, z
		ADDQ    stream_pieces(tables), z
		MOVBLZX piece_logBlocks(z), z
		MOVL    value, x
		NEGQ    x
		SARXQ   z, x, x
		NEGQ    x
		CMPQ    x, $63
		JHI     bad
		MOVL    x, tally_density(remaining)
		LEAL    (scan)(value*1), x
		MOVL    x, tally_end(remaining)
		INCQ    entry
		MOVQ    entry, current`)
	vardctFindCountTable(t)
	t.Code(`
		TESTL   value, value
		JEQ     nextPiece

		MOVQ    stream_list(tables), x
		LEAQ    (x)(scan*8), x
		MOVQ    x, list
		MOVBLZX (piece_scan-piece__size)(entry), x
		LEAQ    (x)(x*2), x
		MOVQ    stream_scans(tables)(x*8), scan
		MOVQ    (stream_scans+8)(tables)(x*8), x
		MOVBLZX (piece_blockContext-piece__size)(entry), y
		IMUL3L  $const_coefficientContexts, y, y
		MOVQ    stream_contexts(tables), z
		ADDQ    blockContexts_firstForCoefficients(z), y
		MOVQ    preset, tables
		LEAQ    (tables)(y*2), tables
		LEAQ    (scan)(x*4), y
		MOVQ    y, scanEnd
		SHRQ    $4, x
		LEAQ    (scan)(x*1), entry    // past the lowest frequencies
		INCQ    x
		MOVQ    value, remaining
		MOVBLZX scanEntry_remaining(scan)(remaining*4), y
		CMPQ    remaining, x
		ADCL    y, y                  // adds firstPrevious
		MOVWLZX (tables)(y*2), table
		LEAQ    (buckets)(table*8), table`)
}

// vardctStoreCoefficient stores value and moves on. It falls through if the scan has run out.
func vardctStoreCoefficient(t *scalar.Text) {
	t.Code(`
		MOVBLZX scanEntry_nextProgress(entry), z
		LEAQ    (tables)(z*4), z
		MOVBLZX scanEntry_remaining(scan)(remaining*4), x
		MOVBLZX (scanEntry_remaining-4)(scan)(remaining*4), y
		MOVWLZX (z)(x*4), table
		MOVWLZX 2(z)(y*4), y
		MOVQ    list, z
		MOVWLZX scanEntry_position(entry), x
		MOVL    x, -8(z)(remaining*8) // Position
		MOVL    value, -4(z)(remaining*8) // Folded
		CMPL    value, $1
		CMOVLCC y, table
		ADCQ    $-1, remaining
		JEQ     nextPiece
		LEAQ    (buckets)(table*8), table
		ADDQ    $4, entry
		CMPQ    entry, scanEnd
		JCS     nextCoefficient`)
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
