package machine

// A Program is built in execution order. Two optimisations happen on the way in: a pure
// instruction that was emitted before is not emitted again, and one that does not depend on the
// loop around it is placed before that loop.

import (
	"fmt"
	"slices"
)

// A Program is one function under construction.
type Program struct {
	root, current *scope
	labels        int
}

// A scope is a stretch of a region between two labels.
type scope struct {
	parent *scope
	region *region
	known  map[string]*Value // results of pure instructions
}

func newScope(parent *scope, r *region) *scope {
	return &scope{parent: parent, region: r, known: map[string]*Value{}}
}

// NewProgram returns an empty function.
func NewProgram() *Program {
	root := newScope(nil, &region{})
	return &Program{root: root, current: root}
}

// Emit appends an instruction and returns its result, which may be an equal, earlier value.
func (p *Program) Emit(in Instruction) *Value {
	inputs := in.inputs()
	for _, v := range inputs {
		if !p.sees(v) {
			panic("a value is used outside the loop or branch that made it: use a Var")
		}
	}
	s := p.current
	if in.Effect != Pure {
		return s.add(&in)
	}
	for s.region.loop && !slices.ContainsFunc(inputs, func(v *Value) bool { return v.scope == s }) {
		s = s.parent
	}
	return s.addOnce(&in)
}

// EmitFirst is Emit for a pure instruction without inputs. It runs outside every region.
func (p *Program) EmitFirst(in Instruction) *Value { return p.root.addOnce(&in) }

func (p *Program) sees(v *Value) bool {
	s := p.current
	for s != nil && s != v.scope {
		s = s.parent
	}
	return s == v.scope
}

func (s *scope) add(in *Instruction) *Value {
	if v := in.Result; v != nil && v.region == nil {
		v.region, v.scope = s.region, s
	}
	s.region.code = append(s.region.code, in)
	return in.Result
}

func (s *scope) addOnce(in *Instruction) *Value {
	key := fmt.Sprint(in.Forms[0], in.Result.Bytes, in.Args, in.Address)
	for outer := s; outer != nil; outer = outer.parent {
		if v := outer.known[key]; v != nil {
			return v
		}
	}
	s.known[key] = in.Result
	return s.add(in)
}

// Region emits a loop, or code with forward jumps. Every jump must stay inside it.
func (p *Program) Region(loop bool, emit func()) {
	outer, r := p.current, &region{loop: loop}
	p.current = newScope(outer, r)
	emit()
	p.current = outer
	outer.add(&Instruction{body: r, Effect: Writes})
}

// The lines between these two go to Code.Aside.
const beginAside, endAside = "<aside>", "</aside>"

// Aside emits code, from a label to a jump, that is placed out of line.
func (p *Program) Aside(emit func()) {
	p.Emit(Instruction{Forms: []Form{{Text: beginAside}}, Effect: Writes})
	emit()
	p.Emit(Instruction{Forms: []Form{{Text: endAside}}, Effect: Writes})
}

// NewLabel returns an unused label that starts with name.
func (p *Program) NewLabel(name string) string {
	p.labels++
	return fmt.Sprint(name, p.labels)
}

// Label places a label in the current region. Values that the region made so far end here.
func (p *Program) Label(name string) {
	p.current.add(&Instruction{Forms: []Form{{Text: name + ":"}}, Effect: Writes, label: true})
	p.current = newScope(p.current.parent, p.current.region)
}

// Variable returns a new variable that holds initial.
func (p *Program) Variable(initial *Value) *Value {
	v := &Value{Class: initial.Class, Bytes: initial.Bytes, variable: true}
	p.Assign(v, initial)
	return v
}

// Assign sets a variable.
func (p *Program) Assign(variable, v *Value) {
	p.Emit(Instruction{Forms: []Form{copyForm}, Result: variable, Args: []*Value{v}, Effect: Writes})
}

// Read returns what a variable holds now.
func (p *Program) Read(variable *Value) *Value {
	v := &Value{Class: variable.Class, Bytes: variable.Bytes}
	return p.Emit(Instruction{Forms: []Form{copyForm}, Result: v, Args: []*Value{variable}, Effect: Reads})
}
