package frame

import (
	"errors"

	"github.com/jxl/jxl/features"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/pipeline/render"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/loopfilter"
)

// fill decodes a group into its tile.
func (s *schedule) fill(w *worker, t *render.Tile) error {
	passes := s.openPasses(w, t.Group)
	err := s.sections.verdict(s.fillChannels(w, t, passes), passes...)
	if errors.Is(err, fault.ErrTruncated) {
		err = s.fillChannels(w, t, nil) // a partial file, cut within its only section
	}
	if err != nil {
		return err
	}
	if !t.Blocks.Empty() {
		if sigma := t.InverseSigma.Sub(t.Blocks); s.vardct != nil {
			s.vardct.InverseSigma(sigma)
		} else {
			sigma.Fill(loopfilter.InverseSigmaScale / s.header.Restoration.ModularSigma)
		}
	}
	if s.picture.Noise != nil {
		features.GenerateNoise([3]plane.Float(t.Planes[s.picture.Channels():]), s.header, t.Group, s.visible, s.invisible)
	}
	return nil
}

func (s *schedule) fillChannels(w *worker, t *render.Tile, passes []*bitio.Reader) error {
	if s.vardct != nil {
		if err := s.fillVarDCT(w, t, passes); err != nil || len(s.image.Extra) == 0 {
			return err
		}
		if len(passes) < s.passes && !s.modular.NeedsWhole() && s.sections.groups > 1 {
			s.fillMissingExtra(t)
			return nil
		}
	}
	channels, err := s.modularChannels(w, t, passes)
	if err != nil {
		return err
	}
	// From here on grey counts as three equal channels.
	coded := s.header.ColorChannels(s.image)
	channel := func(c int) plane.Int {
		index := coded + c - 3
		if c < 3 {
			index = min(c, coded-1)
		}
		return channels[index].Sub(plane.Shrink(t.Rect, s.picture.Shift(c)))
	}
	for c := range t.Ints {
		t.Ints[c] = channel(c)
	}
	if s.picture.Exact {
		return nil
	}
	for i, extra := range s.image.Extra {
		toFloats(t.Planes[3+i], channel(3+i), extra.Depth)
	}
	if s.header.Modular && s.header.Transform == headers.XYB {
		toXYB([3]plane.Float(t.Planes), channel(1), channel(0), channel(2), s.lfScale)
	} else if s.header.Modular {
		for c := range 3 {
			toFloats(t.Planes[c], channel(c), s.image.Depth)
		}
	}
	return nil
}

// modularChannels returns planes that cover the tile.
func (s *schedule) modularChannels(w *worker, t *render.Tile, passes []*bitio.Reader) ([]plane.Int, error) {
	if s.modular.NeedsWhole() {
		return s.channels, nil
	}
	return s.modular.DecodeGroup(w.modular, t.Group, passes)
}

func (s *schedule) fillVarDCT(w *worker, t *render.Tile, passes []*bitio.Reader) error {
	dst := [3]plane.Float(t.Planes)
	switch {
	case s.shrink == headers.BlockShift:
		for c := range dst {
			dst[c] = dst[c].Sub(plane.Shrink(t.Rect, s.picture.Shift(c)))
		}
		s.vardct.LF(dst)
		return nil
	case s.shrink > 0:
		return s.fillReduced(w, t, passes)
	}
	return s.decodeColor(t.Group, w, passes, dst)
}

func (s *schedule) decodeColor(group int, w *worker, passes []*bitio.Reader, dst [3]plane.Float) error {
	if len(passes) == 0 {
		s.stretchLF(group, dst)
		return nil
	}
	return s.vardct.DecodeGroup(w.vardct, group, passes, dst)
}
