package vardct

import (
	"math"

	"github.com/jxl/jxl/entropy"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
)

// A pass is one instalment of every group's coefficients. The passes add up.
type pass struct {
	shift uint // the pass's values are multiples of 1<<shift
	scans scanSet
	code  *entropy.Code
	fast  fastCode // empty unless the code is plain ANS
}

// DecodeHFGlobal reads the HF global section.
func (f *Frame) DecodeHFGlobal(r *bitio.Reader, decode Streams) error {
	if err := f.readWeights(r, decode); err != nil {
		return err
	}
	presets := 1 + int64(r.Bits(ceilLog2(f.groupGrid.Count())))
	contexts := presets * int64(f.contexts.entropyContexts())
	if contexts > math.MaxInt32/2 {
		return r.Fail(fault.Limit("the coefficients have %d contexts", contexts))
	}
	passes := make([]pass, f.header.Passes.Count)
	for i := range passes {
		passes[i].shift = uint(f.header.Passes.Shift[i])
		if err := passes[i].read(r, f.arena, int(contexts)); err != nil {
			return err
		}
	}
	f.presets, f.passes = int(presets), passes
	return nil
}

func (p *pass) read(r *bitio.Reader, a *budget.Arena, contexts int) (err error) {
	if err := p.scans.read(r, a); err != nil {
		return err
	}
	if err := a.Spend(int64(contexts)); err != nil {
		return err
	}
	if p.code, err = entropy.ReadCode(r, a, contexts); err != nil {
		return err
	}
	if p.code.Plain() {
		if err := p.fast.build(a, p.code); err != nil {
			return err
		}
	}
	return a.Err()
}
