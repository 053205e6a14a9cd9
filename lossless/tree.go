package lossless

// An MA (meta-adaptive) tree sorts samples by their properties. Each leaf says how its samples are predicted
// and in which cluster their residuals are coded.

// A Property is something known about a sample before it is decoded.
type Property uint8

// The properties, in the format's order.
const (
	ChannelIndex Property = iota
	StreamIndex
	row
	column
	absN
	absW
	valueN
	valueW
	westMiss // W less the unclamped gradient that was computed for W
	gradient // W+N-NW
	wLessNW
	nwLessN
	nLessNE
	nLessNN
	wLessWW
	maxError // of the weighted predictor
	// From here on come four properties for each reference: the size and the
	// value of its sample, and those of its miss by the clamped gradient.
	firstReference
)

const (
	propertiesPerReference = 4
	// Properties is the number of properties.
	Properties = 256
)

// A Node is a decision or a leaf.
type Node struct {
	// Greater is the index of the child for a property above Value, and the
	// other child follows it. It is 0 in a leaf.
	Greater int32
	// Value is a decision's threshold, or the offset that a leaf adds.
	Value    int32
	Property Property

	Predictor  Predictor
	Cluster    uint8
	Multiplier int32 // of the residual
}

// IsLeaf reports whether the node has no children.
func (n *Node) IsLeaf() bool { return n.Greater == 0 }

// scales reports whether a leaf changes its residuals.
func (n *Node) scales() bool { return n.Value != 0 || n.Multiplier != 1 }

// A Tree is an MA tree. The zero value has no nodes yet.
type Tree struct {
	// Nodes starts with the root. Children come after their parents.
	Nodes []Node

	needs      needs
	references int
}

// NewTree returns the tree of the given nodes.
//
// Properties wrap round at 32 bits, with one exception. Where every node that a channel can reach is
// [Node.OnGradient], libjxl computes the gradient in 64 bits, and files of float samples depend on that.
func NewTree(nodes []Node, onGradient bool) Tree {
	t := Tree{Nodes: nodes, needs: needs{onGradient: onGradient}}
	var isTested [Properties]bool
	for i := range nodes {
		n := &nodes[i]
		switch {
		case n.IsLeaf():
			t.needs.predictors |= 1 << n.Predictor
			t.needs.scales = t.needs.scales || n.scales()
			continue
		case isTested[n.Property]:
			continue
		case n.Property < firstReference:
			t.needs.properties |= 1 << n.Property
		default:
			t.references = max(t.references, 1+int(n.Property-firstReference)/propertiesPerReference)
		}
		isTested[n.Property] = true
		if n.Property.isEarly() {
			t.needs.early++
		}
	}
	return t
}

// OnGradient reports whether a node tests the gradient against a threshold that libjxl's table for it covers, or is
// a leaf that only predicts by the gradient.
func (n *Node) OnGradient() bool {
	const reach = 8192 // learned from libjxl
	if n.IsLeaf() {
		return n.Predictor == Gradient && !n.scales()
	}
	return n.Property == gradient && n.Value >= -reach-1 && n.Value < reach-1
}

// References returns how many earlier channels the tree looks at.
func (t *Tree) References() int { return t.references }
