package staging

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
)

// An ExistsError reports a file that [Policy.Keep] has kept.
type ExistsError struct {
	Name string
	File fs.FileInfo
}

func (*ExistsError) Error() string { return "it is already there" }

// IsFull reports whether err says that a disk, or the user's share of it, is full.
func IsFull(err error) bool {
	return slices.ContainsFunc(fullErrors, func(full error) bool { return errors.Is(err, full) })
}

// writeError names the output in place of any temporary file. It returns nil for nil.
func writeError(name string, err error) error {
	switch cause := err.(type) { //nolint:errorlint // a wrapped one has words round it that must stay
	case nil:
		return nil
	case *fs.PathError:
		err = cause.Err
	case *os.LinkError:
		err = cause.Err
	}
	return fmt.Errorf("cannot write %s: %w", name, err)
}
