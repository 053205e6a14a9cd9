package container

import (
	"fmt"
	"strings"
)

// identifySize is the number of bytes that [identify] can use.
const identifySize = 256

// impostors lists what files that are called .jxl turn out to be.
var impostors = [...]struct {
	offset      int
	magic, name string
}{
	{0, "\x89PNG", "a PNG image"},
	{0, "GIF8", "a GIF image"},
	{8, "WEBP", "a WebP image"},
	{4, "ftypavi", "an AVIF image"},
	{4, "ftyphei", "a HEIC image"},
	{4, "ftyp", "a HEIF, AVIF or MP4 file"},
	{4, "jP  ", "a JPEG 2000 image"},
	{0, "II\xbc", "a JPEG XR image"},
	{0, "II*\x00", "a TIFF image"},
	{0, "MM\x00*", "a TIFF image"},
	{0, "BM", "a BMP image"},
	{0, "%PDF", "a PDF document"},
	{0, "PK\x03\x04", "a ZIP archive"},
	{0, "\x1f\x8b", "gzip-compressed"},
	{0, "version https://git-lfs", "a Git LFS pointer"},
}

// identify says what a file is instead of JPEG XL, from its first bytes.
func identify(start string) string {
	if start == "" {
		return "it is empty"
	}
	for _, format := range impostors {
		if strings.HasPrefix(start[min(format.offset, len(start)):], format.magic) {
			return "it is " + format.name
		}
	}
	switch text := strings.ToLower(strings.TrimLeft(start, "\ufeff \t\r\n")); {
	case !strings.HasPrefix(text, "<"):
		return fmt.Sprintf("it starts with % x", start[:min(len(start), 8)])
	case strings.Contains(text, "html") || strings.Contains(text, "<head") || strings.Contains(text, "<body"):
		return "it is an HTML page"
	}
	return "it is an XML or HTML document"
}
