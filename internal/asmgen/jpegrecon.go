package main

// These loops write a JPEG's Huffman-coded data. Their Go twins in package jpegrecon explain the coding.

import "github.com/jxl/jxl/internal/asmgen/scalar"

func init() {
	o := newOutput("jpegrecon/kernels")
	o.scalar("nonzeroMasks(masks []uint64, coefficients []int16, shift int)", jpegMasks)
	o.scalar("putMCUs(s *scanWriter, from, to int)", jpegPutMCUs)
	o.scalar("refineMCUs(s *scanWriter, from, to int)", jpegRefineMCUs)
}

// jpegMasks narrows coefficients to bytes, which saturation keeps from becoming zero, and gathers a bit from
// each comparison.
func jpegMasks(t *scalar.Text) {
	t.Registers("dst", "src", "left", "half")
	defer t.Bind(scalar.Names{"first": "Y0", "second": "Y1", "zero": "Y2", "lowBits": "X3"})()
	t.Code(`
		VMOVQ   {shift}, lowBits
		MOVQ    {masks}, dst
		MOVQ    {coefficients}, src
		MOVQ    {len(masks)}, left
		VPXOR   zero, zero, zero
		JMP     test
	block:`)
	for i := range 2 {
		t.Code(`
			VPABSW    %d(src), first
			VPABSW    %d(src), second
			VPSRLW    lowBits, first, first
			VPSRLW    lowBits, second, second
			VPACKSSWB second, first, first
			VPERMQ    $0xd8, first, first   // packing interleaved the two inputs' halves
			VPCMPEQB  zero, first, first
			VPMOVMSKB first, half
			NOTL      half
			MOVL      half, %d(dst)`, 64*i, 64*i+32, 4*i)
	}
	t.Code(`
		ADDQ    $128, src
		ADDQ    $8, dst
	test:
		DECQ    left
		JGE     block
		VZEROUPPER
		RET`)
}

// A jpegWriter describes the steps that all loops over MCUs share. It keeps the scan's bitBuffer in the
// registers dst, the first byte that is not complete; word; and count, the bits in that byte. A step takes
// its bits in code, and may overwrite code, length and scratch.
type jpegWriter struct{ t *scalar.Text }

// eachBlock runs body for the blocks of MCUs from to to, with slot and block set, and the block's index in
// the slot's lists in scratch. The body may jump to nextBlock.
func (w jpegWriter) eachBlock(body func()) {
	t := w.t
	t.Registers("scan", "slot", "block", "dst", "word", "count", "code", "length", "scratch")
	t.Locals("x", "slotsEnd")
	t.Code(`
		MOVQ    {s}, scan
		MOVQ    {from}, scratch
		MOVQ    scratch, x
		IMUL3Q  $slot__size, (scanWriter_slots+sliceLen)(scan), scratch
		ADDQ    scanWriter_slots(scan), scratch
		MOVQ    scratch, slotsEnd`)
	w.load("out")
	t.Code(`
	mcu:
		MOVQ    scanWriter_slots(scan), slot
	eachSlot:
		MOVQ    x, scratch
		IMULQ   slot_step(slot), scratch
		MOVQ    scratch, block
		SHLQ    $7, block
		ADDQ    slot_coefficients(slot), block`)
	body()
	t.Code(`
	nextBlock:
		ADDQ    $slot__size, slot
		CMPQ    slot, slotsEnd
		JNE     eachSlot
		MOVQ    x, scratch
		INCQ    scratch
		MOVQ    scratch, x
		CMPQ    scratch, {to}
		JLT     mcu`)
	w.save("out")
}

// load brings one of the scan's bit buffers into the registers.
func (w jpegWriter) load(buffer string) {
	w.t.Code(`
		MOVQ    (scanWriter_%s+bitBuffer_word)(scan), word
		MOVQ    (scanWriter_%[1]s+bitBuffer_count)(scan), count
		MOVQ    count, dst
		SHRQ    $3, dst
		ADDQ    (scanWriter_%[1]s+bitBuffer_room)(scan), dst
		ANDL    $7, count`, buffer)
}

// save is the inverse of load.
func (w jpegWriter) save(buffer string) {
	w.t.Code(`
		SUBQ    (scanWriter_%s+bitBuffer_room)(scan), dst
		LEAQ    (count)(dst*8), count
		MOVQ    count, (scanWriter_%[1]s+bitBuffer_count)(scan)
		MOVQ    word, (scanWriter_%[1]s+bitBuffer_word)(scan)`, buffer)
}

// put adds length bits.
func (w jpegWriter) put() {
	w.t.Code(`
		SHLXQ   length, word, word
		ORQ     code, word
		ADDL    length, count`)
	w.store()
}

// store writes the word after count has grown.
func (w jpegWriter) store() {
	w.t.Code(`
		MOVL    count, scratch
		NEGL    scratch
		SHLXQ   scratch, word, scratch
		BSWAPQ  scratch
		MOVQ    scratch, (dst)
		MOVL    count, scratch
		SHRL    $3, scratch
		ADDQ    scratch, dst
		ANDL    $7, count`)
}

// lookUp adds the bits of the codeword at an address to the raw bits in code, and sets length.
func (w jpegWriter) lookUp(address string) {
	w.t.Code(`
		ORL     codeword_bits%s, code
		MOVL    codeword_length%[1]s, length`, address)
	w.checkLength()
}

// checkLength notes a codeword that the table lacks.
func (w jpegWriter) checkLength() {
	w.t.Code("TESTL length, length")
	w.t.Aside("JEQ", "uncodable", func() { w.t.Code("MOVB $1, scanWriter_uncodable(scan)") })
}

// loadBook points a register at the slot's "dc" or "ac" codebook.
func (w jpegWriter) loadBook(kind, register string) {
	w.t.Code("MOVQ slot_component(slot), %s\nMOVQ scanComponent_%s(%[1]s), %[1]s", register, kind)
}

// putValue codes the value in code. Length points at the codeword for its run and size 0.
func (w jpegWriter) putValue() {
	w.t.Code(`
		MOVL    code, scratch
		SARL    $31, scratch
		ADDL    scratch, code
		XORL    code, scratch          // the magnitude
		LZCNTL  scratch, scratch
		NEGL    scratch
		ADDL    $32, scratch           // the size
		BZHIL   scratch, code, code
		SHLL    $4, scratch`)
	w.lookUp("(length)(scratch*codeword__size)")
	w.put()
}

// putRun codes the scan's run of ends of bands, which is not empty.
func (w jpegWriter) putRun() {
	w.loadBook("ac", "length")
	w.t.Code(`
		LZCNTL  scanWriter_run(scan), scratch
		XORL    $31, scratch           // the number of raw bits
		MOVL    codeword_bits(length)(scratch*codeword__size), code
		DECL    code                   // which takes away the run's first bit
		SHLXL   scratch, code, code
		ADDL    scanWriter_run(scan), code
		MOVL    $0, scanWriter_run(scan)
		MOVL    codeword_length(length)(scratch*codeword__size), length`)
	w.checkLength()
	w.t.Code("ADDL scratch, length")
	w.put()
}

// endBand adds the block to the run of ends of bands, and runs endRun if that is then full.
func (w jpegWriter) endBand(endRun func()) {
	w.t.Code(`
		MOVL    scanWriter_run(scan), scratch
		INCL    scratch
		MOVL    scratch, scanWriter_run(scan)
		CMPL    scratch, scanWriter_maxRun(scan)
		JNE     nextBlock`)
	endRun()
}

func jpegPutMCUs(t *scalar.Text) {
	w := jpegWriter{t}
	w.eachBlock(func() {
		t.Registers("mask", "next", "small", "run")
		t.Code(`
			MOVQ    slot_visible(slot), mask
			MOVQ    (mask)(scratch*8), mask
			MOVQ    slot_component(slot), small
			CMPB    scanWriter_hasDC(scan), $0
			JEQ     band
			MOVWLSX (block), code
			MOVQ    scanWriter_low(scan), scratch
			SARXL   scratch, code, scratch
			MOVL    scratch, code
			SUBL    scanComponent_lastDC(small), code
			MOVL    scratch, scanComponent_lastDC(small)
			MOVQ    scanComponent_dc(small), length`)
		w.putValue()
		t.Code(`
		band:
			MOVQ    scanWriter_start(scan), next
			ANDQ    scanWriter_acBand(scan), mask
			JEQ     bandDone
			MOVQ    scanComponent_small(small), small
			CMPL    scanWriter_run(scan), $0
			JEQ     coefficient`)
		w.putRun()
		jpegPutCoefficients(w)
		t.Code(`
		bandDone:
			CMPQ    next, scanWriter_end(scan)
			JGT     nextBlock`)
		w.endBand(w.putRun)
	})
	t.Code("RET")
}

// jpegPutCoefficients codes those in mask. It relies on shifts taking only the low six bits of their count,
// which in a small code are its length.
func jpegPutCoefficients(w jpegWriter) {
	t := w.t
	t.Code(`
	coefficient:
		TZCNTQ  mask, run
		MOVWLSX (block)(run*2), code
		SUBL    next, run
		LEAL    1(next)(run*1), next
		LEAL    64(code), scratch
		CMPL    run, $16
		JAE     large
		CMPL    scratch, $128
		JAE     large
		MOVL    run, length
		SHLL    $7, length
		ADDL    length, scratch
		MOVL    (small)(scratch*4), scratch
		TESTL   scratch, scratch
		JEQ     large
		SHLXQ   scratch, word, word
		ADDB    scratch, count
		SHRL    $8, scratch
		ORQ     scratch, word`)
	w.store()
	t.Code(`
	coefficientDone:
		BLSRQ   mask, mask
		JNE     coefficient`)
	t.OutOfLine(func() {
		t.Code("large:")
		w.loadBook("ac", "length")
		t.Code(`
			CMPL    run, $16
			JCS     value
			SUBL    $16, run
			XORL    code, code
			ADDQ    $(const_sixteenZeros*codeword__size), length`)
		w.lookUp("(length)")
		w.put()
		t.Code(`
			JMP     large
		value:
			LEAQ    (length)(run*codeword__size), length
			MOVWLSX -2(block)(next*2), code
			MOVQ    scanWriter_low(scan), run
			MOVL    code, scratch
			SARL    $31, scratch
			BZHIL   run, scratch, scratch  // so that the shift rounds towards zero
			ADDL    scratch, code
			SARXL   run, code, code`)
		w.putValue()
		t.Code("JMP coefficientDone")
	})
}
