package vec

// NEON. R26 points to the constants, R27 is the assembler's and R28 the runtime's. R25 points to
// the scratch memory and the spilled vectors, which lie above the spilled scalars in the frame.

import (
	"fmt"
	"slices"

	"github.com/jxl/jxl/internal/asmgen/abi"
	"github.com/jxl/jxl/internal/asmgen/machine"
)

type neon struct{ *function }

// linkBytes is the room for the return address at the bottom of a frame.
const linkBytes = 8

var (
	neonGeneral = append(numbered("R", 0, 17), numbered("R", 19, 24)...) // R18 is the platform's
	neonVectors = numbered("F", 0, 31)
)

func (n *neon) Registers(v *machine.Value) []string {
	if v.Class == machine.Vector {
		return neonVectors
	}
	return neonGeneral
}

func (n *neon) Move(v *machine.Value, from, to string) string {
	if v.Class == machine.Vector {
		return fmt.Sprintf("VMOV V%s.B16, V%s.B16", from[1:], to[1:])
	}
	return n.Store(v, from, to)
}

func (n *neon) Load(v *machine.Value, from, to string, _ bool) string { return n.Store(v, from, to) }

func (n *neon) Store(v *machine.Value, from, to string) string {
	if v.Class == machine.Vector {
		return fmt.Sprintf("FMOVQ %s, %s", from, to)
	}
	return fmt.Sprintf("MOVD %s, %s", from, to)
}

func (n *neon) Slot(c machine.Class, offset int) string {
	if c == machine.Vector {
		return fmt.Sprintf("%d(R25)", n.scratchBytes+offset)
	}
	return fmt.Sprintf("%d(RSP)", linkBytes+offset)
}

func (n *neon) scratch(offset int) []machine.Form {
	return text(fmt.Sprintf("ADD $%d, R25, {d}", offset))
}

func (n *neon) finish(code machine.Code) abi.Body {
	body := abi.Body{FrameBytes: code.ScalarBytes}
	if aligned := n.scratchBytes + code.VectorBytes; aligned > 0 {
		body.Lines = []string{fmt.Sprintf("ADD $%d, RSP, R25", linkBytes+code.ScalarBytes+56), "AND $-64, R25"}
		body.FrameBytes += 56 + aligned
	}
	if n.usesConstants {
		body.Lines = append(body.Lines, "MOVD $constants<>(SB), R26")
	}
	body.Lines = slices.Concat(body.Lines, code.Lines, []string{"RET"}, code.Aside)
	return body
}

func (n *neon) address(p Ptr) *machine.Address {
	return &machine.Address{Base: p.withoutIndex().base, Offset: p.offset, Symbol: p.symbol}
}

func (n *neon) constant(k *Kernel, lanes []uint32) machine.Value {
	v := *k.fresh()
	v.Home = fmt.Sprintf("%d(R26)", n.constants.add(lanes))
	return v
}

func (n *neon) jump(c Cond, label string) {
	if c.mask != nil {
		most := c.mask.emit(word("umaxv {d:s}, {0}.4s", 0x6eb0a800))
		c.i = Int{v: n.pure(word("fmov {d:w}, {0:s}", 0x1e260000), general(), most.v)}
	}
	jump := fmt.Sprintf("; B%v %s", c.relation, label)
	if c.j.v == nil {
		n.do(text(fmt.Sprintf("CMP $%d, {0}%s", c.j.constant, jump)), nil, c.i.value())
	} else {
		n.do(text("CMP {1}, {0}"+jump), nil, c.i.value(), c.j.v)
	}
}

// neonMoves load or store four elements of a size.
var neonMoves = map[int]string{1: "FMOVS", 2: "FMOVD", 4: "FMOVQ"}

func (n *neon) load(k *Kernel, p Ptr) vector {
	size := abi.Size(p.element)
	v := vector{k, n.read(neonMoves[size], machine.Load, k.fresh(), p)}
	widen, unsigned := "uxtl", uint32(1<<29)
	if p.element == "int8" || p.element == "int16" {
		widen, unsigned = "sxtl", 0
	}
	if size == 1 {
		v = v.emit(word(widen+" {d}.8h, {0}.8b", 0x0f08a400|unsigned))
	}
	if size <= 2 {
		v = v.emit(word(widen+" {d}.4s, {0}.4h", 0x0f10a400|unsigned))
	}
	return v
}

func (n *neon) store(p Ptr, v vector) {
	switch p.element {
	case "int16":
		v = n.narrowLow(toInt16, v)
	case "uint16":
		v = n.narrowLow(toUint16, v)
	case "uint8", "byte":
		v = n.narrowLow(toUint8, n.narrowLow(toInt16, v))
	}
	n.do(text(neonMoves[abi.Size(p.element)]+" {0}, {a}"), n.address(p), v.v)
}

func (n *neon) narrowLow(to narrowing, a vector) vector {
	return a.emit(word(fmt.Sprintf("%s {d}.%s, {0}.%s", to.neon, to.half, to.from), to.word))
}

func (n *neon) narrow(to narrowing, a, b vector) vector {
	return n.narrowLow(to, a).emit(word(fmt.Sprintf("%s2 {t0}.%s, {1}.%s", to.neon, to.all, to.from), to.word|1<<30), b)
}

func (n *neon) broadcast(k *Kernel, p Ptr) vector {
	first := vector{k, n.read("FMOVS", machine.Load, k.fresh(), p)}
	return first.emit(word("dup {d}.4s, {0}.s[0]", 0x4e040400))
}

func (n *neon) splat(k *Kernel, i Int) vector {
	return vector{k, n.pure(word("dup {d}.4s, {0:w}", 0x4e040c00), k.fresh(), i.value())}
}

func (n *neon) abs(a F32) F32        { return F32{a.emit(two("fabs", 0x4ea0f800))} }
func (n *neon) absDiff(a, b F32) F32 { return F32{a.emit(three("fabd", "4s", 0x6ea0d400), b.vector)} }

func (n *neon) mulHigh(a, b I32) I32 {
	low := a.emit(word("smull {d}.2d, {0}.2s, {1}.2s", 0x0ea0c000), b.vector)
	high := a.emit(word("smull2 {d}.2d, {0}.4s, {1}.4s", 0x4ea0c000), b.vector)
	return I32{low.apply(unzipOdd, high)}
}

func (n *neon) compare(c comparison, a, b vector) Mask { return Mask{a.emit(c.neon, b)} }
func (n *neon) either(a, b Mask) Mask                  { return Mask{a.emit(or.neon, b.vector)} }

func (n *neon) choose(m Mask, yes, no vector) vector {
	return m.emit(slices.Concat(
		word("bsl {t0}.16b, {1}.16b, {2}.16b", 0x6e601c00),
		word("bif {t1}.16b, {2}.16b, {0}.16b", 0x6ee01c00),
		word("bit {t2}.16b, {1}.16b, {0}.16b", 0x6ea01c00),
	), yes, no)
}

// lookup works on bytes. Each further vector of the table replaces only the lanes that index it.
func (n *neon) lookup(table []vector, index I32) vector {
	k := index.k
	bytes := index.Mul(k.Int32(0x04040404)).Add(k.Int32(0x03020100))
	result := table[0].apply(shuffleBytes, bytes.vector)
	for _, part := range table[1:] {
		bytes = I32{bytes.emit(three("sub", "16b", 0x6e208400), k.Int32(0x10101010).vector)}
		result = result.emit(word("tbx {t0}.16b, {{1}.16b}, {2}.16b", 0x4e001000), part, bytes.vector)
	}
	return result
}

func (n *neon) interleave(a, b vector) (low, high vector) {
	return a.apply(zipLow, b), a.apply(zipHigh, b)
}

func (n *neon) deinterleave(a, b vector) (even, odd vector) {
	return a.apply(unzipEven, b), a.apply(unzipOdd, b)
}

func (n *neon) slide(a, b vector, lanes int) vector {
	return a.emit(word(fmt.Sprint("ext {d}.16b, {0}.16b, {1}.16b, #", 4*lanes), 0x6e000000|uint32(4*lanes)<<11), b)
}
