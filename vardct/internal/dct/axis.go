package dct

import (
	"math"
	"sync"
)

// cosine returns sample x of frequency k in an n-point DCT. The format scales
// the DCT so that frequency 0 is the mean.
func cosine(n, k, x int) float64 {
	if k == 0 {
		return 1
	}
	return math.Sqrt2 * math.Cos(float64((2*x+1)*k%(4*n))*math.Pi/float64(2*n))
}

// An axis holds the one-dimensional tables for a side of n blocks.
type axis struct {
	once sync.Once

	// lowest turns n LF samples into the lowest n frequencies: sample i
	// adds lowest[k*n+i] of itself to frequency k.
	lowest []float32

	// waves has rows of 8n samples. Row k is frequency k. Row 8n+i is the sum
	// of the frequencies that LF sample i gives rise to.
	waves []octet

	// halvedWaves has the same rows, as the means of pairs of samples.
	halvedWaves []float32

	// secants scale the odd half of a fast DCT.
	secants []float32
}

var axes [6]axis

// axisOf returns the tables for a side of 1<<logBlocks blocks.
func axisOf(logBlocks uint8) *axis {
	a := &axes[logBlocks]
	a.once.Do(func() { a.build(1 << logBlocks) })
	return a
}

func (a *axis) build(n int) {
	size := 8 * n
	a.lowest = make([]float32, n*n)
	a.waves = make([]octet, (size+n)*n)
	a.secants = make([]float32, size/2)
	for x := range a.secants {
		a.secants[x] = float32(math.Sqrt2 / 2 / cosine(size, 1, x))
	}
	// Every wave takes its samples from one period of a cosine.
	period := make([]float32, 4*size)
	for i := range period {
		period[i] = float32(math.Sqrt2 * math.Cos(float64(i)*math.Pi/float64(2*size)))
	}
	for x := range size {
		a.waves[x/8][x%8] = 1
		for k := 1; k < size; k++ {
			a.waves[k*n+x/8][x%8] = period[(2*x+1)*k&(len(period)-1)]
		}
	}
	for i := range n {
		for k := range n {
			a.lowest[k*n+i] = float32(lowestFrequency(n, k, i))
		}
		for x := range size {
			sum := 0.0
			for k := range n {
				sum += float64(a.lowest[k*n+i]) * float64(a.waves[k*n+x/8][x%8])
			}
			a.waves[(size+i)*n+x/8][x%8] = float32(sum)
		}
	}
	a.halvedWaves = make([]float32, 0, 4*len(a.waves))
	for _, o := range a.waves {
		a.halvedWaves = append(a.halvedWaves, (o[0]+o[1])/2, (o[2]+o[3])/2, (o[4]+o[5])/2, (o[6]+o[7])/2)
	}
}

// lowestFrequency returns the share of LF sample i, out of n, in frequency k.
// An LF sample is the mean of eight, and each of the three halvings damps a
// frequency by a cosine, which is undone here.
func lowestFrequency(n, k, i int) float64 {
	angle := float64(k) * math.Pi / float64(16*n)
	damping := math.Cos(angle) * math.Cos(2*angle) * math.Cos(4*angle)
	return cosine(n, k, i) / (float64(n) * damping)
}
