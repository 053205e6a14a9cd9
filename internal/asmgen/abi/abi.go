// Package abi knows where Go puts the arguments of an assembly function on 64-bit processors.
// A Go signature goes in; operands that `go vet` accepts come out.
package abi

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/types"
	"strconv"
	"strings"
)

// A Function is a signature, such as "scale(dst []float32, src []int32, factor float32)".
// It has no result, or one int.
type Function struct {
	Name      string
	Signature string   // all that follows the name
	Params    []string // names, in order
	Returns   bool
	Bytes     int // size of the arguments and the result

	args map[string]Arg
}

// An Arg is a number or a pointer in the caller's frame.
type Arg struct {
	Operand string
	Type    string // a slice's base has the slice's type
}

// A Body is the assembly of a function, without its TEXT line.
type Body struct {
	Lines      []string
	FrameBytes int
}

// Parse lays out a signature.
func Parse(signature string) *Function {
	name, _, _ := strings.Cut(signature, "(")
	f := &Function{Name: name, Signature: signature[len(name):], args: map[string]Arg{}}
	parsed, err := parser.ParseExpr("func" + f.Signature)
	if err != nil {
		panic(fmt.Sprintf("signature %q: %v", signature, err))
	}
	function := parsed.(*ast.FuncType)
	for _, field := range function.Params.List {
		for _, param := range field.Names {
			f.Params = append(f.Params, param.Name)
			f.place(param.Name, param.Name, types.ExprString(field.Type))
		}
	}
	f.Returns = function.Results != nil
	if f.Returns {
		f.place("ret", "ret", "int")
	}
	return f
}

// place appends an argument that descriptions call name and the assembler calls symbol.
func (f *Function) place(name, symbol, typ string) {
	if n, element := array(typ); n > 0 {
		for i := range n {
			f.place(fmt.Sprintf("%s[%d]", name, i), fmt.Sprintf("%s_%d", symbol, i), element)
		}
		return
	}
	size := Size(typ)
	align := min(size, 8)
	offset := (f.Bytes + align - 1) / align * align
	f.Bytes = offset + size
	if strings.HasPrefix(typ, "[]") {
		f.args["len("+name+")"] = Arg{fmt.Sprintf("%s_len+%d(FP)", symbol, offset+8), "int"}
		symbol += "_base"
	}
	f.args[name] = Arg{fmt.Sprintf("%s+%d(FP)", symbol, offset), typ}
}

// Arg finds an argument by a name such as "n", "rows[1]", "len(dst)" or "ret".
func (f *Function) Arg(name string) Arg {
	arg, ok := f.args[name]
	if !ok {
		panic(fmt.Sprintf("no argument %q", name))
	}
	return arg
}

// array splits an array type into length and element. The length of any other type is 0.
func array(typ string) (int, string) {
	length, element, _ := strings.Cut(strings.TrimPrefix(typ, "["), "]")
	n, _ := strconv.Atoi(length)
	return n, element
}

// Size returns the size of a number, a pointer, a slice or an array of them.
func Size(typ string) int {
	if n, element := array(typ); n > 0 {
		return n * Size(element)
	}
	switch {
	case strings.HasPrefix(typ, "[]"):
		return 24
	case strings.HasPrefix(typ, "*"):
		return 8
	}
	basic := types.Universe.Lookup(typ)
	if basic == nil {
		panic("the size of " + typ + " is unknown")
	}
	return int(types.SizesFor("gc", "amd64").Sizeof(basic.Type()))
}

// Element returns what a pointer or slice type points to. It looks through arrays, so that
// *[8][8]float32 gives float32.
func Element(typ string) string {
	element, ok := strings.CutPrefix(typ, "[]")
	if !ok {
		if element, ok = strings.CutPrefix(typ, "*"); !ok {
			panic(typ + " is neither a pointer nor a slice")
		}
	}
	for strings.HasPrefix(element, "[") && !strings.HasPrefix(element, "[]") {
		_, element, _ = strings.Cut(element, "]")
	}
	return element
}
