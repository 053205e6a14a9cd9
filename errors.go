package jxl

import "github.com/jxl/jxl/internal/fault"

// The kinds of error, for [errors.Is]. Besides these, a truncated file gives
// [io.ErrUnexpectedEOF], and the error of a reader, a writer or a context is
// wrapped. Messages start with "jxl: " and name the cause; they may change.
var (
	// ErrFormat reports input that is not JPEG XL.
	ErrFormat = fault.ErrFormat
	// ErrMalformed reports a file that breaks the format's rules.
	ErrMalformed = fault.ErrMalformed
	// ErrUnsupported reports a valid request that cannot be met, such as a
	// conversion from a profile of an unknown kind.
	ErrUnsupported = fault.ErrUnsupported
	// ErrLimit reports a file that needs too much memory or work. If an option
	// would allow it, the error is a [*LimitError].
	ErrLimit = fault.ErrLimit
	// ErrOption reports a bad option or argument.
	ErrOption = fault.ErrOption
	// ErrNoJPEG reports that the file was not made from a JPEG.
	ErrNoJPEG = fault.ErrNoJPEG
	// ErrJPEGMismatch reports that the file was made from a JPEG, but has been
	// changed so that the JPEG cannot be rebuilt. Its pixels may still decode.
	ErrJPEGMismatch = fault.ErrMismatch
	// ErrJPEGEdited is an ErrJPEGMismatch for which the file's metadata is to blame:
	// it was edited, removed or damaged. See [Decoder.ReconstructEditedJPEG].
	ErrJPEGEdited = fault.ErrEdited
	// ErrInternal reports a bug in this package, caught before it could end the
	// program.
	ErrInternal = fault.ErrInternal
)

// A LimitError is an [ErrLimit] that an option would lift. Its field Option is
// "MaxPixels" or "MaxMemory", Limit is that option's value, and Need says in
// words what the file asked for.
type LimitError = fault.LimitError
