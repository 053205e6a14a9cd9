package formats

import "fmt"

// The longest sides that the formats' usual readers take.
const (
	maxJPEGSide = 65500     // libjpeg's JPEG_MAX_DIMENSION, though the field holds 65,535
	maxPNGSide  = 1_000_000 // libpng's default limit, though the field holds 2^31-1
	maxGIFSide  = 65535
)

// Check refuses a file that the format, or the programs that usually read it, cannot hold.
func (f *Format) Check(h *Header) error {
	const maxOffset = 1<<32 - 1
	switch {
	case f.maxSide != 0 && max(h.Size.X, h.Size.Y) > f.maxSide:
		return fmt.Errorf("%dx%d pixels are too many for %v, whose sides may be at most %d; use --fit, or TIFF",
			h.Size.X, h.Size.Y, f, f.maxSide)
	case f.fileSize != nil && f.fileSize(h) > maxOffset:
		return fmt.Errorf("%dx%d pixels are too many for %v, whose files may have at most 4 GiB; use --fit, or PAM",
			h.Size.X, h.Size.Y, f)
	}
	return nil
}

// Losses says in sentences what the format has to leave out of this file, though it holds the like.
func (f *Format) Losses(h *Header) []string {
	if f.losses == nil {
		return nil
	}
	return f.losses(h)
}
