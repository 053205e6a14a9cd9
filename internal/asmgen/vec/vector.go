package vec

// Vectors, and the operations that treat every lane alike.

import "github.com/jxl/jxl/internal/asmgen/machine"

type vector struct {
	k *Kernel
	v *machine.Value
}

// F32 is a vector of float32.
type F32 struct{ vector }

// I32 is a vector of int32.
type I32 struct{ vector }

// A Mask is a vector of truth values.
type Mask struct{ vector }

// Vector is F32 or I32.
type Vector interface{ F32 | I32 }

func raw[V Vector](v V) vector   { return F32(v).vector }
func typed[V Vector](v vector) V { return V(F32{v}) }
func (k *Kernel) fresh() *machine.Value {
	return &machine.Value{Class: machine.Vector, Bytes: 4 * k.Lanes}
}

// apply emits an operation whose first argument is a.
func (a vector) apply(o op, others ...vector) vector {
	if a.k.Level == NEON {
		return a.emit(o.neon, others...)
	}
	return a.emit(o.x86, others...)
}

func (a vector) emit(forms []machine.Form, others ...vector) vector {
	args := []*machine.Value{a.v}
	for _, b := range others {
		if b.k.Lanes != a.k.Lanes {
			panic("vectors of different widths meet in " + forms[0].Text)
		}
		args = append(args, b.v)
	}
	return vector{a.k, a.k.pure(forms, a.k.fresh(), args...)}
}

// Load returns the float32 from p on. They need no alignment.
func (k *Kernel) Load(p Ptr) F32 { return F32{k.isa.load(k, p.of("float32"))} }

// Store writes a from p on.
func (k *Kernel) Store(p Ptr, a F32) { k.isa.store(p.of("float32"), a.vector) }

// LoadInt returns the integers from p on, widened to 32 bits as their type says.
func (k *Kernel) LoadInt(p Ptr) I32 {
	return I32{k.isa.load(k, p.of("int32", "uint32", "int16", "uint16", "int8", "uint8", "byte"))}
}

// StoreInt writes a from p on. Lanes that do not fit a narrower type saturate.
func (k *Kernel) StoreInt(p Ptr, a I32) {
	k.isa.store(p.of("int32", "uint32", "int16", "uint16", "uint8", "byte"), a.vector)
}

// Broadcast returns the float32 at p in every lane.
func (k *Kernel) Broadcast(p Ptr) F32 { return F32{k.isa.broadcast(k, p.of("float32"))} }

// BroadcastInt returns the 32-bit integer at p in every lane.
func (k *Kernel) BroadcastInt(p Ptr) I32 { return I32{k.isa.broadcast(k, p.of("int32", "uint32"))} }

// Prefetch asks for the cache line at p. It never faults, wherever p points.
func (k *Kernel) Prefetch(p Ptr) {
	if k.Level == NEON {
		k.do(text("PRFM ({0}), PLDL1KEEP"), nil, p.value())
	} else {
		k.do(text("PREFETCHT0 {a}"), k.isa.address(p))
	}
}

// Splat returns the low 32 bits of i in every lane.
func (k *Kernel) Splat(i Int) I32 { return I32{k.isa.splat(k, i)} }

// of checks what p points to.
func (p Ptr) of(elements ...string) Ptr {
	for _, element := range elements {
		if p.element == element {
			return p
		}
	}
	panic("this load or store does not take a pointer to " + p.element)
}

// Add returns a+b.
func (a F32) Add(b F32) F32 { return F32{a.apply(floatAdd, b.vector)} }

// Sub returns a-b.
func (a F32) Sub(b F32) F32 { return F32{a.apply(floatSub, b.vector)} }

// Mul returns a*b.
func (a F32) Mul(b F32) F32 { return F32{a.apply(floatMul, b.vector)} }

// Div returns a/b.
func (a F32) Div(b F32) F32 { return F32{a.apply(floatDiv, b.vector)} }

// MulAdd returns a*b+c, rounded once.
func (a F32) MulAdd(b, c F32) F32 { return F32{a.apply(floatMulAdd, b.vector, c.vector)} }

// NegMulAdd returns c-a*b, rounded once.
func (a F32) NegMulAdd(b, c F32) F32 { return F32{a.apply(floatNegMulAdd, b.vector, c.vector)} }

// Min returns the smaller of a and b. Where a is a quiet NaN it returns b, which must be a number.
func (a F32) Min(b F32) F32 { return F32{a.apply(floatMin, b.vector)} }

// Max returns the larger of a and b, and treats NaN as Min does.
func (a F32) Max(b F32) F32 { return F32{a.apply(floatMax, b.vector)} }

// Abs returns |a|.
func (a F32) Abs() F32 { return a.k.isa.abs(a) }

// AbsDiff returns |a-b|.
func (a F32) AbsDiff(b F32) F32 { return a.k.isa.absDiff(a, b) }

const signBit = 1 << 31

// FlipSign returns -a where b's sign bit is set, and a elsewhere.
func (a F32) FlipSign(b F32) F32 { return a.Bits().Xor(b.Bits().And(a.k.Int32(signBit))).AsFloat() }

// Sqrt returns the square root of a.
func (a F32) Sqrt() F32 { return F32{a.apply(floatSqrt)} }

// Round returns the nearest integer, the even one at a tie. Out of range, levels differ.
func (a F32) Round() I32 { return I32{a.apply(floatRound)} }

// Trunc rounds towards zero. Out of range, levels differ.
func (a F32) Trunc() I32 { return I32{a.apply(floatTrunc)} }

// Bits returns the bits of a.
func (a F32) Bits() I32 { return I32(a) }

// AsFloat returns the floats that have the bits of a.
func (a I32) AsFloat() F32 { return F32(a) }

// Float converts a.
func (a I32) Float() F32 { return F32{a.apply(intToFloat)} }

// Add returns a+b.
func (a I32) Add(b I32) I32 { return I32{a.apply(intAdd, b.vector)} }

// Sub returns a-b.
func (a I32) Sub(b I32) I32 { return I32{a.apply(intSub, b.vector)} }

// Mul returns the low half of a*b.
func (a I32) Mul(b I32) I32 { return I32{a.apply(intMul, b.vector)} }

// MulHigh returns the high half of the signed product a*b.
func (a I32) MulHigh(b I32) I32 { return a.k.isa.mulHigh(a, b) }

// Min returns the smaller of a and b.
func (a I32) Min(b I32) I32 { return I32{a.apply(intMin, b.vector)} }

// Max returns the larger of a and b.
func (a I32) Max(b I32) I32 { return I32{a.apply(intMax, b.vector)} }

// Abs returns |a|.
func (a I32) Abs() I32 { return I32{a.apply(intAbs)} }

// And returns a&b.
func (a I32) And(b I32) I32 { return I32{a.apply(and, b.vector)} }

// AndNot returns a&^b.
func (a I32) AndNot(b I32) I32 { return I32{a.apply(andNot, b.vector)} }

// Or returns a|b.
func (a I32) Or(b I32) I32 { return I32{a.apply(or, b.vector)} }

// Xor returns a^b.
func (a I32) Xor(b I32) I32 { return I32{a.apply(xor, b.vector)} }

// Shl returns a<<n.
func (a I32) Shl(n int) I32 { return a.shift(shiftLeft, n) }

// Shr returns a>>n, keeping the sign.
func (a I32) Shr(n int) I32 { return a.shift(shiftRight, n) }

// ShrUnsigned returns a>>n, shifting in zeros.
func (a I32) ShrUnsigned(n int) I32 { return a.shift(shiftRightUnsigned, n) }

// ShlBy returns a<<n, for counts from 0 to 31.
func (a I32) ShlBy(n I32) I32 { return I32{a.apply(shiftLeftBy, n.vector)} }

// ShrBy returns a>>n, keeping the sign, for counts from 0 to 31.
func (a I32) ShrBy(n I32) I32 {
	if a.k.Level == NEON {
		n = a.k.Int32(0).Sub(n) // NEON shifts left, by a signed count
	}
	return I32{a.apply(shiftRightBy, n.vector)}
}

// Add64 is Add on pairs of lanes as uint64.
func (a I32) Add64(b I32) I32 { return I32{a.apply(add64, b.vector)} }

// Shl64 is Shl on pairs of lanes as uint64.
func (a I32) Shl64(n int) I32 { return a.shift(shiftLeft64, n) }

// Shr64 is ShrUnsigned on pairs of lanes as uint64.
func (a I32) Shr64(n int) I32 { return a.shift(shiftRight64, n) }

func (a I32) shift(s shift, n int) I32 {
	if n == 0 {
		return a
	}
	return I32{a.apply(s.by(n))}
}

// Less tests a < b. It is false where either is NaN.
func (a F32) Less(b F32) Mask { return a.k.isa.compare(floatGreater, b.vector, a.vector) }

// Less tests a < b.
func (a I32) Less(b I32) Mask { return a.k.isa.compare(intGreater, b.vector, a.vector) }

// Equal tests a == b.
func (a I32) Equal(b I32) Mask { return a.k.isa.compare(intEqual, a.vector, b.vector) }

// Or is true where m or n is.
func (m Mask) Or(n Mask) Mask { return m.k.isa.either(m, n) }

// Select returns yes where m is true, and no elsewhere.
func Select[V Vector](m Mask, yes, no V) V { return typed[V](m.k.isa.choose(m, raw(yes), raw(no))) }
