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

// readToken replaces the offset of an alias table in value by the next token. It
// stops at a position beyond the stream's end.
func (t *siftText) readToken(stop string) {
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
		MOVBLZX 5(e)(value*1), t // the cutoff
		MOVL    (e)(value*1), u
		SUBL    t, d
		CMOVLCS 4(e)(value*1), u // the entry's half
		MOVBLZX u, value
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
		MOVQ    b, sifter_stream+plainStream_pos(s)`)
}

// makeResidual turns the token in value into a signed integer.
func (t *siftText) makeResidual() {
	t.Code("CMPL value, outcome_split(set)")
	t.aside("JCC", "Expand", t.expand)
	t.Code(`
		SHRL    $1, value
		SBBL    t, t
		XORL    t, value`)
}

// expand is entropy.Hybrid.Expand for the token in value.
func (t *siftText) expand() {
	t.Code("MOVQ sifter_stream+plainStream_pos(s), b")
	t.peek()
	t.Code(`
		MOVBLZX outcome_cluster(set), t
		MOVQ    sifter_stream+plainStream_hybrids(s), e
		LEAQ    (e)(t*8), e
		MOVBLZX hybrid_Low(e), a
		MOVBLZX hybrid_High(e), d
		MOVL    value, u
		SUBL    hybrid_Split(e), u
		MOVBLZX hybrid_Exponent(e), e
		LEAL    (a)(d*1), t
		SUBL    t, e
		SHRXL   t, u, u
		ADDL    e, u
		ANDL    $31, u           // the number of raw bits
		ADDQ    u, sifter_stream+plainStream_pos(s)
		BZHIL   u, c, c
		SHRXL   a, value, t
		BZHIL   d, t, t
		BTSL    d, t
		SHLXL   u, t, t
		ORL     c, t
		SHLXL   a, t, t
		BZHIL   a, value, value
		ORL     t, value`)
}
