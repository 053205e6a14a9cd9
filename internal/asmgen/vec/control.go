package vec

// Loops, branches and the variables that carry values through them. Any other value can be used
// only inside the loop or branch that made it.

import "github.com/jxl/jxl/internal/asmgen/machine"

// A Cond is a test that a jump can depend on.
type Cond struct {
	relation relation
	i, j     Int
	mask     *Mask // if set, i is the number of its true lanes and j is 0
}

// A relation is a signed comparison. Flipping its lowest bit negates it.
type relation int

const (
	equal relation = iota
	notEqual
	less
	notLess
)

func (r relation) String() string { return [...]string{"EQ", "NE", "LT", "GE"}[r] }

// Equal tests i == j.
func (i Int) Equal(j Int) Cond { return Cond{relation: equal, i: i, j: j} }

// Less tests i < j.
func (i Int) Less(j Int) Cond { return Cond{relation: less, i: i, j: j} }

// Any tests whether some lane of m is true.
func (m Mask) Any() Cond { return Cond{relation: notEqual, mask: &m} }

// Not returns the opposite test.
func (c Cond) Not() Cond {
	c.relation ^= 1
	return c
}

// If runs then if c holds.
func (k *Kernel) If(c Cond, then func()) { k.IfElse(c, then, nil) }

// IfElse runs then if c holds, and otherwise if it does not.
func (k *Kernel) IfElse(c Cond, then, otherwise func()) {
	k.program.Region(false, func() {
		skip := k.program.NewLabel("skip")
		k.isa.jump(c.Not(), skip)
		then()
		if otherwise == nil {
			k.program.Label(skip)
			return
		}
		done := k.program.NewLabel("done")
		k.do(text("JMP "+done), nil)
		k.program.Label(skip)
		otherwise()
		k.program.Label(done)
	})
}

// Rarely is like If, but puts then after the function's end, so that the usual case takes no jump.
func (k *Kernel) Rarely(c Cond, then func()) {
	k.program.Region(false, func() {
		rare, done := k.program.NewLabel("rare"), k.program.NewLabel("done")
		k.isa.jump(c, rare)
		k.program.Aside(func() {
			k.program.Label(rare)
			then()
			k.do(text("JMP "+done), nil)
		})
		k.program.Label(done)
	})
}

// While runs body for as long as test holds. It calls test twice, to emit it before and in the loop.
func (k *Kernel) While(test func() Cond, body func()) { k.loop(test, body, true) }

func (k *Kernel) loop(test func() Cond, body func(), mayNotRun bool) {
	k.program.Region(true, func() {
		loop, done := k.program.NewLabel("loop"), k.program.NewLabel("done")
		if mayNotRun {
			k.isa.jump(test().Not(), done)
		}
		k.program.Label(loop)
		body()
		k.isa.jump(test(), loop)
		k.program.Label(done)
	})
}

// For runs body for i = from, from+step, ... while i < to.
func (k *Kernel) For(from, to Int, step int, body func(i Int)) {
	runs := from.v == nil && to.v == nil && from.constant < to.constant
	if runs && from.constant+step >= to.constant {
		body(from)
		return
	}
	i := NewVar(from)
	k.loop(func() Cond { return i.Get().Less(to) }, func() {
		body(i.Get())
		i.Set(i.Get().Plus(step))
	}, !runs)
}

// Each runs body for the first index of each vector in a row of n elements.
// The last vector may reach beyond the row.
func (k *Kernel) Each(n Int, body func(i Int)) { k.For(k.Int(0), n, k.Lanes, body) }

// EachExactly is like Each, but moves the last vector back so that it ends at n. Some elements
// are thus visited twice, and n must be 0 or at least k.Lanes.
func (k *Kernel) EachExactly(n Int, body func(i Int)) {
	last := n.Plus(-k.Lanes)
	k.Each(n, func(i Int) { body(i.Min(last)) })
}

// Value is an F32, an I32, an Int or a Ptr.
type Value[T any] interface {
	value() *machine.Value
	with(v *machine.Value) T
	kernel() *Kernel
}

// A Var is a value that can change when the kernel runs.
type Var[T Value[T]] struct {
	like     T
	variable *machine.Value
}

// NewVar returns a variable that holds initial.
func NewVar[T Value[T]](initial T) Var[T] {
	return Var[T]{initial, initial.kernel().program.Variable(initial.value())}
}

// Get returns what v holds at this point.
func (v Var[T]) Get() T { return v.like.with(v.like.kernel().program.Read(v.variable)) }

// Set changes v.
func (v Var[T]) Set(to T) { to.kernel().program.Assign(v.variable, to.value()) }

func (i Int) kernel() *Kernel    { return i.k }
func (p Ptr) kernel() *Kernel    { return p.k }
func (a vector) kernel() *Kernel { return a.k }

func (a vector) value() *machine.Value { return a.v }

func (i Int) with(v *machine.Value) Int { return Int{k: i.k, v: v} }
func (p Ptr) with(v *machine.Value) Ptr { return Ptr{k: p.k, base: v, element: p.element} }
func (a F32) with(v *machine.Value) F32 { return F32{vector{a.k, v}} }
func (a I32) with(v *machine.Value) I32 { return I32{vector{a.k, v}} }
