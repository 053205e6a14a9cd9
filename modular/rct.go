package modular

// A reversible colour transform (RCT) permutes three channels and then
// decorrelates them, either by subtracting the first from the others or as
// YCoCg. Samples wrap around at 32 bits.

import (
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/plane"
)

// An rctKind says how three channels are decorrelated. Below yCoCg it is a set
// of flags.
type rctKind = uint8

const (
	thirdLessFirst  rctKind = 1
	secondLessFirst rctKind = 2
	secondLessMean  rctKind = 4 // of the first and the restored third
	yCoCg           rctKind = 6
	rctKinds                = 7
)

// rctOrders lists where the three coded channels end up.
var rctOrders = [...][3]int{{0, 1, 2}, {1, 2, 0}, {2, 0, 1}, {0, 2, 1}, {1, 0, 2}, {2, 1, 0}}

type rctStep struct {
	kind     rctKind
	channels [3]channel // in coded order
}

func (l *layout) readRCT(r *bitio.Reader) error {
	first := readChannelIndex(r)
	variant := int(r.U32(bitio.Val(6), bitio.Bits(2, 0), bitio.Bits(4, 2), bitio.Bits(6, 10)))
	if variant >= len(rctOrders)*rctKinds {
		return fault.Malformed("unknown reversible colour transform %d", variant)
	}
	span, err := l.uniformSpan(first, 3)
	if err != nil {
		return err
	}
	s := &rctStep{kind: rctKind(variant % rctKinds)}
	for i, final := range rctOrders[variant/rctKinds] {
		s.channels[i] = span[final]
	}
	copy(span, s.channels[:])
	if s.kind != 0 {
		l.steps = append(l.steps, s)
	}
	return nil
}

func (s *rctStep) target() *channel { return &s.channels[0] }

func (s *rctStep) isPointwise() bool { return true }

func (s *rctStep) undo(w *workspace) error {
	a, b, c := s.channels[0].in(w.planes), s.channels[1].in(w.planes), s.channels[2].in(w.planes)
	return w.spans(a.Rect.Dy(), rowsPerTask, func(from, to int) error {
		for y := from; y < to; y++ {
			undoRCT(s.kind, a.Row(y), b.Row(y), c.Row(y))
		}
		return nil
	})
}

// undoRCT restores three rows of one length. They may be parts of longer rows, so
// the kernel must not run on.
func undoRCT(kind rctKind, first, second, third []int32) {
	n := len(first) &^ (plane.Slack - 1)
	recorrelate(kind, first[:n], second[:n], third[:n])
	recorrelateGo(kind, first[n:], second[n:], third[n:])
}

func recorrelateGo(kind rctKind, first, second, third []int32) {
	second, third = second[:len(first)], third[:len(first)]
	if kind == yCoCg {
		for x, luma := range first {
			orange, green := second[x], third[x]
			luma -= green >> 1
			blue := luma - orange>>1
			first[x], second[x], third[x] = blue+orange, luma+green, blue
		}
		return
	}
	if kind&thirdLessFirst != 0 {
		for x, v := range first {
			third[x] += v
		}
	}
	if kind&secondLessFirst != 0 {
		for x, v := range first {
			second[x] += v
		}
	}
	if kind&secondLessMean != 0 {
		for x, v := range first {
			second[x] += (v + third[x]) >> 1
		}
	}
}
