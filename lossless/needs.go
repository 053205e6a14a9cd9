package lossless

// The fast decoders have a loop for each kind of tree that encoders write, and one for all others. This file
// chooses among them.
//
// A property is late if it depends on W, the sample just decoded. All others are early: they are computed for a
// whole row at once, in vectors.

const (
	lateProperties   = 1<<absW | 1<<valueW | 1<<westMiss | 1<<gradient | 1<<wLessNW | 1<<wLessWW | 1<<maxError
	staticProperties = 1<<ChannelIndex | 1<<StreamIndex

	// commonPredictors are those that cjxl uses unless it is told otherwise.
	commonPredictors = 1<<Zero | 1<<West | 1<<Gradient | 1<<Weighted
)

func (p Property) isEarly() bool { return p >= firstReference || uint16(lateProperties)>>p&1 == 0 }

// needs is what one tree, or several, ask of a loop.
type needs struct {
	properties uint16 // a bit for each that is tested, below firstReference
	early      int    // the number of early properties that are tested
	predictors uint16 // a bit for each that is used
	scales     bool   // some leaf has an offset or a multiplier
	onGradient bool   // see NewTree
}

// with returns the needs of a loop that serves both.
func (n needs) with(o needs) needs {
	return needs{
		n.properties | o.properties, max(n.early, o.early), n.predictors | o.predictors,
		n.scales || o.scales, n.onGradient && o.onGradient,
	}
}

// weighted reports whether the weighted predictor has to run.
func (n needs) weighted() bool {
	return n.properties&(1<<maxError) != 0 || n.predictors&(1<<Weighted) != 0
}

// north reports whether anything looks at the rows above.
func (n needs) north() bool {
	const properties, predictors = 1<<row | 1<<column | 1<<absW | 1<<valueW | 1<<wLessWW, 1<<Zero | 1<<West
	return n.properties&^properties != 0 || n.predictors&^predictors != 0
}

// A shape names the loop for a kind of tree.
type shape uint8

const (
	// byError tests maxError and uses the weighted predictor: effort 3, and VarDCT's LF image.
	byError shape = iota
	// byGradient tests the gradient and predicts by it: effort 2.
	byGradient
	// bySlopes tests gradient, wLessNW, maxError and a few early properties: efforts 4 to 7.
	bySlopes
	// byWest tests absW, valueW, westMiss and a few early properties: Squeeze's residuals, and HF metadata.
	byWest
	// byAnything has no restriction.
	byAnything
)

// fewEarly is the number of early properties that bySlopes and byWest look up.
const fewEarly = 3

// isDirect reports whether one property's cell is the leaf's number.
func (s shape) isDirect() bool { return s <= byGradient }

func (n needs) shape() shape {
	within := func(late, predictors uint16, early int) bool {
		return n.properties&lateProperties&^late == 0 && n.predictors&^predictors == 0 && n.early <= early
	}
	switch {
	case n.onGradient:
		return byGradient
	case within(1<<maxError, 1<<Weighted, 0) && !n.scales:
		return byError
	case within(1<<absW|1<<valueW|1<<westMiss, 1<<Zero|1<<West, fewEarly):
		return byWest
	case within(1<<gradient|1<<wLessNW|1<<maxError, 1<<Zero|1<<Gradient|1<<Weighted, fewEarly):
		return bySlopes
	}
	return byAnything
}
