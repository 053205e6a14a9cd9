package main

import (
	"slices"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/cmd/jxl/internal/formats"
	"github.com/jxl/jxl/cmd/jxl/internal/metadata"
)

// readMetadata returns the intact parts of a file's metadata. It tells damage to the rest, which
// must not cost the picture, from a failure to read.
func readMetadata(d *jxl.Decoder) (m *jxl.Metadata, damage, err error) {
	m, err = d.Metadata()
	if m == nil || needsMemory(err) {
		return nil, nil, err
	}
	return m, err, nil
}

// loadMetadata sets j.metadata, and names any damage.
func (j *job) loadMetadata() (damage, err error) {
	j.metadata, damage, err = readMetadata(j.headers)
	if damage != nil {
		j.note("some of its metadata is left out: " + cause(damage, 0))
	}
	return damage, err
}

// isJPEG reports whether the file is a JPEG, plain or under Brunsli. Its orientation is then only in its
// Exif, and the decoder does not apply it.
func (j *job) isJPEG() bool { return j.info.Format == "jpeg" || j.info.Format == "brunsli" }

// pendingOrientation returns the orientation that the decoded pixels still have.
func (j *job) pendingOrientation() int {
	if j.isJPEG() {
		return metadata.Orientation(j.metadata.Exif)
	}
	return 1
}

// addMetadata gives a header the file's Exif and XMP, made true of the pixels that it describes. They
// are in the given space.
func (j *job) addMetadata(h *formats.Header, f *formats.Format, cropped bool, space jxl.ColorSpace) error {
	if !j.isJPEG() && !f.Metadata {
		return nil
	}
	if j.metadata == nil {
		if _, err := j.loadMetadata(); err != nil {
			return err
		}
	}
	p := metadata.Picture{
		Size: h.Size, Orientation: j.pendingOrientation(), Turned: j.info.Orientation != 1, Cropped: cropped,
	}
	switch {
	case space.String() == j.info.ColorSpace.String():
	case h.Color.SRGB:
		p.Space = metadata.ToSRGB
	default:
		p.Space = metadata.ToOther
	}
	switch {
	case !f.Metadata && p.Orientation != 1:
		j.note("its Exif says to turn the picture, which " + f.String() + " cannot say")
	case !f.Metadata:
	case j.settings.strip:
		h.Exif = metadata.EssentialExif(p.Exif(j.metadata.Exif), p.Orientation)
	default:
		h.Exif, h.XMP = p.Exif(j.metadata.Exif), p.XMP(j.metadata.XMP)
	}
	return nil
}

// writeBox writes metadata in place of pixels.
func (j *job) writeBox() error {
	damage, err := j.loadMetadata()
	if err != nil {
		return err
	}
	var data []byte
	switch j.formatName {
	case "exif":
		data = metadata.WithOrientation(j.metadata.Exif, j.pendingOrientation())
	case "xmp", "xml":
		data = j.metadata.XMP
	default:
		data = slices.Concat(j.metadata.JUMBF...)
	}
	switch {
	case len(data) == 0 && damage != nil:
		return damage
	case len(data) == 0:
		j.note("it holds no " + j.formatName + ", so the output is empty")
	}
	if j.settings.disableOutput {
		return nil
	}
	return j.stage.WriteBytes(j.output, data)
}
