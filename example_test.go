package jxl_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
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

// A thumbnail costs a fraction of a whole decode. AtLeast picks the cheapest scale
// that is large enough; any scaler can take it from there.
func ExampleDecoder_thumbnail() {
	data, err := os.ReadFile("testdata/photo.jxl")
	if err != nil {
		log.Fatal(err)
	}
	d, err := jxl.NewDecoder(context.Background(), bytes.NewReader(data), &jxl.Options{
		AtLeast:    image.Pt(128, 0),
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
	fmt.Println(d.Info().Width, "to", frame.Image.Bounds().Dx())
	// Output: 600 to 150
}

// A crop reads and decodes only the groups that it touches.
func ExampleDecoder_crop() {
	data, err := os.ReadFile("testdata/photo.jxl")
	if err != nil {
		log.Fatal(err)
	}
	d, err := jxl.NewDecoder(context.Background(), bytes.NewReader(data), &jxl.Options{Crop: image.Rect(300, 280, 400, 380)})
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
	d, err := jxl.NewDecoder(context.Background(), bytes.NewReader(data), &jxl.Options{Samples: jxl.FloatSamples, ColorSpace: linear})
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
