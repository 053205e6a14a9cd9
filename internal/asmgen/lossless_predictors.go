package main

// These are the predictors in the row decoder's loop, but for the weighted one.

// addGuess scales the residual in value, and adds the leaf's guess unless that is the weighted predictor's.
func (c *columnLoop) addGuess() {
	t := c.t
	if c.shape == "byError" {
		return
	}
	defer t.Borrow("guess")()
	if c.shape != "byWest" {
		c.clampedGradient()
	}
	if c.shape == "byGradient" {
		t.Code("ADDL guess, value")
		return
	}
	if c.shape != "byWest" {
		t.Code("MOVL guess, %s", c.guess("Gradient"))
	}
	if c.shape != "bySlopes" {
		t.Code("MOVL w, %s", c.guess("West"))
	}
	if c.shape == "byAnything" {
		t.Code("CMPB rowDecoder_rare(s), $0")
		t.Aside("JNE", "rare", c.rareGuesses)
	}
	t.Code(`
		MOVQ    %s, guess
		MOVBLZX (leafCode_kind+leafKind_predictor)(guess)(leaf*leafCode__size), guess`, sieveField("codes"))
	if c.weighted {
		t.Code("MOVL guess, leafPredictor")
	}
	t.Code("MOVL %d(SP)(guess*4), guess\nCMPB rowDecoder_scales(s), $0", c.guesses)
	t.Aside("JNE", "scale", func() {
		defer t.Borrow("scales")()
		t.Code(`
			MOVQ    %s, scales
			IMULL   leafScale_multiplier(scales)(leaf*leafScale__size), value
			ADDL    leafScale_offset(scales)(leaf*leafScale__size), guess`, sieveField("scales"))
	})
	t.Code("ADDL guess, value")
}

// clampedGradient sets guess to W+N less the median of W, N and NW.
func (c *columnLoop) clampedGradient() {
	t := c.t
	defer t.Borrow("low", "high", "nw")()
	north := c.near("north", "low")
	t.Code(`
		MOVL    %s, guess
		MOVL    %s, nw
		MOVL    guess, low
		MOVL    guess, high
		CMPL    nw, guess
		CMOVLLT nw, low
		CMOVLGT nw, high
		CMPL    w, high
		CMOVLLT w, high
		CMPL    w, low
		CMOVLLT low, high
		ADDL    w, guess
		SUBL    high, guess`, north(0), north(-1))
}

// rareGuesses stores the guesses of the other predictors. It may change guess.
func (c *columnLoop) rareGuesses() {
	t := c.t
	defer t.Borrow("row", "n", "nw", "spare")()
	divide := func(predictor string, log int) {
		t.Code(`
			LEAL    %d(guess), spare
			TESTL   guess, guess
			CMOVLMI spare, guess
			SARL    $%d, guess
			MOVL    guess, %s`, 1<<log-1, log, c.guess(predictor))
	}
	t.Code("MOVL %s, guess\nMOVL guess, %s", c.near("current", "row")(-2), c.guess("WestWest"))
	t.Code("MOVL %s, spare", c.near("northNorth", "row")(0))
	north := c.near("north", "row")
	t.Code(`
		MOVL    %s, n
		ADDL    %s, guess // WW + NEE
		LEAL    (n)(n*2), nw
		SUBL    spare, nw
		LEAL    8(guess)(nw*2), guess
		MOVL    %s, spare
		MOVL    spare, %s
		LEAL    (spare)(spare*2), spare
		ADDL    spare, guess
		LEAL    (guess)(w*8), guess
		SUBL    w, guess`, north(0), north(2), north(1), c.guess("NorthEast"))
	divide("AverageAll", 4)
	t.Code("MOVL %s, nw\nMOVL n, %s\nMOVL nw, %s", north(-1), c.guess("North"), c.guess("NorthWest"))
	for _, average := range [][3]string{
		{"AverageWN", "w", "n"}, {"AverageWNW", "w", "nw"}, {"AverageNNW", "n", "nw"}, {"AverageNNE", "n", north(1)},
	} {
		t.Code("MOVL %s, guess\nADDL %s, guess", average[1], average[2])
		divide(average[0], 1)
	}
	fromNW := func(sample, distance string) {
		t.Code("MOVL %[1]s, %[2]s\nSUBL nw, %[2]s", sample, distance)
		t.Code("MOVL %[1]s, spare\nNEGL spare\nCMOVLPL spare, %[1]s", distance)
	}
	fromNW("n", "guess")
	fromNW("w", "row")
	t.Code("CMPL guess, row\nCMOVLLT w, n\nMOVL n, %s", c.guess("Select"))
}
