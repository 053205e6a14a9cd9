package fault

import (
	"errors"
	"io"
	"strings"
	"testing"
)

func TestEachErrorHasOneKind(t *testing.T) {
	all := map[error]error{
		ErrFormat: Format("x"), ErrMalformed: Malformed("x"), ErrUnsupported: Unsupported("x"),
		ErrLimit: CheckPixels("image", 1<<30, 1<<30, 1<<59), ErrOption: Option("x"), ErrMismatch: Mismatch("x"),
		io.ErrUnexpectedEOF: ErrTruncated, io.ErrClosedPipe: Wrap("reading", io.ErrClosedPipe),
	}
	for own, err := range all {
		if !strings.HasPrefix(err.Error(), "jxl: ") {
			t.Errorf("the message %q has no prefix", err)
		}
		for kind := range all {
			if errors.Is(err, kind) != errors.Is(own, kind) {
				t.Errorf("%q is confused about being %q", err, kind)
			}
		}
	}
}

func TestRecoverNamesThePlace(t *testing.T) {
	err := func() (err error) {
		defer Recover(&err)
		panic("bug")
	}()
	if !errors.Is(err, ErrInternal) || !strings.Contains(err.Error(), "bug < fault_test.go:") {
		t.Errorf("error %v", err)
	}
}
