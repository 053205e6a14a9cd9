package jxl

// A gain map's image is a file of its own, and a second Decoder reads it, under the
// first one's limits and context. That one decodes only what the view needs, and is
// not asked to look for a map in turn.

import (
	"bytes"
	"errors"
	"image"
	"math"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/pipeline/gainmap"
	"github.com/jxl/jxl/internal/pipeline/render"
	"github.com/jxl/jxl/internal/pipeline/resample"
	"github.com/jxl/jxl/internal/plane"
)

// open returns a Decoder of the map's samples as they are coded: they are no colours,
// whatever space they claim. The caller releases it.
func (g *gainMap) open(a *budget.Arena, base *Decoder, p purpose) (*Decoder, error) {
	options := Options{
		Samples: Uint16Samples, ColorSpace: Original, IgnoreSpotColors: true,
		Threads: base.options.Threads, MaxPixels: base.options.MaxPixels, MaxMemory: base.options.MaxMemory,
	}
	m, err := openIn(a.Child(), bytes.NewReader(g.coded.Image), options, p)
	return m, asDamage(err)
}

// asDamage rewords the errors of a map's image that would mislead about the file.
func asDamage(err error) error {
	switch {
	case errors.Is(err, fault.ErrFormat):
		return fault.Malformed("an image that is not JPEG XL")
	case errors.Is(err, fault.ErrTruncated):
		return fault.Malformed("an image that ends too soon")
	}
	return err
}

func (g *gainMap) readHeaders(a *budget.Arena, base *Decoder) error {
	m, err := g.open(a, base, forConfig)
	if err != nil {
		return err
	}
	defer m.release()
	if m.cmyk {
		return fault.Malformed("a CMYK image")
	}
	// A JPEG's map is stored like its base. Programs that turn a photo edit only the base's Exif.
	if !m.file.Kind.IsJPEG() {
		g.turn = turnOnto(base.header, m.header)
	}
	g.size, g.channels = g.turn.Size(m.header.Size), 3
	if m.header.IsGrey() {
		g.channels = 1
	}
	return nil
}

// turnOnto returns the orientation that lays a map's stored samples over the base's.
//
// A map with an orientation fits the base when both are upright. One without may be
// stored like the base or be upright already, which only its shape can tell.
func turnOnto(base, m *headers.Image) render.Orientation {
	theirs, own := render.OrientationOf(base.Orientation), render.OrientationOf(m.Orientation)
	tall := func(size image.Point) int { return min(max(size.Y-size.X, -1), 1) }
	crosswise := tall(base.Size)*tall(m.Size) < 0
	if own == (render.Orientation{}) && (!theirs.Transpose || !crosswise) {
		return own
	}
	// This is own, and then theirs undone. Flips come before the transposition.
	transpose := own.Transpose != theirs.Transpose
	if transpose {
		theirs.FlipX, theirs.FlipY = theirs.FlipY, theirs.FlipX
	}
	return render.Orientation{FlipX: own.FlipX != theirs.FlipX, FlipY: own.FlipY != theirs.FlipY, Transpose: transpose}
}

// A gainPart is some of a map's samples.
type gainPart struct {
	shrink int             // log2 of the downscale
	area   image.Rectangle // after it
}

// partFor returns what a view of an image needs of the map, and how that lies over the
// image. A downscale gets at least two samples to a pixel if the map has them: fewer
// would carry a gain across an edge.
func (g *gainMap) partFor(view render.View, imageSize image.Point) (part gainPart, placement gainmap.Placement) {
	placement = g.coded.Place(g.size, imageSize)
	for math.Ldexp(placement.Density(), view.Shrink) >= 4 && part.shrink < render.MaxShrink {
		part.shrink++
		placement = placement.Halved()
	}
	// A downscale may move its boxes onto the image's grid, and then needs those round the view.
	const margin = resample.Radius + 3
	part.area = placement.Needs(view.Area.Inset(-margin<<view.Shrink), g.whole(part.shrink).area)
	return part, placement
}

func (g *gainMap) whole(shrink int) gainPart {
	return gainPart{shrink, plane.Shrink(image.Rectangle{Max: g.size}, plane.Both(shrink))}
}

// loadGainMap gives the stage what it needs for a view of the image.
func (d *Decoder) loadGainMap(view render.View) (err error) {
	s, stage := &d.gain, d.output.color.Gain
	if stage == nil || d.options.Samples == NoSamples {
		return nil
	}
	var part gainPart
	part, stage.Placement = s.source.partFor(view, d.header.Size)
	if part == s.loaded {
		return nil
	}
	s.release()
	s.memory = d.arena.Child()
	if stage.Samples, err = s.source.fetch(s.memory, d, part); err != nil {
		return inGainMap(asDamage(err))
	}
	s.loaded = part
	return nil
}

// loadPreviewGainMap is loadGainMap for the preview, which shows the whole image.
func (d *Decoder) loadPreviewGainMap() error {
	return d.loadGainMap(render.NewView(d.header.Size, render.Orientation{}).AtLeast(d.header.PreviewSize))
}

// release gives back the memory of the samples. They are decoded again if need be.
func (s *gainState) release() {
	if s.memory != nil {
		s.memory.Release()
		s.memory, s.loaded = nil, gainPart{}
	}
}

// fetch returns samples that cover a part of the map, and are valid while a lives.
func (g *gainMap) fetch(a *budget.Arena, base *Decoder, part gainPart) (gainmap.Samples, error) {
	const sampleSize = 2
	if err := fault.CheckPixels("image", g.size.X, g.size.Y, base.options.MaxPixels); err != nil {
		return nil, err
	}
	kept, whole := &base.shared.gain, g.whole(part.shrink)
	if int64(whole.area.Dx())*int64(whole.area.Dy()) > min(kept.room, a.Remaining()/8)/int64(sampleSize*g.channels) {
		return g.decode(a, base, part, kept.image)
	}
	return kept.samples.Get(a, whole, func(a *budget.Arena) (gainmap.Samples, error) {
		return g.decode(a, base, whole, nil)
	})
}

// decode returns a part of the map's first frame, in a's memory. Tables may be nil.
func (g *gainMap) decode(a *budget.Arena, base *Decoder, part gainPart, tables *shared) (gainmap.Samples, error) {
	m, err := g.open(a, base, forPixels)
	if err != nil {
		return nil, err
	}
	defer m.release()
	if tables != nil {
		m.shared = *tables
	}
	view := render.NewView(m.header.Size, g.turn)
	view = view.Cropped(plane.Enlarge(part.area, plane.Both(part.shrink)).Intersect(view.Bounds()))
	view.Shrink, view.Origin = part.shrink, part.area.Min
	m.output.view = view

	samples, err := gainmap.NewSamples(a, g.channels, part.area)
	if err != nil {
		return nil, err
	}
	_, err = m.next(render.Destination{Band: func(band render.Raster) error {
		for y := band.Rect.Min.Y; y < band.Rect.Max.Y; y++ {
			samples.SetRow(y, band.Pix[(y-band.Rect.Min.Y)*band.Stride:], band.Stride/band.Rect.Dx())
		}
		return nil
	}})
	if err != nil {
		return nil, err
	}
	g.coded.Metadata.Standardize(samples)
	return samples, nil
}
