package fault

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"
)

// Wrap marks an error from outside the decoder: a reader's, a writer's or a
// context's. [errors.Is] and [errors.As] find it and all that it wraps, but for
// [io.EOF]: callers would take that for the end of the frames.
func Wrap(doing string, err error) error {
	if errors.Is(err, io.EOF) {
		err = notTheEnd{err}
	}
	return fmt.Errorf("jxl: %s: %w", doing, err)
}

// notTheEnd stands for an error that wraps [io.EOF].
type notTheEnd struct{ err error }

func (e notTheEnd) Error() string      { return e.err.Error() }
func (e notTheEnd) As(target any) bool { return errors.As(e.err, target) }

func (e notTheEnd) Is(target error) bool {
	return target != io.EOF && errors.Is(e.err, target)
}

// IsDamage reports whether err blames bytes of the file: they are malformed, cut
// short, or ask for too much. Other bytes may then still be worth reading.
func IsDamage(err error) bool {
	return errors.Is(err, ErrMalformed) || errors.Is(err, ErrTruncated) || errors.Is(err, ErrLimit)
}

// InBox names the box that an error blames. Other errors stay as they are.
func InBox(boxType string, err error) error {
	if !IsDamage(err) {
		return err
	}
	return fmt.Errorf("%w, in the %q box", err, strings.TrimSpace(boxType))
}

// Join is [errors.Join] for two errors, with a message of one line.
func Join(first, second error) error {
	if first == nil || second == nil {
		return cmp.Or(first, second)
	}
	return joined{first, second}
}

type joined [2]error

func (j joined) Unwrap() []error { return j[:] }
func (j joined) Error() string {
	return j[0].Error() + "; " + strings.TrimPrefix(j[1].Error(), "jxl: ")
}
