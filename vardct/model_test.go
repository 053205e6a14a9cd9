package vardct

// The tests share a model of a frame's content. Modular sub-streams are not
// coded: the tests' Streams function copies them from the model.

import (
	"image"
	"math/rand/v2"
	"slices"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/jxltest"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/vardct/internal/dct"
)

// A design holds the choices that a test makes. Only the size is needed.
type design struct {
	size       image.Point
	transforms []dct.Transform // to pick from; 8×8 DCTs fill the gaps
	sampling   [3]image.Point
	shifts     []int // of all passes but the last
	presets    int
	thresholds bool // custom block contexts
	permuted   bool // custom orders
	jpeg       bool
	magnitude  int // of the largest coefficients
	coding     jxltest.Coding
	copies     bool // LZ77
}

type modelVarblock struct {
	at        image.Point
	transform dct.Transform
	hfMul     int32
	values    [][3][]int32 // by pass, channel and position; nil where a channel has no block
}

type model struct {
	design
	rng       *rand.Rand
	img       *headers.Image
	fh        *headers.Frame
	varblocks []modelVarblock // in reading order
	lf        [3]plane.Int
	tiles     [3]plane.Int
	sharpness plane.Int
	steps     [3]plane.Int // a JPEG's tables
	orders    map[[3]int][]int32
	contexts  []uint8
}

const (
	modelGlobalScale = 6000
	modelQuantLF     = 16
	modelPrecision   = 1
)

var (
	modelLFThresholds    = [3][]int32{{0}, {-20, 30}, {5}}
	modelHfMulThresholds = []int32{4}
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func (m *model) randomPlane(r image.Rectangle, low, high int32) plane.Int {
	p := must(plane.New[int32](budget.Unlimited(), r))
	for i := range p.Pix {
		p.Pix[i] = low + m.rng.Int32N(high-low+1)
	}
	return p
}

func newModel(d design) *model {
	d.presets, d.magnitude = max(d.presets, 1), max(d.magnitude, 3)
	m := &model{design: d, rng: rand.New(rand.NewPCG(uint64(d.size.X), uint64(d.size.Y))), orders: map[[3]int][]int32{}}
	m.img = headers.DefaultImage(d.size)
	m.img.XYB = !d.jpeg
	m.fh = headers.DefaultFrame(m.img)
	m.fh.Sampling, m.fh.Passes.Count = d.sampling, len(d.shifts)+1
	copy(m.fh.Passes.Shift[:], d.shifts)
	if d.jpeg {
		m.fh.Transform, m.fh.Flags = headers.YCbCr, headers.SkipLFSmoothing
	}
	blocks := m.fh.Blocks()
	for c := range m.lf {
		m.lf[c] = m.randomPlane(plane.Shrink(blocks, m.fh.ChannelShift(c)), -2, 2)
		for i := range m.lf[c].Pix {
			m.lf[c].Pix[i] += int32(i/500%5*20 - 40)
		}
		m.tiles[c] = m.randomPlane(plane.Shrink(blocks, plane.Both(3)), -40, 40)
		m.steps[c] = m.randomPlane(image.Rect(0, 0, 8, 8), 4, 20)
	}
	m.tiles[luma].Fill(0)
	m.sharpness = m.randomPlane(blocks, 0, 7)
	m.contexts = defaultBlockContexts[:]
	if d.thresholds {
		m.contexts = make([]uint8, 3*13*24)
		for i := range m.contexts {
			m.contexts[i] = uint8(i * i / 7 % 5)
		}
	}
	m.layOut()
	return m
}

func (v *modelVarblock) rect() image.Rectangle {
	return image.Rectangle{v.at, v.at.Add(image.Pt(v.transform.Blocks()))}
}

// in returns the varblock's place in channel c, if it has one.
func (v *modelVarblock) in(m *model, c int) (image.Point, bool) {
	shift := m.fh.ChannelShift(c)
	at := image.Pt(v.at.X>>shift.X, v.at.Y>>shift.Y)
	return at, image.Pt(at.X<<shift.X, at.Y<<shift.Y) == v.at
}

func eachPoint(r image.Rectangle, f func(p image.Point)) {
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x++ {
			f(image.Pt(x, y))
		}
	}
}

func (m *model) groups() headers.Grid { return headers.Grid{Area: m.fh.Blocks(), Shift: 5} }

func (m *model) lfGroups() headers.Grid { return headers.Grid{Area: m.fh.Blocks(), Shift: 8} }

func (m *model) layOut() {
	taken := map[image.Point]bool{}
	eachPoint(m.fh.Blocks(), func(at image.Point) {
		if taken[at] {
			return
		}
		v := modelVarblock{at: at, hfMul: 1 + m.rng.Int32N(9)}
		if len(m.transforms) > 0 {
			v.transform = m.transforms[m.rng.IntN(len(m.transforms))]
		}
		fits := v.rect().In(m.groups().Rect(m.groups().Index(at.Div(32))))
		eachPoint(v.rect(), func(p image.Point) { fits = fits && !taken[p] })
		if !fits {
			v.transform = dct.DCT8x8
		}
		eachPoint(v.rect(), func(p image.Point) { taken[p] = true })
		v.values = make([][3][]int32, m.fh.Passes.Count)
		for pass := range v.values {
			for c := range 3 {
				if _, ok := v.in(m, c); ok {
					v.values[pass][c] = m.randomValues(v.transform)
				}
			}
		}
		m.varblocks = append(m.varblocks, v)
	})
}

// randomValues is anything from empty to, now and then, full.
func (m *model) randomValues(t dct.Transform) []int32 {
	scan := naturalOrder(int(kinds[t].order))
	values := make([]int32, len(scan))
	hf := scan[len(scan)/64:]
	reach, gap := len(hf)>>m.rng.IntN(9), m.rng.IntN(5)
	for _, entry := range hf[:reach] {
		if m.rng.IntN(gap+1) == 0 {
			size := 1 + m.rng.IntN(m.magnitude)>>m.rng.IntN(12)
			values[entry.position] = int32(size * (m.rng.IntN(2)*2 - 1))
		}
	}
	return values
}

// permutation returns a pass's permutation of a natural order.
func (m *model) permutation(pass, order, c int) []int32 {
	key := [3]int{pass, order, c}
	if m.orders[key] == nil {
		p := make([]int32, len(naturalOrder(order)))
		for i := range p {
			p[i] = int32(i)
		}
		if m.permuted && 0x5f>>order&1 == 1 {
			hf := p[len(p)/64:][:40]
			m.rng.Shuffle(len(hf), func(i, j int) { hf[i], hf[j] = hf[j], hf[i] })
		}
		m.orders[key] = p
	}
	return m.orders[key]
}

func (m *model) streams(_ *bitio.Reader, id int, channels []plane.Int) error {
	switch {
	case id == m.fh.WeightStream(0):
		for c := range channels {
			channels[c].Copy(m.steps[c])
		}
	case id >= m.fh.HFMetadataStream(0):
		area := m.lfGroups().Rect(id - m.fh.HFMetadataStream(0))
		channels[0].Moved(area.Min.Div(8)).Copy(m.tiles[0])
		channels[1].Moved(area.Min.Div(8)).Copy(m.tiles[2])
		for i, v := range m.within(area) {
			channels[2].Set(i, 0, int32(v.transform))
			channels[2].Set(i, 1, v.hfMul-1)
		}
		channels[3].Moved(area.Min).Copy(m.sharpness)
	default:
		for i, c := range []int{1, 0, 2} {
			channels[i].Copy(m.lf[c])
		}
	}
	return nil
}

func (m *model) within(area image.Rectangle) []modelVarblock {
	return slices.DeleteFunc(slices.Clone(m.varblocks), func(v modelVarblock) bool { return !v.at.In(area) })
}
