package vec

// The operations that are one instruction on every level. Go's arm64 assembler lacks most vector
// instructions, so each comes with its encoding, in which all register fields are zero.

import (
	"fmt"

	"github.com/jxl/jxl/internal/asmgen/machine"
)

type op struct{ x86, neon []machine.Form }

var (
	floatAdd   = op{either("VADDPS"), three("fadd", "4s", 0x4e20d400)}
	floatSub   = op{ordered("VSUBPS"), three("fsub", "4s", 0x4ea0d400)}
	floatMul   = op{either("VMULPS"), three("fmul", "4s", 0x6e20dc00)}
	floatDiv   = op{ordered("VDIVPS"), three("fdiv", "4s", 0x6e20fc00)}
	floatMin   = op{ordered("VMINPS"), three("fminnm", "4s", 0x4ea0c400)}
	floatMax   = op{ordered("VMAXPS"), three("fmaxnm", "4s", 0x4e20c400)}
	floatSqrt  = op{unary("VSQRTPS"), two("fsqrt", 0x6ea1f800)}
	floatRound = op{unary("VCVTPS2DQ"), two("fcvtns", 0x4e21a800)}
	floatTrunc = op{unary("VCVTTPS2DQ"), two("fcvtzs", 0x4ea1b800)}
	intToFloat = op{unary("VCVTDQ2PS"), two("scvtf", 0x4e21d800)}

	floatMulAdd    = op{fused("VFMADD"), word("fmla {t2}.4s, {0}.4s, {1}.4s", 0x4e20cc00)}
	floatNegMulAdd = op{fused("VFNMADD"), word("fmls {t2}.4s, {0}.4s, {1}.4s", 0x4ea0cc00)}

	intAdd       = op{either("VPADDD"), three("add", "4s", 0x4ea08400)}
	intSub       = op{ordered("VPSUBD"), three("sub", "4s", 0x6ea08400)}
	intMul       = op{either("VPMULLD"), three("mul", "4s", 0x4ea09c00)}
	intMin       = op{either("VPMINSD"), three("smin", "4s", 0x4ea06c00)}
	intMax       = op{either("VPMAXSD"), three("smax", "4s", 0x4ea06400)}
	intAbs       = op{unary("VPABSD"), two("abs", 0x4ea0b800)}
	shiftLeftBy  = op{ordered("VPSLLVD"), three("ushl", "4s", 0x6ea04400)}
	shiftRightBy = op{ordered("VPSRAVD"), three("sshl", "4s", 0x4ea04400)}
	add64        = op{whole("VPADDQ"), three("add", "2d", 0x4ee08400)}

	// These work inside each group of four lanes.
	zipLow       = op{ordered("VUNPCKLPS"), three("zip1", "4s", 0x4e803800)}
	zipHigh      = op{ordered("VUNPCKHPS"), three("zip2", "4s", 0x4e807800)}
	zipLow64     = op{whole("VUNPCKLPD"), three("zip1", "2d", 0x4ec03800)}
	zipHigh64    = op{whole("VUNPCKHPD"), three("zip2", "2d", 0x4ec07800)}
	unzipEven    = op{ordered("VSHUFPS $0x88,"), three("uzp1", "4s", 0x4e801800)}
	unzipOdd     = op{ordered("VSHUFPS $0xdd,"), three("uzp2", "4s", 0x4e805800)}
	shuffleBytes = op{whole("VPSHUFB"), word("tbl {d}.16b, {{0}.16b}, {1}.16b", 0x4e000000)}
)

var (
	and    = op{either("VANDPS"), three("and", "16b", 0x4e201c00)}
	or     = op{either("VORPS"), three("orr", "16b", 0x4ea01c00)}
	xor    = op{either("VXORPS"), three("eor", "16b", 0x6e201c00)}
	andNot = op{broadcasting("VANDNPS {m0}, {1}, {d}"), three("bic", "16b", 0x4e601c00)}
)

// A comparison gives lanes of all ones or zeros, or on AVX-512 a predicate.
type comparison op

var (
	floatGreater = comparison{broadcasting("VCMPPS $0x1e, {m1}, {0}, {d}", "VCMPPS $0x11, {m0}, {1}, {d}"),
		three("fcmgt", "4s", 0x6ea0e400)}
	intGreater = comparison{ordered("VPCMPGTD"), three("cmgt", "4s", 0x4ea03400)}
	intEqual   = comparison{either("VPCMPEQD"), three("cmeq", "4s", 0x6ea08c00)}
)

// A shift is by a constant count, which NEON adds to (left) or subtracts from (right) bits 16 to 22.
type shift struct {
	x86, neon, arrangement string
	word                   uint32
	direction              int
}

var (
	shiftLeft          = shift{"VPSLLD", "shl", "4s", 0x4f205400, +1}
	shiftRight         = shift{"VPSRAD", "sshr", "4s", 0x4f400400, -1}
	shiftRightUnsigned = shift{"VPSRLD", "ushr", "4s", 0x6f400400, -1}
	shiftLeft64        = shift{"VPSLLQ", "shl", "2d", 0x4f405400, +1}
	shiftRight64       = shift{"VPSRLQ", "ushr", "2d", 0x6f800400, -1}
)

func (s shift) by(n int) op {
	return op{
		text(fmt.Sprintf("%s $%d, {0}, {d}", s.x86, n)),
		word(fmt.Sprintf("%s {d}.%s, {0}.%[2]s, #%d", s.neon, s.arrangement, n), s.word+uint32(s.direction*n<<16)),
	}
}

// A narrowing saturates the elements of two vectors to half their size. In each 16 bytes of the
// result come those of the first vector and then those of the second. NEON needs two instructions.
type narrowing struct {
	x86, neon       string
	from, half, all string
	word            uint32
}

var (
	toInt16  = narrowing{"VPACKSSDW", "sqxtn", "4s", "4h", "8h", 0x0e614800}
	toUint16 = narrowing{"VPACKUSDW", "sqxtun", "4s", "4h", "8h", 0x2e612800}
	toUint8  = narrowing{"VPACKUSWB", "sqxtun", "8h", "8b", "16b", 0x2e212800}
)

// A spelling is a scalar instruction that both of Go's assemblers know.
type spelling struct{ amd64, arm64 string }

func (s spelling) on(k *Kernel) string {
	if k.Level == NEON {
		return s.arm64
	}
	return s.amd64
}

var move64 = spelling{"MOVQ", "MOVD"}

var scalarMoves = map[string]struct{ load, store spelling }{
	"int":     {move64, move64},
	"int64":   {move64, move64},
	"uint64":  {move64, move64},
	"int32":   {spelling{"MOVLQSX", "MOVW"}, spelling{"MOVL", "MOVW"}},
	"uint32":  {spelling{"MOVL", "MOVWU"}, spelling{"MOVL", "MOVW"}},
	"float32": {spelling{"MOVL", "MOVWU"}, spelling{"MOVL", "MOVW"}},
	"int16":   {spelling{"MOVWQSX", "MOVH"}, spelling{"MOVW", "MOVH"}},
	"uint16":  {spelling{"MOVWQZX", "MOVHU"}, spelling{"MOVW", "MOVH"}},
	"int8":    {spelling{"MOVBQSX", "MOVB"}, spelling{"MOVB", "MOVB"}},
	"uint8":   {spelling{"MOVBQZX", "MOVBU"}, spelling{"MOVB", "MOVB"}},
	"byte":    {spelling{"MOVBQZX", "MOVBU"}, spelling{"MOVB", "MOVB"}},
	"bool":    {spelling{"MOVBQZX", "MOVBU"}, spelling{"MOVB", "MOVB"}},
}

// broadcasting returns x86 forms whose memory operand has 32-bit elements.
func broadcasting(templates ...string) []machine.Form {
	forms := text(templates...)
	for i := range forms {
		forms[i].Broadcast = true
	}
	return forms
}

func unary(name string) []machine.Form   { return broadcasting(name + " {m0}, {d}") }
func ordered(name string) []machine.Form { return broadcasting(name + " {m1}, {0}, {d}") }
func whole(name string) []machine.Form   { return text(name + " {m1}, {0}, {d}") }

func either(name string) []machine.Form {
	return broadcasting(name+" {m1}, {0}, {d}", name+" {m0}, {1}, {d}")
}

// fused returns the six forms of 0*1+2: any argument can be overwritten, and any other be in memory.
func fused(name string) []machine.Form {
	return broadcasting(
		name+"231PS {m1}, {0}, {t2}", name+"231PS {m0}, {1}, {t2}",
		name+"213PS {m2}, {1}, {t0}", name+"213PS {m2}, {0}, {t1}",
		name+"132PS {m1}, {2}, {t0}", name+"132PS {m0}, {2}, {t1}",
	)
}

func word(template string, encoding uint32) []machine.Form {
	return []machine.Form{{Text: template, Word: encoding}}
}

func two(name string, encoding uint32) []machine.Form { return word(name+" {d}.4s, {0}.4s", encoding) }

func three(name, arrangement string, encoding uint32) []machine.Form {
	return word(fmt.Sprintf("%s {d}.%s, {0}.%[2]s, {1}.%[2]s", name, arrangement), encoding)
}
