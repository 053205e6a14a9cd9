// Package scalar is a thin layer over amd64 assembly text, for loops that are scheduled by hand.
// It adds names for registers and stack slots, argument offsets, local labels and out-of-line blocks, so
// that pieces of code can be Go functions. It spills nothing and checks no instruction.
//
// [Stream] describes how an entropy stream is read, for all the loops that do.
package scalar

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/jxl/jxl/internal/asmgen/abi"
)

// Text is a function under construction.
type Text struct {
	function    *abi.Function
	packageName string
	result      Result
	asides      []string // lines that go after all others
	free        []string
	names       Names
	labels      int
}

// Names maps names to what they stand for.
type Names map[string]string

// A Result is a finished function.
type Result struct {
	Body abi.Body
	// ForeignTypes are the types of other packages that it names, such as "entropy.Bucket". The function's
	// package must declare each under its [LocalName].
	ForeignTypes []string
}

// LocalName returns the name of a package's copy of a foreign type.
func LocalName(foreign string) string { return strings.Replace(foreign, ".", "", 1) }

// Some instructions need AX, CX or DX, so those go last. BP is the frame pointer.
var registers = strings.Fields("BX SI DI R8 R9 R10 R11 R12 R13 R14 R15 DX CX AX")

// Compile runs describe and returns what it wrote, for a function of the named package.
func Compile(f *abi.Function, packageName string, describe func(*Text)) Result {
	t := &Text{function: f, packageName: packageName, free: slices.Clone(registers), names: Names{"sliceLen": "8"}}
	describe(t)
	t.result.Body.Lines = append(t.result.Body.Lines, t.asides...)
	return t.result
}

// UseFramePointer adds BP to the free registers. The assembler saves it, since the function gets a frame.
func (t *Text) UseFramePointer() {
	t.Locals("unusedSlot")
	t.free = append(t.free, "BP")
}

// Registers gives each name a free general register, or with "name=CX" a particular one.
func (t *Text) Registers(names ...string) {
	for _, request := range names {
		name, register, fixed := strings.Cut(request, "=")
		i := 0
		if fixed {
			i = slices.Index(t.free, register)
		}
		if i < 0 || len(t.free) == 0 {
			panic(fmt.Sprintf("%s: no register is free for %s", t.function.Name, request))
		}
		t.Define(name, t.free[i])
		t.free = slices.Delete(t.free, i, i+1)
	}
}

// Release frees registers and their names.
func (t *Text) Release(names ...string) {
	for _, name := range names {
		if !t.IsRegister(name) {
			panic(name + " is not a register")
		}
		t.free = slices.Insert(t.free, 0, t.names[name])
		delete(t.names, name)
	}
}

// Borrow is Registers for one piece of code. The names hide any others that are spelled the same, until the
// returned function frees them:
//
//	defer t.Borrow("low", "high")()
func (t *Text) Borrow(names ...string) (release func()) {
	hidden := Names{}
	for _, name := range names {
		if operand, taken := t.names[name]; taken {
			hidden[name] = operand
			delete(t.names, name)
		}
	}
	t.Registers(names...)
	return func() {
		t.Release(names...)
		maps.Copy(t.names, hidden)
	}
}

// Rename gives a register a new role.
func (t *Text) Rename(from, to string) {
	t.Define(to, t.names[from])
	delete(t.names, from)
}

// Locals gives each name eight bytes on the stack.
func (t *Text) Locals(names ...string) {
	for _, name := range names {
		t.Define(name, fmt.Sprintf("%d(SP)", t.Reserve(8)))
	}
}

// Reserve returns the offset from SP of new stack space.
func (t *Text) Reserve(bytes int) (offset int) {
	offset = t.result.Body.FrameBytes
	t.result.Body.FrameBytes += (bytes + 7) &^ 7
	return offset
}

// Define makes name stand for any operand, such as a vector register or a field. Names in the operand are
// resolved now.
func (t *Text) Define(name, operand string) {
	if _, taken := t.names[name]; taken {
		panic(name + " is already defined")
	}
	t.names[name] = t.Resolve(operand)
}

// Bind makes each name stand for an operand, and hides any other that is spelled the same, until the returned
// function is called. A piece of code that is written once can so serve several streams:
//
//	defer t.Bind(scalar.Names{"row": "secondRow"})()
func (t *Text) Bind(names Names) (unbind func()) {
	hidden, resolved := Names{}, Names{}
	for name, operand := range names {
		if old, taken := t.names[name]; taken {
			hidden[name] = old
		}
		resolved[name] = t.Resolve(operand)
	}
	maps.Copy(t.names, resolved)
	return func() {
		for name := range names {
			delete(t.names, name)
		}
		maps.Copy(t.names, hidden)
	}
}

// IsRegister reports whether an operand is a general register.
func (t *Text) IsRegister(operand string) bool {
	operand = t.Resolve(operand)
	return operand == "BP" || slices.Contains(registers, operand)
}

// Label returns a label that no other call returns.
func (t *Text) Label(name string) string {
	t.labels++
	return fmt.Sprintf("%s_%d", name, t.labels)
}

// Aside writes a conditional jump, such as "JCC", to a block that is seldom needed. The block lies after the
// function's end, and jumps back. It sees the names and the free registers of this place.
func (t *Text) Aside(jump, name string, block func()) {
	there, back := t.Label(name), t.Label("back")
	t.Code("%s %s\n%s:", jump, there, back)
	t.OutOfLine(func() {
		t.Code("%s:", there)
		block()
		t.Code("JMP %s", back)
	})
}

// OutOfLine puts what block writes after the function's end.
func (t *Text) OutOfLine(block func()) {
	lines := t.result.Body.Lines
	t.result.Body.Lines = nil
	block()
	t.asides, t.result.Body.Lines = append(t.asides, t.result.Body.Lines...), lines
}

// Code appends lines of Go assembly, formatted as by fmt.Sprintf. In them:
//
//	name                   is the register, slot or operand that was given that name
//	{dst}                  is an argument; also {len(dst)}, {rows[1]} and {ret}
//	.again                 is a label that only this call sees; other labels belong to the function
//	type_field             is a field's offset, type__size a size and const_name a constant, from go_asm.h
//	entropy.Bucket_Cutoff  is the same for a struct of another package
//	sliceLen               is the offset of a slice's length
//
// The description writes its own RET.
func (t *Text) Code(format string, args ...any) {
	t.labels++
	for _, line := range strings.Split(strings.TrimSpace(fmt.Sprintf(format, args...)), "\n") {
		code, comment, commented := strings.Cut(line, "//")
		code = t.Resolve(strings.Join(strings.Fields(code), " "))
		if commented {
			code = strings.TrimSpace(code + " //" + comment)
		}
		t.result.Body.Lines = append(t.result.Body.Lines, code)
	}
}

var token = regexp.MustCompile(`\{[^}]+\}|[a-z]+\.[A-Z]\w+|\.?\w+`)

// Resolve replaces the names in an operand or an instruction.
func (t *Text) Resolve(code string) string { return token.ReplaceAllStringFunc(code, t.resolveWord) }

func (t *Text) resolveWord(word string) string {
	switch operand, named := t.names[word]; {
	case named:
		return operand
	case word[0] == '{':
		return t.function.Arg(word[1 : len(word)-1]).Operand
	case word[0] == '.' && word[1] >= 'a': // not a suffix such as .BCST
		return fmt.Sprintf("%s_%d", word[1:], t.labels)
	case strings.HasPrefix(word, t.packageName+"."):
		return word[len(t.packageName)+1:]
	case strings.Index(word, ".") > 0:
		foreign, _, _ := strings.Cut(word, "_")
		t.result.ForeignTypes = append(t.result.ForeignTypes, foreign)
		return LocalName(word)
	}
	return word
}
