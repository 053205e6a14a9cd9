package modular

// One tree often serves all channels and streams, and begins by telling them
// apart. Pruning settles those decisions once for a channel, and merges leaves
// that have come to mean the same. What is left is much smaller, and often of a
// kind that has a specialised decoder.

import (
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/lossless"
)

// maxPrunedNodes is more than encoders give one channel.
const maxPrunedNodes = 1 << 14

// A pruner keeps its memory from one channel to the next.
type pruner struct {
	source []lossless.Node
	known  [2]int32 // by property
	// steps is how many more nodes may be visited. It keeps a huge tree from
	// costing more than the samples of a small channel.
	steps int64
	nodes []lossless.Node
	tree  lossless.Tree
	// onGradient holds for all nodes so far, also those that were merged away.
	onGradient bool
}

// prune returns a tree that is equivalent to c.Tree in that channel. It is valid
// until the next call.
func (p *pruner) prune(a *budget.Arena, c *lossless.Channel) (tree *lossless.Tree, err error) {
	p.source = c.Tree.Nodes
	p.known[lossless.ChannelIndex], p.known[lossless.StreamIndex] = int32(c.Index), int32(c.Stream)
	p.steps = min(baseNodes+area(c.Samples.Rect.Size()), maxPrunedNodes)
	if p.nodes, err = budget.Grow(a, p.nodes[:0], min(2*int(p.steps)+1, len(p.source))); err != nil {
		return nil, err
	}
	p.nodes, p.onGradient = p.nodes[:1], true
	if !p.copySubtree(0, 0) {
		return c.Tree, nil
	}
	p.tree = lossless.NewTree(p.nodes, p.onGradient)
	return &p.tree, nil
}

// copySubtree reports false if it has run out of steps.
func (p *pruner) copySubtree(to, from int32) bool {
	p.steps--
	if p.steps < 0 {
		return false
	}
	n := p.source[from]
	switch {
	case n.IsLeaf():
		p.nodes[to], p.onGradient = n, p.onGradient && n.OnGradient()
		return true
	case int(n.Property) < len(p.known) && p.known[n.Property] > n.Value:
		return p.copySubtree(to, n.Greater)
	case int(n.Property) < len(p.known):
		return p.copySubtree(to, n.Greater+1)
	}
	first := int32(len(p.nodes))
	p.nodes, p.onGradient = p.nodes[:first+2], p.onGradient && n.OnGradient()
	if !p.copySubtree(first, n.Greater) || !p.copySubtree(first+1, n.Greater+1) {
		return false
	}
	n.Greater = first
	if p.nodes[first].IsLeaf() && p.nodes[first] == p.nodes[first+1] {
		n, p.nodes = p.nodes[first], p.nodes[:first]
	}
	p.nodes[to] = n
	return true
}
