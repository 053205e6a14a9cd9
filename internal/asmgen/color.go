package main

// The kernels of package color, whose twins explain the formulas. Those that write bytes get rows
// of at least 16 samples.

import "github.com/jxl/jxl/internal/asmgen/vec"

func init() {
	o := newOutput("color/kernels")
	o.vector("xybToLight(o *opsin, first, second, third []float32)", colorXYBToLight)
	o.vector("packXYB8(o *opsin, dst []byte, first, second, third, alpha []float32)", colorPackXYB8)
	o.vector("packSRGB8(dst []byte, first, second, third, alpha []float32)", colorPackSRGB8)
	o.vector("packPQ16(dst []byte, scale float32, first, second, third []float32)", colorPackPQ16)
	o.vector("packGreySRGB8(dst []byte, row []float32)", colorPackGrey(colorSRGBLevel))
	o.vector("packLuma8(dst []byte, row []float32)", colorPackGrey(colorLumaLevel))
	o.vector("lightToSRGB(row []float32)", colorLightToSRGB)
	o.vector("applyPowerLaw(law *powerLaw, row []float32)", colorPowerLaw)
	o.vector("srgbToLight(row []float32)", colorSRGBToLight)
	o.vector("lightToPQ(row []float32, scale float32)", colorLightToPQ)
	o.vector("pqToLight(row []float32, scale float32)", colorPQToLight)
	o.vector("lightToHLG(row []float32)", colorLightToHLG)
	o.vector("hlgToLight(row []float32)", colorHLGToLight)
	o.vector("mixRows(m *matrix, first, second, third []float32)", colorMixRows)
	o.vector("scaleByGain(by *gainKernel, first, second, third []float32)", colorScaleByGain)
	o.vector("fitRows(weights *[3]float32, keepSaturation float32, first, second, third []float32)", colorFitRows)
	o.vector("addPattern(row []float32, offsets *pattern)", colorAddPattern)
	o.vector("ycbcrToRGB(first, second, third []float32)", colorYCbCrToRGB)
	o.vector("packYCbCr8(dst []byte, first, second, third []float32)", colorPackYCbCr8)
}

const colorSRGBKnee, colorSRGBSlope = 0.0031308, 12.92

// A colorPixels is a vector of each of three channels.
type colorPixels [3]vec.F32

var colorRows = [3]string{"first", "second", "third"}

func colorLoad(k *vec.Kernel, x vec.Int) (p colorPixels) {
	for c, row := range colorRows {
		p[c] = k.Load(k.Ptr(row).At(x))
	}
	return p
}

func colorStore(k *vec.Kernel, x vec.Int, p colorPixels) {
	for c, row := range colorRows {
		k.Store(k.Ptr(row).At(x), p[c])
	}
}

// colorInPlace replaces the pixels of the three rows with what convert makes of them.
func colorInPlace(k *vec.Kernel, convert func(colorPixels) colorPixels) {
	k.Each(k.Len("first"), func(x vec.Int) { colorStore(k, x, convert(colorLoad(k, x))) })
}

// colorTimes applies a matrix, which is given row by row.
func colorTimes(m []vec.F32, p colorPixels) colorPixels {
	return colorPixels{colorWeigh(p, m[0:]), colorWeigh(p, m[3:]), colorWeigh(p, m[6:])}
}

func colorMixRows(k *vec.Kernel) {
	var m []vec.F32
	for i := range 9 {
		m = append(m, k.Broadcast(k.Ptr("m").As("float32").Plus(i)))
	}
	colorInPlace(k, func(p colorPixels) colorPixels { return colorTimes(m, p) })
}

// colorOpsin loads the opsin parameters, and returns the function from XYB to light.
func colorOpsin(k *vec.Kernel) func(colorPixels) colorPixels {
	rootBias, bias := colorFields(k, "o", "rootBias", 3), colorFields(k, "o", "bias", 3)
	unmix := colorFields(k, "o", "unmix", 9)
	return func(xyb colorPixels) colorPixels {
		cones := colorPixels{xyb[1].Add(xyb[0]), xyb[1].Sub(xyb[0]), xyb[2]}
		for c, cone := range cones {
			root := cone.Sub(rootBias[c])
			cones[c] = root.Mul(root).MulAdd(root, bias[c])
		}
		return colorTimes(unmix, cones)
	}
}

func colorXYBToLight(k *vec.Kernel) { colorInPlace(k, colorOpsin(k)) }

// colorSRGBLevel returns the 8-bit sRGB level of light, or a negative number for 0.
//
// From the knee to 1, a minimax polynomial in a square root stays within 0.021 of a level; the shift
// under the root saves two of its terms. Below the knee it is held at its value there, and since the
// curve is concave, the straight part is the lower of the two exactly where it applies.
func colorSRGBLevel(k *vec.Kernel, light vec.F32) vec.I32 {
	root := light.Max(k.Float(colorSRGBKnee)).Sub(k.Float(0.00052)).Sqrt()
	curved := colorPolynomial(k, root, 56.539451, -195.0678, 279.32828, -236.61009, 358.31462, -7.425409)
	return colorRound8(k, colorAtMost(light.Mul(k.Float(255*colorSRGBSlope)), curved))
}

// colorAtMost returns the smaller of v and a positive limit. It compares their bits, which leaves
// the units that multiply free.
func colorAtMost(v, limit vec.F32) vec.F32 { return v.Bits().Min(limit.Bits()).AsFloat() }

// colorRound8 rounds levels for packing into bytes, which turns negative ones into 0.
func colorRound8(k *vec.Kernel, levels vec.F32) vec.I32 {
	return colorAtMost(levels, k.Float(255)).Round()
}

// colorPackXYB8 has two loops, since one would be a chain of dependent instructions that is too long
// for the processor to overlap with the next.
func colorPackXYB8(k *vec.Kernel) {
	colorXYBToLight(k)
	colorPackSRGB8(k)
}

func colorPackSRGB8(k *vec.Kernel) {
	pack := func(alpha func(x vec.Int) vec.I32) {
		k.EachExactly(k.Len("first"), func(x vec.Int) {
			p := colorLoad(k, x)
			r, g, b := colorSRGBLevel(k, p[0]), colorSRGBLevel(k, p[1]), colorSRGBLevel(k, p[2])
			k.StoreInt(k.Ptr("dst").As("uint32").At(x), vec.PackBytes(r, g, b, alpha(x)))
		})
	}
	opaque := func(vec.Int) vec.I32 { return k.Int32(255) }
	loaded := func(x vec.Int) vec.I32 { return colorRound8(k, k.Load(k.Ptr("alpha").At(x)).Mul(k.Float(255))) }
	k.IfElse(k.Len("alpha").Equal(k.Int(0)), func() { pack(opaque) }, func() { pack(loaded) })
}

// colorPackGrey describes a kernel that writes a byte for each sample of a row.
func colorPackGrey(level func(*vec.Kernel, vec.F32) vec.I32) func(*vec.Kernel) {
	return func(k *vec.Kernel) {
		k.EachExactly(k.Len("row"), func(x vec.Int) {
			k.StoreInt(k.Ptr("dst").At(x), level(k, k.Load(k.Ptr("row").At(x))))
		})
	}
}

func colorLumaLevel(k *vec.Kernel, y vec.F32) vec.I32 {
	return colorRound8(k, y.MulAdd(k.Float(255), k.Float(128)))
}

// colorFromYCbCr turns Cb, Y and Cr into R, G and B that run up to white.
func colorFromYCbCr(k *vec.Kernel, p colorPixels, white float32) colorPixels {
	const crToRed, cbToBlue = 1.402, 1.772
	const crToGreen, cbToGreen = -0.299 * crToRed / 0.587, -0.114 * cbToBlue / 0.587
	cb, y, cr := p[0], p[1].MulAdd(k.Float(white), k.Float(128*white/255)), p[2]
	return colorPixels{
		cr.MulAdd(k.Float(crToRed*white), y),
		cr.MulAdd(k.Float(crToGreen*white), cb.MulAdd(k.Float(cbToGreen*white), y)),
		cb.MulAdd(k.Float(cbToBlue*white), y),
	}
}

func colorYCbCrToRGB(k *vec.Kernel) {
	colorInPlace(k, func(p colorPixels) colorPixels { return colorFromYCbCr(k, p, 1) })
}

func colorPackYCbCr8(k *vec.Kernel) {
	k.EachExactly(k.Len("first"), func(x vec.Int) {
		var levels [3]vec.I32
		for c, v := range colorFromYCbCr(k, colorLoad(k, x), 255) {
			levels[c] = colorRound8(k, v)
		}
		k.StoreInt(k.Ptr("dst").As("uint32").At(x), vec.PackBytes(levels[0], levels[1], levels[2], k.Int32(255)))
	})
}

func colorAddPattern(k *vec.Kernel) {
	const patternSide = 8
	row, offsets := k.Ptr("row"), k.Ptr("offsets").As("float32")
	k.Each(k.Len("row"), func(x vec.Int) {
		k.Store(row.At(x), k.Load(row.At(x)).Add(k.Load(offsets.At(x.And(k.Int(patternSide-1))))))
	})
}
