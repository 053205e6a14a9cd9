// Package vec is the language that kernels are described in.
//
// A description is a Go function that runs once for each instruction set. Each call in it emits
// instructions: a.Add(b) does not add, but returns the value that will hold the sum. Go's own
// loops, slices and functions therefore unroll and inline, while [Kernel.For] and [Kernel.If]
// happen when the kernel runs. Registers are allocated, and spilled, by package machine.
//
// Lanes are always 32 bits wide. The package knows nothing of JPEG XL.
package vec

import (
	"fmt"

	"github.com/jxl/jxl/internal/asmgen/abi"
	"github.com/jxl/jxl/internal/asmgen/machine"
)

// A Level is an instruction set, named as in the decoder's package simd.
type Level string

// The levels.
const (
	AVX2   Level = "AVX2"
	AVX512 Level = "AVX512"
	NEON   Level = "NEON"
)

// A Kernel is the function being described.
type Kernel struct {
	// Lanes is the length of the vectors that this Kernel loads and makes: 4, 8 or 16.
	Lanes int
	*function
}

// function is what the Kernels of all widths share.
type function struct {
	Level Level

	isa           isa
	program       *machine.Program
	signature     *abi.Function
	constants     *Constants
	homes         map[machine.Value]*machine.Value
	scratchBytes  int
	usesConstants bool
}

// Compile runs a description for one level. Its constants are added to the given table.
func Compile(level Level, signature *abi.Function, constants *Constants, describe func(*Kernel)) abi.Body {
	// Aligned stack memory needs a register of its own, so first try to do without.
	for framed := false; ; framed = true {
		f := &function{
			Level:     level,
			program:   machine.NewProgram(),
			signature: signature,
			constants: constants,
			homes:     map[machine.Value]*machine.Value{},
		}
		k := &Kernel{function: f}
		switch level {
		case AVX2:
			k.Lanes, f.isa = 8, &x86{function: f, framed: framed}
		case AVX512:
			k.Lanes, f.isa = 16, &x86{function: f, framed: framed, evex: true}
		case NEON:
			k.Lanes, f.isa = 4, &neon{function: f}
		}
		describe(k)
		code := f.program.Allocate(f.isa)
		if framed || f.scratchBytes+code.VectorBytes == 0 {
			return f.isa.finish(code)
		}
	}
}

// Cap returns a view of k whose vectors have at most the given number of lanes, 4 or 8.
// Values of different widths can be used side by side, but not in one operation.
func (k *Kernel) Cap(lanes int) *Kernel { return &Kernel{min(k.Lanes, lanes), k.function} }

// Ptr returns a pointer argument or the start of a slice argument, such as "dst" or "rows[1]".
func (k *Kernel) Ptr(name string) Ptr {
	arg := k.signature.Arg(name)
	return Ptr{k: k, base: k.home(machine.Value{Bytes: 8, Home: arg.Operand}), element: abi.Element(arg.Type)}
}

// Len returns the length of a slice argument.
func (k *Kernel) Len(name string) Int { return k.IntArg("len(" + name + ")") }

// IntArg returns an integer argument of any size, or a bool as 0 or 1.
func (k *Kernel) IntArg(name string) Int {
	arg := k.signature.Arg(name)
	if abi.Size(arg.Type) == 8 {
		return Int{k: k, v: k.home(machine.Value{Bytes: 8, Home: arg.Operand})}
	}
	load := machine.Form{Text: fmt.Sprintf("%s %s, {d}", scalarMoves[arg.Type].load.on(k), arg.Operand)}
	return Int{k: k, v: k.program.EmitFirst(machine.Instruction{Forms: []machine.Form{load}, Result: general()})}
}

// FloatArg returns a float32 argument in every lane.
func (k *Kernel) FloatArg(name string) F32 { return k.Splat(k.IntArg(name)).AsFloat() }

// Return sets the function's result. It does not leave the function.
func (k *Kernel) Return(i Int) {
	k.do(text(move64.on(k)+" {0}, "+k.signature.Arg("ret").Operand), nil, i.value())
}

// Scratch returns stack memory for n float32, aligned to 64 bytes and not zeroed.
func (k *Kernel) Scratch(n int) Ptr {
	offset := k.scratchBytes
	k.scratchBytes += (4*n + 63) &^ 63
	return Ptr{k: k, base: k.pure(k.isa.scratch(offset), general()), element: "float32"}
}

// home returns the one value that stands for a constant or an argument.
func (f *function) home(v machine.Value) *machine.Value {
	if f.homes[v] == nil {
		f.homes[v] = &v
	}
	return f.homes[v]
}

// pure emits an instruction whose result depends on its arguments alone.
func (f *function) pure(forms []machine.Form, result *machine.Value, args ...*machine.Value) *machine.Value {
	return f.program.Emit(machine.Instruction{Forms: forms, Result: result, Args: args})
}

// do emits a store or a jump.
func (f *function) do(forms []machine.Form, at *machine.Address, args ...*machine.Value) {
	f.program.Emit(machine.Instruction{Forms: forms, Args: args, Address: at, Effect: machine.Writes})
}

// read emits a load.
func (f *function) read(instruction string, effect machine.Effect, result *machine.Value, p Ptr) *machine.Value {
	forms := text(instruction + " {a}, {d}")
	return f.program.Emit(machine.Instruction{Forms: forms, Result: result, Address: f.isa.address(p), Effect: effect})
}

// text returns the forms that have the given templates.
func text(templates ...string) []machine.Form {
	forms := make([]machine.Form, len(templates))
	for i, template := range templates {
		forms[i].Text = template
	}
	return forms
}

func general() *machine.Value { return &machine.Value{Class: machine.General, Bytes: 8} }

// An isa is all that differs between instruction sets by more than a row in a table.
type isa interface {
	machine.Target
	finish(code machine.Code) abi.Body
	scratch(offset int) []machine.Form
	address(p Ptr) *machine.Address
	constant(k *Kernel, lanes []uint32) machine.Value
	jump(c Cond, label string)

	load(k *Kernel, p Ptr) vector
	store(p Ptr, v vector)
	broadcast(k *Kernel, p Ptr) vector
	splat(k *Kernel, i Int) vector

	abs(a F32) F32
	absDiff(a, b F32) F32
	mulHigh(a, b I32) I32
	compare(c comparison, a, b vector) Mask
	either(a, b Mask) Mask
	choose(m Mask, yes, no vector) vector

	lookup(table []vector, index I32) vector
	interleave(a, b vector) (low, high vector)
	deinterleave(a, b vector) (even, odd vector)
	slide(a, b vector, n int) vector
	narrow(n narrowing, a, b vector) vector
}
