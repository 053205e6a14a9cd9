package main

// The self-correcting predictor is scalar here. Its four guesses would fit one
// vector, but the moves to and from it and the sums across it would all lie on
// the path from one sample to the next.

// recordMisses stores how far the last guesses were from W, to which it gives
// fractional bits. If asked, it sums all the misses around the sample in a to d.
func (t *siftText) recordMisses(sum bool) {
	t.Code(`
		SHLL    $const_fractionBits, w
		MOVQ    sifter_misses(s), e
		LEAQ    (x)(x*1), u`)
	for i, r := range siftWeights {
		t.Code(`
			MOVL    sifter_guesses+%[1]d(s), %[2]s
			MOVL    w, t
			SUBL    %[2]s, t
			SUBL    w, %[2]s
			CMOVLLT t, %[2]s
			ADDL    $const_rounding, %[2]s
			SHRL    $const_fractionBits, %[2]s
			MOVL    %[2]s, (16+%[1]d)(e)(u*8)`, 4*i, r)
		if sum {
			t.Code(`
				ADDL    (summary_missed+%[1]d)(above)(u*8), %[2]s
				ADDL    %[1]d(e)(u*8), %[2]s`, 4*i, r)
		}
	}
}

// weigh turns the misses in a to d into weights, and leaves their total in e.
func (t *siftText) weigh() {
	large, weighed := t.label("largeMisses"), t.label("weighed")
	t.Code(`
		MOVL    a, t
		ORL     b, t
		ORL     c, t
		ORL     d, t
		CMPL    t, $const_tabledMisses
		JCC     %s`, large)
	for i, r := range siftWeights {
		t.Code("MOVQ sifter_weights+%d(s), t\nMOVL (t)(%[2]s*4), %[2]s", 8*i, r)
	}
	t.seldom = append(t.seldom, func() {
		t.Code("%s:", large)
		t.computeWeights()
		t.Code("JMP %s", weighed)
	})
	sum := func() { t.Code("LEAL (a)(b*1), e\nLEAL (c)(d*1), t\nADDL t, e") }
	t.Code("%s:", weighed)
	sum()
	t.Code(`
		LZCNTL  e, e
		MOVL    $27, u
		SUBL    e, u`)
	for _, r := range siftWeights {
		t.Code("SHRXL u, %[1]s, %[1]s", r)
	}
	sum()
}

// computeWeights serves misses beyond the tables.
func (t *siftText) computeWeights() {
	for i, r := range siftWeights {
		t.Code(`
			LEAQ    1(%[2]s), t
			ORQ     $32, t
			LZCNTQ  t, t
			MOVL    $58, u
			SUBL    t, u
			SHRXL   u, %[2]s, %[2]s
			LEAQ    ·reciprocals(SB), t
			MOVL    (t)(%[2]s*4), %[2]s
			IMULL   sifter_Tuning+Tuning_trust+%[1]d(s), %[2]s
			SHRXL   u, %[2]s, %[2]s
			ADDL    $4, %[2]s`, 4*i, r)
	}
}

// average makes the four guesses, and replaces errW by the prediction.
func (t *siftText) average() {
	use := func(i int) {
		t.Code("MOVL u, sifter_guesses+%d(s)\nIMULL u, %s", 4*i, siftWeights[i])
	}
	subtractFrom := func(base string) {
		t.Code("SARL $5, t\nMOVL %s, u\nSUBL t, u", base)
	}
	const north = "summary_n(above)(x*4)"
	t.Code(`
		MOVL    summary_slope(above)(x*4), u
		ADDL    w, u`)
	use(0)
	t.Code(`
		MOVL    summary_second(above)(x*4), t
		ADDL    errW, t
		IMULL   sifter_Tuning+Tuning_feedback+0(s), t`)
	subtractFrom(north)
	use(1)
	t.Code(`
		MOVL    summary_third(above)(x*4), t
		ADDL    errW, t
		IMULL   sifter_Tuning+Tuning_feedback+4(s), t`)
	subtractFrom("w")
	use(2)
	t.Code(`
		MOVL    sifter_Tuning+Tuning_feedback+24(s), u
		IMULL   w, u
		MOVL    summary_fourth(above)(x*4), t
		SUBL    u, t`)
	subtractFrom(north)
	use(3)
	t.Code(`
		LEAQ    ·reciprocals(SB), t
		MOVL    -4(t)(e*4), t
		SHRL    $1, e
		ADDL    b, a
		ADDL    d, c
		LEAL    -1(a)(e*1), a
		ADDL    c, a
		MOVLQSX a, e
		IMULQ   t, e
		SARQ    $const_reciprocalBits, e`)
	t.clampPrediction()
}

// clampPrediction keeps the prediction among W, N and NE, unless the errors agree.
func (t *siftText) clampPrediction() {
	t.Code(`
		MOVL    summary_lowest(above)(x*4), a
		MOVL    summary_highest(above)(x*4), b
		CMPL    w, a
		CMOVLLT w, a
		CMPL    w, b
		CMOVLGT w, b
		MOVL    $-0x80000000, c
		MOVL    $0x7fffffff, d
		MOVL    summary_errN(above)(x*4), t
		XORL    errW, t
		ORL     summary_discord(above)(x*4), t
		CMOVLGT c, a
		CMOVLGT d, b
		CMPL    e, a
		CMOVLGE e, a
		CMPL    e, b
		CMOVLLT a, b
		MOVL    b, errW`)
}
