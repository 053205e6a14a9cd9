package lossless

// The general row decoder follows the format's definition step by step. It takes
// any tree, any code and samples of all 32 bits.

import (
	"math"

	"github.com/jxl/jxl/entropy"
)

// generalRow decodes row y, of which some samples may be known already.
func (d *Decoder) generalRow(y, known int) {
	r, p, isWeighted := rowsAt(d.channel.Samples, y), &d.properties, d.needs.weighted()
	p[ChannelIndex], p[StreamIndex], p[row], p[gradient] = int32(d.channel.Index), int32(d.channel.Stream), int32(y), 0
	var n neighbours
	var weighted int64
	for x := range r.current {
		n.moveTo(&r, x)
		p[column], p[westMiss] = int32(x), int32(n.w)-p[gradient]
		p[absN], p[absW], p[valueN], p[valueW] = int32(abs(n.n)), int32(abs(n.w)), int32(n.n), int32(n.w)
		p[gradient], p[wLessNW], p[nwLessN] = int32(n.w+n.n-n.nw), int32(n.w-n.nw), int32(n.nw-n.n)
		p[nLessNE], p[nLessNN], p[wLessWW] = int32(n.n-n.ne), int32(n.n-n.nn), int32(n.w-n.ww)
		if d.channel.Tree.needs.onGradient {
			p[gradient] = int32(max(math.MinInt32, min(n.w+n.n-n.nw, math.MaxInt32)))
		}
		if isWeighted {
			weighted, p[maxError] = d.weighted.predict(&n, x)
		}
		for i := range d.references {
			d.references[i].properties(p[int(firstReference)+i*propertiesPerReference:], x)
		}
		if x >= known {
			leaf := d.walker.leaf(p)
			residual := entropy.Signed(d.in.ReadCluster(leaf.Cluster))*leaf.Multiplier + leaf.Value
			r.current[x] = int32(n.predict(leaf.Predictor, weighted)) + residual
		}
		if isWeighted {
			d.weighted.learn(x, r.current[x])
		}
	}
}
