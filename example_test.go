package jxl_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"slices"
	"strings"

	"github.com/jxl/jxl"
)

func Example() {
	data, err := os.ReadFile("testdata/photo.jxl")
	if err != nil {
		log.Fatal(err)
	}
	m, format, err := image.Decode(bytes.NewReader(data))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %T %v\n", format, m, m.Bounds())
	// Output: jxl *image.RGBA (0,0)-(600,400)
}

// A thumbnail costs a fraction of a whole decode.
func ExampleDecoder_thumbnail() {
	data, err := os.ReadFile("testdata/photo.jxl")
	if err != nil {
		log.Fatal(err)
	}
	d, err := jxl.NewDecoder(context.Background(), bytes.NewReader(data), &jxl.Options{
		Fit:        image.Pt(128, 128),
		ColorSpace: jxl.SRGB,
		Samples:    jxl.Uint8Samples,
	})
	if err != nil {
		log.Fatal(err)
	}
	frame, err := d.Next()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(frame.Image.Bounds().Size())
	// Output: (128,85)
}

// A crop reads and decodes only the groups that it touches.
func ExampleDecoder_crop() {
	data, err := os.ReadFile("testdata/photo.jxl")
	if err != nil {
		log.Fatal(err)
	}
	options := &jxl.Options{Crop: image.Rect(300, 280, 400, 380)}
	d, err := jxl.NewDecoder(context.Background(), bytes.NewReader(data), options)
	if err != nil {
		log.Fatal(err)
	}
	frame, err := d.Next()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(frame.Image.Bounds())
	// Output: (0,0)-(100,100)
}

func ExampleDecoder_Frames() {
	data, err := os.ReadFile("testdata/animation.jxl")
	if err != nil {
		log.Fatal(err)
	}
	d, err := jxl.NewDecoder(context.Background(), bytes.NewReader(data), nil)
	if err != nil {
		log.Fatal(err)
	}
	for frame, err := range d.Frames() {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(frame.Image.Bounds(), frame.Duration)
	}
	// Output:
	// (0,0)-(48,32) 100ms
	// (0,0)-(48,32) 200ms
	// (0,0)-(48,32) 300ms
}

func ExampleDecoder_SeekFrame() {
	data, err := os.ReadFile("testdata/animation.jxl")
	if err != nil {
		log.Fatal(err)
	}
	d, err := jxl.NewDecoder(context.Background(), bytes.NewReader(data), nil)
	if err != nil {
		log.Fatal(err)
	}
	if err := d.SeekFrame(2); err != nil {
		log.Fatal(err)
	}
	frame, err := d.Next()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(frame.Duration, d.SeekFrame(3))
	// Output: 300ms EOF
}

// A picture is shown while it is downloaded. Here the bytes come in four parts.
func ExampleDecoder_NextProgressive() {
	data, err := os.ReadFile("testdata/photo_progressive.jxl")
	if err != nil {
		log.Fatal(err)
	}
	var parts []io.Reader
	for part := range slices.Chunk(data, len(data)/4+1) {
		parts = append(parts, bytes.NewReader(part))
	}
	d, err := jxl.NewDecoder(context.Background(), io.MultiReader(parts...), nil)
	if err != nil {
		log.Fatal(err)
	}
	show := func(frame *jxl.Frame) error {
		fmt.Println("partial:", frame.Partial) // or draw frame.Image
		return nil
	}
	frame, err := d.NextProgressive(show)
	if err != nil {
		log.Fatal(err)
	}
	_ = show(frame)
	// Output:
	// partial: true
	// partial: true
	// partial: true
	// partial: false
}

func ExampleDecoder_NextRows() {
	data, err := os.ReadFile("testdata/photo.jxl")
	if err != nil {
		log.Fatal(err)
	}
	d, err := jxl.NewDecoder(context.Background(), bytes.NewReader(data), nil)
	if err != nil {
		log.Fatal(err)
	}
	rows := 0
	_, err = d.NextRows(func(band image.Image) error {
		rows += band.Bounds().Dy() // or write the band out
		return nil
	})
	fmt.Println(rows, err)
	// Output: 400 <nil>
}

func ExampleFloatImage() {
	data, err := os.ReadFile("testdata/photo_alpha.jxl")
	if err != nil {
		log.Fatal(err)
	}
	linear, err := jxl.ParseColorSpace("RGB_D65_SRG_Rel_Lin")
	if err != nil {
		log.Fatal(err)
	}
	options := &jxl.Options{Samples: jxl.FloatSamples, ColorSpace: linear}
	d, err := jxl.NewDecoder(context.Background(), bytes.NewReader(data), options)
	if err != nil {
		log.Fatal(err)
	}
	frame, err := d.Next()
	if err != nil {
		log.Fatal(err)
	}
	m := frame.Image.(*jxl.FloatImage)
	pixel := m.Pix[m.PixOffset(0, 0):][:m.Channels()]
	fmt.Println(m.Colors, "colours, then", m.Extra[0].Type, pixel[m.Colors])
	// Output: 3 colours, then Alpha 1
}

func ExampleLimitError() {
	data, err := os.ReadFile("testdata/photo.jxl")
	if err != nil {
		log.Fatal(err)
	}
	d, err := jxl.NewDecoder(context.Background(), bytes.NewReader(data), &jxl.Options{MaxPixels: 100_000})
	if err == nil {
		_, err = d.Next()
	}
	if limit := new(jxl.LimitError); errors.As(err, &limit) {
		fmt.Println(limit.Option, "-", limit.Need)
	}
	// Output: MaxPixels - the image has 600x400 pixels
}

// A server stores only the JPEG XL file, and rebuilds the original JPEG for clients
// that do not accept it.
func ExampleReconstructJPEG() {
	stored, err := os.ReadFile("testdata/jpeg_420.jxl")
	if err != nil {
		log.Fatal(err)
	}
	handler := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Vary", "Accept")
		if strings.Contains(r.Header.Get("Accept"), "image/jxl") {
			w.Header().Set("Content-Type", "image/jxl")
			_, _ = w.Write(stored)
			return
		}
		w.Header().Set("Content-Type", "image/jpeg")
		if err := jxl.ReconstructJPEG(w, bytes.NewReader(stored)); err != nil {
			http.Error(w, "no JPEG can be made of this picture", http.StatusNotAcceptable)
		}
	})

	for _, accept := range []string{"image/jxl,*/*", "*/*"} {
		request, response := httptest.NewRequest(http.MethodGet, "/photo", nil), httptest.NewRecorder()
		request.Header.Set("Accept", accept)
		handler.ServeHTTP(response, request)
		fmt.Println(response.Code, response.Header().Get("Content-Type"))
	}
	// Output:
	// 200 image/jxl
	// 200 image/jpeg
}
