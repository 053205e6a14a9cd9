package vec

// AVX2 and AVX-512: registers, the stack frame, memory and jumps.
//
// Go aligns its stack to 8 bytes only, so a function that keeps vectors there points R14 at a
// 64-byte boundary in its frame: scratch memory comes first, then spilled vectors. Spilled
// scalars lie below that, at SP. BP is the frame pointer, and dynamic linking may take R15.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/jxl/jxl/internal/asmgen/abi"
	"github.com/jxl/jxl/internal/asmgen/machine"
)

type x86 struct {
	*function
	evex   bool // AVX-512, at any width
	framed bool // R14 is taken
}

// x86Letter is how the names of vector registers of a size begin.
func x86Letter(bytes int) byte { return "XYZ"[bytes/32] }

// x86Half ends the mnemonics that extract or insert half of one of k's vectors.
func x86Half(k *Kernel) string {
	if k.Level == AVX2 {
		return "F128"
	}
	return fmt.Sprint("F32X", k.Lanes/2)
}

// numbered returns the names prefix+from up to prefix+to.
func numbered(prefix string, from, to int) []string {
	var names []string
	for i := from; i <= to; i++ {
		names = append(names, fmt.Sprint(prefix, i))
	}
	return names
}

var (
	x86General    = strings.Fields("AX CX DX BX SI DI R8 R9 R10 R11 R12 R13 R14")
	x86Predicates = numbered("K", 1, 7)
	x86Vectors    = [][]string{numbered("X", 0, 31), numbered("Y", 0, 31), numbered("Z", 0, 31)}
)

func (x *x86) Registers(v *machine.Value) []string {
	switch {
	case v.Class == machine.Predicate:
		return x86Predicates
	case v.Class == machine.Vector && x.evex:
		return x86Vectors[v.Bytes/32]
	case v.Class == machine.Vector:
		return x86Vectors[v.Bytes/32][:16]
	case x.framed:
		return x86General[:len(x86General)-1]
	}
	return x86General
}

func (x *x86) Move(v *machine.Value, from, to string) string {
	move := map[machine.Class]string{machine.General: "MOVQ", machine.Vector: "VMOVUPS", machine.Predicate: "KMOVW"}
	return fmt.Sprintf("%s %s, %s", move[v.Class], from, to)
}

func (x *x86) Load(v *machine.Value, from, to string, splat bool) string {
	if splat {
		return fmt.Sprintf("VBROADCASTSS %s, %s", from, to)
	}
	return x.Move(v, from, to)
}

func (x *x86) Store(v *machine.Value, from, to string) string { return x.Move(v, from, to) }

func (x *x86) Slot(c machine.Class, offset int) string {
	if c == machine.Vector {
		return fmt.Sprintf("%d(R14)", x.scratchBytes+offset)
	}
	return fmt.Sprintf("%d(SP)", offset)
}

func (x *x86) scratch(offset int) []machine.Form {
	return text(fmt.Sprintf("LEAQ %d(R14), {d}", offset))
}

func (x *x86) finish(code machine.Code) abi.Body {
	body := abi.Body{FrameBytes: (code.ScalarBytes + 7) &^ 7}
	if x.framed {
		body.Lines = []string{fmt.Sprintf("LEAQ %d(SP), R14", body.FrameBytes+56), "ANDQ $-64, R14"}
		body.FrameBytes += 56 + x.scratchBytes + code.VectorBytes
	}
	body.Lines = slices.Concat(body.Lines, code.Lines, []string{"VZEROUPPER", "RET"}, code.Aside)
	return body
}

func (x *x86) address(p Ptr) *machine.Address {
	return &machine.Address{Base: p.base, Index: p.index, Scale: p.scale, Offset: p.offset, Symbol: p.symbol}
}

func (x *x86) constant(k *Kernel, lanes []uint32) machine.Value {
	v := *k.fresh()
	v.Splat = x.evex && slices.Min(lanes) == slices.Max(lanes)
	if v.Splat {
		lanes = lanes[:1]
	}
	v.Home = fmt.Sprintf("constants<>+%d(SB)", x.constants.add(lanes))
	return v
}

func (x *x86) jump(c Cond, label string) {
	jump := fmt.Sprintf("; J%v %s", c.relation, label)
	switch {
	case c.mask != nil && x.evex:
		x.do(text("KORTESTW {0}, {0}"+jump), nil, c.mask.v)
	case c.mask != nil:
		x.do(text("VTESTPS {0}, {0}"+jump), nil, c.mask.v)
	case c.i.v == nil: // only the second operand can be an immediate
		x.do(text("CMPQ {0}, {m1}"+jump), nil, c.i.value(), c.j.value())
	case c.j.v == nil:
		x.do(text(fmt.Sprint("CMPQ {m0}, $", c.j.constant, jump)), nil, c.i.v)
	default:
		x.do(text("CMPQ {0}, {m1}"+jump, "CMPQ {m0}, {1}"+jump), nil, c.i.v, c.j.v)
	}
}

var x86Widening = map[string]string{
	"int16": "VPMOVSXWD", "uint16": "VPMOVZXWD", "int8": "VPMOVSXBD", "uint8": "VPMOVZXBD", "byte": "VPMOVZXBD",
}

func (x *x86) load(k *Kernel, p Ptr) vector {
	if widen, ok := x86Widening[p.element]; ok {
		return vector{k, x.read(widen, machine.Reads, k.fresh(), p)}
	}
	return vector{k, x.read("VMOVUPS", machine.Load, k.fresh(), p)}
}

func (x *x86) store(p Ptr, v vector) {
	size, move := abi.Size(p.element), "VMOVUPS"
	switch {
	case size == 4:
	case x.evex && p.element == "int16":
		move = "VPMOVSDW"
	case x.evex:
		v, move = I32{v}.Max(v.k.Int32(0)).vector, map[int]string{1: "VPMOVUSDB", 2: "VPMOVUSDW"}[size]
	default:
		move = map[int]string{4: "VMOVD", 8: "VMOVQ", 16: "VMOVUPS"}[size*v.k.Lanes]
		v = x.narrowInOrder(v, p.element)
	}
	x.do(text(move+" {0}, {a}"), x.address(p), v.v)
}

// narrowInOrder saturates the lanes of an AVX2 vector into the start of a 16-byte one.
func (x *x86) narrowInOrder(v vector, element string) vector {
	low, high := I32{v}, I32{v}
	if v.k.Lanes == 8 {
		low, high = Halves(low)
	}
	if element == "uint16" {
		return x.narrow(toUint16, low.vector, high.vector)
	}
	words := x.narrow(toInt16, low.vector, high.vector)
	if element == "int16" {
		return words
	}
	return x.narrow(toUint8, words, words)
}

func (x *x86) broadcast(k *Kernel, p Ptr) vector {
	effect := machine.Reads
	if x.evex {
		effect = machine.LoadBroadcast
	}
	return vector{k, x.read("VBROADCASTSS", effect, k.fresh(), p)}
}

func (x *x86) splat(k *Kernel, i Int) vector {
	template := "VMOVD {0}, {d:X}; VPBROADCASTD {d:X}, {d}"
	if x.evex {
		template = "VPBROADCASTD {0}, {d}"
	}
	return vector{k, x.pure(text(template), k.fresh(), i.value())}
}
