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
	shift  uint // the pass's values are multiples of 1<<shift
	orders orderSet
	code   *entropy.Code

	// clusters is the code's context map, padded so that a clusterRun can start at any
	// context.
	clusters []uint8
}

// HFGlobal holds the tables that all groups need. Any number of goroutines may use it,
// and it takes no more memory once it is decoded.
type HFGlobal struct {
	weights weightSet
	presets int // the number of sets of contexts, of which each group picks one
	passes  []pass
}

// DecodeHFGlobal reads the HF global section into memory from a.
func (f *Frame) DecodeHFGlobal(a *budget.Arena, r *bitio.Reader, decode Streams) (*HFGlobal, error) {
	hf := &HFGlobal{passes: make([]pass, f.header.Passes.Count)}
	if err := hf.weights.read(r, a, f.header, decode); err != nil {
		return nil, err
	}
	presets := 1 + int64(r.Bits(ceilLog2(f.groupGrid.Count())))
	contexts := presets * int64(f.contexts.entropyContexts())
	if contexts > math.MaxInt32/2 {
		return nil, r.Fail(fault.Limit("the coefficients have %d contexts", contexts))
	}
	hf.presets = int(presets)
	for i := range hf.passes {
		hf.passes[i].shift = uint(f.header.Passes.Shift[i])
		if err := hf.passes[i].read(r, a, int(contexts)); err != nil {
			return nil, err
		}
	}
	return hf, nil
}

func (p *pass) read(r *bitio.Reader, a *budget.Arena, contexts int) (err error) {
	if err := p.orders.read(r, a); err != nil {
		return err
	}
	if err := a.Spend(int64(contexts)); err != nil {
		return err
	}
	if p.code, err = entropy.ReadCode(r, a, contexts); err != nil {
		return err
	}
	if p.clusters, err = budget.Dirty[uint8](a, contexts+len(clusterRun{})); err != nil {
		return err
	}
	clear(p.clusters[copy(p.clusters, p.code.Clusters[:contexts]):])
	return a.Err()
}
