package main

// peek loads the bits at the position in b into c.
func (t *siftText) peek() {
	t.Code(`
		MOVQ    b, t
		SHRQ    $3, t
		ADDQ    sifter_stream+plainStream_data(s), t
		MOVL    b, c
		ANDL    $7, c
		SHRXQ   c, (t), c`)
}

// readResidual decodes an integer for the outcome at set, and leaves it, signed,
// in w. It stops at a position beyond the stream's end.
func (t *siftText) readResidual(stop string) {
	t.Code(`
		MOVQ    sifter_stream+plainStream_pos(s), b
		CMPQ    b, sifter_stream+plainStream_end(s)
		JHI     %s`, stop)
	t.peek()
	t.Code(`
		MOVL    sifter_stream+plainStream_state(s), a
		MOVL    sifter_stream+plainStream_logBucket(s), t
		BZHIL   t, a, d          // the position in the bucket
		MOVL    a, e
		ANDL    $4095, e
		SHRXL   t, e, e
		SHLL    $3, e
		ADDQ    sifter_stream+plainStream_alias(s), e
		MOVL    outcome_table(set), t
		MOVBLZX 5(e)(t*1), w     // the cutoff
		MOVL    (e)(t*1), u
		SUBL    w, d
		CMOVLCS 4(e)(t*1), u     // the entry's half
		MOVBLZX u, w             // the token
		SHRL    $12, a
		ADDL    a, d
		MOVL    u, t
		SHRL    $20, t
		IMULL   t, a
		SHRL    $8, u
		ANDL    $4095, u
		ADDL    u, d
		ADDL    d, a
		MOVWLZX c, c
		MOVL    a, t
		SHLL    $16, t
		ORL     c, t
		LEAQ    16(b), d
		CMPL    a, $65536
		CMOVLCS t, a
		CMOVQCS d, b
		MOVL    a, sifter_stream+plainStream_state(s)
		CMPW    w, outcome_split(set)`)
	t.aside("JCC", "Expand", t.expand)
	t.Code(`
		MOVQ    b, sifter_stream+plainStream_pos(s)
		SHRL    $1, w
		SBBL    t, t
		XORL    t, w`)
}

// expand is entropy.Hybrid.Expand for the token in w.
func (t *siftText) expand() {
	t.peek()
	t.Code(`
		MOVBLZX outcome_cluster(set), t
		MOVQ    sifter_stream+plainStream_hybrids(s), e
		LEAQ    (e)(t*8), e
		MOVBLZX hybrid_Low(e), a
		MOVBLZX hybrid_High(e), d
		MOVL    w, u
		SUBL    hybrid_Split(e), u
		MOVBLZX hybrid_Exponent(e), e
		LEAL    (a)(d*1), t
		SUBL    t, e
		SHRXL   t, u, u
		ADDL    e, u
		ANDL    $31, u           // the number of raw bits
		ADDQ    u, b
		BZHIL   u, c, c
		SHRXL   a, w, t
		BZHIL   d, t, t
		BTSL    d, t
		SHLXL   u, t, t
		ORL     c, t
		SHLXL   a, t, t
		BZHIL   a, w, w
		ORL     t, w`)
}
