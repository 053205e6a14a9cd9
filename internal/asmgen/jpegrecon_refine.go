package main

// The loop of a JPEG's refining scans. Its Go twin gathers a block's correction bits one by one. Here they
// come from two masks and one PEXT, so the only loop is over the fresh coefficients.

import "github.com/jxl/jxl/internal/asmgen/scalar"

func jpegRefineMCUs(t *scalar.Text) {
	w := jpegWriter{t}
	t.UseFramePointer()
	defer t.Bind(scalar.Names{"lowBits": "X4", "zero": "Y5", "reversal": "Y6"})()
	t.Locals("reversedBand", "allFresh")
	jpegRefineConstants(t)
	endRun := func() {
		w.putRun()
		w.drainHeld()
	}
	w.eachBlock(func() {
		t.Registers("old", "fresh", "zeros", "corrections", "passed", "book")
		t.Code(`
			MOVQ    slot_known(slot), old
			MOVQ    (old)(scratch*8), old
			MOVQ    slot_visible(slot), zeros
			MOVQ    (zeros)(scratch*8), zeros
			CMPB    scanWriter_hasDC(scan), $0
			JEQ     band
			MOVWLSX (block), code
			MOVQ    scanWriter_low(scan), scratch
			SHRXL   scratch, code, code
			ANDL    $1, code
			MOVL    $1, length`)
		w.put()
		t.Code(`
		band:
			MOVQ    scanWriter_acBand(scan), scratch
			TESTQ   scratch, scratch
			JEQ     nextBlock
			ANDQ    scratch, old
			ANDQ    scratch, zeros
			ANDNQ   zeros, old, fresh
			XORQ    scratch, zeros
			MOVQ    fresh, allFresh`)
		jpegCorrections(t)
		t.Code(`
			TESTQ   fresh, fresh
			JEQ     rest
			CMPL    scanWriter_run(scan), $0
			JEQ     symbols`)
		endRun()
		t.Code("symbols:")
		jpegPutFresh(w)
		t.Code(`
			MOVQ    scanWriter_end(scan), scratch
			SHRXQ   scratch, allFresh, scratch
			TESTL   scratch, scratch
			JNE     nextBlock
		rest:`)
		w.holdCorrections()
		w.endBand(endRun)
	})
	t.Code("VZEROUPPER\nRET")
}

// jpegRefineConstants sets lowBits; zero; reversal, which reverses the bytes in each half of a
// vector; and reversedBand, the scan's band with position 0 in the highest bit.
func jpegRefineConstants(t *scalar.Text) {
	defer t.Borrow("scan", "bits", "shift", "ones")()
	t.Code(`
		MOVQ         {s}, scan
		VMOVQ        scanWriter_low(scan), lowBits
		VPXOR        zero, zero, zero
		MOVQ         $0x08090a0b0c0d0e0f, bits
		VMOVQ        bits, X0
		MOVQ         $0x0001020304050607, bits
		VPINSRQ      $1, bits, X0, X0
		VINSERTI128  $1, X0, Y0, reversal
		MOVQ         scanWriter_acBand(scan), bits
		LZCNTQ       bits, shift
		POPCNTQ      bits, bits
		MOVQ         $-1, ones
		BZHIQ        bits, ones, bits
		SHLXQ        shift, bits, bits
		MOVQ         bits, reversedBand`)
}

// jpegCorrections sets corrections to the bit of each old coefficient, the first one's highest. PEXT keeps the
// order of bits, so it is given masks in which position 0 is the highest.
func jpegCorrections(t *scalar.Text) {
	defer t.Bind(scalar.Names{"first": "Y0", "second": "Y1", "isOld": "Y2", "isOdd": "Y3"})()
	for half, masks := range [][2]string{{"passed", "corrections"}, {"code", "length"}} {
		t.Code(`
			VPABSW    %d(block), first
			VPABSW    %d(block), second
			VPSRLW    lowBits, first, first
			VPSRLW    lowBits, second, second
			VPSRLW    $1, first, isOld
			VPSRLW    $1, second, isOdd
			VPACKSSWB isOdd, isOld, isOld
			VPSLLW    $15, first, first
			VPSLLW    $15, second, second
			VPACKSSWB second, first, isOdd
			VPCMPGTB  zero, isOld, isOld`, 64*half, 64*half+32)
		for i, vector := range []string{"isOld", "isOdd"} {
			t.Code(`
				VPERMQ    $0x8d, %s, %[1]s   // undoes the packing's order, and swaps the halves
				VPSHUFB   reversal, %[1]s, %[1]s
				VPMOVMSKB %[1]s, %s`, vector, masks[i])
		}
	}
	t.Code(`
		SHLQ    $32, passed
		SHLQ    $32, corrections
		ORQ     code, passed
		ORQ     length, corrections
		ANDQ    reversedBand, passed
		PEXTQ   passed, corrections, corrections`)
}

// jpegPutFresh codes a symbol for each fresh coefficient, and for each 16 zeros on the way. After each come
// the corrections of the old coefficients that it passed.
func jpegPutFresh(w jpegWriter) {
	t := w.t
	loadBook := func() {
		w.loadBook("ac", "book")
		t.Code("ADDQ $(16*codeword__size), book // to the words of size 1")
	}
	loadBook()
	t.Code(`
	symbol:
		TZCNTQ  fresh, code
		MOVWLZX (block)(code*2), code
		SHRL    $15, code
		XORL    $1, code               // the sign
		BLSMSKQ fresh, passed
		MOVQ    zeros, scratch
		ANDQ    passed, scratch
		POPCNTQ scratch, scratch       // the run
		CMPL    scratch, $const_sixteenZeros`)
	t.Aside("JHI", "sixteenZeros", func() {
		t.Code(`
			MOVL    $(1<<15), passed
			PDEPQ   zeros, passed, passed
			BLSMSKQ passed, passed
			XORL    code, code
			MOVQ    $(const_sixteenZeros-16), scratch   // back in the words of size 0`)
	})
	w.lookUp("(book)(scratch*codeword__size)")
	t.Code(`
		ANDNQ   zeros, passed, zeros
		ANDNQ   fresh, passed, fresh
		POPCNTQ old, scratch
		ANDNQ   old, passed, old
		POPCNTQ old, passed`)
	t.Rename("passed", "left")
	t.Code(`
		SUBL    left, scratch          // the number of corrections to take
		CMPL    scratch, $32`)
	t.Aside("JHI", "many", func() {
		// Put the symbol and all but the last 32 corrections now.
		t.Code("MOVL scratch, book")
		w.put()
		t.Code(`
			LEAL    -32(book), length
			LEAL    32(left), scratch
			SHRXQ   scratch, corrections, code
			BZHIL   length, code, code`)
		w.put()
		loadBook()
		t.Code(`
			XORL    code, code
			XORL    length, length
			MOVL    $32, scratch`)
	})
	t.Code(`
		SHRXQ   left, corrections, left
		BZHIQ   scratch, left, left
		SHLXQ   scratch, code, code
		ORQ     left, code
		ADDL    scratch, length`)
	t.Rename("left", "passed")
	w.put()
	t.Code(`
		TESTQ   fresh, fresh
		JNE     symbol`)
}

// holdCorrections adds those of the coefficients in old to the scan's held bits.
func (w jpegWriter) holdCorrections() {
	t := w.t
	defer t.Bind(scalar.Names{"word": "zeros", "count": "fresh", "dst": "book", "left": "old"})()
	t.Code("POPCNTQ left, left")
	w.load("held")
	t.Code("CMPL left, $32")
	t.Aside("JHI", "many", func() {
		t.Code(`
			BZHIQ   left, corrections, code
			SHRQ    $32, code
			LEAL    -32(left), length
			MOVL    $32, left`)
		w.put()
	})
	t.Code(`
		BZHIQ   left, corrections, code
		MOVL    left, length`)
	w.put()
	w.save("held")
}

// drainHeld puts the held bits, and forgets them.
func (w jpegWriter) drainHeld() {
	t := w.t
	defer t.Bind(scalar.Names{"left": "passed", "src": "book"})()
	t.Code(`
		MOVQ    (scanWriter_held+bitBuffer_count)(scan), left
		MOVQ    $0, (scanWriter_held+bitBuffer_count)(scan)
		CMPQ    left, $56`)
	t.Aside("JHI", "long", func() {
		again := t.Label("again")
		t.Code(`
			MOVQ    (scanWriter_held+bitBuffer_room)(scan), src
		%s:
			MOVQ    (src), code
			BSWAPQ  code
			SHRQ    $8, code
			MOVL    $56, length`, again)
		w.put()
		t.Code(`
			ADDQ    $7, src
			SUBQ    $56, left
			CMPQ    left, $56
			JHI     %s`, again)
	})
	t.Code(`
		BZHIQ   left, (scanWriter_held+bitBuffer_word)(scan), code
		MOVL    left, length`)
	w.put()
}
