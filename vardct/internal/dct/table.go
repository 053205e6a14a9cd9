package dct

// A Step is an entry of a Table.
type Step struct {
	u, v uint16 // the horizontal and the vertical frequency
	size float32
}

// A Table holds all that is needed to invert one transform for one channel. It
// is immutable once it is made.
type Table struct {
	transform     Transform
	width, height int    // in blocks
	steps         []Step // by position

	patterns     *patterns // of a single block
	across, down *axis     // of several
}

// Init makes the table of a transform in room, which needs a Step for each
// coefficient. size returns the step at a place in the grid.
func (t *Table) Init(transform Transform, room []Step, size func(column, row int) float32) {
	columns, rows := transform.Grid()
	*t = Table{transform: transform, steps: room[:columns*rows]}
	t.width, t.height = transform.Blocks()
	for row := range rows {
		for column := range columns {
			u, v := transform.frequency(column, row)
			t.steps[row*columns+column] = Step{uint16(u), uint16(v), size(column, row)}
		}
	}
	if transform.LogBlocks() > 0 {
		log := logBlocks[transform]
		t.across, t.down = axisOf(log.width), axisOf(log.height)
	} else {
		t.patterns = patternsOf(transform)
	}
}

// Levels say how many steps the integers of a channel stand for. Small
// coefficients are more common than large ones, so the mean of those that round
// to an integer lies a little nearer to zero.
type Levels struct {
	pull  float32
	small [smallLevels]float32 // by folded value
}

const smallLevels = 256

// Init makes ±1 stand for ±one, and any larger q for q - pull/q.
func (l *Levels) Init(one, pull float32) {
	l.pull, l.small[1] = pull, -one
	for folded := 3; folded < smallLevels; folded += 2 {
		l.small[folded] = l.large(uint32(folded))
		l.small[folded-1] = -l.small[folded-2]
	}
}

func (l *Levels) large(folded uint32) float32 {
	q := float32(int32(folded>>1) ^ -int32(folded&1))
	return q - l.pull/q
}

func (l *Levels) of(folded uint32) float32 {
	if folded < smallLevels {
		return l.small[folded]
	}
	return l.large(folded)
}
