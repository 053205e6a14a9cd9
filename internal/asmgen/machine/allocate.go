package machine

// Straight code is allocated in one pass: when registers run out, the value whose next use is
// farthest away goes to the stack (Belady's rule).

import (
	"math"
	"slices"
)

// A Target is what the allocator must know about a processor.
type Target interface {
	// Registers lists the names that values of v's class and size can have. Equal positions
	// in one class are the same register.
	Registers(v *Value) []string
	// Move copies a register.
	Move(v *Value, from, to string) string
	// Load reads v from memory. If splat is set, the memory holds one element for all lanes.
	Load(v *Value, from, to string, splat bool) string
	// Store writes v to memory.
	Store(v *Value, from, to string) string
	// Slot is the operand at an offset in the spill area of a class.
	Slot(c Class, offset int) string
}

// Code is a Program on real registers.
type Code struct {
	Lines []string
	Aside []string // is only jumped to
	// VectorBytes and ScalarBytes are the sizes of the spill areas for Vector and for the other classes.
	VectorBytes, ScalarBytes int
}

const never = math.MaxInt

type allocator struct {
	code     Code
	target   Target
	holder   [classes][32]*Value
	register map[*Value]int
	pinned   map[*Value]bool
	slot     map[*Value]int
	saved    map[*Value]bool // the slot is up to date
	asides   []int           // where the open ones begin in Lines
	spare    map[int][]int   // free slots by size
	cursor   cursor
}

// A cursor is the instruction being allocated.
type cursor struct {
	region   *region
	uses     map[*Value][]int
	position int
}

// Allocate finishes p, which can't be used again.
func (p *Program) Allocate(t Target) Code {
	simplify(p.root.region)
	a := &allocator{
		target:   t,
		register: map[*Value]int{},
		pinned:   map[*Value]bool{},
		slot:     map[*Value]int{},
		saved:    map[*Value]bool{},
		spare:    map[int][]int{},
	}
	a.run(p.root.region)
	return a.code
}

func (a *allocator) run(r *region) {
	outer := a.cursor
	a.cursor = cursor{region: r, uses: r.positions()}
	for i, in := range r.code {
		a.cursor.position = i
		switch {
		case in.body != nil:
			a.nested(in.body)
		case in.label:
			a.forgetUnpinned()
			a.emit(in.Forms[0].Text)
		default:
			a.instruction(in)
		}
		a.releaseDead(in.mentions())
	}
	a.cursor = outer
}

func (a *allocator) resident(v *Value) bool {
	_, ok := a.register[v]
	return ok
}

// unpinned lists the values in registers that may be evicted.
func (a *allocator) unpinned() []*Value {
	var values []*Value
	for c := range classes {
		for _, v := range a.holder[c] {
			if v != nil && !a.pinned[v] {
				values = append(values, v)
			}
		}
	}
	return values
}

// forgetUnpinned is for places where control flow joins. Whatever is unpinned and still alive
// there came from outside the region, so memory holds it.
func (a *allocator) forgetUnpinned() {
	for _, v := range a.unpinned() {
		a.unbind(v)
	}
}

// nextUse is the first position from the given one on that mentions v.
func (a *allocator) nextUse(v *Value, from int) int {
	i, _ := slices.BinarySearch(a.cursor.uses[v], from)
	if i == len(a.cursor.uses[v]) {
		return never
	}
	return a.cursor.uses[v][i]
}

// dies reports whether v's register is free after the current instruction.
func (a *allocator) dies(v *Value) bool {
	return !a.pinned[v] && a.nextUse(v, a.cursor.position+1) == never
}

func (a *allocator) releaseDead(values []*Value) {
	for _, v := range values {
		if !a.dies(v) {
			continue
		}
		a.unbind(v)
		if offset, ok := a.slot[v]; ok && v.region == a.cursor.region {
			a.spare[v.Bytes] = append(a.spare[v.Bytes], offset)
			delete(a.slot, v)
		}
	}
}

func (a *allocator) bind(v *Value, register int) {
	a.holder[v.Class][register], a.register[v] = v, register
}

func (a *allocator) unbind(v *Value) {
	if a.resident(v) {
		a.holder[v.Class][a.register[v]] = nil
		delete(a.register, v)
	}
}

// freeRegister returns an empty register for v, or -1.
func (a *allocator) freeRegister(v *Value) int {
	return slices.Index(a.holder[v.Class][:len(a.target.Registers(v))], nil)
}

// claim gives v a register, evicting another value if it must.
func (a *allocator) claim(v *Value) {
	if a.freeRegister(v) < 0 {
		var victim *Value
		farthest := 0
		for _, w := range a.unpinned() {
			distance := min(a.nextUse(w, a.cursor.position), len(a.cursor.region.code)) - a.cursor.position
			if a.inMemory(w) {
				distance *= 2 // costs no store
			}
			if w.Class == v.Class && distance > farthest {
				victim, farthest = w, distance
			}
		}
		a.evict(victim)
	}
	a.bind(v, a.freeRegister(v))
}

func (a *allocator) inMemory(v *Value) bool { return v.Home != "" || a.saved[v] }

func (a *allocator) evict(v *Value) {
	if !a.inMemory(v) {
		a.save(v)
	}
	a.unbind(v)
}

func (a *allocator) save(v *Value) {
	if _, ok := a.slot[v]; !ok {
		a.slot[v] = a.newSlot(v)
	}
	a.emit(a.target.Store(v, a.name(v), a.memory(v)))
	a.saved[v] = true
}

func (a *allocator) newSlot(v *Value) int {
	if spare := a.spare[v.Bytes]; len(spare) > 0 {
		a.spare[v.Bytes] = spare[1:]
		return spare[0]
	}
	size := &a.code.ScalarBytes
	if v.Class == Vector {
		size = &a.code.VectorBytes
	}
	offset := (*size + v.Bytes - 1) / v.Bytes * v.Bytes
	*size = offset + v.Bytes
	return offset
}

// fetch makes sure that v is in a register.
func (a *allocator) fetch(v *Value) {
	if !a.resident(v) {
		a.claim(v)
		a.emit(a.target.Load(v, a.memory(v), a.name(v), v.Splat))
	}
}

func (a *allocator) name(v *Value) string { return a.target.Registers(v)[a.register[v]] }

func (a *allocator) memory(v *Value) string {
	if v.Home != "" {
		return v.Home
	}
	return a.target.Slot(v.Class, a.slot[v])
}
