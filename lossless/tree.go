package lossless

// A context tree sorts samples by their properties. Each leaf says how its
// samples are predicted and in which cluster their residuals are coded.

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
	maxError // of the self-correcting predictor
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

// A Tree is a context tree. The zero value has no nodes yet.
type Tree struct {
	// Nodes starts with the root. Children come after their parents.
	Nodes []Node

	tested     [Properties / 64]uint64 // a bit for each property
	predictors uint16                  // a bit for each predictor
	references int
	scales     bool // some leaf has an offset or a multiplier
}

// NewTree returns the tree of the given nodes.
func NewTree(nodes []Node) Tree {
	t := Tree{Nodes: nodes}
	for i := range nodes {
		n := &nodes[i]
		if n.IsLeaf() {
			t.predictors |= 1 << n.Predictor
			t.scales = t.scales || n.Value != 0 || n.Multiplier != 1
			continue
		}
		t.tested[n.Property/64] |= 1 << (n.Property % 64)
		if n.Property >= firstReference {
			t.references = max(t.references, 1+int(n.Property-firstReference)/propertiesPerReference)
		}
	}
	return t
}

// References returns how many earlier channels the tree looks at.
func (t *Tree) References() int { return t.references }

func (t *Tree) tests(p Property) bool { return t.tested[p/64]>>(p%64)&1 != 0 }

// corrects reports whether the self-correcting predictor has to run.
func (t *Tree) corrects() bool { return t.tests(maxError) || t.predictors&(1<<SelfCorrecting) != 0 }
