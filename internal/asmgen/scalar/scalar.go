// Package scalar is a thin layer over amd64 assembly text, for loops that are scheduled by hand.
// It adds names for registers and stack slots, argument offsets and local labels, so that pieces
// of code can be Go functions. It allocates nothing by itself and checks no instruction.
package scalar

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/jxl/jxl/internal/asmgen/abi"
)

// Text is a function under construction.
type Text struct {
	function *abi.Function
	body     abi.Body
	free     []string
	names    map[string]string
	pieces   int
}

// Compile runs describe and returns what it wrote.
func Compile(f *abi.Function, describe func(*Text)) abi.Body {
	t := &Text{
		function: f,
		// Some instructions need AX, CX or DX, so those go last. BP is the frame pointer.
		free:  strings.Fields("BX SI DI R8 R9 R10 R11 R12 R13 R14 R15 DX CX AX"),
		names: map[string]string{},
	}
	describe(t)
	return t.body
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
			panic("no register is free for " + request)
		}
		t.Define(name, t.free[i])
		t.free = slices.Delete(t.free, i, i+1)
	}
}

// Release frees registers and their names.
func (t *Text) Release(names ...string) {
	for _, name := range names {
		t.free = slices.Insert(t.free, 0, t.names[name])
		delete(t.names, name)
	}
}

// Locals gives each name eight bytes on the stack.
func (t *Text) Locals(names ...string) {
	for _, name := range names {
		t.Define(name, fmt.Sprintf("%d(SP)", t.body.FrameBytes))
		t.body.FrameBytes += 8
	}
}

// Define makes name stand for any operand, such as a vector register.
func (t *Text) Define(name, operand string) {
	if _, taken := t.names[name]; taken {
		panic(name + " is already defined")
	}
	t.names[name] = operand
}

var token = regexp.MustCompile(`\{[^}]+\}|\.?\w+`)

// Code appends lines of Go assembly, formatted as by fmt.Sprintf. In them:
//
//	name        is the register, slot or operand that was given that name
//	{dst}       is an argument; also {len(dst)}, {rows[1]} and {ret}
//	.again      is a label that only this call sees; other labels belong to the function
//	Type_field  is a field's offset, from go_asm.h
//
// The description writes its own RET.
func (t *Text) Code(format string, args ...any) {
	t.pieces++
	for _, line := range strings.Split(strings.TrimSpace(fmt.Sprintf(format, args...)), "\n") {
		code, comment, commented := strings.Cut(line, "//")
		code = token.ReplaceAllStringFunc(strings.Join(strings.Fields(code), " "), t.resolve)
		if commented {
			code = strings.TrimSpace(code + " //" + comment)
		}
		t.body.Lines = append(t.body.Lines, code)
	}
}

func (t *Text) resolve(word string) string {
	switch operand, named := t.names[word]; {
	case named:
		return operand
	case word[0] == '{':
		return t.function.Arg(word[1 : len(word)-1]).Operand
	case word[0] == '.' && word[1] >= 'a': // not a suffix such as .BCST
		return fmt.Sprintf("%s_%d", word[1:], t.pieces)
	}
	return word
}
