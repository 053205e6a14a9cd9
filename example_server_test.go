package jxl_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"runtime"
	"strconv"
	"time"

	"github.com/jxl/jxl"
)

// A thumbnailer answers an uploaded picture with a small JPEG. It trusts nothing about the
// upload, and bounds its bytes, pixels, memory and time, and how many are decoded at once.
type thumbnailer struct {
	turns chan struct{}
}

func (t thumbnailer) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	// The upload is read first, so that a slow client holds no turn. The server's
	// ReadTimeout bounds that, since a context does not interrupt a Read.
	upload, err := io.ReadAll(http.MaxBytesReader(w, r.Body, 32<<20))
	if err != nil {
		http.Error(w, "the upload is too large, or broke off", http.StatusRequestEntityTooLarge)
		return
	}
	ctx, cancel := context.WithTimeout(r.Context(), 10*time.Second)
	defer cancel()
	switch thumbnail, err := t.decode(ctx, upload); {
	case errors.Is(err, jxl.ErrLimit):
		http.Error(w, "the picture is too large", http.StatusRequestEntityTooLarge)
	case err != nil && ctx.Err() != nil:
		http.Error(w, "the picture took too long", http.StatusServiceUnavailable)
	case err != nil:
		http.Error(w, "the picture cannot be read", http.StatusUnprocessableEntity)
	default:
		w.Header().Set("Content-Type", "image/jpeg")
		_ = jpeg.Encode(w, thumbnail, nil) // it fails only if the client has gone
	}
}

func (t thumbnailer) decode(ctx context.Context, upload []byte) (image.Image, error) {
	select {
	case t.turns <- struct{}{}:
		defer func() { <-t.turns }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	d, err := jxl.NewDecoder(ctx, bytes.NewReader(upload), &jxl.Options{
		Fit:        image.Pt(200, 200),
		ColorSpace: jxl.SRGB,    // a JPEG without a profile is taken for that
		Background: color.White, // and it has no alpha
		Samples:    jxl.Uint8Samples,
		Threads:    1,
		MaxPixels:  100_000_000,
		MaxMemory:  256 << 20,
	})
	if err != nil {
		return nil, err
	}
	frame, err := d.Next() // of an animation, only the first
	if err != nil {
		return nil, err
	}
	return frame.Image, nil
}

// A handler that makes thumbnails of files from strangers.
func Example_thumbnailHandler() {
	photo, err := os.ReadFile("testdata/photo.jxl")
	if err != nil {
		log.Fatal(err)
	}
	handler := thumbnailer{turns: make(chan struct{}, runtime.GOMAXPROCS(0))}
	for _, upload := range [][]byte{photo, photo[:100], []byte("GIF89a")} {
		response := httptest.NewRecorder()
		handler.ServeHTTP(response, httptest.NewRequest(http.MethodPost, "/", bytes.NewReader(upload)))
		printResponse(response)
	}
	// Output:
	// 200 jpeg 200x133
	// 422 the picture cannot be read
	// 422 the picture cannot be read
}

const tileSide = 256

// A tileServer serves the tiles of one image. Zoom level 0 is the full size, and each
// further one is half as large.
type tileServer struct {
	file *jxl.File
}

// locate returns the options that give a tile, or false if there is no such tile.
func (s tileServer) locate(r *http.Request) (*jxl.Options, bool) {
	var zoom, column, row int
	for name, v := range map[string]*int{"zoom": &zoom, "column": &column, "row": &row} {
		n, err := strconv.ParseUint(r.PathValue(name), 10, 31)
		if err != nil {
			return nil, false
		}
		*v = int(n)
	}
	// Beware: outside the image, Intersect gives the empty rectangle, and that means no crop.
	info, side := s.file.Info(), tileSide<<min(zoom, 3)
	if zoom > 3 || column > (info.Width-1)/side || row > (info.Height-1)/side {
		return nil, false
	}
	tile := image.Rect(column*side, row*side, (column+1)*side, (row+1)*side)
	return &jxl.Options{
		Crop:       tile.Intersect(image.Rect(0, 0, info.Width, info.Height)),
		Downscale:  1 << zoom,
		ColorSpace: jxl.SRGB,
		Samples:    jxl.Uint8Samples,
	}, true
}

func (s tileServer) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	options, exists := s.locate(r)
	if !exists {
		http.Error(w, "no such tile", http.StatusNotFound)
		return
	}
	var frame *jxl.Frame
	d, err := s.file.NewDecoder(r.Context(), options)
	if err == nil {
		frame, err = d.Next()
	}
	if err != nil {
		http.Error(w, "the tile cannot be decoded", http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "image/png")
	_ = png.Encode(w, frame.Image) // it fails only if the client has gone
}

// A tile server with zoom levels. The image is opened once, and its requests share
// whatever they decode.
func ExampleOpen_tileServer() {
	data, err := os.ReadFile("testdata/photo.jxl") // an *os.File serves as well, and is read as needed
	if err != nil {
		log.Fatal(err)
	}
	limits := &jxl.Options{MaxCache: 128 << 20, MaxMemory: 256 << 20, Threads: 1}
	file, err := jxl.Open(context.Background(), bytes.NewReader(data), int64(len(data)), limits)
	if err != nil {
		log.Fatal(err)
	}
	mux := http.NewServeMux()
	mux.Handle("GET /{zoom}/{column}/{row}", tileServer{file})

	for _, path := range []string{"/0/0/0", "/0/2/1", "/1/1/0", "/3/0/0", "/0/3/0", "/4/0/0", "/0/-1/0"} {
		response := httptest.NewRecorder()
		mux.ServeHTTP(response, httptest.NewRequest(http.MethodGet, path, nil))
		printResponse(response)
	}
	// Output:
	// 200 png 256x256
	// 200 png 88x144
	// 200 png 44x200
	// 200 png 75x50
	// 404 no such tile
	// 404 no such tile
	// 404 no such tile
}

func printResponse(r *httptest.ResponseRecorder) {
	if config, format, err := image.DecodeConfig(bytes.NewReader(r.Body.Bytes())); err == nil {
		fmt.Printf("%d %s %dx%d\n", r.Code, format, config.Width, config.Height)
	} else {
		fmt.Print(r.Code, " ", r.Body)
	}
}
