package vec

// Scalar integers and pointers. Both carry their constant part at generation time, so that
// p.Plus(3).At(i) costs no instruction on amd64: it is one addressing mode.

import (
	"fmt"
	"math/bits"

	"github.com/jxl/jxl/internal/asmgen/abi"
	"github.com/jxl/jxl/internal/asmgen/machine"
)

// An Int is a signed 64-bit integer in a general register.
type Int struct {
	k        *Kernel
	v        *machine.Value // nil for a constant
	constant int
}

// Int returns a constant, which must fit in 32 bits.
func (k *Kernel) Int(constant int) Int { return Int{k: k, constant: constant} }

func (i Int) value() *machine.Value {
	if i.v != nil {
		return i.v
	}
	return i.k.home(machine.Value{Bytes: 8, Home: fmt.Sprint("$", i.constant)})
}

func (i Int) apply(o spelling, j Int) Int {
	template, operand, args := "%s %s, {t0}", "{m1}", []*machine.Value{i.value(), j.v}
	if i.k.Level == NEON {
		template, operand = "%s %s, {0}, {d}", "{1}"
	}
	if j.v == nil {
		operand, args = fmt.Sprint("$", j.constant), args[:1]
	}
	return Int{k: i.k, v: i.k.pure(text(fmt.Sprintf(template, o.on(i.k), operand)), general(), args...)}
}

// Add returns i+j.
func (i Int) Add(j Int) Int {
	if i.v == nil {
		i, j = j, i
	}
	if i.v == nil || j.v == nil && j.constant == 0 {
		i.constant += j.constant
		return i
	}
	return i.apply(spelling{"ADDQ", "ADD"}, j)
}

// Sub returns i-j.
func (i Int) Sub(j Int) Int { return i.apply(spelling{"SUBQ", "SUB"}, j) }

// And returns i&j.
func (i Int) And(j Int) Int { return i.apply(spelling{"ANDQ", "AND"}, j) }

// Mul returns i*j.
func (i Int) Mul(j Int) Int {
	if i.v == nil {
		i, j = j, i
	}
	if j.v == nil {
		return i.Times(j.constant)
	}
	return i.apply(spelling{"IMULQ", "MUL"}, j)
}

// Shr returns i>>n.
func (i Int) Shr(n int) Int { return i.apply(spelling{"SARQ", "ASR"}, i.k.Int(n)) }

// Plus returns i+n.
func (i Int) Plus(n int) Int { return i.Add(i.k.Int(n)) }

// Times returns i*n.
func (i Int) Times(n int) Int {
	switch {
	case i.v == nil || n == 0:
		return i.k.Int(i.constant * n)
	case n == 1:
		return i
	case n > 0 && n&(n-1) == 0:
		return i.apply(spelling{"SHLQ", "LSL"}, i.k.Int(bits.TrailingZeros(uint(n))))
	case i.k.Level != NEON && (n == 3 || n == 5 || n == 9):
		return Int{k: i.k, v: i.k.pure(text(fmt.Sprintf("LEAQ ({0})({0}*%d), {d}", n-1)), general(), i.v)}
	}
	return i.Mul(Int{k: i.k, v: i.k.Int(n).value()})
}

// Min returns the smaller of i and j.
func (i Int) Min(j Int) Int { return i.replaceIf("GT", j) }

// Max returns the larger of i and j.
func (i Int) Max(j Int) Int { return i.replaceIf("LT", j) }

func (i Int) replaceIf(relation string, j Int) Int {
	template := spelling{"CMPQ {t0}, {1}; CMOVQ%s {1}, {t0}", "CMP {1}, {0}; CSEL %s, {1}, {0}, {d}"}
	return Int{k: i.k, v: i.k.pure(text(fmt.Sprintf(template.on(i.k), relation)), general(), i.value(), j.value())}
}

// A Ptr points to elements of one type. Its arithmetic counts elements, as indexing does.
type Ptr struct {
	k           *Kernel
	base, index *machine.Value // index may be nil
	scale       int            // the bytes that the index counts
	offset      int            // in bytes
	symbol      string         // a sum of field offsets
	element     string
}

// Plus returns the address of p[n].
func (p Ptr) Plus(n int) Ptr {
	p.offset += n * abi.Size(p.element)
	return p
}

// At returns the address of p[i].
func (p Ptr) At(i Int) Ptr {
	if i.v == nil {
		return p.Plus(i.constant)
	}
	p = p.withoutIndex()
	if size := abi.Size(p.element); size > 8 {
		return p.As("byte").At(i.Times(size)).As(p.element)
	}
	p.index, p.scale = i.v, abi.Size(p.element)
	return p
}

// Struct returns the address of p[i], where p points to structs. It takes their size from go_asm.h.
func (p Ptr) Struct(i Int) Ptr {
	if i.v == nil {
		return p.plusSymbol(fmt.Sprintf("%d*%s__size", i.constant, p.element))
	}
	size := Int{k: p.k, v: p.k.home(machine.Value{Bytes: 8, Home: "$" + p.element + "__size"})}
	return p.As("byte").At(size.Mul(i)).withoutIndex().As(p.element)
}

// As returns the same address as a pointer to another type, such as "uint32".
func (p Ptr) As(element string) Ptr {
	p.element = element
	return p
}

// Field returns the address of a field of the struct that p points to. For an array field,
// element is the type of its innermost elements.
func (p Ptr) Field(name, element string) Ptr {
	return p.plusSymbol(p.element + "_" + name).As(element)
}

func (p Ptr) plusSymbol(bytes string) Ptr {
	if p.symbol != "" {
		p.symbol += "+"
	}
	p.symbol += bytes
	return p
}

// Deref loads the pointer, or the start of the slice, that p points to.
func (p Ptr) Deref() Ptr {
	return Ptr{k: p.k, base: p.k.read(move64.on(p.k), machine.Load, general(), p), element: abi.Element(p.element)}
}

// withoutIndex adds the index into the base.
func (p Ptr) withoutIndex() Ptr {
	if p.index == nil {
		return p
	}
	add := spelling{
		fmt.Sprintf("LEAQ ({0})({1}*%d), {d}", p.scale),
		fmt.Sprintf("ADD {1}<<%d, {0}, {d}", bits.TrailingZeros(uint(p.scale))),
	}
	p.base, p.index = p.k.pure(text(add.on(p.k)), general(), p.base, p.index), nil
	return p
}

// value returns the whole address in one register.
func (p Ptr) value() *machine.Value {
	p = p.withoutIndex()
	sum := Int{k: p.k, v: p.base}.Plus(p.offset).v
	if p.symbol != "" {
		add := spelling{"LEAQ %s({0}), {d}", "ADD $(%s), {0}, {d}"}
		sum = p.k.pure(text(fmt.Sprintf(add.on(p.k), p.symbol)), general(), sum)
	}
	return sum
}

// LoadScalar returns the integer that p points to.
func (k *Kernel) LoadScalar(p Ptr) Int {
	return Int{k: k, v: k.read(scalarMoves[p.element].load.on(k), machine.Reads, general(), p)}
}

// StoreScalar stores the low bits of i at p.
func (k *Kernel) StoreScalar(p Ptr, i Int) {
	k.do(text(scalarMoves[p.element].store.on(k)+" {0}, {a}"), k.isa.address(p), i.value())
}
