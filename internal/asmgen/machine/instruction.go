package machine

// One instruction at a time: choose the form that needs the fewest extra moves and loads, bring
// its arguments into registers, find a register for the result, and fill in the template.

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

func (a *allocator) instruction(in *Instruction) {
	form := slices.MinFunc(in.Forms, func(f, g Form) int { return cmp.Compare(a.cost(in, f), a.cost(in, g)) })
	operands := map[string]string{}
	if in.Address != nil {
		operands["a"] = a.address(in.Address)
	}
	tied := form.argument("t")
	for i, v := range in.Args {
		key := strconv.Itoa(i)
		switch {
		case v == nil:
			operands[key] = operands["a"]
		case i == tied:
		case a.foldable(in, form, i) && (a.dies(v) || a.freeRegister(v) < 0):
			operands[key] = a.memory(v)
			if v.Splat {
				form = form.broadcasting()
			}
		default:
			a.fetch(v)
			operands[key] = a.name(v)
		}
	}
	if in.Result == nil {
		a.emit(form.fill(operands))
		return
	}
	if tied >= 0 {
		a.placeOver(in.Result, in.Args[tied])
		operands[strconv.Itoa(tied)] = a.name(in.Result)
	} else {
		a.place(in)
	}
	operands["d"] = a.name(in.Result)
	if !in.isCopy() {
		a.emit(form.fill(operands))
	}
	a.saved[in.Result] = false
	if in.Result.region != a.cursor.region && !a.pinned[in.Result] {
		a.save(in.Result)
	}
}

// cost counts the loads and moves that form needs.
func (a *allocator) cost(in *Instruction, form Form) int {
	cost, tied := 0, form.argument("t")
	for i, v := range in.Args {
		switch {
		case v == nil || a.foldable(in, form, i):
		case !a.resident(v), i == tied && v != in.Result && (!a.dies(v) || a.resident(in.Result)):
			cost++
		}
	}
	return cost
}

// foldable reports whether argument i is only in memory, and form can read it there.
func (a *allocator) foldable(in *Instruction, form Form, i int) bool {
	v := in.Args[i]
	return i == form.argument("m") && !a.resident(v) && (!v.Splat || form.Broadcast)
}

// place finds the result's register, which may be that of an argument that dies.
func (a *allocator) place(in *Instruction) {
	if a.resident(in.Result) {
		return
	}
	for _, v := range in.inputs() {
		if a.dies(v) {
			a.unbind(v)
		}
	}
	a.claim(in.Result)
}

// placeOver finds the result's register and puts the argument that it overwrites there.
func (a *allocator) placeOver(result, argument *Value) {
	if result == argument {
		a.fetch(result)
		return
	}
	if !a.resident(result) {
		if a.resident(argument) && a.dies(argument) {
			register := a.register[argument]
			a.unbind(argument)
			a.bind(result, register)
			return
		}
		a.claim(result)
	}
	if a.resident(argument) {
		a.emit(a.target.Move(result, a.name(argument), a.name(result)))
	} else {
		a.emit(a.target.Load(result, a.memory(argument), a.name(result), argument.Splat))
	}
}

func (a *allocator) address(at *Address) string {
	text := at.Symbol
	if at.Offset != 0 {
		text += fmt.Sprintf("%+d", at.Offset)
	}
	a.fetch(at.Base)
	text = fmt.Sprintf("%s(%s)", strings.TrimPrefix(text, "+"), a.name(at.Base))
	if at.Index != nil {
		a.fetch(at.Index)
		text += fmt.Sprintf("(%s*%d)", a.name(at.Index), at.Scale)
	}
	return text
}

func (a *allocator) emit(text string) {
	last := len(a.asides) - 1
	switch text {
	case beginAside:
		a.asides = append(a.asides, len(a.code.Lines))
	case endAside:
		a.code.Aside = append(a.code.Aside, a.code.Lines[a.asides[last]:]...)
		a.code.Lines, a.asides = a.code.Lines[:a.asides[last]], a.asides[:last]
	default:
		a.code.Lines = append(a.code.Lines, strings.Split(text, "; ")...)
	}
}

// broadcasting returns f with AVX-512's suffix for a memory operand of one element.
func (f Form) broadcasting() Form {
	f.Text = strings.Replace(f.Text, " ", ".BCST ", 1)
	return f
}

// registerFields is where arm64 keeps an instruction's first, second and third register.
var registerFields = [...]int{0, 5, 16}

// fill replaces the placeholders, and encodes the instruction if the assembler can't.
func (f Form) fill(operands map[string]string) string {
	word, field := f.Word, 0
	text := placeholder.ReplaceAllStringFunc(f.Text, func(match string) string {
		parts := placeholder.FindStringSubmatch(match)
		operand, letter := operands[parts[2]], parts[3]
		if f.Word != 0 {
			number, _ := strconv.Atoi(operand[1:])
			word |= uint32(number) << registerFields[field]
			field++
			letter = cmp.Or(letter, "v")
		}
		if letter != "" {
			return letter + operand[1:]
		}
		return operand
	})
	if f.Word != 0 {
		return fmt.Sprintf("WORD $0x%08x // %s", word, text)
	}
	return text
}
