package scalar

import (
	"slices"
	"testing"

	"github.com/jxl/jxl/internal/asmgen/abi"
)

func TestNamesAreResolved(t *testing.T) {
	body := Compile(abi.Parse("f(row []int32)"), func(t *Text) {
		t.Registers("left=CX", "next")
		t.Locals("first", "second")
		t.Code(".again:\nMOVQ {len(row)}, left // left stays in a comment\nJNE .again")
		t.Release("next")
		t.Registers("other")
		t.Code(".again:\nMOVQ other, second")
	})
	want := []string{"again_1:", "MOVQ row_len+8(FP), CX // left stays in a comment", "JNE again_1", "again_2:", "MOVQ BX, 8(SP)"}
	if !slices.Equal(body.Lines, want) || body.FrameBytes != 16 {
		t.Errorf("%q with a frame of %d, want %q and 16", body.Lines, body.FrameBytes, want)
	}
}
