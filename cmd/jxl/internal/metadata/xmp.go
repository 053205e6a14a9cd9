package metadata

import (
	"bytes"
	"encoding/binary"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode/utf16"
)

// XMP is XML, in which a property is either an attribute or an element, and its prefix is
// whatever the packet binds to its namespace. It is edited as text: package encoding/xml would
// not write back what it read.

const (
	tiffNamespace      = "http://ns.adobe.com/tiff/1.0/"
	exifNamespace      = "http://ns.adobe.com/exif/1.0/"
	basicNamespace     = "http://ns.adobe.com/xap/1.0/"
	noteNamespace      = "http://ns.adobe.com/xmp/note/"
	photoshopNamespace = "http://ns.adobe.com/photoshop/1.0/"
	gainMapNamespace   = "http://ns.adobe.com/hdr-gain-map/1.0/"
	containerNamespace = "http://ns.google.com/photos/1.0/container/"
	cameraNamespace    = "http://ns.google.com/photos/1.0/camera/"
	imageNamespace     = "http://ns.google.com/photos/1.0/image/"
	depthNamespace     = "http://ns.google.com/photos/1.0/depthmap/"
)

// XMP returns a copy of xmp that is in UTF-8, and true of p.
func (p Picture) XMP(xmp []byte) []byte {
	x := newPacket(xmp)
	x.set(tiffNamespace, "Orientation", p.Orientation)
	x.set(tiffNamespace, "ImageWidth", p.Size.X)
	x.set(tiffNamespace, "ImageLength", p.Size.Y)
	x.set(exifNamespace, "PixelXDimension", p.Size.X)
	x.set(exifNamespace, "PixelYDimension", p.Size.Y)
	if p.Space != SameSpace {
		x.set(exifNamespace, "ColorSpace", p.Space.exifColorSpace())
		x.remove(photoshopNamespace, "ICCProfile", "ColorMode")
	}
	if p.Cropped || p.Turned {
		x.remove(basicNamespace, "Thumbnails")
		x.remove(imageNamespace, "Data")
		x.remove(depthNamespace, "Data", "Confidence")
	}
	// These promise further parts of a JPEG file: a gain map, a video, more XMP.
	x.remove(gainMapNamespace, "Version")
	x.remove(containerNamespace, "Directory")
	x.remove(cameraNamespace, "MotionPhoto", "MicroVideo", "MicroVideoOffset")
	x.remove(noteNamespace, "HasExtendedXMP")
	return []byte(x.text)
}

// A packet is the text of XMP.
type packet struct {
	text     string
	prefixes map[string][]string // by namespace
}

var (
	binding     = pattern(`xmlns:([^\s=]+)\s*=\s*["']([^"']*)["']`)
	declaration = pattern(`(?i)(<\?(?:xml|xpacket)\s[^>]*encoding\s*=\s*["'])UTF-?(?:16|32)\w*`)
)

func pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

func newPacket(xmp []byte) *packet {
	x := &packet{text: toUTF8(xmp), prefixes: map[string][]string{}}
	if x.text == "" {
		return x
	}
	const mostPrefixes = 4 // real packets have one; each costs a pass over the text
	for _, match := range binding().FindAllStringSubmatch(x.text, -1) {
		prefix, namespace := match[1], match[2]
		if known := x.prefixes[namespace]; len(known) < mostPrefixes && !slices.Contains(known, prefix) {
			x.prefixes[namespace] = append(known, prefix)
		}
	}
	return x
}

// toUTF8 takes any of XMP's encodings. The first character is a byte order mark or ASCII, so the
// first bytes tell them apart.
func toUTF8(xmp []byte) string {
	if len(xmp) < 4 { // too short for any element
		return ""
	}
	var order binary.ByteOrder = binary.LittleEndian
	if xmp[0] == 0 || xmp[0] == 0xfe {
		order = binary.BigEndian
	}
	isStart := func(r uint32) bool { return r == '\ufeff' || r < 0x80 }
	var runes []rune
	switch {
	case isStart(order.Uint32(xmp)):
		for ; len(xmp) >= 4; xmp = xmp[4:] {
			runes = append(runes, rune(order.Uint32(xmp)))
		}
	case isStart(uint32(order.Uint16(xmp))):
		var units []uint16
		for ; len(xmp) >= 2; xmp = xmp[2:] {
			units = append(units, order.Uint16(xmp))
		}
		runes = utf16.Decode(units)
	default:
		return strings.ToValidUTF8(string(bytes.TrimRight(xmp, "\x00")), "\ufffd")
	}
	text := strings.TrimRight(strings.TrimPrefix(string(runes), "\ufeff"), "\x00")
	return declaration().ReplaceAllString(text, "${1}UTF-8")
}

func (x *packet) set(namespace, name string, v int) {
	x.edit(namespace, name, func(before, after string) string { return before + strconv.Itoa(v) + after })
}

func (x *packet) remove(namespace string, names ...string) {
	for _, name := range names {
		x.edit(namespace, name, func(_, _ string) string { return "" })
	}
}

// edit replaces a property by what change makes of the markup round its value.
func (x *packet) edit(namespace, name string, change func(before, after string) string) {
	for _, prefix := range x.prefixes[namespace] {
		var edited strings.Builder
		rest, qualified := x.text, prefix+":"+name
		for {
			i := strings.Index(rest, qualified)
			if i < 1 {
				break
			}
			edited.WriteString(rest[:i-1])
			rest = rest[i-1:]
			opening, closing := markup(rest, qualified)
			_, following, closed := strings.Cut(rest[len(opening):], closing)
			switch {
			case opening == "": // the name is part of something else
				edited.WriteString(rest[:len(qualified)])
				rest = rest[len(qualified):]
			case closed:
				edited.WriteString(change(opening, closing))
				rest = following
			default: // the packet is cut
				edited.WriteString(rest)
				rest = ""
			}
		}
		x.text = edited.String() + rest
	}
}

// markup takes text that starts one byte before a name. If that is the name of a property with a
// value, it returns the start of text up to the value, and the markup that ends the value.
func markup(text, name string) (opening, closing string) {
	const spaces = " \t\r\n"
	afterName := text[1+len(name):]
	rest := strings.TrimLeft(afterName, spaces)
	if text[0] == '<' {
		if len(rest) == len(afterName) && !strings.HasPrefix(rest, ">") {
			return "", ""
		}
		end := strings.IndexAny(rest, "<>")
		if end < 0 || rest[end] == '<' || strings.HasSuffix(rest[:end], "/") {
			return "", ""
		}
		return text[:len(text)-len(rest)+end+1], "</" + name + ">"
	}
	rest, hasValue := strings.CutPrefix(rest, "=")
	rest = strings.TrimLeft(rest, spaces)
	if !hasValue || strings.IndexByte(spaces, text[0]) < 0 || rest == "" || rest[0] != '"' && rest[0] != '\'' {
		return "", ""
	}
	return text[:len(text)-len(rest)+1], rest[:1]
}
