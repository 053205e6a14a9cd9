package frame

import (
	"github.com/jxl/jxl/internal/pipeline/cache"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/vardct"
)

// Shared is what the decodes of one file can take over from each other. None of it
// depends on a view, a colour space or a limit. The zero Shared keeps nothing.
type Shared struct {
	entries   *cache.Table[int64, entry] // by the offset of the frame's header
	coded     *cache.Table[int64, []plane.Float]
	globals   *cache.Table[int64, *global]
	hfGlobals *cache.Table[int64, *vardct.HFGlobal]
	lfGroups  *cache.Table[part, vardct.LFGroup]
	wholes    *cache.Table[part, *whole]
	groups    *cache.Table[part, groupSamples]
}

// A part names something that was decoded of a frame.
type part struct {
	frame  int64 // the offset of its sections
	index  int   // of the group or LF group
	shrink int   // log2 of how much smaller than coded it is
}

// NewShared returns empty tables within the bound of c.
func NewShared(c *cache.Cache) Shared {
	return Shared{
		entries:   cache.NewTable[int64, entry](c),
		coded:     cache.NewTable[int64, []plane.Float](c),
		globals:   cache.NewTable[int64, *global](c),
		hfGlobals: cache.NewTable[int64, *vardct.HFGlobal](c),
		lfGroups:  cache.NewTable[part, vardct.LFGroup](c),
		wholes:    cache.NewTable[part, *whole](c),
		groups:    cache.NewTable[part, groupSamples](c),
	}
}

func (s *Shared) exists() bool { return s.entries != nil }

// sharedFor returns the tables for a frame. What is made of one that is cut short is
// for this decode alone. So are the parts of a VarDCT frame with a single section,
// where none can be found without decoding those before it.
func (s *Sequence) sharedFor(r *record) Shared {
	switch {
	case !s.shared.exists(), s.request.AllowPartial && s.file.MoveTo(r.toc.end()) != nil:
		return Shared{}
	case r.toc.single() && !r.header.Modular:
		return Shared{coded: s.shared.coded}
	}
	return s.shared
}
