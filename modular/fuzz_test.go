package modular

import (
	"context"
	"image"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/jxltest"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/internal/simd"
)

// sameEverywhere fails unless decode gives one result at every level, with clean
// or with poisoned memory.
func sameEverywhere(t *testing.T, decode func(a *budget.Arena) ([]plane.Int, error)) {
	defer budget.Poison.Store(false)
	var first []int32
	var firstErr error
	for i, level := range append(simd.Available(), simd.Plain) {
		budget.Poison.Store(i%2 == 1)
		a := budget.New(context.Background(), 1<<23)
		var samples []int32
		jxltest.AtLevel(level, func() {
			planes, err := decode(a)
			for j := 0; err == nil && j < len(planes); j++ {
				samples = append(samples, samplesOf(planes[j]).Pix...)
			}
			if i == 0 {
				first, firstErr = samples, err
			} else if (err == nil) != (firstErr == nil) || !slices.Equal(samples, first) {
				t.Fatalf("%v gives other samples than plain Go, or %v for %v", level, err, firstErr)
			}
		})
		a.Release()
	}
}

// FuzzStream accepts streams that are cut short, which lets it compare the samples
// of many more of them.
func FuzzStream(f *testing.F) {
	rng := rand.New(rand.NewPCG(1, 2))
	for i := range 24 {
		size := image.Pt(1+rng.IntN(40), 1+rng.IntN(20))
		m, _ := randomStream(rng, size, 3)
		switch i % 4 {
		case 0:
			m, _ = deltaPalette(rng, size, i/4+2)
		case 1:
			m.Tree = &jxltest.Tree{Property: 15, Greater: chain(i/4+8, 3+i*i/4), Other: &jxltest.Tree{Predictor: 6}}
		}
		var w jxltest.Writer
		w.Modular(m)
		f.Add(w.Bytes()[:len(w.Bytes())-i%3], uint8(size.X-1), uint8(size.Y-1))
	}
	f.Fuzz(func(t *testing.T, data []byte, width, height uint8) {
		sameEverywhere(t, func(a *budget.Arena) ([]plane.Int, error) {
			s := newStreamDecoder(a)
			s.layout.reset(8)
			for range 3 {
				p, _ := plane.New[int32](a, image.Rect(0, 0, 1+int(width%64), 1+int(height%32)))
				s.layout.add(p, image.Point{})
			}
			s.open(stream{r: bitio.Copy(data), mayCut: true})
			s.decodeAlone()
			return s.layout.planes[:3], s.close()
		})
	})
}

func FuzzFrame(f *testing.F) {
	rng, size := rand.New(rand.NewPCG(3, 4)), image.Pt(130, 10)
	for i := range 12 {
		frame := newTestFrame(size)
		m, _ := randomStream(rng, size, 3)
		if i == 0 {
			m = &jxltest.Modular{Channels: hills(rng, size, 3)}
			defaultSqueeze(m, "-|----")
		}
		frame.encode(m)
		f.Add(frame.global, frame.groups[0], frame.groups[1], uint8(i))
	}
	f.Fuzz(func(t *testing.T, global, left, right []byte, options uint8) {
		frame := newTestFrame(size, []int{0, 1, 3}[:options>>6]...)
		frame.global, frame.lfGroups, frame.groups = global, [][]byte{right}, [][]byte{left, right}
		sameEverywhere(t, func(a *budget.Arena) ([]plane.Int, error) {
			_, groups, err := frame.decode(a, int(options%4), true)
			return slices.Concat(groups...), err
		})
	})
}
