package render

import (
	"image"

	"github.com/jxl/jxl/features"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/loopfilter"
)

// stripeRows is the height of a stripe: few enough rows that they stay in the
// cache from stage to stage, and a multiple of every box and upsampling factor.
const stripeRows = 16

// stages is one worker's means to take a tile through the picture's stages:
//
//	chroma upsampling → loop filters → patches → splines → upsampling → noise → sink
//
// Up to the splines they work in place, at the coded resolution. Each channel that
// is then still too small is upsampled into a buffer of one stripe.
type stages struct {
	mosaic     *Mosaic
	picture    *Picture
	write      writer
	filter     *loopfilter.Filter
	chroma     [colors]plane.Float    // for the subsampled channels at full size
	upsampled  []plane.Float          // by channel; the buffers of one stripe
	upsamplers [4]*features.Upsampler // by log2 of the factor

	// The state of the tile being rendered.
	coded    []plane.Float   // the channels before upsampling
	finished []plane.Float   // the channels of the current stripe
	needed   image.Rectangle // what the tile's area needs of coded's colour channels
	drawn    int             // rows of needed above it are filtered, and have their features
}

func newStages(m *Mosaic) (_ *stages, err error) {
	p, size := m.picture, m.tiling.largest()
	s := &stages{mosaic: m, picture: p}
	if s.write, err = m.sink.writer(m.arena, image.Pt(size.X, stripeRows)); err != nil || p.Exact {
		return s, err
	}
	n := p.Channels()
	s.coded, s.finished, s.upsampled = make([]plane.Float, n), make([]plane.Float, n), make([]plane.Float, n)
	if p.Filters != nil {
		if s.filter, err = loopfilter.New(m.arena, p.Filters, size.X>>p.Upsampling+16); err != nil {
			return nil, err
		}
	}
	for c := range n {
		if shift := s.upsampling(c); shift > 0 {
			if s.upsamplers[shift] == nil {
				s.upsamplers[shift] = features.NewUpsampler(p.Image, 1<<shift)
			}
			// A stripe may start and end within a coded sample.
			r := image.Rect(0, 0, size.X+(2+plane.Slack)<<shift, stripeRows+2<<shift)
			if s.upsampled[c], err = plane.New[float32](m.arena, r); err != nil {
				return nil, err
			}
		}
	}
	return s, nil
}

// upsampling returns the log2 of the factor that channel c is upsampled by.
func (s *stages) upsampling(c int) int {
	if c < colors {
		return s.picture.Upsampling
	}
	return s.picture.Shift(c).X
}

// extent returns the picture's bounds at a lower resolution.
func (s *stages) extent(shift image.Point) image.Rectangle {
	return plane.Shrink(s.picture.Grid.Area, shift)
}

// run renders an area of t, which has its neighbours' strips.
func (s *stages) run(t *Tile, area image.Rectangle, band Raster) error {
	if !s.picture.Exact {
		if err := s.start(t, area); err != nil {
			return err
		}
	}
	down := &s.mosaic.tiling.y
	for rows := area; rows.Min.Y < area.Max.Y; rows.Min.Y = rows.Max.Y {
		if err := s.mosaic.arena.Err(); err != nil {
			return err
		}
		// Stripes end where the view's boxes do.
		rows.Max.Y = min(rows.Min.Y+stripeRows-(rows.Min.Y-down.anchor)&(down.box-1), area.Max.Y)
		if !s.picture.Exact {
			s.finish(t, rows)
		}
		if err := s.write(band, stripe{rows, s.finished, t.Ints}); err != nil {
			return err
		}
	}
	return nil
}

// start does the work that is not done by stripes.
func (s *stages) start(t *Tile, area image.Rectangle) error {
	p := s.picture
	coded := s.extent(plane.Both(p.Upsampling))
	copy(s.coded, t.Planes)
	s.needed = area
	if p.Upsampling > 0 {
		s.needed = plane.Shrink(area, plane.Both(p.Upsampling)).Inset(-kernelBorder).Intersect(coded)
	}
	s.drawn = s.needed.Min.Y
	if err := s.startChroma(t, coded); err != nil {
		return err
	}
	if s.filter != nil {
		blocks := s.needed
		blocks.Min.X &^= 7
		filtered := s.filter.Start([colors]plane.Float(s.coded), blocks, coded, t.InverseSigma)
		copy(s.coded, filtered[:])
	}
	for _, random := range t.Planes[p.Channels():] {
		random.Mirror(area.Inset(-kernelBorder), p.Grid.Area)
	}
	return nil
}

// chromaByStripes reports whether subsampled chroma can wait for each stripe, and so
// stay in the cache. Filters and upsampling need it beyond the stripe.
func (s *stages) chromaByStripes() bool { return s.picture.Filters == nil && s.picture.Upsampling == 0 }

// startChroma gives the subsampled channels their edges, and upsamples them unless that
// is done by stripes.
func (s *stages) startChroma(t *Tile, coded image.Rectangle) (err error) {
	p, wanted := s.picture, s.needed
	if p.Filters != nil {
		wanted = wanted.Inset(-loopfilter.Border(p.Filters)).Intersect(coded)
	}
	for c, shift := range p.ChromaShift {
		if shift == (image.Point{}) {
			continue
		}
		r := s.mosaic.withMargin(s.mosaic.cellAt(t.Rect.Min), plane.Both(p.Upsampling))
		if s.chromaByStripes() {
			r.Max.Y = r.Min.Y + stripeRows + 2 // A stripe may start and end within a coded sample.
		}
		if s.chroma[c].Pix == nil {
			if s.chroma[c], err = plane.New[float32](s.mosaic.arena, r); err != nil {
				return err
			}
		}
		from := plane.Shrink(wanted, shift)
		t.Planes[c].Mirror(from.Inset(-1), s.extent(p.Shift(c)))
		s.coded[c] = s.chroma[c].Moved(r.Min)
		if !s.chromaByStripes() {
			features.UpsampleChroma(s.coded[c], t.Planes[c], from, shift.X, shift.Y)
		}
	}
	return nil
}

// upsampleChroma makes s.coded hold the given rows of the subsampled channels.
func (s *stages) upsampleChroma(t *Tile, rows image.Rectangle) {
	for c, shift := range s.picture.ChromaShift {
		if shift != (image.Point{}) {
			from := plane.Shrink(rows, shift)
			s.coded[c] = s.coded[c].Moved(image.Pt(s.coded[c].Rect.Min.X, from.Min.Y<<shift.Y))
			features.UpsampleChroma(s.coded[c], t.Planes[c], from, shift.X, shift.Y)
		}
	}
}

// finish makes s.finished hold the given rows.
func (s *stages) finish(t *Tile, rows image.Rectangle) {
	p := s.picture
	if s.chromaByStripes() {
		s.upsampleChroma(t, rows)
	}
	if p.Upsampling == 0 {
		s.upsample(rows) // only extra channels, which patches expect at full size
		s.draw(s.finished, rows.Max.Y)
	} else {
		s.draw(s.coded, min(plane.CeilShift(rows.Max.Y, p.Upsampling)+kernelBorder, s.needed.Max.Y))
		s.upsample(rows)
	}
	if p.Noise != nil {
		random := [features.NoisePlanes]plane.Float(t.Planes[p.Channels():])
		p.Noise.Add([colors]plane.Float(s.finished), random, rows, p.YToX, p.YToB)
	}
}

// draw filters the coded rows above y, and draws patches and splines on them.
func (s *stages) draw(planes []plane.Float, y int) {
	p, rows := s.picture, s.needed
	rows.Min.Y, rows.Max.Y = s.drawn, y
	if rows.Empty() {
		return
	}
	s.drawn = y
	if s.filter != nil {
		s.filter.Advance(y)
	}
	if p.Patches != nil {
		p.Patches.ApplyReduced(planes, rows, p.FeatureShrink)
	}
	if p.Splines != nil {
		p.Splines.DrawReduced([colors]plane.Float(planes), rows, p.FeatureShrink)
	}
}

func (s *stages) upsample(rows image.Rectangle) {
	for c, coded := range s.coded {
		shift := s.upsampling(c)
		if shift == 0 {
			s.finished[c] = coded
			continue
		}
		from := plane.Shrink(rows, plane.Both(shift))
		coded.Mirror(from.Inset(-kernelBorder), s.extent(plane.Both(shift)))
		s.finished[c] = s.upsampled[c].Moved(from.Min.Mul(1 << shift))
		s.upsamplers[shift].Apply(s.finished[c], coded, from)
	}
}
