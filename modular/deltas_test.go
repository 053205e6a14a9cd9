package modular

import (
	"fmt"
	"hash/crc32"
	"image"
	"slices"
	"strings"
	"testing"

	"github.com/jxl/jxl/internal/jxltest"
)

func TestEveryImplicitDelta(t *testing.T) {
	// This is the checksum of the 143 deltas that libjxl's table gives: all red components in decimal, and then the
	// green and the blue ones, with a space between each two.
	const want = 0xf1df0950
	indices := jxltest.NewChannel(image.Pt(143, 1), func(x, _ int) int32 { return int32(-1 - x) })
	like := []jxltest.Channel{indices, indices, indices}
	m := &jxltest.Modular{Channels: slices.Clone(like)}
	m.GivenPalette(0, jxltest.Channel{Size: image.Pt(1, 3), Pix: make([]int32, 3)}, indices, 0, 0)
	var w jxltest.Writer
	w.Modular(m)
	planes, err := decodeStream(t, w.Reader(), 0, like)
	if err != nil {
		t.Fatal(err)
	}
	text := strings.Trim(fmt.Sprint(slices.Concat(planes[0].Pix, planes[1].Pix, planes[2].Pix)), "[]")
	if got := crc32.ChecksumIEEE([]byte(text)); got != want {
		t.Errorf("checksum %#x, want %#x, of %s", got, uint32(want), text)
	}
}
