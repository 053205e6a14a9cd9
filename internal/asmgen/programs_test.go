package main

// Random programs test the simplifier and the register allocator. They have nested loops and
// branches, variables, loads and stores that overlap, and more live values than any processor has
// registers. Each statement exists twice: as a description, and as an interpreter of it.

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/jxl/jxl/internal/asmgen/vec"
)

// described holds the values in scope while a program is described.
type described struct {
	*vec.Kernel
	vectors    []vec.I32
	ints       []vec.Int
	vectorVars []vec.Var[vec.I32]
	intVars    []vec.Var[vec.Int]
	memory     [2]vec.Ptr
}

// interpreted holds the same while it is interpreted.
type interpreted struct {
	lanes      int
	vectors    [][]int32
	ints       []int64
	vectorVars []*[]int32
	intVars    []*int64
	memory     [2][]int32
}

type statement struct {
	describe  func(*described)
	interpret func(*interpreted)
}

// block returns statements in a scope of their own.
func block(statements []statement) (func(described), func(interpreted)) {
	return func(d described) {
			for _, s := range statements {
				s.describe(&d)
			}
		}, func(m interpreted) {
			for _, s := range statements {
				s.interpret(&m)
			}
		}
}

// An author writes random statements. A pick is a distance back from the newest value.
type author struct {
	*rand.Rand
	span int // how far back picks go, which sets the register pressure
}

func pick[T any](values []T, back int) T { return values[len(values)-1-back%len(values)] }

func (a author) picks() (int, int, int) { return a.IntN(a.span), a.IntN(a.span), a.IntN(a.span) }

func (a author) statements(n, depth int) (list []statement) {
	for range n {
		switch kind := a.IntN(20); {
		case kind < 8:
			list = append(list, a.vectorArithmetic())
		case kind < 11:
			list = append(list, a.intArithmetic())
		case kind < 15:
			list = append(list, a.access())
		case kind < 19 || depth == 0:
			list = append(list, a.variable())
		default:
			list = append(list, a.control(depth))
		}
	}
	return list
}

func (a author) vectorArithmetic() statement {
	i, j, l := a.picks()
	kind, constant := a.IntN(6), a.Int32N(50)
	return statement{func(d *described) {
		x, y, z := pick(d.vectors, i), pick(d.vectors, j), pick(d.vectors, l)
		small := func(v vec.I32) vec.F32 { return v.And(d.Int32(255)).Float() }
		d.vectors = append(d.vectors, []vec.I32{ // the unused ones must vanish
			x.Add(y), x.Sub(y).Xor(z), x.Mul(d.Int32(2*int(constant) + 1)), x.Add(d.Splat(pick(d.ints, j))),
			vec.Select(x.Less(y), z, x),
			small(x).MulAdd(small(y), d.Float(float32(constant))).MulAdd(d.Float(3), small(z)).Trunc(),
		}[kind])
	}, func(m *interpreted) {
		m.vectors = append(m.vectors, generate(m.lanes, func(n int) int32 {
			x, y, z := pick(m.vectors, i)[n], pick(m.vectors, j)[n], pick(m.vectors, l)[n]
			return []int32{
				x + y, (x - y) ^ z, x * (2*constant + 1), x + int32(pick(m.ints, j)),
				choose(x < y, z, x), (x&255*(y&255)+constant)*3 + z&255,
			}[kind]
		}))
	}}
}

func (a author) intArithmetic() statement {
	i, j, _ := a.picks()
	kind, constant := a.IntN(7), choose(a.IntN(2) == 0, a.IntN(10), a.IntN(9000)-100)
	return statement{func(d *described) {
		x, y := pick(d.ints, i), pick(d.ints, j)
		d.ints = append(d.ints, []vec.Int{x.Add(y), x.Sub(y), x.Min(y), x.Max(y), x.Times(constant),
			x.Shr(2).Plus(constant), x.Mul(y).Plus(1)}[kind])
	}, func(m *interpreted) {
		x, y := pick(m.ints, i), pick(m.ints, j)
		m.ints = append(m.ints, []int64{x + y, x - y, min(x, y), max(x, y), x * int64(constant),
			x>>2 + int64(constant), x*y + 1}[kind])
	}}
}

// access loads from, or adds to, the output or the scratch memory.
func (a author) access() statement {
	i, j, _ := a.picks()
	kind, area, offset := a.IntN(5), a.IntN(2), a.IntN(100)
	return statement{func(d *described) {
		p := d.memory[area].At(pick(d.ints, i).And(d.Int(63))).Plus(offset)
		switch kind {
		case 0:
			d.vectors = append(d.vectors, d.LoadInt(p))
		case 1:
			d.vectors = append(d.vectors, d.BroadcastInt(p))
		case 2:
			d.ints = append(d.ints, d.LoadScalar(p))
			d.StoreScalar(p, pick(d.ints, j+1))
		default:
			d.StoreInt(p, d.LoadInt(p).Add(pick(d.vectors, j)))
		}
	}, func(m *interpreted) {
		p := m.memory[area][int(pick(m.ints, i)&63)+offset:][:m.lanes]
		switch kind {
		case 0:
			m.vectors = append(m.vectors, slices.Clone(p))
		case 1:
			m.vectors = append(m.vectors, slices.Repeat(p[:1], m.lanes))
		case 2:
			m.ints = append(m.ints, int64(p[0]))
			p[0] = int32(pick(m.ints, j+1))
		default:
			copy(p, generate(m.lanes, func(n int) int32 { return p[n] + pick(m.vectors, j)[n] }))
		}
	}}
}

func (a author) variable() statement {
	i, j, _ := a.picks()
	return []statement{
		{func(d *described) {
			d.vectorVars, d.intVars = append(d.vectorVars, vec.NewVar(pick(d.vectors, i))),
				append(d.intVars, vec.NewVar(pick(d.ints, j)))
		}, func(m *interpreted) {
			v, n := pick(m.vectors, i), pick(m.ints, j)
			m.vectorVars, m.intVars = append(m.vectorVars, &v), append(m.intVars, &n)
		}},
		{func(d *described) {
			d.vectors, d.ints = append(d.vectors, pick(d.vectorVars, i).Get()), append(d.ints, pick(d.intVars, j).Get())
		}, func(m *interpreted) {
			m.vectors, m.ints = append(m.vectors, *pick(m.vectorVars, i)), append(m.ints, *pick(m.intVars, j))
		}},
		{func(d *described) {
			pick(d.vectorVars, i).Set(pick(d.vectors, j%3))
			pick(d.intVars, i).Set(pick(d.ints, j%3))
		}, func(m *interpreted) {
			*pick(m.vectorVars, i), *pick(m.intVars, i) = pick(m.vectors, j%3), pick(m.ints, j%3)
		}},
		{func(d *described) {
			v, n := pick(d.vectorVars, i), pick(d.intVars, i)
			v.Set(vec.Select(v.Get().Less(d.Int32(0)), pick(d.vectors, j), v.Get()))
			n.Set(pick(d.ints, j).Sub(n.Get()))
		}, func(m *interpreted) {
			v, n := pick(m.vectorVars, i), pick(m.intVars, i)
			*v = generate(m.lanes, func(l int) int32 { return choose((*v)[l] < 0, pick(m.vectors, j)[l], (*v)[l]) })
			*n = pick(m.ints, j) - *n
		}},
	}[a.IntN(4)]
}

func (a author) control(depth int) statement {
	i, j, _ := a.picks()
	describe, interpret := block(a.statements(1+a.IntN(40), depth-1))
	describeElse, interpretElse := block(a.statements(a.IntN(10), depth-1))
	return []statement{
		{func(d *described) {
			d.For(d.Int(0), pick(d.ints, i).And(d.Int(7)), 2, func(n vec.Int) {
				inner := *d
				inner.ints = append(inner.ints, n)
				describe(inner)
			})
		}, func(m *interpreted) {
			for n := int64(0); n < pick(m.ints, i)&7; n += 2 {
				inner := *m
				inner.ints = append(inner.ints, n)
				interpret(inner)
			}
		}},
		{func(d *described) {
			d.IfElse(pick(d.ints, i).Less(pick(d.ints, j)), func() { describe(*d) }, func() { describeElse(*d) })
		}, func(m *interpreted) {
			choose(pick(m.ints, i) < pick(m.ints, j), interpret, interpretElse)(*m)
		}},
		{func(d *described) {
			choose(j%2 == 0, d.If, d.Rarely)(pick(d.vectors, i).And(d.Int32(15)).Equal(d.Int32(3)).Any(), func() {
				describe(*d)
			})
		}, func(m *interpreted) {
			if slices.ContainsFunc(pick(m.vectors, i), func(v int32) bool { return v&15 == 3 }) {
				interpret(*m)
			}
		}},
	}[a.IntN(3)]
}

// scratchWords is the size of both memories that a program works on.
const scratchWords = 192

func randomProgram(seed int) trial {
	a := author{rand.New(rand.NewPCG(uint64(seed), 0)), []int{3, 10, 30, 100}[seed%4]}
	in := generate(2*scratchWords, func(int) int32 { return int32(a.Uint32()) })
	statements := a.statements(150, 3)
	for range a.span {
		statements = append(statements, a.access())
	}
	describe, interpret := block(statements)
	return trial{
		name: fmt.Sprint("program ", seed),
		in:   in,
		vector: func(k *vec.Kernel) {
			out, scratch, in := k.Ptr("out"), k.Scratch(scratchWords).As("int32"), k.Ptr("in")
			move := func(to, from vec.Ptr) {
				k.EachExactly(k.Int(scratchWords-1), func(i vec.Int) { k.StoreInt(to.At(i), k.LoadInt(from.At(i))) })
			}
			move(out, in)
			move(scratch, in.Plus(scratchWords))
			v, n := k.LoadInt(in), k.LoadScalar(in)
			describe(described{k, []vec.I32{v}, []vec.Int{n, k.Len("in")},
				[]vec.Var[vec.I32]{vec.NewVar(v)}, []vec.Var[vec.Int]{vec.NewVar(n)}, [2]vec.Ptr{out, scratch}})
			move(out.Plus(scratchWords), scratch)
		},
		want: func(lanes int) []int32 {
			out, v, n := slices.Clone(in), in[:lanes], int64(in[0])
			out[scratchWords-1], out[2*scratchWords-1] = 0, 0
			interpret(interpreted{lanes, [][]int32{v}, []int64{n, words + 1}, []*[]int32{&v}, []*int64{&n},
				[2][]int32{out, out[scratchWords:]}})
			return out
		},
	}
}

func TestRandomPrograms(t *testing.T) {
	var trials []trial
	for seed := range 40 {
		trials = append(trials, randomProgram(seed))
	}
	runTrials(t, trials)
}

func TestValueOutsideItsLoopIsRefused(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("no panic")
		}
	}()
	o := &output{stem: "p/kernels"}
	o.vector("leak(row []float32)", func(k *vec.Kernel) {
		var last vec.F32
		k.Each(k.Len("row"), func(x vec.Int) { last = k.Load(k.Ptr("row").At(x)) })
		k.Store(k.Ptr("row"), last)
	})
	o.files()
}
