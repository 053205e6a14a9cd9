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

	// clusters is the code's context map, padded so that a clusterRun can start
	// at any context.
	clusters []uint8
}

// A clusterRun holds the clusters of a block context's coefficients. A varblock
// that claims more nonzeros than it has room for goes a little beyond
// coefficientContexts before it is found out, but stays within this.
type clusterRun [512]uint8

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
	if p.code, err = entropy.ReadCode(r, a, contexts); err != nil {
		return err
	}
	if p.clusters, err = budget.Zeroed[uint8](a, contexts+len(clusterRun{})); err != nil {
		return err
	}
	copy(p.clusters, p.code.Clusters)
	return a.Err()
}
