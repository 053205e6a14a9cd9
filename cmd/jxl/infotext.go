package main

import (
	"fmt"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/cmd/jxl/internal/cli"
)

// A listing is the text of "jxl info": a title, then one labelled fact on each line.
type listing []byte

// add appends a fact if it is worth showing.
func (l *listing) add(show bool, label, fact string) {
	if show {
		*l = fmt.Appendf(*l, "  %-14s %s\n", label, cli.Safe(fact))
	}
}

var formatTitles = map[string]string{
	"codestream": "JPEG XL codestream",
	"container":  "JPEG XL container",
	"brunsli":    "JPEG recompressed by Brunsli",
	"jpeg":       "JPEG",
}

func (d *description) text(verbose bool) []byte {
	const usualNits = 255
	l := listing(fmt.Sprintf("%s: %s, %v, %v %s, %d bytes\n",
		cli.Safe(displayName(d.File)), formatTitles[d.Format], size{d.Width, d.Height},
		depthText(d.Bits, d.ExponentBits), d.ColorModel, d.Bytes))
	l.add(true, "coding", d.coding())
	l.add(!d.ICC, "colour space", d.ColorSpace)
	l.add(d.ICC, "colour space", "ICC profile"+quoted(d.ColorSpace))
	l.add(verbose || d.IntensityTarget != usualNits, "luminance",
		fmt.Sprintf("%.6g to %.6g nits", d.MinNits, d.IntensityTarget))
	l.add(verbose || d.LinearBelow != 0, "linear below",
		fmt.Sprintf("%.6g %s", d.LinearBelow, either(d.RelativeToMaxDisplay, "of the display's peak", "nits")))
	l.add(verbose || d.Orientation != 1, "orientation", fmt.Sprint(d.Orientation))
	l.add(d.IntrinsicSize != nil, "intrinsic size", fmt.Sprint(d.IntrinsicSize))
	l.add(d.Preview != nil, "preview", fmt.Sprint(d.Preview))
	for i, c := range d.ExtraChannels {
		l.add(true, fmt.Sprint("channel ", i), c.String())
	}
	l.add(d.ExifBytes > 0, "Exif", fmt.Sprint(d.ExifBytes, " bytes"))
	l.add(d.XMPBytes > 0, "XMP", fmt.Sprint(d.XMPBytes, " bytes"))
	l.add(d.JUMBFBytes > 0, "JUMBF", fmt.Sprint(d.JUMBFBytes, " bytes"))
	l.add(d.GainMap != nil, "gain map", fmt.Sprint(d.GainMap))
	l.add(d.GainMapError != "", "gain map", d.GainMapError)
	l.add(d.GainMapBytes > 0, "gain map box", fmt.Sprint(d.GainMapBytes, " bytes"))
	d.listFrames(&l)
	return l
}

func (d *description) coding() string {
	if d.HasJPEG {
		return "made from a JPEG, which can be rebuilt"
	}
	return either(d.XYB, "lossy (XYB)", "stored samples, possibly lossless")
}

func (d *description) listFrames(l *listing) {
	if a := d.Animation; a != nil {
		var seconds float64
		for _, f := range d.Frames {
			seconds += f.Seconds
		}
		loops := either(a.Loops == 0, "for ever", fmt.Sprint(a.Loops))
		l.add(true, "animation", fmt.Sprintf("frames: %d, seconds: %.6g, loops: %s", len(d.Frames), seconds, loops))
	}
	l.add(d.Pages > 0, "pages", fmt.Sprint(d.Pages))
	for i, f := range d.Frames {
		layered := len(f.Layers) > 1
		fact := either(layered, fmt.Sprint(len(f.Layers), " layers"), f.Layers[0].String())
		if d.Animation != nil {
			fact += either(f.EndsPage, ", ends a page", fmt.Sprintf(", %.6g s", f.Seconds))
			if d.Animation.HasTimecodes {
				t := f.Timecode
				fact += fmt.Sprintf(", timecode %02d:%02d:%02d:%02d", t>>24, t>>16&0xff, t>>8&0xff, t&0xff)
			}
		}
		l.add(true, fmt.Sprint("frame ", i), fact)
		for k, layer := range f.Layers {
			l.add(layered, fmt.Sprint("  layer ", k), layer.String())
		}
	}
}

func (s size) String() string { return fmt.Sprintf("%dx%d", s.Width, s.Height) }

func depthText(bits, exponentBits int) string {
	return fmt.Sprintf("%d-bit%s", bits, either(exponentBits != 0, " float", ""))
}

func (c channel) String() string {
	return fmt.Sprintf("%s%s, %v%s%s", c.Type, quoted(c.Name), depthText(c.Bits, c.ExponentBits),
		either(c.Premultiplied, ", premultiplied", ""), either(c.Ink != nil, fmt.Sprintf(", ink %.3g", c.Ink), ""))
}

func (l layer) String() string {
	place := either(l.X != 0 || l.Y != 0, fmt.Sprintf(" at %d,%d", l.X, l.Y), "")
	return size{l.Width, l.Height}.String() + place + quoted(l.Name) +
		either(l.Blend != jxl.BlendReplace.String(), ", blend "+l.Blend, "")
}

// quoted returns a name with a space before it, or nothing for no name.
func quoted(name string) string { return either(name == "", "", fmt.Sprintf(" %q", name)) }
