package jxl_test

// These benchmarks time a shortcut and a full decode in turns, on one thread, and
// report the ratio of their best times.

import (
	"bytes"
	"context"
	"errors"
	"image"
	"io"
	"math"
	"testing"
	"time"

	"github.com/jxl/jxl"
)

// bestTimes runs each of the jobs b.N times, in turns.
func bestTimes(b *testing.B, jobs ...func()) []float64 {
	best := make([]float64, len(jobs))
	for n := range b.N {
		for i, job := range jobs {
			start := time.Now()
			job()
			if took := time.Since(start).Seconds(); n == 0 || took < best[i] {
				best[i] = took
			}
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(best[0]*1000, "full-ms")
	return best
}

func decoding(b *testing.B, data []byte, o jxl.Options) func() {
	o.Threads = 1
	return func() { allFrames(b, data, o) }
}

func benchmarkDownscale(b *testing.B, factor int) {
	eachFile(b, func(b *testing.B, data []byte) {
		small := jxl.Options{Downscale: factor}
		best := bestTimes(b, decoding(b, data, jxl.Options{}), decoding(b, data, small))
		b.StopTimer()
		b.ReportMetric(best[0]/best[1], "times-as-fast")
		quality := psnr(decode(b, data, small), boxAverage(decode(b, data, jxl.Options{}), factor))
		b.ReportMetric(math.Min(quality, 99), "dB")
	})
}

func BenchmarkDownscale2(b *testing.B) { benchmarkDownscale(b, 2) }
func BenchmarkDownscale4(b *testing.B) { benchmarkDownscale(b, 4) }
func BenchmarkDownscale8(b *testing.B) { benchmarkDownscale(b, 8) }

func BenchmarkFit(b *testing.B) {
	eachFile(b, func(b *testing.B, data []byte) {
		fit := func(side int) func() { return decoding(b, data, jxl.Options{Fit: image.Pt(side, side)}) }
		best := bestTimes(b, decoding(b, data, jxl.Options{}), fit(400), fit(3840))
		b.ReportMetric(best[1]/best[0], "decodes-to-400")
		b.ReportMetric(best[2]/best[0], "decodes-to-3840")
	})
}

// BenchmarkTiles cuts an image into tiles of 256, row by row, through one File.
func BenchmarkTiles(b *testing.B) {
	eachFile(b, func(b *testing.B, data []byte) {
		var m *meter
		best := bestTimes(b, decoding(b, data, jxl.Options{}), func() {
			m = &meter{data: data}
			f := must(jxl.Open(context.Background(), m, int64(len(data)), &jxl.Options{MaxCache: 128 << 20}))(b)
			for _, crop := range tilesOf(image.Pt(f.Info().Width, f.Info().Height), 256) {
				decodeFrom(b, f, jxl.Options{Crop: crop, Threads: 1})
			}
		})
		b.ReportMetric(best[1]/best[0], "decodes")
		b.ReportMetric(float64(m.read.Load())/float64(len(data)), "reads")
	})
}

// BenchmarkProgressive shows a file that arrives in 32 parts.
func BenchmarkProgressive(b *testing.B) {
	eachFile(b, func(b *testing.B, data []byte) {
		var shown int
		best := bestTimes(b, decoding(b, data, jxl.Options{}), func() {
			shown = 0
			d := must(jxl.NewDecoder(context.Background(), inParts(data, 32), &jxl.Options{Threads: 1}))(b)
			must(d.NextProgressive(func(*jxl.Frame) error { shown++; return nil }))(b)
		})
		b.ReportMetric(best[1]/best[0], "decodes")
		b.ReportMetric(float64(shown), "showings")
	})
}

// BenchmarkSeek goes to the last frame of an animation.
func BenchmarkSeek(b *testing.B) {
	eachFile(b, func(b *testing.B, data []byte) {
		last := len(allFrames(b, data, jxl.Options{Samples: jxl.NoSamples})) - 1
		if last == 0 {
			b.Skip("a still")
		}
		best := bestTimes(b, decoding(b, data, jxl.Options{}), func() {
			d := must(jxl.NewDecoder(context.Background(), bytes.NewReader(data), &jxl.Options{Threads: 1}))(b)
			if err := d.SeekFrame(last); err != nil && !errors.Is(err, io.EOF) {
				b.Fatal(err)
			}
			must(d.Next())(b)
		})
		b.ReportMetric(best[0]/best[1], "times-as-fast")
	})
}
