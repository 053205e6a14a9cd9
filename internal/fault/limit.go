package fault

import "fmt"

// A LimitError reports a file that needs more than an option allows.
type LimitError struct {
	Option string // "MaxPixels" or "MaxMemory"
	Limit  int64  // the option's value
	Need   string // what the file asked for
}

func (e *LimitError) Error() string {
	return fmt.Sprintf("%v: %s, and the limit is %d; raise Options.%s to allow it", ErrLimit, e.Need, e.Limit, e.Option)
}

// Unwrap makes the error an [ErrLimit].
func (e *LimitError) Unwrap() error { return ErrLimit }

// CheckPixels refuses a picture of more than limit pixels. What says which
// picture it is. Both sides are below 2^31.
func CheckPixels(what string, width, height int, limit int64) error {
	if int64(width)*int64(height) <= limit {
		return nil
	}
	return &LimitError{"MaxPixels", limit, fmt.Sprintf("the %s has %dx%d pixels", what, width, height)}
}
