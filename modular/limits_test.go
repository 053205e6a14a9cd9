package modular

import (
	"errors"
	"image"
	"slices"
	"testing"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/jxltest"
	"github.com/jxl/jxl/internal/plane"
)

// decodeWithWork decodes a stream of three channels with an allowance of work.
func decodeWithWork(t *testing.T, m *jxltest.Modular, size image.Point, work int64) (planes []plane.Int, err error) {
	t.Helper()
	var w jxltest.Writer
	w.Modular(m)
	a := budget.Unlimited()
	a.AllowWork(work, fault.ErrLimit)
	for range 3 {
		samples := make([]int32, size.X*size.Y)
		planes = append(planes, plane.Int{Pix: samples, Stride: size.X, Rect: image.Rectangle{Max: size}})
	}
	return planes, plainFrame().DecodeStream(NewDecoder(a), w.Reader(), 0, planes)
}

func TestLongWalksAreWorkUnlessSamplesShareThem(t *testing.T) {
	size := image.Pt(64, 64)
	for name, test := range map[string]struct {
		sample func(x, y int) int32
		want   error
	}{
		"bands":   {func(_, y int) int32 { return int32(y / 32 * 5) }, nil},
		"stripes": {func(x, _ int) int32 { return int32(x % 2 * 5) }, fault.ErrLimit},
	} {
		c := jxltest.NewChannel(size, test.sample)
		const west = 7
		m := &jxltest.Modular{Channels: []jxltest.Channel{c, c, c}, Tree: chain(west, 1000)}
		planes, err := decodeWithWork(t, m, size, 1<<20)
		if !errors.Is(err, test.want) || err == nil && !slices.Equal(planes[2].Pix, c.Pix) {
			t.Errorf("%s: error %v, want %v; or the samples differ", name, err, test.want)
		}
	}
}

func TestManyTransformsAreWork(t *testing.T) {
	size := image.Pt(16, 16)
	for count, want := range map[int]error{8: nil, 200: fault.ErrLimit} {
		c := jxltest.NewChannel(size, func(x, y int) int32 { return int32(x + y) })
		m := &jxltest.Modular{Channels: []jxltest.Channel{c, c, c}}
		for range count {
			m.RCT(0, 1)
		}
		if _, err := decodeWithWork(t, m, size, 0); !errors.Is(err, want) {
			t.Errorf("%d transforms: error %v, want %v", count, err, want)
		}
	}
}

func TestTreeOfNoBitsIsRefused(t *testing.T) {
	var w jxltest.Writer
	w.Stream(treeContexts, []jxltest.Token{{Context: propertyContext, Value: 1}, {Context: thresholdContext}})
	a := budget.Unlimited()
	before := a.Remaining()
	_, err := readModel(w.Reader(), a, maxGlobalNodes)
	if !errors.Is(err, fault.ErrLimit) || before-a.Remaining() > 8<<20 {
		t.Errorf("error %v after %d bytes", err, before-a.Remaining())
	}
}

func TestPalettesLargerThanTheirStreamAreWork(t *testing.T) {
	size := image.Pt(4, 4)
	for entries, want := range map[int]error{16: nil, 5000: fault.ErrLimit} {
		c := jxltest.NewChannel(size, func(int, int) int32 { return 0 })
		m := &jxltest.Modular{Channels: []jxltest.Channel{c, c, c}}
		m.GivenPalette(0, rowOf(make([]int32, entries)...), c, 0, 0)
		if _, err := decodeWithWork(t, m, size, 0); !errors.Is(err, want) {
			t.Errorf("%d entries: error %v, want %v", entries, err, want)
		}
	}
}
