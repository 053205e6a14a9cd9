package vardct

import (
	"math"
	"testing"

	"github.com/jxl/jxl/vardct/internal/dct"
)

// libjxlTables sums up the tables that libjxl 0.13 computes for each transform, as meanLogWeight
// and hashOrder do. Pictures can't show a slip in a weight's fifth digit, and these can.
var libjxlTables = [dct.Transforms]struct {
	meanLogWeights [3]float64
	naturalOrder   uint32
}{
	dct.DCT8x8:     {[3]float64{7.3899195, 5.8487529, 4.2584135}, 0x8af47064},
	dct.Identity:   {[3]float64{5.7021101, 4.1684342, 2.9572591}, 0x8af47064},
	dct.DCT2x2:     {[3]float64{6.2425176, 5.0745507, 3.5819577}, 0x8af47064},
	dct.DCT4x4:     {[3]float64{7.6962119, 5.9712610, 4.2929888}, 0x8af47064},
	dct.DCT16x16:   {[3]float64{7.2724684, 6.5498047, 4.4757153}, 0x8237b40a},
	dct.DCT32x32:   {[3]float64{7.4045263, 6.9955300, 4.4789768}, 0xc96eaa7a},
	dct.DCT16x8:    {[3]float64{7.6184795, 6.0897244, 4.4683230}, 0x2aa03288},
	dct.DCT8x16:    {[3]float64{7.6184795, 6.0897244, 4.4683230}, 0x2aa03288},
	dct.DCT32x8:    {[3]float64{6.5286995, 7.2513025, 6.3787250}, 0x927f3110},
	dct.DCT8x32:    {[3]float64{6.5286995, 7.2513025, 6.3787250}, 0x927f3110},
	dct.DCT32x16:   {[3]float64{7.8698772, 6.6674660, 4.9761381}, 0xe4293672},
	dct.DCT16x32:   {[3]float64{7.8698772, 6.6674660, 4.9761381}, 0xe4293672},
	dct.DCT4x8:     {[3]float64{6.6323980, 5.5742771, 4.7163024}, 0x8af47064},
	dct.DCT8x4:     {[3]float64{6.6323980, 5.5742771, 4.7163024}, 0x8af47064},
	dct.AFV0:       {[3]float64{6.7094231, 5.2682635, 4.1129849}, 0x8af47064},
	dct.AFV1:       {[3]float64{6.7094231, 5.2682635, 4.1129849}, 0x8af47064},
	dct.AFV2:       {[3]float64{6.7094231, 5.2682635, 4.1129849}, 0x8af47064},
	dct.AFV3:       {[3]float64{6.7094231, 5.2682635, 4.1129849}, 0x8af47064},
	dct.DCT64x64:   {[3]float64{8.2150366, 7.9106951, 5.8469195}, 0xb532730c},
	dct.DCT64x32:   {[3]float64{7.7704509, 7.5065251, 5.4158167}, 0xb22b576c},
	dct.DCT32x64:   {[3]float64{7.7704509, 7.5065251, 5.4158167}, 0xb22b576c},
	dct.DCT128x128: {[3]float64{8.9088824, 8.6052647, 6.5418411}, 0x3f0cb278},
	dct.DCT128x64:  {[3]float64{8.4636755, 8.2010421, 6.1101288}, 0x26ae20f8},
	dct.DCT64x128:  {[3]float64{8.4636755, 8.2010421, 6.1101288}, 0x26ae20f8},
	dct.DCT256x256: {[3]float64{9.6022215, 9.2989985, 7.2356452}, 0xd00e3670},
	dct.DCT256x128: {[3]float64{9.1571187, 8.8950838, 6.8042711}, 0xcb6eca70},
	dct.DCT128x256: {[3]float64{9.1571187, 8.8950838, 6.8042711}, 0xcb6eca70},
}

// meanLogWeight counts the HF coefficients from one to seven times, by their position.
func meanLogWeight(weightAt func(x, y int) float64, columns, rows int) float64 {
	var sum, count float64
	for i := range columns * rows {
		if x, y := i%columns, i/columns; x >= columns/8 || y >= rows/8 {
			sum, count = sum+float64(1+i%7)*math.Log(weightAt(x, y)), count+float64(1+i%7)
		}
	}
	return sum / count
}

func hashOrder(order coefficientOrder) (hash uint32) {
	for _, entry := range order {
		hash = hash*31 + uint32(entry.position)
	}
	return hash
}

func TestDefaultTablesAreLibjxls(t *testing.T) {
	for transform, want := range libjxlTables {
		kind := kinds[transform]
		columns, rows := dct.Transform(transform).Grid()
		for c, want := range want.meanLogWeights {
			got := meanLogWeight(defaultCodings[kind.weights].weights(c, columns, rows), columns, rows)
			if !(math.Abs(got-want) < 5e-7) {
				t.Errorf("transform %d, channel %d: the weights give %.7f, want %.7f", transform, c, got, want)
			}
		}
		if got := hashOrder(naturalOrder(int(kind.order))); got != want.naturalOrder {
			t.Errorf("transform %d: the natural order gives %#x, want %#x", transform, got, want.naturalOrder)
		}
	}
}

// The hashes are of libjxl 0.13's tables, without the entries that no context uses.
func TestContextTablesAreLibjxls(t *testing.T) {
	for name, c := range map[string]struct {
		table []uint8
		want  uint32
	}{
		"block":     {defaultBlockContexts[:], 0x5f100044},
		"progress":  {progressContexts[1:], 0x44d46a67},
		"remaining": {remainingContexts[1:64], 0xd26f720f},
	} {
		var got uint32
		for _, entry := range c.table {
			got = got*31 + uint32(entry)
		}
		if got != c.want {
			t.Errorf("the %s contexts give %#x, want %#x", name, got, c.want)
		}
	}
}
