package main

// The self-correcting predictor is scalar here. Its four guesses would fit one
// vector, but the moves to and from it and the sums across it would all lie on
// the path from one sample to the next.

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

// average makes the four guesses and the prediction.
func (t *siftText) average() {
	use := func(i int) {
		t.Code("MOVL u, %d(SP)\nIMULL u, %s", siftGuesses+4*i, siftWeights[i])
	}
	subtractFrom := func(base string) {
		t.Code("SARL $5, t\nMOVL %s, u\nSUBL t, u", base)
	}
	const north = "summary_n(above)(x*4)"
	t.Code(`
		LEAL    (w*8), set       // W with fractional bits
		MOVL    summary_slope(above)(x*4), u
		ADDL    set, u`)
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
	subtractFrom("set")
	use(2)
	t.Code(`
		MOVL    sifter_Tuning+Tuning_feedback+24(s), u
		IMULL   set, u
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
		MOVLQSX a, prediction
		IMULQ   t, prediction
		SARQ    $const_reciprocalBits, prediction`)
	t.clampPrediction()
}

// clampPrediction keeps the prediction among W, N and NE, unless the errors agree.
func (t *siftText) clampPrediction() {
	t.Code(`
		MOVL    summary_lowest(above)(x*4), a
		MOVL    summary_highest(above)(x*4), b
		CMPL    set, a
		CMOVLLT set, a
		CMPL    set, b
		CMOVLGT set, b
		MOVL    $-0x80000000, c
		MOVL    $0x7fffffff, d
		MOVL    summary_errN(above)(x*4), t
		XORL    errW, t
		ORL     summary_discord(above)(x*4), t
		CMOVLGT c, a
		CMOVLGT d, b
		CMPL    prediction, a
		CMOVLGE prediction, a
		CMPL    prediction, b
		CMOVLLT a, b
		MOVL    b, prediction`)
}

// learn records the error and the misses, and leaves in a to d the misses around
// the next sample.
func (t *siftText) learn(stop string) {
	t.Code(`
		LEAL    (w*8), set
		MOVL    prediction, errW
		SUBL    set, errW
		MOVQ    sifter_errors(s), t
		MOVL    errW, 4(t)(x*4)
		MOVQ    sifter_misses(s), e
		LEAQ    (x)(x*1), u`)
	for i, r := range siftWeights {
		t.Code(`
			MOVL    %[1]d(SP), %[2]s
			MOVL    set, t
			SUBL    %[2]s, t
			SUBL    set, %[2]s
			CMOVLLT t, %[2]s
			ADDL    $const_rounding, %[2]s
			SHRL    $const_fractionBits, %[2]s
			MOVL    %[2]s, (16+%[3]d)(e)(u*8)
			ADDL    %[2]s, (summary_missed+32+%[3]d)(above)(u*8)
			ADDL    (summary_missed+16+%[3]d)(above)(u*8), %[2]s`, siftGuesses+4*i, r, 4*i)
	}
	t.stopBeyond("errW", "const_errorLimit", stop)
}
