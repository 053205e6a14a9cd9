package main

import "github.com/jxl/jxl/internal/asmgen/scalar"

func init() {
	o := newOutput("entropy/kernels")
	o.scalar("readBatches(dst []int32, t *batchTable, data []byte, position *uint64, end uint64) int",
		entropyReadBatches)
	o.scalar("readTable(dst []int32, d *Decoder, t *Table) int", entropyReadTable)
	o.scalar("skipRun(d *Decoder, t *Table, token uint32, limit int) int", entropySkipRun)
}

func entropyReadBatches(t *scalar.Text) {
	const batchesPerLoad = 5 // as in package entropy
	t.Registers("out", "last", "table", "input", "pos", "following", "index", "used", "count")
	t.Code(`
		MOVQ    {dst}, out
		MOVQ    {len(dst)}, last
		LEAQ    (-4*const_batchSize)(out)(last*4), last
		MOVQ    {t}, table
		MOVQ    {data}, input
		MOVQ    {position}, pos
		MOVQ    (pos), pos
	load:
		CMPQ    pos, {end}
		JHI     done
		MOVQ    pos, index
		SHRQ    $3, index
		MOVL    pos, used
		ANDL    $7, used
		SHRXQ   used, (input)(index*1), following`)
	for range batchesPerLoad {
		t.Code(`
			MOVL      following, index
			ANDL      $((1<<const_batchBits)-1), index
			MOVBLZX   batch_bits(table)(index*8), used
			MOVBLZX   batch_count(table)(index*8), count
			TESTL     count, count
			JEQ       done
			CMPQ      out, last
			JGT       done
			SHRXQ     used, following, following
			ADDQ      used, pos
			VPMOVSXBD batch_values(table)(index*8), X0
			VPMOVSXBD (batch_values+2)(table)(index*8), X1
			VMOVDQU   X0, (out)
			VMOVDQU   X1, 8(out)
			LEAQ      (out)(count*4), out`)
	}
	t.Code(`
		JMP     load
	done:
		MOVQ    {position}, index
		MOVQ    pos, (index)
		SUBQ    {dst}, out
		SHRQ    $2, out
		MOVQ    out, {ret}
		RET`)
}

// entropyReadTable takes only Plain codes.
func entropyReadTable(t *scalar.Text) {
	t.Registers("out", "end", "state", "index", "in", "window", "indexBits", "inEnd", "table", "value")
	s := scalar.Stream{State: "state", Index: "index", In: "in", Window: "window", IndexBits: "indexBits"}
	withReader := func(use func(t *scalar.Text, state, data, position string)) {
		defer t.Bind(scalar.Names{"decoder": "table", "reader": "value"})()
		t.Code("MOVQ {d}, decoder\nMOVQ Decoder_r(decoder), reader")
		use(t, "Decoder_State(decoder)", "bitio.Reader_Data(reader)", "bitio.Reader_Pos(reader)")
	}
	t.Code("MOVQ {d}, value\nMOVQ Decoder_code(value), value")
	s.SetAlphabet(t, "Code_LogAlphabet(value)")
	withReader(s.Take)
	t.Code(`
		MOVQ    bitio.Reader_End(value), inEnd
		SHRQ    $3, inEnd
		ADDQ    bitio.Reader_Data(value), inEnd
		MOVQ    {dst}, out
		MOVQ    {len(dst)}, end
		LEAQ    (out)(end*4), end
	next:
		CMPQ    in, inEnd
		JHI     done
		MOVQ    {t}, table`)
	s.Integer(t, "table", "value")
	scalar.Signed(t, "value")
	t.Code(`
		MOVL    value, (out)
		ADDQ    $4, out
		CMPQ    out, end
		JCS     next
	done:`)
	withReader(s.Give)
	t.Code(`
		SUBQ    {dst}, out
		SHRQ    $2, out
		MOVQ    out, {ret}
		RET`)
}

func entropySkipRun(t *scalar.Text) {
	t.Registers("decoder", "table", "expected", "frequency", "n")
	t.Registers("state", "indexBits", "index", "position", "next", "field")
	for _, name := range []string{"Frequency", "AliasOffset", "Cutoff", "Alias"} {
		t.Define("bucket"+name, "(Table_Buckets+Bucket_"+name+")(table)(index*Bucket__size)")
	}
	t.Code("MOVQ {d}, decoder\nMOVQ Decoder_code(decoder), field")
	scalar.Stream{IndexBits: "indexBits"}.SetAlphabet(t, "Code_LogAlphabet(field)")
	t.Code(`
		MOVQ    {t}, table
		MOVL    {token}, expected
		MOVL    expected, index
		MOVWLZX bucketFrequency, frequency
		MOVL    Decoder_State(decoder), state
		XORL    n, n
		PCALIGN $64
	again:
		BEXTRL  indexBits, state, index
		BZHIL   indexBits, state, position
		MOVL    state, next
		SHRL    $12, next
		IMULL   frequency, next
		ADDL    position, next
		CMPB    position, bucketCutoff
		JCS     own
		CMPB    expected, bucketAlias
		JNE     done
		MOVWLZX bucketAliasOffset, state
		ADDL    next, state
	stepped:
		CMPL    state, $0x10000`)
	t.Aside("JCS", "refill", func() {
		defer t.Bind(scalar.Names{"reader": "field", "bit": "index", "address": "next"})()
		t.Code(`
			MOVQ    Decoder_r(decoder), reader
			MOVQ    bitio.Reader_Pos(reader), bit
			ADDQ    $16, bitio.Reader_Pos(reader)
			MOVQ    bitio.Reader_End(reader), address
			CMPQ    bit, address
			CMOVQCS bit, address // as bitio.Reader.Peek does
			SHRQ    $3, address
			ADDQ    bitio.Reader_Data(reader), address
			ANDL    $7, bit
			SHRXL   bit, (address), bit
			MOVWLZX bit, bit
			SHLL    $16, state
			ORL     bit, state`)
	})
	t.Code(`
		INCQ    n
		CMPQ    n, {limit}
		JLT     again
	done:
		MOVL    state, Decoder_State(decoder)
		MOVQ    n, {ret}
		RET
	own:
		CMPL    index, expected
		JNE     done
		MOVL    next, state
		JMP     stepped`)
}
