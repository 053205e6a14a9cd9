package main

// The kernels of internal/pack. Those that write bytes get rows of at least 16 samples.

import "github.com/jxl/jxl/internal/asmgen/vec"

func init() {
	o := newOutput("internal/pack/kernels")
	for _, format := range []packFormat{
		{"Float8", "float32", 8}, {"Float16", "float32", 16}, {"Int8", "int32", 8}, {"Int16", "int32", 16},
	} {
		o.vector("rgba"+format.name+"(dst []byte, r, g, b, a []"+format.sample+")", format.rgba)
		o.vector("grey"+format.name+"(dst []byte, v []"+format.sample+")", format.grey)
	}
	o.vector("unpremultiply(row, alpha []float32)", packByAlpha(vec.F32.Div))
	o.vector("premultiply(row, alpha []float32)", packByAlpha(vec.F32.Mul))
	o.vector("limit(row, alpha []float32)", packLimit)
	o.vector("layOver(row, alpha []float32, level, low, high, leastWeight float32)", packLayOver)
	o.vector("scale(dst []float32, src []int32, factor float32)", packScale)
	o.vector("scaleSum(dst []float32, a, b []int32, factor float32)", packScaleSum)
	o.vector("halve(dst, top, bottom []float32)", packHalve)
	o.vector("prefetch(pix []byte)", packPrefetch)
}

// A packFormat says what the samples are, and how many bits each gets in a pixel.
type packFormat struct {
	name, sample string
	bits         int
}

func (f packFormat) white() int { return 1<<f.bits - 1 }

// load returns samples as integers, which may still lie outside 0..white.
func (f packFormat) load(k *vec.Kernel, row string, x vec.Int) vec.I32 {
	if f.sample == "int32" {
		return k.LoadInt(k.Ptr(row).At(x))
	}
	white := k.Float(float32(f.white()))
	return k.Load(k.Ptr(row).At(x)).Mul(white).Max(k.Float(0)).Min(white).Round()
}

func (f packFormat) rgba(k *vec.Kernel) {
	dst := k.Ptr("dst").As("uint32")
	pack := func(alpha func(x vec.Int) vec.I32) {
		k.EachExactly(k.Len("r"), func(x vec.Int) {
			r, g, b, a := f.load(k, "r", x), f.load(k, "g", x), f.load(k, "b", x), alpha(x)
			if f.bits == 8 {
				k.StoreInt(dst.At(x), vec.PackBytes(r, g, b, a))
				return
			}
			first, second := vec.Interleave(vec.PackBigEndian(r, g), vec.PackBigEndian(b, a))
			k.StoreInt(dst.At(x.Times(2)), first)
			k.StoreInt(dst.At(x.Times(2)).Plus(k.Lanes), second)
		})
	}
	k.IfElse(k.Len("a").Equal(k.Int(0)),
		func() { pack(func(vec.Int) vec.I32 { return k.Int32(f.white()) }) },
		func() { pack(func(x vec.Int) vec.I32 { return f.load(k, "a", x) }) },
	)
}

func (f packFormat) grey(k *vec.Kernel) {
	k.EachExactly(k.Len("v"), func(x vec.Int) {
		v := f.load(k, "v", x)
		if f.bits == 8 {
			k.StoreInt(k.Ptr("dst").At(x), v)
		} else {
			k.StoreInt(k.Ptr("dst").As("uint16").At(x), vec.PackBigEndian(v, k.Int32(0)))
		}
	})
}

// packWithAlpha replaces each vector of a row with what f makes of it and its alpha.
func packWithAlpha(k *vec.Kernel, f func(v, alpha vec.F32) vec.F32) {
	row := k.Ptr("row")
	k.Each(k.Len("row"), func(x vec.Int) { k.Store(row.At(x), f(k.Load(row.At(x)), k.Load(k.Ptr("alpha").At(x)))) })
}

func packByAlpha(operation func(v, alpha vec.F32) vec.F32) func(*vec.Kernel) {
	const leastAlpha = 0x1p-26
	return func(k *vec.Kernel) {
		packWithAlpha(k, func(v, alpha vec.F32) vec.F32 {
			return operation(v, vec.Select(k.Float(leastAlpha).Less(alpha), alpha, k.Float(1)))
		})
	}
}

func packLimit(k *vec.Kernel) {
	zero := k.Float(0)
	packWithAlpha(k, func(v, alpha vec.F32) vec.F32 { return v.Max(zero).Min(alpha.Max(zero).Min(k.Float(1))) })
}

func packLayOver(k *vec.Kernel) {
	packWithAlpha(k, func(v, alpha vec.F32) vec.F32 {
		alpha = alpha.Max(k.Float(0)).Min(k.Float(1))
		behind := k.Float(1).Sub(alpha).Mul(k.FloatArg("level"))
		return v.Max(k.FloatArg("low")).Min(k.FloatArg("high")).MulAdd(alpha.Max(k.FloatArg("leastWeight")), behind)
	})
}

func packScale(k *vec.Kernel) {
	dst, src, factor := k.Ptr("dst"), k.Ptr("src"), k.FloatArg("factor")
	k.Each(k.Len("dst"), func(x vec.Int) {
		k.Store(dst.At(x), k.LoadInt(src.At(x)).Float().Mul(factor))
	})
}

func packScaleSum(k *vec.Kernel) {
	dst, a, b, factor := k.Ptr("dst"), k.Ptr("a"), k.Ptr("b"), k.FloatArg("factor")
	k.Each(k.Len("dst"), func(x vec.Int) {
		k.Store(dst.At(x), k.LoadInt(a.At(x)).Add(k.LoadInt(b.At(x))).Float().Mul(factor))
	})
}

func packHalve(k *vec.Kernel) {
	k.Each(k.Len("dst"), func(x vec.Int) {
		top, bottom := k.Ptr("top").At(x.Times(2)), k.Ptr("bottom").At(x.Times(2))
		columns := func(offset int) vec.F32 { return k.Load(top.Plus(offset)).Add(k.Load(bottom.Plus(offset))) }
		left, right := vec.Deinterleave(columns(0), columns(k.Lanes))
		k.Store(k.Ptr("dst").At(x), left.Add(right).Mul(k.Float(0.25)))
	})
}

func packPrefetch(k *vec.Kernel) {
	const cacheLine = 64
	k.For(k.Int(0), k.Len("pix").Plus(cacheLine-1), cacheLine, func(x vec.Int) { k.Prefetch(k.Ptr("pix").At(x)) })
}
