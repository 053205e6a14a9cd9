package gainmap

// Before there was a standard, Adobe and Android described a map in its own XMP, by
// properties of the hdrgm namespace. They name the renditions SDR and HDR, not base
// and alternate.

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/jxl/jxl/internal/fault"
)

const hdrgmNamespace = "http://ns.adobe.com/hdr-gain-map/1.0/"

// properties holds the values of each XMP property of one namespace, by its name.
type properties map[string][]string

// readProperties takes each of the ways in which RDF can write a property: as an
// attribute, as an element with text, and as an element with a list.
func readProperties(xmp []byte, namespace string) (properties, error) {
	found := properties{}
	d := xml.NewDecoder(bytes.NewReader(bytes.TrimRight(xmp, "\x00")))
	inside := "" // the property whose element is open
	for {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return found, nil
		}
		if err != nil {
			return nil, fault.Malformed("XMP that is not well-formed XML")
		}
		switch t := token.(type) {
		case xml.StartElement:
			if t.Name.Space == namespace {
				inside = t.Name.Local
				delete(found, inside)
			}
			for _, attribute := range t.Attr {
				if attribute.Name.Space == namespace {
					found[attribute.Name.Local] = []string{strings.TrimSpace(attribute.Value)}
				}
			}
		case xml.EndElement:
			if t.Name.Space == namespace {
				inside = ""
			}
		case xml.CharData:
			if text := bytes.TrimSpace(t); inside != "" && len(text) > 0 {
				found[inside] = append(found[inside], string(text))
			}
		}
	}
}

// text returns the value of a property that has just one.
func (p properties) text(name string) string { return strings.Join(p[name], " ") }

// number returns a property's value for channel c, or absent if it has none. It is NaN
// unless the property is one number for all channels, or one for each.
func (p properties) number(name string, c int, absent float64) float64 {
	values := p[name]
	if len(values) == 0 {
		return absent
	}
	v, err := strconv.ParseFloat(values[c%len(values)], 64)
	if err != nil || len(values) != 1 && len(values) != 3 {
		return math.NaN()
	}
	return v
}

func parseXMP(xmp []byte) (m Metadata, err error) {
	p, err := readProperties(xmp, hdrgmNamespace)
	if err != nil {
		return m, err
	}
	for _, name := range []string{"Version", "GainMapMax", "HDRCapacityMax"} {
		if p[name] == nil {
			return m, fault.Malformed("XMP without hdrgm:%s", name)
		}
	}
	if p.number("Version", 0, 0) != 1 {
		return m, fault.Unsupported("XMP of version %.20q; only 1.0 is known", p.text("Version"))
	}
	const defaultOffset = 1. / 64
	m.InBaseSpace = true
	m.BaseHeadroom, m.AlternateHeadroom = p.number("HDRCapacityMin", 0, 0), p.number("HDRCapacityMax", 0, 0)
	baseOffset, alternateOffset := "OffsetSDR", "OffsetHDR"
	if m.BaseHeadroom > m.AlternateHeadroom {
		return m, fault.Malformed("an hdrgm:HDRCapacityMin above the maximum")
	}
	if strings.EqualFold(p.text("BaseRenditionIsHDR"), "True") {
		m.BaseHeadroom, m.AlternateHeadroom = m.AlternateHeadroom, m.BaseHeadroom
		baseOffset, alternateOffset = alternateOffset, baseOffset
	}
	for c := range m.Channels {
		m.Channels[c] = Channel{
			Min:             p.number("GainMapMin", c, 0),
			Max:             p.number("GainMapMax", c, 0),
			Gamma:           p.number("Gamma", c, 1),
			BaseOffset:      p.number(baseOffset, c, defaultOffset),
			AlternateOffset: p.number(alternateOffset, c, defaultOffset),
		}
	}
	return m, m.check()
}
