package scalar

import (
	"slices"
	"testing"

	"github.com/jxl/jxl/internal/asmgen/abi"
)

func TestNamesAreResolved(t *testing.T) {
	result := Compile(abi.Parse("f(row []int32)"), "p", func(t *Text) {
		t.Registers("left=CX", "next")
		t.Locals("first", "second")
		t.Code(".again:\nMOVQ {len(row)}, left // left stays in a comment\nJNE .again")
		t.Release("next")
		t.Registers("other")
		t.Code(".again:\nMOVQ other, second")
	})
	want := []string{
		"again_1:", "MOVQ row_len+8(FP), CX // left stays in a comment", "JNE again_1", "again_2:", "MOVQ BX, 8(SP)",
	}
	if !slices.Equal(result.Body.Lines, want) || result.Body.FrameBytes != 16 {
		t.Errorf("%q with a frame of %d, want %q and 16", result.Body.Lines, result.Body.FrameBytes, want)
	}
}

func TestScopesEnd(t *testing.T) {
	result := Compile(abi.Parse("f()"), "p", func(t *Text) {
		t.Registers("first", "second")
		unbind := t.Bind(Names{"first": "second", "second": "p.Own_field(first)"})
		t.Aside("JCC", "rare", func() {
			defer t.Borrow("first")()
			t.Code("MOVQ second, entropy.Bucket_Alias(first)")
		})
		unbind()
		t.Code("MOVQ first, second")
	})
	want := []string{
		"JCC rare_1", "back_2:", "MOVQ BX, SI", "rare_1:", "MOVQ Own_field(BX), entropyBucket_Alias(DI)", "JMP back_2",
	}
	if !slices.Equal(result.Body.Lines, want) || !slices.Equal(result.ForeignTypes, []string{"entropy.Bucket"}) {
		t.Errorf("%q with the types %q, want %q", result.Body.Lines, result.ForeignTypes, want)
	}
}
