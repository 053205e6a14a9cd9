package machine

// Straight code is allocated in one pass: when registers run out, the value whose next use is
// farthest away goes to the stack (Belady's rule). Regions need no bookkeeping at their jumps,
// because each value from outside is either pinned to one register for the whole region or lives
// in memory for the whole region. The most used values are pinned, as many as leave room for what
// the region computes itself.

import (
	"cmp"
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
	// VectorBytes and ScalarBytes are the sizes of the spill areas for Vector and for the other classes.
	VectorBytes, ScalarBytes int
}

// workingRegisters is how many registers of each class any one instruction can need.
var workingRegisters = [classes]int{General: 3, Vector: 4, Predicate: 3}

const never = math.MaxInt

type allocator struct {
	Code
	target   Target
	holder   [classes][32]*Value
	register map[*Value]int
	pinned   map[*Value]bool
	slot     map[*Value]int
	saved    map[*Value]bool // the slot is up to date
	spare    map[int][]int   // free slots by size
	cursor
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
	return a.Code
}

func (a *allocator) run(r *region) {
	outer := a.cursor
	a.cursor = cursor{region: r, uses: r.positions()}
	for i, in := range r.code {
		a.position = i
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

func (a *allocator) nested(r *region) {
	imports, weight := r.imports()
	var pins []*Value
	for c := range classes {
		pins = append(pins, a.choosePins(r, c, imports, weight)...)
	}
	for _, v := range a.unpinned() {
		if !slices.Contains(pins, v) {
			a.evict(v)
		}
	}
	for _, v := range pins {
		a.fetch(v)
		a.pinned[v] = true
	}
	a.run(r)
	a.forgetUnpinned()
	for _, v := range pins {
		delete(a.pinned, v)
		if v.region != a.region && !a.inMemory(v) {
			a.save(v) // r changed a variable that, out here, lives in memory
		}
	}
}

// choosePins picks the values of one class that stay in registers throughout r.
func (a *allocator) choosePins(r *region, c Class, imports []*Value, weight map[*Value]int) []*Value {
	wanted := slices.DeleteFunc(slices.Clone(imports), func(v *Value) bool { return v.Class != c || a.pinned[v] })
	slices.SortStableFunc(wanted, func(v, w *Value) int { return cmp.Compare(weight[w], weight[v]) })

	free := len(a.target.Registers(&Value{Class: c}))
	for _, v := range a.holder[c] {
		if a.pinned[v] {
			free--
		}
	}
	room := free - r.pressure(c)
	if len(wanted) > room {
		room = min(room-1, free-workingRegisters[c])
	}
	for _, v := range a.unpinned() {
		if v.Class == c && weight[v] == 0 {
			wanted = append(wanted, v) // only passes through
		}
	}
	wanted = wanted[:min(len(wanted), max(room, 0))]
	// A branch may not be taken, so nothing is loaded on its behalf.
	return slices.DeleteFunc(wanted, func(v *Value) bool { return !r.loop && !a.resident(v) })
}

// pressure is how many registers r needs for its own values and for the loops nested in it.
func (r *region) pressure(c Class) int {
	uses, live, most := r.positions(), map[*Value]bool{}, 0
	for i, in := range r.code {
		need := len(live)
		if in.body != nil {
			need += in.body.pressure(c)
		} else if in.Result != nil && in.Result.Class == c {
			need++
			if in.Result.region == r {
				live[in.Result] = true
			}
		}
		for _, v := range in.mentions() {
			if in.body != nil && in.body.loop && v.Class == c && v.region != r {
				need++
			}
			if slices.Max(uses[v]) == i {
				delete(live, v)
			}
		}
		most = max(most, need)
	}
	return most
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
	i, _ := slices.BinarySearch(a.uses[v], from)
	if i == len(a.uses[v]) {
		return never
	}
	return a.uses[v][i]
}

// dies reports whether v's register is free after the current instruction.
func (a *allocator) dies(v *Value) bool { return !a.pinned[v] && a.nextUse(v, a.position+1) == never }

func (a *allocator) releaseDead(values []*Value) {
	for _, v := range values {
		if !a.dies(v) {
			continue
		}
		a.unbind(v)
		if offset, ok := a.slot[v]; ok && v.region == a.region {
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
			distance := min(a.nextUse(w, a.position), len(a.region.code)) - a.position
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
	size := &a.ScalarBytes
	if v.Class == Vector {
		size = &a.VectorBytes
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
