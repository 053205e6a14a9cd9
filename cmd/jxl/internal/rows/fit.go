package rows

import (
	"image"
	"math"

	"golang.org/x/image/draw"

	"github.com/jxl/jxl"
)

// Fit returns the largest size that has the shape of size and lies within limit.
// It never enlarges.
func Fit(size, limit image.Point) image.Point {
	scale := min(1, float64(limit.X)/float64(size.X), float64(limit.Y)/float64(size.Y))
	scaled := func(side int) int { return max(1, int(math.Round(float64(side)*scale))) }
	return image.Pt(scaled(size.X), scaled(size.Y))
}

// ResizeMemory returns about how many bytes [Resize] needs.
func ResizeMemory(from, to image.Point) int64 {
	const betweenPasses, result = 32, 8 // bytes a pixel
	return int64(to.X) * (betweenPasses*int64(from.Y) + result*int64(to.Y))
}

// Resize resamples m, and calls each with one row of the result after another. A
// row has the given number of colours, and then alpha that is not premultiplied.
func Resize(m image.Image, size image.Point, colors int, each func(row image.Image) error) error {
	resized := image.NewRGBA64(image.Rectangle{Max: size})
	draw.CatmullRom.Scale(resized, resized.Rect, m, m.Bounds(), draw.Src, nil)
	row := &jxl.FloatImage{Layout: jxl.Layout{Colors: colors, Extra: []jxl.Channel{{Type: jxl.AlphaChannel}}}}
	for y := range size.Y {
		row.Pix, row.Rect = row.Pix[:0], image.Rect(0, y, size.X, y+1)
		for x := range size.X {
			c := resized.RGBA64At(x, y)
			for _, v := range []uint16{c.R, c.G, c.B}[:colors] {
				row.Pix = append(row.Pix, float32(v)/float32(max(c.A, 1)))
			}
			row.Pix = append(row.Pix, float32(c.A)/math.MaxUint16)
		}
		if err := each(row); err != nil {
			return err
		}
	}
	return nil
}
