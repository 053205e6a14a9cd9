package modular

// An MA tree is stored breadth first, as an entropy-coded stream of its
// own. The code for the samples follows it, with one context for each leaf.

import (
	"math"

	"github.com/jxl/jxl/entropy"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/lossless"
)

// The contexts of a tree's own stream.
const (
	thresholdContext = iota
	propertyContext
	predictorContext
	offsetContext
	multiplierShiftContext
	multiplierContext
	treeContexts
)

const (
	maxGlobalNodes = 1 << 22
	maxLocalNodes  = 1 << 20
	// baseNodes is what a tree may have however few samples there are.
	baseNodes = 1024
	maxDepth  = 2048

	// Nodes that are certain cost no bits, but memory. Those of encoders cost
	// several bits each.
	freeNodes   = 1 << 16
	nodesPerBit = 8
)

// A model is an MA tree and the code that its leaves refer to.
type model struct {
	tree lossless.Tree
	code *entropy.Code
}

func readModel(r *bitio.Reader, a *budget.Arena, maxNodes int) (*model, error) {
	nodes, err := readNodes(r, a, maxNodes)
	if err != nil {
		return nil, err
	}
	check := treeCheck{nodes: nodes}
	for p := range check.ranges {
		check.ranges[p] = valueRange{math.MinInt32, math.MaxInt32}
	}
	if err := check.subtree(0, 1); err != nil {
		return nil, err
	}
	code, err := entropy.ReadCode(r, a, (len(nodes)+1)/2)
	if err != nil {
		return nil, err
	}
	clusters := code.Clusters
	for i := range nodes {
		if nodes[i].IsLeaf() {
			nodes[i].Cluster, clusters = clusters[0], clusters[1:]
		}
	}
	return &model{lossless.NewTree(nodes, false), code}, nil
}

func readNodes(r *bitio.Reader, a *budget.Arena, maxNodes int) (nodes []lossless.Node, err error) {
	code, err := entropy.ReadCode(r, a, treeContexts)
	if err != nil {
		return nil, err
	}
	var in entropy.Decoder
	if err := in.Start(code, r, a, 0); err != nil {
		return nil, err
	}
	start := r.Pos
	for total := 1; len(nodes) < total; {
		if total > maxNodes {
			return nil, r.Fail(fault.Malformed("MA tree has more than %d nodes", maxNodes))
		}
		if uint64(len(nodes)) > freeNodes+nodesPerBit*(r.Pos-start) {
			return nil, r.Fail(fault.Limit("an MA tree has more than %d nodes for each bit", nodesPerBit))
		}
		if nodes, err = budget.Grow(a, nodes, max(total-len(nodes), 64)); err != nil {
			return nil, err
		}
		for level := total; len(nodes) < level; {
			node := readNode(&in, r, total)
			nodes = append(nodes, node)
			if !node.IsLeaf() {
				total += 2
			}
		}
		if err := in.Err(); err != nil {
			return nil, err
		}
	}
	return nodes, in.Finish()
}

// readNode reads a leaf, or a decision whose children will start at next.
func readNode(in *entropy.Decoder, r *bitio.Reader, next int) lossless.Node {
	if property := in.Read(propertyContext); property != 0 {
		if property > lossless.Properties {
			r.Fail(fault.Malformed("MA tree tests an unknown property"))
		}
		return lossless.Node{
			Greater:  int32(next),
			Property: lossless.Property(property - 1),
			Value:    entropy.Signed(in.Read(thresholdContext)),
		}
	}
	predictor, offset := in.Read(predictorContext), entropy.Signed(in.Read(offsetContext))
	shift := in.Read(multiplierShiftContext)
	multiplier := (uint64(in.Read(multiplierContext)) + 1) << min(shift, 31)
	if predictor >= uint32(lossless.Predictors) || multiplier > math.MaxInt32 {
		r.Fail(fault.Malformed("MA tree has an invalid leaf"))
	}
	return lossless.Node{Predictor: lossless.Predictor(predictor), Value: offset, Multiplier: int32(multiplier)}
}

// A valueRange includes both its ends.
type valueRange struct{ low, high int32 }

// A treeCheck makes sure that a tree is not too deep, and that no decision is
// already settled by those above it.
type treeCheck struct {
	nodes  []lossless.Node
	ranges [lossless.Properties]valueRange
}

func (c *treeCheck) subtree(root int32, depth int) error {
	if depth > maxDepth {
		return fault.Malformed("MA tree is deeper than %d", maxDepth)
	}
	n := &c.nodes[root]
	if n.IsLeaf() {
		return nil
	}
	values := &c.ranges[n.Property]
	before := *values
	if n.Value < before.low || n.Value >= before.high {
		return fault.Malformed("MA tree has a branch that cannot be reached")
	}
	*values = valueRange{n.Value + 1, before.high}
	if err := c.subtree(n.Greater, depth+1); err != nil {
		return err
	}
	*values = valueRange{before.low, n.Value}
	err := c.subtree(n.Greater+1, depth+1)
	*values = before
	return err
}
