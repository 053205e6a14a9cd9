package jxl_test

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/jxl/jxl"
)

// eachFile runs f on the fixtures, or on the files in the folder that JXL_BENCH names.
func eachFile(b *testing.B, f func(b *testing.B, data []byte)) {
	for _, path := range must(filepath.Glob(filepath.Join(cmp.Or(os.Getenv("JXL_BENCH"), "testdata"), "*.jxl")))(b) {
		b.Run(filepath.Base(path), func(b *testing.B) { f(b, must(os.ReadFile(path))(b)) })
	}
}

// eachBenchmarkFile times f on each file, and reports megapixels a second. Use -cpu for
// the thread count and JXL_SIMD for the instruction set.
func eachBenchmarkFile(b *testing.B, f func(data []byte) error) {
	eachFile(b, func(b *testing.B, data []byte) {
		config, err := jxl.DecodeConfig(bytes.NewReader(data))
		if err == nil {
			err = f(data) // builds the tables and fills the pools
		}
		if errors.Is(err, jxl.ErrNoJPEG) {
			b.Skip(err)
		}
		b.ReportAllocs()
		b.ResetTimer()
		for i := 0; i < b.N && err == nil; i++ {
			err = f(data)
		}
		if err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(float64(b.N)*float64(config.Width*config.Height)/1e6/b.Elapsed().Seconds(), "MP/s")
	})
}

func BenchmarkFiles(b *testing.B) {
	eachBenchmarkFile(b, func(data []byte) error {
		_, err := jxl.Decode(bytes.NewReader(data))
		return err
	})
}

func BenchmarkReconstructJPEG(b *testing.B) {
	eachBenchmarkFile(b, func(data []byte) error { return jxl.ReconstructJPEG(io.Discard, bytes.NewReader(data)) })
}
