package icc

import (
	"strings"
	"testing"

	"github.com/jxl/jxl/internal/budget"
)

// The tests in this file state the format's tables a second time, so that a typo in one shows.

func TestByteContexts(t *testing.T) {
	kinds := func(b byte) (last, beforeLast int) {
		switch {
		case 'a' <= b && b <= 'z', 'A' <= b && b <= 'Z':
			return 0, 0
		case '0' <= b && b <= '9', b == '.', b == ',':
			return 1, 1
		case b <= 1:
			return 2 + int(b), 2
		case b < 16:
			return 4, 2
		case b == 255:
			return 6, 3
		case b > 240:
			return 5, 3
		}
		return 7, 4
	}
	before := make([]byte, 129)
	for i := range 1 << 16 {
		before[127], before[128] = byte(i>>8), byte(i)
		last, _ := kinds(before[128])
		_, beforeLast := kinds(before[127])
		if got := byteContext(before); got != 1+last+8*beforeLast || byteContext(before[1:]) != 0 {
			t.Fatalf("after % x the context is %d", before[127:], got)
		}
	}
}

func TestKeywords(t *testing.T) {
	const tags = "cprt wtpt bkpt rXYZ gXYZ bXYZ kXYZ rTRC gTRC bTRC kTRC chad desc chrm dmnd dmdd lumi"
	for i, name := range strings.Fields(tags) {
		size := 0
		if name == "wtpt" || name == "bkpt" || name == "lumi" || strings.HasSuffix(name, "XYZ") {
			size = 20
		}
		wantBody(t, []byte{2, byte(4 + i)}, "\x00\x00\x00\x01"+entry(name, 140, size))
	}
	for i, name := range strings.Split("XYZ ,desc,text,mluc,para,curv,sf32,gbd ", ",") {
		wantBody(t, []byte{0, byte(16 + i)}, name+"\x00\x00\x00\x00")
	}
}

// wantBody checks what commands that take no data write after the header.
func wantBody(t *testing.T, commands []byte, want string) {
	t.Helper()
	got, err := unpredict(scriptOf(len(want), commands, ""), budget.Unlimited())
	if err != nil || string(got[128:]) != want {
		t.Errorf("commands %v: got %q, %v; want %q after the header", commands, got, err, want)
	}
}

func TestPredictedHeader(t *testing.T) {
	var want [128]byte
	want[3], want[8] = 128, 4
	copy(want[12:], "mntrRGB XYZ ")
	copy(want[36:], "acsp")
	want[70], want[71], want[73], want[78], want[79] = 246, 214, 1, 211, 45
	if got, err := unpredict(scriptOf(0, nil, ""), budget.Unlimited()); err != nil || string(got) != string(want[:]) {
		t.Errorf("got %q, %v", got, err)
	}
}
