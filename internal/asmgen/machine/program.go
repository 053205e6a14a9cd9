// Package machine turns instructions on unlimited values into assembly text on real registers.
//
// In comes a Program: instructions as text templates, in nested regions for loops and
// conditions. Out come lines of assembly and the size of their stack frame. The package knows no
// mnemonic and no processor: a Target spells registers, moves and spills.
package machine

import (
	"regexp"
	"slices"
	"strings"
)

// A Class is a register file.
type Class int

// The register files.
const (
	General Class = iota
	Vector
	Predicate
	classes
)

// A Value is the result of one instruction, a constant, or a variable that is assigned many times.
type Value struct {
	Class Class
	Bytes int
	// Home is an operand that always holds the value: a constant or a parameter.
	// If Splat is set it holds one 32-bit element, which stands for every lane.
	Home  string
	Splat bool

	variable bool
	region   *region // where it is defined; nil if it has a Home
	scope    *scope  // where it can be used; nil if it has a Home
}

// An Address is Symbol + Offset + Base + Index*Scale. Index may be nil.
type Address struct {
	Base, Index   *Value
	Scale, Offset int
	Symbol        string
}

// A Form is one way to write an instruction. Its Text has these placeholders:
//
//	{d}   the result
//	{a}   the address
//	{1}   argument 1, in a register
//	{m1}  argument 1, in a register or in memory
//	{t1}  argument 1, whose register is overwritten by the result
//
// A suffix as in {1:X} replaces the first letter of the register's name. "; " separates lines.
type Form struct {
	Text string
	// Broadcast says that the memory argument may be one element for all lanes.
	Broadcast bool
	// Word, unless 0, is the arm64 encoding of Text with every register field zero.
	Word uint32
}

var placeholder = regexp.MustCompile(`\{([mt]?)([0-9da])(?::(\w))?\}`)

// argument returns the index of the argument marked "m" or "t", or -1.
func (f Form) argument(mark string) int {
	if _, rest, found := strings.Cut(f.Text, "{"+mark); found {
		return int(rest[0] - '0')
	}
	return -1
}

// An Effect says how freely an instruction may be moved, merged or removed.
type Effect int

// The effects, from the most free to the least.
const (
	Pure          Effect = iota // depends on its arguments alone
	Reads                       // reads memory or a variable
	Load                        // reads its whole result from Address, unchanged
	LoadBroadcast               // reads one element from Address into every lane
	Writes                      // writes memory or a variable, or jumps
)

// An Instruction computes Result, which may be nil, from Args and Address.
type Instruction struct {
	Forms   []Form // equivalent: the allocator picks the cheapest
	Result  *Value
	Args    []*Value // nil stands for a load that was folded into Address
	Address *Address
	Effect  Effect

	label bool
	body  *region // set if this stands for a whole nested region
}

// copyForm is a move between registers, which vanishes when they can be the same.
var copyForm = Form{Text: "{t0}"}

func (in *Instruction) isCopy() bool { return len(in.Forms) == 1 && in.Forms[0] == copyForm }

// inputs lists the values that in reads directly.
func (in *Instruction) inputs() []*Value {
	values := slices.Clone(in.Args)
	if in.Address != nil {
		values = append(values, in.Address.Base, in.Address.Index)
	}
	return slices.DeleteFunc(values, func(v *Value) bool { return v == nil })
}

// mentions lists the values that must exist when in runs: its inputs, a variable that it
// assigns, or all that a nested region takes from outside.
func (in *Instruction) mentions() []*Value {
	if in.body != nil {
		values, _ := in.body.imports()
		return values
	}
	if in.Result != nil && in.Result.variable {
		return append(in.inputs(), in.Result)
	}
	return in.inputs()
}

// assigns reports whether in, or anything nested in it, writes v.
func (in *Instruction) assigns(v *Value) bool {
	if in.body == nil {
		return in.Result == v
	}
	return slices.ContainsFunc(in.body.code, func(n *Instruction) bool { return n.assigns(v) })
}

// A region is code that is entered at its top and left at its bottom. No value that it defines
// lives across one of its labels.
type region struct {
	code []*Instruction
	loop bool
}

// loopWeight is how many times a loop is assumed to run.
const loopWeight = 8

// imports lists the values from outside that r mentions, in order, with how often each is used.
func (r *region) imports() (values []*Value, weight map[*Value]int) {
	weight = map[*Value]int{}
	count := func(v *Value, n int) {
		if v.region == r {
			return
		}
		if weight[v] == 0 {
			values = append(values, v)
		}
		if r.loop {
			n *= loopWeight
		}
		weight[v] += n
	}
	for _, in := range r.code {
		if in.body == nil {
			for _, v := range in.mentions() {
				count(v, 1)
			}
			continue
		}
		nested, nestedWeight := in.body.imports()
		for _, v := range nested {
			count(v, nestedWeight[v])
		}
	}
	return values, weight
}

// positions lists, for each value, where r's code mentions it, in rising order.
func (r *region) positions() map[*Value][]int {
	at := map[*Value][]int{}
	for i, in := range r.code {
		for _, v := range in.mentions() {
			at[v] = append(at[v], i)
		}
	}
	return at
}

// walk visits r and then every region nested in it.
func (r *region) walk(visit func(*region)) {
	visit(r)
	for _, in := range r.code {
		if in.body != nil {
			in.body.walk(visit)
		}
	}
}
