package scalar

// This is package entropy's ANS step, refill and hybrid integer, for every loop that reads them.

// A Stream names the operands that hold one ANS stream without LZ77. A loop may have several. Each operand may be
// a register or memory, unless it says otherwise. The methods borrow the registers that they need.
//
// No method checks for the input's end. An integer takes at most 47 bits, and a load reads 8 bytes, so with
// bitio.Padding one integer may be read whenever In is not beyond the input's last byte plus one.
type Stream struct {
	State string // 32 bits
	// In is the address of the byte with the next bit. Window is BEXTR's control for the 16 bits that come
	// next: 0x1000 plus the number of that bit.
	In, Window string

	// These two are the same for all streams of a code. IndexBits is BEXTR's control for the bucket in a state,
	// and so has the logarithm of a bucket's size in its low byte. PositionMask is that size less one; it may
	// be left empty if IndexBits is a register.
	IndexBits, PositionMask string

	// Index, if set, is a register that holds the bucket of State. Token then takes 3 more instructions,
	// and 3 cycles less from one bucket's load to the next: the choice for a loop with one stream.
	Index string
}

func (s Stream) bind(t *Text, more Names) (unbind func()) {
	more["state"], more["in"], more["window"], more["index"] = s.State, s.In, s.Window, s.Index
	more["indexBits"], more["positionMask"] = s.IndexBits, s.PositionMask
	return t.Bind(more)
}

// SetAlphabet sets IndexBits and PositionMask from an entropy.Code's LogAlphabet. It borrows 2 registers.
func (s Stream) SetAlphabet(t *Text, logAlphabet string) {
	defer s.bind(t, Names{"logAlphabet": logAlphabet})()
	defer t.Borrow("control", "ones")()
	t.Code(`
		IMUL3L  $255, logAlphabet, control
		ADDL    $12, control // logAlphabet bits, from bit 12-logAlphabet
		MOVL    control, indexBits`)
	if s.PositionMask != "" {
		t.Code(`
			MOVL    $-1, ones
			BZHIL   control, ones, ones
			MOVL    ones, positionMask`)
	}
}

// Take starts from a state, and a position in bits in the bytes at the address data. SetAlphabet comes first. It
// borrows 2 registers.
func (s Stream) Take(t *Text, state, data, position string) {
	defer s.bind(t, Names{"firstState": state, "data": data, "position": position})()
	defer t.Borrow("address", "bit")()
	t.Code(`
		MOVQ    position, address
		MOVL    address, bit
		SHRQ    $3, address
		ADDQ    data, address
		ANDL    $7, bit
		ORL     $0x1000, bit
		MOVQ    address, in
		MOVL    bit, window
		MOVL    firstState, address
		MOVL    address, state`)
	if s.Index != "" {
		t.Code("MOVL indexBits, bit\nBEXTRL bit, address, index")
	}
}

// Give is the reverse of Take: it stores the state and the position. It borrows 2 registers.
func (s Stream) Give(t *Text, state, data, position string) {
	defer s.bind(t, Names{"lastState": state, "data": data, "position": position})()
	defer t.Borrow("bytes", "bits")()
	t.Code(`
		MOVQ    in, bytes
		SUBQ    data, bytes
		MOVBLZX window, bits
		LEAQ    (bits)(bytes*8), bits
		MOVQ    bits, position
		MOVL    state, bits
		MOVL    bits, lastState`)
}

// Integer is Token, and then Expand out of line if the token needs it. It changes table.
func (s Stream) Integer(t *Text, table, value string) {
	s.Token(t, table, value)
	t.Code("CMPL %s, (entropy.Table_Hybrid+entropy.Hybrid_Split)(%s)", value, table)
	t.Aside("JCC", "expand", func() { s.Expand(t, table, value) })
}

// inRegister makes name stand for a register with its 32 bits, which it loads into spare if need be.
func inRegister(t *Text, name, spare string) (unbind func()) {
	if t.IsRegister(name) {
		return func() {}
	}
	t.Code("MOVL %s, %s", name, spare)
	return t.Bind(Names{name: spare})
}

// Token decodes a token with the entropy.Table that the register table points to, and refills the state. It has no
// branch. It borrows 3 registers, and one more if State is memory.
func (s Stream) Token(t *Text, table, token string) {
	defer s.bind(t, Names{"table": table, "token": token})()
	if !t.IsRegister("state") {
		defer t.Borrow("loadedState")()
		defer t.Code("MOVL loadedState, %s", t.Resolve("state"))
		defer inRegister(t, "state", "loadedState")()
	}
	index := "token"
	if s.Index != "" {
		index = "index"
	}
	fields := Names{}
	for _, field := range []string{"Frequency", "AliasFrequency", "AliasOffset", "Cutoff", "Alias"} {
		fields["bucket"+field] = "(entropy.Table_Buckets+entropy.Bucket_" + field + ")(table)(" +
			index + "*entropy.Bucket__size)"
	}
	defer t.Bind(fields)()
	if s.Index != "" {
		s.stepBothWays(t)
	} else {
		s.step(t)
	}
	s.refill(t)
}

func (s Stream) findPosition(t *Text) {
	if s.PositionMask == "" {
		t.Code("BZHIL indexBits, state, position")
	} else {
		t.Code("MOVL state, position\nANDL positionMask, position")
	}
}

// step chooses between the bucket's two tokens, and then multiplies.
func (s Stream) step(t *Text) {
	defer t.Borrow("position", "frequency", "other")()
	defer inRegister(t, "indexBits", "other")()
	t.Code("BEXTRL indexBits, state, token")
	s.findPosition(t)
	t.Code(`
		SHRL    $12, state
		MOVWLZX bucketFrequency, frequency
		MOVWLZX bucketAliasOffset, other
		ADDL    position, other
		CMPB    position, bucketCutoff
		CMOVWCC bucketAliasFrequency, frequency
		CMOVLCC other, position
		MOVBLZX bucketAlias, other
		CMOVLCC other, token
		IMULL   frequency, state
		ADDL    position, state`)
}

// stepBothWays computes the next state for both of the bucket's tokens, and then chooses.
func (s Stream) stepBothWays(t *Text) {
	defer t.Borrow("position", "aliasState", "field")()
	s.findPosition(t)
	t.Code(`
		SHRL    $12, state
		MOVWLZX bucketAliasFrequency, aliasState
		IMULL   state, aliasState
		MOVWLZX bucketFrequency, field
		IMULL   field, state
		MOVWLZX bucketAliasOffset, field
		ADDL    position, field
		ADDL    position, state
		ADDL    field, aliasState
		MOVBLZX bucketAlias, token
		CMPB    position, bucketCutoff
		CMOVLCC aliasState, state
		CMOVLCS index, token`)
}

// refill shifts 16 bits into a state that has fallen below 1<<16.
func (s Stream) refill(t *Text) {
	defer t.Borrow("refilled", "refilledIndex", "next")()
	address := "in"
	if !t.IsRegister("in") {
		address = "next"
		t.Code("MOVQ in, next")
	}
	unbind := inRegister(t, "window", "refilled")
	t.Code("BEXTRL window, (%s), refilled", address)
	unbind()
	if s.Index != "" {
		unbind := inRegister(t, "indexBits", "index")
		t.Code("BEXTRL indexBits, refilled, refilledIndex\nBEXTRL indexBits, state, index")
		unbind()
		t.Code("CMPL state, $0x10000\nCMOVLCS refilledIndex, index")
	}
	defer t.Bind(Names{"shifted": "refilledIndex"})()
	t.Code(`
		RORXL   $16, state, shifted
		LEAL    (refilled)(shifted*1), refilled
		LEAQ    2(%s), next`, address)
	if s.Index == "" {
		t.Code("CMPL state, $0x10000")
	}
	t.Code("CMOVLCS refilled, state")
	if address == "in" {
		t.Code("CMOVQCS next, in")
	} else {
		t.Code("CMOVQCC in, next\nMOVQ next, in")
	}
}

// Expand turns a token of at least its table's Split into an integer, as entropy.Hybrid.Expand does. It changes
// table, and borrows 3 registers.
func (s Stream) Expand(t *Text, table, value string) {
	defer s.bind(t, Names{"table": table, "value": value})()
	fields := Names{}
	for _, field := range []string{"Split", "Exponent", "High", "Low"} {
		fields["hybrid"+field] = "(entropy.Table_Hybrid+entropy.Hybrid_" + field + ")(table)"
	}
	defer t.Bind(fields)()
	defer t.Borrow("count", "top", "bits")()
	t.Code(`
		MOVBLZX hybridHigh, bits
		ADDB    hybridLow, bits       // how many the token holds
		MOVL    value, count
		SUBL    hybridSplit, count
		SHRXL   bits, count, count
		ADDB    hybridExponent, count
		SUBL    bits, count
		ANDL    $31, count            // how many follow it
		BZHIL   bits, value, value
		BTSL    bits, value
		MOVBLZX hybridLow, table`)
	defer t.Bind(Names{"low": "table"})()
	t.Code(`
		SHRXL   low, value, top
		BZHIL   low, value, value
		SHLXL   count, top, top
		SHLXL   low, top, top
		ORL     top, value`)
	address := "in"
	if !t.IsRegister("in") {
		address = "top"
		t.Code("MOVQ in, top")
	}
	unbind := inRegister(t, "window", "bits")
	t.Code("SHRXQ window, (%s), bits", address)
	unbind()
	t.Code(`
		BZHIL   count, bits, bits
		SHLXL   low, bits, bits
		ORL     bits, value
		ADDL    window, count
		MOVBLZX count, bits
		ANDL    $0x1007, count
		MOVL    count, window
		SHRL    $3, bits
		ADDQ    bits, in`)
}

// Signed unfolds the integer in a register, as entropy.Signed does. It borrows one more.
func Signed(t *Text, value string) {
	defer t.Bind(Names{"value": value})()
	defer t.Borrow("sign")()
	t.Code(`
		SHRL    $1, value
		SBBL    sign, sign
		XORL    sign, value`)
}
