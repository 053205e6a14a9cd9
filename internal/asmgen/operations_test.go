package main

// Every operation of the language, at every width, against its definition.

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/jxl/jxl/internal/asmgen/scalar"
	"github.com/jxl/jxl/internal/asmgen/vec"
)

// An operation maps 16 vectors to some others.
type operation struct {
	name   string
	random func(*rand.Rand) int32
	emit   func(k *vec.Kernel, v []vec.I32) []vec.I32
	define func(v [][]int32) []int32 // returns the vectors end to end
}

func (o operation) trial(rng *rand.Rand, maxLanes int) trial {
	in := make([]int32, words)
	for i := range in {
		in[i] = o.random(rng)
	}
	return trial{
		name: fmt.Sprintf("%s at up to %d lanes", o.name, maxLanes),
		in:   in,
		vector: func(k *vec.Kernel) {
			k = k.Cap(maxLanes)
			v := make([]vec.I32, 16)
			for i := range v {
				v[i] = k.LoadInt(k.Ptr("in").Plus(i * k.Lanes))
			}
			for i, result := range o.emit(k, v) {
				k.StoreInt(k.Ptr("out").Plus(i*k.Lanes), result)
			}
		},
		want: func(lanes int) []int32 { return o.define(slices.Collect(slices.Chunk(in, min(lanes, maxLanes)))) },
	}
}

func floatBits(f float32) int32 { return int32(math.Float32bits(f)) }
func bitsFloat(i int32) float32 { return math.Float32frombits(uint32(i)) }

func anySize(rng *rand.Rand) int32 { return int32(rng.Uint32()) >> rng.IntN(32) }
func quarters(rng *rand.Rand) int32 {
	return floatBits(float32(2*rng.IntN(12)-11) / float32(2+2*rng.IntN(2)))
}

func generate(n int, lane func(i int) int32) []int32 {
	v := make([]int32, n)
	for i := range v {
		v[i] = lane(i)
	}
	return v
}

// lanewise applies an operation to five triples of vectors.
func lanewise(
	name string, random func(*rand.Rand) int32, emit func(k *vec.Kernel, a, b, c vec.I32) vec.I32,
	define func(a, b, c int32) int32,
) operation {
	return operation{name, random,
		func(k *vec.Kernel, v []vec.I32) (out []vec.I32) {
			for i := range 5 {
				out = append(out, emit(k, v[i], v[5+i], v[10+i]))
			}
			return out
		},
		func(v [][]int32) []int32 {
			all, n := slices.Concat(v...), 5*len(v[0])
			return generate(n, func(i int) int32 { return define(all[i], all[n+i], all[2*n+i]) })
		}}
}

func onInts(name string, emit func(a, b vec.I32) vec.I32, define func(a, b int32) int32) operation {
	return lanewise(name, anySize,
		func(_ *vec.Kernel, a, b, _ vec.I32) vec.I32 { return emit(a, b) },
		func(a, b, _ int32) int32 { return define(a, b) })
}

func onFloats(name string, emit func(a, b, c vec.F32) vec.F32, define func(a, b, c float64) float64) operation {
	wide := func(i int32) float64 { return float64(bitsFloat(i)) }
	return lanewise(name, quarters,
		func(_ *vec.Kernel, a, b, c vec.I32) vec.I32 {
			return emit(a.AsFloat(), b.AsFloat(), c.AsFloat()).Bits()
		},
		func(a, b, c int32) int32 { return floatBits(float32(define(wide(a), wide(b), wide(c)))) })
}

func choose[T any](condition bool, yes, no T) T {
	if condition {
		return yes
	}
	return no
}

func clamp(v, low, high int32) int32 { return min(max(v, low), high) }

func floatOperations() []operation {
	type v = vec.F32
	type f = float64
	return []operation{
		onFloats("Add Sub Mul", func(a, b, c v) v { return a.Add(b).Mul(c).Sub(b) },
			func(a, b, c f) f { return (a+b)*c - b }),
		onFloats("Div", func(a, b, _ v) v { return a.Div(b) }, func(a, b, _ f) f { return a / b }),
		onFloats("MulAdd", v.MulAdd, func(a, b, c f) f { return a*b + c }),
		onFloats("NegMulAdd", v.NegMulAdd, func(a, b, c f) f { return c - a*b }),
		onFloats("Min Max", func(a, b, c v) v { return a.Min(b).Max(c) },
			func(a, b, c f) f { return max(min(a, b), c) }),
		onFloats("Min of NaN", func(a, b, _ v) v { return a.Sub(a).Sub(a.Abs()).Sqrt().Min(b) },
			func(_, b, _ f) f { return b }),
		onFloats("Max of NaN", func(a, b, _ v) v { return a.Sub(a).Sub(a.Abs()).Sqrt().Max(b) },
			func(_, b, _ f) f { return b }),
		onFloats("AbsDiff Sqrt", func(a, b, _ v) v { return a.AbsDiff(b).Sqrt() },
			func(a, b, _ f) f { return math.Sqrt(math.Abs(a - b)) }),
		onFloats("FlipSign", func(a, b, _ v) v { return a.FlipSign(b) },
			func(a, b, _ f) f { return choose(b < 0, -a, a) }),
		onFloats("Round", func(a, _, _ v) v { return a.Round().Float() },
			func(a, _, _ f) f { return f(int(math.RoundToEven(a))) }),
		onFloats("Trunc", func(a, _, _ v) v { return a.Trunc().Float() }, func(a, _, _ f) f { return f(int(a)) }),
		onFloats("Less Or", func(a, b, c v) v { return vec.Select(b.Less(a).Or(a.Less(c)), c, b) },
			func(a, b, c f) f { return choose(b < a || a < c, c, b) }),
	}
}

func intOperations() []operation {
	type v = vec.I32
	type i = int32
	return []operation{
		onInts("Add", v.Add, func(a, b i) i { return a + b }),
		onInts("Sub", v.Sub, func(a, b i) i { return a - b }),
		onInts("Mul", v.Mul, func(a, b i) i { return a * b }),
		onInts("MulHigh", v.MulHigh, func(a, b i) i { return i(int64(a) * int64(b) >> 32) }),
		onInts("Min Abs", func(a, b v) v { return a.Abs().Min(b) }, func(a, b i) i { return min(max(a, -a), b) }),
		onInts("Max", v.Max, func(a, b i) i { return max(a, b) }),
		onInts("And Or", func(a, b v) v { return a.And(b).Or(b.Shl(7)) }, func(a, b i) i { return a&b | b<<7 }),
		onInts("AndNot Xor", func(a, b v) v { return a.AndNot(b).Xor(b.Shr(31)) },
			func(a, b i) i { return a&^b ^ b>>31 }),
		onInts("ShlBy", func(a, b v) v { return a.ShlBy(b.Shl(27).ShrUnsigned(27)) },
			func(a, b i) i { return a << (b & 31) }),
		onInts("ShrBy", func(a, b v) v { return a.ShrBy(b.Shl(27).ShrUnsigned(27)) },
			func(a, b i) i { return a >> (b & 31) }),
		onInts("Less Equal", func(a, b v) v { return vec.Select(a.Less(b).Or(a.Shr(9).Equal(b.Shr(9))), a, b) },
			func(a, b i) i { return choose(a < b || a>>9 == b>>9, a, b) }),
		onInts("PackBytes", func(a, b v) v { return vec.PackBytes(a, b, a.Shr(4), b.Shr(4)) }, func(a, b i) i {
			return clamp(a, 0, 255) | clamp(b, 0, 255)<<8 | clamp(a>>4, 0, 255)<<16 | clamp(b>>4, 0, 255)<<24
		}),
		onInts("PackBigEndian", vec.PackBigEndian, func(a, b i) i {
			return i(binary.LittleEndian.Uint32(binary.BigEndian.AppendUint32(nil,
				uint32(clamp(a, 0, 65535)<<16|clamp(b, 0, 65535)))))
		}),
		{"64-bit lanes", anySize,
			func(_ *vec.Kernel, x []v) []v { return []v{x[0].Shl64(23).Add64(x[1].Shr64(5))} },
			func(x [][]i) []i {
				pair := func(w []i, n int) uint64 { return uint64(uint32(w[n&^1])) | uint64(w[n|1])<<32 }
				return generate(len(x[0]), func(n int) i {
					return i((pair(x[0], n)<<23 + pair(x[1], n)>>5) >> (n % 2 * 32))
				})
			}},
	}
}

func shuffleOperations() []operation {
	type v = vec.I32
	type i = int32
	operations := []operation{
		{"Interleave", anySize,
			func(_ *vec.Kernel, x []v) []v { a, b := vec.Interleave(x[0], x[1]); return []v{a, b} },
			func(x [][]i) []i { return generate(2*len(x[0]), func(n int) i { return x[n%2][n/2] }) }},
		{"Deinterleave", anySize,
			func(_ *vec.Kernel, x []v) []v { a, b := vec.Deinterleave(x[0], x[1]); return []v{a, b} },
			func(x [][]i) []i {
				lanes, all := len(x[0]), slices.Concat(x...)
				return generate(2*lanes, func(n int) i { return all[n%lanes*2+n/lanes] })
			}},
		{"Slide", anySize,
			func(k *vec.Kernel, x []v) (out []v) {
				for n := range k.Lanes + 1 {
					out = append(out, vec.Slide(x[0], x[1], n))
				}
				return out
			},
			func(x [][]i) []i {
				lanes, all := len(x[0]), slices.Concat(x...)
				return generate((lanes+1)*lanes, func(n int) i { return all[n/lanes+n%lanes] })
			}},
		{"Halves Join", anySize,
			func(k *vec.Kernel, x []v) []v {
				if k.Lanes == 4 {
					return []v{vec.Slide(x[0], x[0], 2)}
				}
				low, high := vec.Halves(x[0])
				return []v{vec.Join(high, low)}
			},
			func(x [][]i) []i { return slices.Concat(x[0][len(x[0])/2:], x[0][:len(x[0])/2]) }},
	}
	for _, size := range []int{4, 8, 16} {
		operations = append(operations, operation{fmt.Sprint("Transpose ", size), anySize,
			func(k *vec.Kernel, x []v) []v { return vec.Transpose(x[:min(size, k.Lanes)]) },
			func(x [][]i) []i {
				lanes := len(x[0])
				side := min(size, lanes)
				return generate(side*lanes, func(n int) i { return x[n%side][n%lanes/side*side+n/lanes] })
			}})
	}
	for _, parts := range []int{1, 2, 3, 5, 8} {
		operations = append(operations, operation{fmt.Sprint("Lookup in ", parts), anySize,
			func(k *vec.Kernel, x []v) []v {
				return []v{vec.Lookup(x[:parts], x[15].And(k.Int32(8*k.Lanes-1)).Min(k.Int32(parts*k.Lanes-1)))}
			},
			func(x [][]i) []i {
				lanes := len(x[0])
				return generate(lanes, func(n int) i {
					return slices.Concat(x...)[min(int(x[15][n])&(8*lanes-1), parts*lanes-1)]
				})
			}})
	}
	return operations
}

func memoryOperations() (operations []operation) {
	type v = vec.I32
	type i = int32
	for _, t := range []struct {
		element   string
		bits      int
		low, high i
	}{{"uint8", 8, 0, 255}, {"int8", 8, -128, 127}, {"uint16", 16, 0, 65535}, {"int16", 16, -32768, 32767}} {
		perWord, mask := 32/t.bits, i(1)<<t.bits-1
		element := func(x [][]i, n int) i {
			return (slices.Concat(x...)[n/perWord]>>(n%perWord*t.bits)-t.low)&mask + t.low
		}
		operations = append(operations, operation{"load " + t.element, anySize,
			func(k *vec.Kernel, _ []v) []v {
				p := k.Ptr("in").As(t.element)
				return []v{k.LoadInt(p.Plus(301)).Add(k.Splat(k.LoadScalar(p.Plus(3))))}
			},
			func(x [][]i) []i {
				return generate(len(x[0]), func(n int) i { return element(x, 301+n) + element(x, 3) })
			}})
		if t.element == "int8" {
			continue
		}
		operations = append(operations, operation{"store " + t.element, anySize,
			func(k *vec.Kernel, x []v) []v { k.StoreInt(k.Ptr("out").As(t.element), x[0]); return nil },
			func(x [][]i) []i {
				out := make([]i, len(x[0]))
				for n, lane := range x[0] {
					out[n/perWord] |= clamp(lane, t.low, t.high) & mask << (n % perWord * t.bits)
				}
				return out
			}})
	}
	return append(operations, operation{"arguments and fields", anySize,
		func(k *vec.Kernel, _ []v) []v {
			r := k.Ptr("r")
			k.Prefetch(k.Ptr("in").Plus(1 << 28))
			table := vec.NewVar(r.Field("table", "int32").Plus(1))
			return []v{
				k.Splat(k.IntArg("small").Add(k.Len("rows[1]"))), k.FloatArg("factor").Bits(),
				k.BroadcastInt(k.Ptr("rows[1]")),
				k.Splat(k.LoadScalar(r.Field("total", "int")).Sub(k.LoadScalar(r.Field("flag", "bool")))),
				k.BroadcastInt(table.Get()).Add(k.BroadcastInt(r.Field("row", "[]int32").Deref().Plus(-1))),
				vec.Lookup([]vec.F32{k.Float(0, 1, 2, 5)}, k.Int32(3)).Bits(),
			}
		},
		func(x [][]i) []i {
			in := slices.Concat(x...)
			want := []i{-3 + words - 1, floatBits(2.5), in[2], 999, in[1] + in[7], floatBits(5)}
			return generate(len(want)*len(x[0]), func(n int) i { return want[n/len(x[0])] })
		}})
}

func scalarTrial() trial {
	add := func(t *scalar.Text, count int) {
		t.Registers("left=CX")
		t.Code(`
			MOVQ $%d, left
		.again:
			ADDL (next), total // both calls have their own label
			ADDQ $4, next
			DECQ left
			JNE  .again`, count)
		t.Release("left")
	}
	return trial{
		name: "scalar text",
		in:   []int32{1, 2, 3, 4, 5, 6},
		scalar: func(t *scalar.Text) {
			t.Registers("total", "next")
			t.Locals("saved")
			t.Code("MOVQ {r}, next\nMOVQ record_total(next), total\nMOVQ {rows[0]}, next")
			add(t, 2)
			t.Code("MOVQ total, saved")
			add(t, 3)
			t.Code("ADDQ saved, total\nMOVQ {out}, next\nMOVL total, (next)\nMOVQ $1, {ret}\nRET")
		},
		want: func(ran int) []int32 { return []int32{int32(ran) * (1005 + 1020)} },
	}
}

func TestOperations(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	trials := []trial{scalarTrial()}
	for _, o := range slices.Concat(floatOperations(), intOperations(), shuffleOperations(), memoryOperations()) {
		trials = append(trials, o.trial(rng, 4), o.trial(rng, 8), o.trial(rng, 16))
	}
	runTrials(t, trials)
}
