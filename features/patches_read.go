package features

import (
	"image"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/plane"
)

// The contexts of the patch stream.
const (
	contextPatchCount = iota
	contextSlot
	contextPatchSize
	contextPatchSource
	contextFirstPlacement
	contextMode
	contextNextPlacement
	contextPlacementCount
	contextAlpha
	contextClamp
	patchContexts
)

// A patchReader checks a frame's patches against the limits as it reads them.
type patchReader struct {
	stream  *stream
	patches *Patches
	img     *headers.Image
	refs    *[4]Reference
	bounds  image.Point // of where placements may lie
	limits  patchLimits
	boxes   []box
	work    int64
}

// ReadPatches reads the patches of a frame. They go on to read from refs' planes.
func ReadPatches(
	r *bitio.Reader, a *budget.Arena, img *headers.Image, fh *headers.Frame, refs *[4]Reference,
) (*Patches, error) {
	s, err := openStream(r, a, patchContexts)
	if err != nil {
		return nil, err
	}
	p := &Patches{frame: fh.Coded().Max, rulesEach: 1 + len(img.Extra)}
	pr := patchReader{stream: s, patches: p, img: img, refs: refs, bounds: fh.Coded().Max}
	if !fh.Modular {
		pr.bounds = plane.Enlarge(fh.Blocks(), plane.Both(headers.BlockShift)).Max
	}
	pr.limits = newPatchLimits(pr.bounds, img)

	count := s.unsigned(contextPatchCount)
	if count > pr.limits.patches {
		return nil, s.tooMany("patches", pr.limits.patches)
	}
	for range count {
		if err := pr.readPatch(); err != nil {
			return nil, err
		}
	}
	if err := s.decoder.Finish(); err != nil {
		return nil, err
	}
	if p.usesExtra && !extraChannelsAlign(fh) {
		return nil, fault.Malformed("patches use extra channels that are upsampled differently from colour")
	}
	if err := a.Spend(pr.work / patchSamplesPerPixel); err != nil {
		return nil, err
	}
	if p.index, err = newIndex(a, fh.Coded(), pr.boxes); err != nil {
		return nil, err
	}
	return p, nil
}

// extraChannelsAlign reports whether all channels have one size when patches are
// drawn. Without upsampling of colour, the extra channels are upsampled first.
func extraChannelsAlign(fh *headers.Frame) bool {
	for _, shift := range fh.ExtraUpsampling {
		if fh.Upsampling != 0 && shift != fh.Upsampling {
			return false
		}
	}
	return true
}

// readPatch reads a source rectangle and all its placements.
func (r *patchReader) readPatch() error {
	slot, source, err := r.readSource()
	if err != nil {
		return err
	}
	count, size := r.stream.unsigned(contextPlacementCount)+1, source.Size()
	if err := r.reserve(count, size); err != nil {
		return err
	}
	x, y := r.stream.unsigned(contextFirstPlacement), r.stream.unsigned(contextFirstPlacement)
	for i := range count {
		if i > 0 {
			x, y = x+r.stream.signed(contextNextPlacement), y+r.stream.signed(contextNextPlacement)
		}
		target, ok := rectInside(r.bounds, x, y, int64(size.X), int64(size.Y))
		if !ok {
			return r.stream.malformed("a patch lies outside the frame")
		}
		offset := source.Min.Sub(target.Min)
		r.boxes = append(r.boxes, boxOf(target))
		r.patches.placements = append(r.patches.placements, placement{int32(offset.X), int32(offset.Y), slot})
		if err := r.readRules(); err != nil {
			return err
		}
	}
	return nil
}

func (r *patchReader) readSource() (slot uint8, source image.Rectangle, err error) {
	number := r.stream.unsigned(contextSlot)
	if number >= int64(len(r.refs)) || r.refs[number].Planes == nil {
		return 0, source, r.stream.malformed("a patch comes from an empty reference slot")
	}
	ref := r.refs[number]
	if !ref.BeforeColorTransform {
		return 0, source, r.stream.malformed("a patch comes from a frame that was saved after its colour transform")
	}
	r.patches.slots[number] = ref.Planes
	x, y := r.stream.unsigned(contextPatchSource), r.stream.unsigned(contextPatchSource)
	width, height := r.stream.unsigned(contextPatchSize)+1, r.stream.unsigned(contextPatchSize)+1
	source, ok := rectInside(ref.Planes[0].Rect.Max, x, y, width, height)
	if !ok {
		return 0, source, r.stream.malformed("a patch lies outside its reference frame")
	}
	return uint8(number), source, nil
}

// rectInside returns a rectangle if it lies between the origin and corner.
func rectInside(corner image.Point, x, y, width, height int64) (image.Rectangle, bool) {
	if x < 0 || y < 0 || x+width > int64(corner.X) || y+height > int64(corner.Y) {
		return image.Rectangle{}, false
	}
	return image.Rect(int(x), int(y), int(x+width), int(y+height)), true
}

// reserve makes room for count more placements of one size, if the limits allow.
func (r *patchReader) reserve(count int64, size image.Point) (err error) {
	if count > r.limits.placements-int64(len(r.boxes)) {
		return r.stream.tooMany("patch placements", r.limits.placements)
	}
	each := drawingWork(size) * int64(3+len(r.img.Extra))
	if each > (r.limits.work-r.work)/count {
		return r.stream.tooMany("samples of patches to draw", r.limits.work)
	}
	r.work += count * each
	a, p := r.stream.arena, r.patches
	if r.boxes, err = budget.Grow(a, r.boxes, int(count)); err != nil {
		return err
	}
	if p.placements, err = budget.Grow(a, p.placements, int(count)); err != nil {
		return err
	}
	p.rules, err = budget.Grow(a, p.rules, int(count)*p.rulesEach)
	return err
}

// readRules reads how one placement is blended.
func (r *patchReader) readRules() error {
	p, extra := r.patches, len(r.img.Extra)
	for channel := forColor; channel < extra; channel++ {
		number := r.stream.unsigned(contextMode)
		if number >= int64(modeCount) {
			return r.stream.malformed("a patch has an unknown blend mode")
		}
		m, alpha := mode(number), int64(0)
		if m.usesAlpha() && extra > 1 {
			alpha = r.stream.unsigned(contextAlpha)
			if alpha >= int64(extra) {
				return r.stream.malformed("a patch blends by a channel that does not exist")
			}
		}
		clamp := (m.usesAlpha() || m == modeMultiply) && r.stream.unsigned(contextClamp) != 0
		rule := newRule(r.img, channel, m, int(alpha), clamp)
		p.usesExtra = p.usesExtra || rule.readsAlpha() || channel != forColor && !rule.changesNothing()
		p.rules = append(p.rules, rule)
	}
	rules(p.rules[len(p.rules)-p.rulesEach:]).settleAlpha()
	return r.stream.err()
}
