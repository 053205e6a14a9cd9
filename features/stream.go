package features

import (
	"image"

	"github.com/jxl/jxl/entropy"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
)

// A stream is the entropy-coded list of integers that describes a frame's
// patches, or its splines. Integers are widened, so that no sum of a few of them
// overflows.
type stream struct {
	decoder entropy.Decoder
	bits    *bitio.Reader
	arena   *budget.Arena
}

func openStream(r *bitio.Reader, a *budget.Arena, contexts int) (*stream, error) {
	code, err := entropy.ReadCode(r, a, contexts)
	if err != nil {
		return nil, err
	}
	s := &stream{bits: r, arena: a}
	return s, s.decoder.Start(code, r, a, 0)
}

func (s *stream) unsigned(context int) int64 { return int64(s.decoder.Read(context)) }

func (s *stream) signed(context int) int64 { return int64(entropy.Signed(s.decoder.Read(context))) }

// err reports whether there is a reason to stop reading.
func (s *stream) err() error {
	if err := s.bits.Err(); err != nil {
		return err
	}
	return s.arena.Err()
}

// malformed reports a broken rule, unless the stream had already run out.
func (s *stream) malformed(message string) error {
	return s.bits.Fail(fault.Malformed("%s", message))
}

// tooMany is like malformed, for a count that is over its limit.
func (s *stream) tooMany(what string, limit int64) error {
	return s.bits.Fail(fault.Limit("the frame has more than %d %s", limit, what))
}

// pixels returns the area of a rectangle of the given size.
func pixels(size image.Point) int64 { return int64(size.X) * int64(size.Y) }
