package gainmap

import (
	"image"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/jxltest"
	"github.com/jxl/jxl/internal/plane"
)

// guardedSamples returns random samples that have only the least slack before a
// protected page. Many are at the ends of their range.
func guardedSamples(t *testing.T, random *rand.Rand, channels int, area image.Rectangle) (s Samples) {
	for range channels {
		stride := area.Dx() + plane.Slack
		p := plane.Plane[uint16]{Pix: jxltest.Guarded[uint16](t, stride*area.Dy()), Stride: stride, Rect: area}
		for i := range p.Pix {
			p.Pix[i] = uint16(min(max(random.IntN(90000)-12000, 0), math.MaxUint16))
		}
		for y := area.Min.Y; y < area.Max.Y; y++ {
			p.Set(area.Max.X, y, p.At(area.Max.X-1, y))
		}
		s = append(s, p)
	}
	return s
}

// slowSample returns the weighted mean of the four samples round a place.
func slowSample(p plane.Plane[uint16], x, y float64, byDistance bool) float64 {
	last := p.Rect.Max.Sub(image.Pt(1, 1))
	x = min(max(x-0.5, float64(p.Rect.Min.X)), float64(last.X))
	y = min(max(y-0.5, float64(p.Rect.Min.Y)), float64(last.Y))
	var sum, total float64
	for corner := range 4 {
		i, j := int(x)+corner%2, int(y)+corner/2
		dx, dy := math.Abs(float64(i)-x), math.Abs(float64(j)-y)
		weight := (1 - dx) * (1 - dy)
		if byDistance {
			weight = 1 / (math.Hypot(dx, dy) + 1e-100)
		}
		sum, total = sum+weight*float64(p.At(min(i, last.X), min(j, last.Y))), total+weight
	}
	return sum / total / math.MaxUint16
}

func TestApplyMatchesTheFormula(t *testing.T) {
	jxltest.EachLevel(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(1, 2))
		pick := func(values ...float64) float64 { return values[random.IntN(len(values))] }
		channel := func() Channel {
			return Channel{-random.Float64(), 5 * random.Float64(), pick(1, 0.4, 2.2), pick(0, 0.1), pick(0, 0.02)}
		}
		spare := make([]float32, plane.Padded(70))
		for range 200 {
			m := Metadata{BaseHeadroom: pick(0, 4), AlternateHeadroom: 2, Channels: alike(channel())}
			m.Channels[random.IntN(3)] = [...]Channel{m.Channels[0], channel()}[random.IntN(2)]
			area := image.Rect(0, 0, 1+random.IntN(40), 1+random.IntN(4)).Add(image.Pt(random.IntN(3), random.IntN(3)))
			samples := guardedSamples(t, random, int(pick(1, 3)), area)
			across := axis{scale: pick(1, 0.5, 0.25, 0.99, 1.3, random.Float64())}
			down := axis{pick(1, 0.25), pick(0, 0.375)}
			placement := Placement{across, down, random.IntN(2) == 0}
			part, before, after := pick(0, 0.5, 1), pick(1, 0.203), pick(1, 0.25)
			headroom := m.BaseHeadroom + part*(2-m.BaseHeadroom)
			p, err := NewApplier(budget.Unlimited(), m.Formula(headroom, before, after), samples, placement, 70)
			if err != nil {
				t.Fatal(err)
			}

			n, x, y, step := 1+random.IntN(70), pick(0.5, 4, 20.5), 8*random.Float64(), pick(1, 1, 2, 8)
			var rows [3][]float32
			for c := range rows {
				rows[c] = jxltest.Guarded[float32](t, plane.Padded(n))[:n]
				for i := range rows[c] {
					rows[c][i] = float32(before) * float32(1+c+i%5) / 8
				}
			}
			for earlier := range random.IntN(7) { // leave weights behind, of this run or another
				p.Apply([3][]float32{spare[:n], spare[:n], spare[:n]}, pick(x, x, x, 1), y+float64(earlier), step)
			}
			p.Apply(rows, x, y, step)
			weight := math.Copysign(part, 2-m.BaseHeadroom)
			for c, row := range rows {
				for i, got := range row {
					k, byDistance := m.Channels[c], placement.byDistance && step == 1
					g := slowSample(samples[c%len(samples)], across.at(x+float64(i)*step), down.at(y), byDistance)
					stops := k.Min + (k.Max-k.Min)*math.Pow(g, 1/k.Gamma)
					want := after * ((float64(1+c+i%5)/8+k.BaseOffset)*math.Exp2(weight*stops) - k.AlternateOffset)
					if !(math.Abs(float64(got)-want) <= 1e-4*math.Abs(want)+1e-6) {
						t.Fatalf("%+v, channel %d, pixel %d: got %v, want %v", m, c, i, got, want)
					}
				}
			}
		}
	})
}

func TestHeadroom(t *testing.T) {
	up, down := Metadata{BaseHeadroom: 1, AlternateHeadroom: 3}, Metadata{BaseHeadroom: 3, AlternateHeadroom: 1}
	for nits, want := range map[float64][2]float64{0: {3, 1}, 100: {1, 1}, 812: {2, 2}, 4000: {3, 3}} {
		if got := [2]float64{up.Headroom(nits), down.Headroom(nits)}; got != want {
			t.Errorf("%v nits: got %v, want %v", nits, got, want)
		}
	}
}

func TestAppleSamplesStandForFactors(t *testing.T) {
	m, _, _ := parseApple(packet(`a:HDRGainMapHeadroom="4"`, ""), nil)
	s := Samples{{Pix: []uint16{0, 0x8080, 0xFFFF, 0xFFFF}, Stride: 4, Rect: image.Rect(0, 0, 3, 1)}}
	m.Standardize(s)
	for i, want := range []float64{1, 1.7765, 4, 4} {
		if got := math.Exp2(2 * float64(s[0].Pix[i]) / math.MaxUint16); math.Abs(got-want) > 0.002 {
			t.Errorf("sample %d: a factor of %v, want %v", i, got, want)
		}
	}
}
