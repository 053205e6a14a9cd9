package main

import "github.com/jxl/jxl/internal/asmgen/scalar"

func init() {
	o := newOutput("jpegrecon/kernels")
	o.scalar("nonzeroMasks(masks []uint64, coefficients []int16)", jpegNonzeroMasks)
	o.scalar("putSmallCodes(out *bitBuffer, codes *smallCodes, from *block, nonzero uint64, next int) int", jpegPutSmallCodes)
}

// jpegNonzeroMasks narrows coefficients to bytes, which saturation keeps from
// becoming zero, and gathers a bit from each comparison.
func jpegNonzeroMasks(t *scalar.Text) {
	t.Registers("dst", "src", "left", "half")
	t.Code(`
		MOVQ    {masks}, dst
		MOVQ    {coefficients}, src
		MOVQ    {len(masks)}, left
		VPXOR   Y1, Y1, Y1
		JMP     test
	block:`)
	for i := range 2 {
		t.Code(`
			VMOVDQU   %d(src), Y0
			VPACKSSWB %d(src), Y0, Y0
			VPERMQ    $0xd8, Y0, Y0   // packing interleaved the two inputs' halves
			VPCMPEQB  Y1, Y0, Y0
			VPMOVMSKB Y0, half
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

// jpegPutSmallCodes relies on shifts taking only the low six bits of their count,
// which in a code are its length.
func jpegPutSmallCodes(t *scalar.Text) {
	t.Registers("buffer", "table", "block", "mask", "after", "dst", "word", "count", "k", "run", "code", "x")
	t.Code(`
		MOVQ    {out}, buffer
		MOVQ    {codes}, table
		MOVQ    {from}, block
		MOVQ    {nonzero}, mask
		MOVQ    {next}, after
		MOVQ    bitBuffer_bytes(buffer), dst
		ADDQ    (bitBuffer_bytes+8)(buffer), dst
		MOVQ    bitBuffer_word(buffer), word
		MOVL    bitBuffer_pending(buffer), count
		TESTQ   mask, mask
		JEQ     .done
	.coefficient:
		TZCNTQ  mask, k
		MOVWLSX (block)(k*2), code
		MOVL    k, run
		SUBL    after, run
		ADDL    $64, code
		CMPL    run, $16
		JAE     .done
		CMPL    code, $128
		JAE     .done
		SHLL    $7, run
		ADDL    run, code
		MOVL    (table)(code*4), code
		TESTL   code, code
		JEQ     .done
		LEAL    1(k), after
		SHLXQ   code, word, word
		ADDB    code, count
		SHRL    $8, code
		ORQ     code, word
		MOVL    count, x
		NEGL    x
		SHLXQ   x, word, x
		BSWAPQ  x
		MOVQ    x, (dst)
		MOVL    count, x
		SHRL    $3, x
		ADDQ    x, dst
		ANDL    $7, count
		BLSRQ   mask, mask
		JNE     .coefficient
	.done:
		SUBQ    bitBuffer_bytes(buffer), dst
		MOVQ    dst, (bitBuffer_bytes+8)(buffer)
		MOVQ    word, bitBuffer_word(buffer)
		MOVL    count, bitBuffer_pending(buffer)
		MOVQ    after, {ret}
		RET`)
}
