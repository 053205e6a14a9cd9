package main

// What the commands do about a file's gain map.

import (
	"fmt"
	"math"

	"github.com/jxl/jxl"
)

// whiteNits is the luminance of SDR white, from which a headroom counts.
const whiteNits = 203

// hasGainMap reports whether a file has a map. A damaged one is for the decoder to report.
func hasGainMap(d *jxl.Decoder) bool {
	g, err := d.GainMap()
	return g != nil || err != nil
}

// holdsGainMap reports whether the input has a jhgm box, sound or not, or a map behind its JPEG.
func (j *job) holdsGainMap() bool {
	if len(j.metadata.GainMap) > 0 {
		return true
	}
	g, _ := j.headers.GainMap() // damage that nobody has asked about is harmless
	return g != nil
}

// chooseRendition sets j.rendition. Without a map to apply it drops --gain_map, so that
// the file comes out as it does without the flag: as its original JPEG, for one.
func (j *job) chooseRendition() error {
	j.rendition = j.info
	o := j.settings.options
	if !o.GainMap {
		return nil
	}
	g, err := j.headers.GainMap()
	if g == nil {
		j.settings.options.GainMap = err != nil // then --allow_partial_files has let a cut map pass
		return nil
	}
	o.ColorSpace = jxl.Original
	d, err := j.in.open(o)
	if err != nil {
		return err
	}
	r := &j.rendition
	r.ColorSpace, r.Gray, r.CMYK = d.ColorSpace(), isGrey(d.ColorSpace()), false
	if spaceOf(r.ColorSpace).IsHDR() {
		r.XYB, r.IntensityTarget = false, whiteNits*math.Exp2(g.AlternateHeadroom)
		r.Depth.Bits = max(r.Depth.Bits, 16)
	}
	return nil
}

// A gainMap is what "jxl info" says of one.
type gainMap struct {
	Width             int     `json:"width"`
	Height            int     `json:"height"`
	Channels          int     `json:"channels"`
	BaseHeadroom      float64 `json:"base_headroom"` // in stops
	AlternateHeadroom float64 `json:"alternate_headroom"`
}

func (g *gainMap) String() string {
	return fmt.Sprintf("%v, %s, headroom %.3g to %.3g stops (%.0f to %.0f nits)",
		size{g.Width, g.Height}, either(g.Channels == 1, "1 channel", "3 channels"),
		g.BaseHeadroom, g.AlternateHeadroom,
		whiteNits*math.Exp2(g.BaseHeadroom), whiteNits*math.Exp2(g.AlternateHeadroom))
}

// addGainMap describes the map, if there is one. One that cannot be read is no reason for
// "jxl info" to fail, since nobody has asked to apply it.
func (d *description) addGainMap(decoder *jxl.Decoder) {
	g, err := decoder.GainMap()
	d.GainMap = (*gainMap)(g)
	if err != nil {
		d.GainMapError = bare(err).Error()
	}
}

// checkGainMap decodes all of a file's map, if it has one.
func checkGainMap(in *input, d *jxl.Decoder, options jxl.Options) error {
	if g, err := d.GainMap(); g == nil {
		return err
	}
	options.GainMap = true
	d, err := in.open(options)
	if err == nil {
		_, err = d.NextRows(dropRows)
	}
	return err
}
