package jxl_test

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"log"
	"os"

	"github.com/jxl/jxl"
)

// A program sets its limits and colours once, for all the code in it that calls image.Decode.
func ExampleSetDefaults() {
	err := jxl.SetDefaults(jxl.Options{
		MaxPixels:  50_000_000,
		ColorSpace: jxl.SRGB,
		Samples:    jxl.Uint8Samples,
		Background: color.White,
	})
	if err != nil {
		log.Fatal(err)
	}
	defer jxl.SetDefaults(jxl.Options{}) //nolint:errcheck // the zero value is never refused

	data, err := os.ReadFile("testdata/photo_alpha.jxl")
	if err != nil {
		log.Print(err)
		return
	}
	m, _, err := image.Decode(bytes.NewReader(data))
	if err != nil {
		log.Print(err)
		return
	}
	fmt.Printf("%T, opaque: %v\n", m, m.(*image.RGBA).Opaque())
	// Output: *image.RGBA, opaque: true
}
