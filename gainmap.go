package jxl

// A gain map is found when the file is opened (this file), since it decides the
// colours that come out (gainmap_output.go). Its own image is decoded before the
// first picture that needs it (gainmap_image.go).

import (
	"errors"
	"fmt"
	"image"
	"slices"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/pipeline/cache"
	"github.com/jxl/jxl/internal/pipeline/container"
	"github.com/jxl/jxl/internal/pipeline/gainmap"
	"github.com/jxl/jxl/internal/pipeline/render"
)

// GainMapInfo describes a gain map: a second image that turns the file's own, the
// base, into an alternate rendition for a brighter or a dimmer display.
type GainMapInfo struct {
	Width, Height int // after orientation, like those of [Info]
	Channels      int // 1 or 3

	// A rendition's headroom is the number of stops from SDR white, at 203 nits, up
	// to the peak of the display that it is meant for. It is 0 for SDR.
	BaseHeadroom, AlternateHeadroom float64
}

// GainMap describes the gain map that [Options.GainMap] applies, whether or not that
// is set. It returns nil if the file has none. It reads as [Decoder.Metadata] does,
// and decodes no pixels.
func (d *Decoder) GainMap() (_ *GainMapInfo, err error) {
	defer fault.Recover(&err)
	scratch := d.arena.Child()
	defer scratch.Release()
	g, err := d.shared.gain.source.Get(scratch, struct{}{}, d.findGainMap)
	if g == nil {
		return nil, err
	}
	size, m := render.OrientationOf(d.header.Orientation).Size(g.size), &g.coded.Metadata
	return &GainMapInfo{size.X, size.Y, g.channels, m.BaseHeadroom, m.AlternateHeadroom}, nil
}

// A gainMap is a file's gain map, with what its image's headers say.
type gainMap struct {
	coded    *gainmap.Map
	turn     render.Orientation // lays its stored samples over the stored base
	size     image.Point        // after that turn
	channels int
}

// gainState is what a Decoder keeps for [Options.GainMap].
type gainState struct {
	source *gainMap // nil if there is no map to apply
	cutOff bool     // there is none because a partial file ends inside it

	loaded gainPart      // the samples that the stage has
	memory *budget.Arena // theirs
}

// sharedGain is what a File's Decoders share of its map. The zero value keeps nothing.
type sharedGain struct {
	source *cache.Table[struct{}, *gainMap]

	// A map whose samples take at most room bytes is decoded whole, and kept. Of a larger one
	// each Decoder decodes its own part, and they share what those of any image would.
	room    int64
	samples *cache.Table[gainPart, gainmap.Samples]
	image   *shared
}

func newSharedGain(c *cache.Cache, limit int64) sharedGain {
	image := newShared(c)
	return sharedGain{
		source: cache.NewTable[struct{}, *gainMap](c),
		room:   limit / 4, samples: cache.NewTable[gainPart, gainmap.Samples](c), image: &image,
	}
}

// openGainMap finds the map, if the options ask for it.
func (d *Decoder) openGainMap() (err error) {
	if !d.options.GainMap {
		return nil
	}
	d.gain.source, err = d.shared.gain.source.Get(d.arena, struct{}{}, d.findGainMap)
	switch {
	case d.options.AllowPartial && errors.Is(err, fault.ErrTruncated):
		d.gain.cutOff = true
		return nil
	case d.gain.source != nil && d.options.Layers:
		return fault.Option("both GainMap and Layers are set; a gain map applies only to merged frames")
	}
	return err
}

// findGainMap returns the file's map, in a's memory, or nil.
func (d *Decoder) findGainMap(a *budget.Arena) (*gainMap, error) {
	// A box in front of the pixels leaves them free to be shown as they arrive.
	boxes := d.file.BoxesSoFar()
	if !slices.ContainsFunc(boxes, func(b container.Box) bool { return b.Type == container.GainMap }) {
		var err error
		if boxes, err = d.file.Boxes(); err != nil {
			return nil, err
		}
	}
	coded, err := d.readGainMap(a, boxes)
	if coded == nil || err != nil {
		return nil, err
	}
	g := &gainMap{coded: coded}
	if err := g.readHeaders(a, d); err != nil {
		return nil, inGainMap(err)
	}
	return g, nil
}

// readGainMap looks for a jhgm box, and else behind the JPEG that the file is or was.
func (d *Decoder) readGainMap(a *budget.Arena, boxes []container.Box) (*gainmap.Map, error) {
	switch box, err := firstBox(a, boxes, container.GainMap); {
	case err != nil:
		return nil, inGainMap(err)
	case box != nil:
		m, err := gainmap.FromBox(a, box)
		return m, inGainMap(err)
	case d.file.LacksParts():
		return nil, nil // it is for the frames to say that the file is cut short
	}
	switch j, err := d.jpegSegments(a); {
	case err != nil:
		return nil, fmt.Errorf("%w (where a gain map might be)", err)
	case j != nil:
		m, err := gainmap.FromJPEG(a, j)
		return m, inGainMap(err)
	}
	return nil, nil
}

// inGainMap adds to an error that it is the map's, so that the caller knows that the
// base may be sound.
func inGainMap(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%w (in the gain map)", err)
}
