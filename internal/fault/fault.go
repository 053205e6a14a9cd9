// Package fault makes the errors that every other package returns.
//
// Each error belongs to one kind, which [errors.Is] recognises, and its message
// starts with "jxl: " and names the cause. The root package exports the kinds.
package fault

import (
	"errors"
	"fmt"
	"io"
)

// The kinds of error.
var (
	ErrFormat      = errors.New("jxl: not a JPEG XL file")
	ErrMalformed   = errors.New("jxl: malformed file")
	ErrUnsupported = errors.New("jxl: unsupported")
	ErrLimit       = errors.New("jxl: over a limit")
	ErrOption      = errors.New("jxl: bad option")
	ErrNoJPEG      = errors.New("jxl: the file holds no JPEG")
	ErrMismatch    = errors.New("jxl: the JPEG reconstruction data does not fit the file")
	ErrInternal    = errors.New("jxl: internal error")

	ErrEdited = fmt.Errorf("%w: the metadata has changed", ErrMismatch)

	ErrTruncated error = truncated{}
)

type truncated struct{}

func (truncated) Error() string { return "jxl: truncated file: unexpected EOF" }
func (truncated) Unwrap() error { return io.ErrUnexpectedEOF }

func detail(kind error, format string, args ...any) error {
	return fmt.Errorf("%w: %s", kind, fmt.Sprintf(format, args...))
}

// Format reports input that is something other than JPEG XL.
func Format(format string, args ...any) error { return detail(ErrFormat, format, args...) }

// Malformed reports a file that breaks the format's rules.
func Malformed(format string, args ...any) error { return detail(ErrMalformed, format, args...) }

// Unsupported reports a valid request that the decoder cannot meet.
func Unsupported(format string, args ...any) error { return detail(ErrUnsupported, format, args...) }

// Limit reports a file over a fixed limit, one that no option raises.
func Limit(format string, args ...any) error { return detail(ErrLimit, format, args...) }

// Option reports a mistake of the caller's. The message says what is allowed.
func Option(format string, args ...any) error { return detail(ErrOption, format, args...) }

// Mismatch reports reconstruction data that cannot give the original JPEG.
func Mismatch(format string, args ...any) error { return detail(ErrMismatch, format, args...) }

// Edited reports metadata that is no longer the original JPEG's.
func Edited(format string, args ...any) error { return detail(ErrEdited, format, args...) }

// Recover is to be deferred, and turns a panic into an [ErrInternal] in *err. It is a
// last defence: such an error is always a bug in the decoder.
func Recover(err *error) {
	if p := recover(); p != nil {
		*err = detail(ErrInternal, "%v%s", p, panicSite())
	}
}
