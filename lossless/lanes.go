package lossless

// In one stream each sample waits for the one before it, and most of a core stands idle. Streams are independent, so
// up to eight of them can go through their rows side by side, each in a lane of a vector. A step has two halves:
//
//   - fetchLanes does, lane by lane, all that needs a table: it finds the leaf, the ANS bucket and the next bits;
//   - advanceLanes does all the arithmetic in vectors: ANS, the residual, the predictors and the next properties.
//
// Every lane has its own tree, code and size. One whose row is shorter idles until the next row. One that meets a
// sample beyond the limits, or the end of its input, starts its channel again by itself.

import (
	"cmp"
	"image"
	"math/bits"

	"github.com/jxl/jxl/entropy"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/internal/simd"
)

// MaxLanes is the number of channels that can be decoded side by side.
const MaxLanes = 8

// A Job is one channel of one stream.
type Job struct {
	Decoder *Decoder // each job has its own
	In      *entropy.Decoder
	Channel Channel

	// These are the results, as [Decoder.Decode] returns them.
	Rows int
	Err  error
}

// Run does the job by itself.
func (j *Job) Run() { j.Rows, j.Err = j.Decoder.Decode(j.In, j.Channel) }

// HasLanes reports whether this processor can gain from [Lanes].
func HasLanes() bool { return simd.Current != simd.Plain }

// SuitsLanes reports whether a job may be given to [Lanes], and would gain from it. Its stream holds the given
// number of samples from the channel on.
func (j *Job) SuitsLanes(samples int64) bool {
	const leastSide, samplesPerBit = 16, 8
	tree, size, r := j.Channel.Tree, j.Channel.Samples.Rect.Size(), j.In.Bits()
	// Lanes do not skip flat runs, and a channel has long ones if its code expects them to go on. The row decoder
	// is then faster, unless the bits show that there is much else. Its assembly also wins with a deep sieve.
	isDeep, isSparse := len(tree.Nodes) >= 2*setSize, int64(r.End-r.Pos)*samplesPerBit < samples
	isFlat := j.In.Code().IsNearlyCertain(tree.flatLeaf().Cluster) &&
		(isSparse || len(tree.Nodes) == 1 || isDeep && simd.AssemblyLoops())
	return j.fitsLanes() && !tree.isSimple() && !isFlat && min(size.X, size.Y) >= leastSide
}

func (j *Job) fitsLanes() bool {
	return j.In.Code().Plain() && j.Channel.Tree.needs.predictors&^commonPredictors == 0 &&
		j.Channel.Samples.Rect.Dx() <= maxSpan
}

// Lanes holds the scratch memory for decoding channels side by side.
type Lanes struct {
	arena *budget.Arena
	state *laneState

	// These are by lane.
	jobs   [MaxLanes]*Job
	places [MaxLanes]streamPlace // where the channel began
	// Copies of the sieves, and their early cells, lie side by side. Apart, they would compete for a few cache sets.
	sieves [MaxLanes]sieve
	// These point to the first elements of the entropy.CompactTables.
	runs    [MaxLanes]*uint8
	starts  [MaxLanes]*uint16
	buckets [MaxLanes]*entropy.Bucket
	inputs  [MaxLanes]*byte // where the row starts

	early          []earlyRow
	running        laneSet
	north, current []laneColumn // padded
	unzipped       []int32      // the samples of current, lane after lane
}

// A streamPlace is all the state of a Plain stream.
type streamPlace struct {
	state    uint32
	position uint64
}

// A laneSet has a bit for each lane.
type laneSet uint8

// all yields the lanes in the set.
func (s laneSet) all(yield func(i int) bool) {
	for ; s != 0 && yield(bits.TrailingZeros8(uint8(s))); s &= s - 1 {
	}
}

// NewLanes returns lanes whose scratch memory comes from a.
func NewLanes(a *budget.Arena) *Lanes { return &Lanes{arena: a} }

// Run does up to MaxLanes jobs that suit lanes, side by side if there are enough of them.
func (l *Lanes) Run(jobs []*Job) {
	n, size, samples := needs{onGradient: true}, image.Point{}, 0
	for _, j := range jobs {
		own := j.Channel.Samples.Rect.Size()
		n, samples = n.with(j.Channel.Tree.needs), samples+own.X*own.Y
		size = image.Pt(max(size.X, own.X), max(size.Y, own.Y))
	}
	breakEven := 3 // lanes at work, on average
	if simd.AssemblyLoops() && n.shape() != byError {
		breakEven = 5
	}
	if samples >= breakEven*size.X*size.Y && l.allocate(size.X, n) == nil {
		l.run(jobs, n)
		return
	}
	for _, j := range jobs {
		j.Run()
	}
}

func (l *Lanes) allocate(width int, n needs) error {
	early, err := budget.Grow(l.arena, l.early[:0], MaxLanes*max(n.early, fewEarly))
	l.early = early[:cap(early)]
	return cmp.Or(err,
		allocateOnce(l.arena, &l.state),
		zeroRows(l.arena, width, &l.north, &l.current),
		resize(l.arena, &l.unzipped, MaxLanes*(width+plane.Slack)))
}

func (l *Lanes) run(jobs []*Job, n needs) {
	h := n.shape()
	l.running, *l.state = 0, laneState{
		shape: h, weighted: n.weighted(), scales: n.scales,
		slopes: h != byError && h != byWest, west: h == byWest || h == byAnything,
	}
	early := l.early
	for i, j := range jobs {
		if l.join(i, j, n) {
			early = j.Decoder.fast.useEarlyRows(early, j.Channel.Samples.Rect.Dx())
			l.sieves[i] = j.Decoder.fast.sieve
			l.running |= 1 << i
		}
	}
	for y := 1; l.running != 0; y++ {
		l.north, l.current = l.current, l.north
		for i := range l.running.all {
			l.startRow(i, y)
		}
		l.decodeRow()
		cancelled := l.arena.Err()
		for i := range l.running.all {
			if !l.endRow(i, y, cancelled) {
				l.running &^= 1 << i
			}
		}
	}
}

// join decodes a job's first row, and makes it lane i. If that can't be, it finishes the job and returns false.
func (l *Lanes) join(i int, j *Job, n needs) bool {
	d, size := j.Decoder, j.Channel.Samples.Rect.Size()
	tables := j.In.Code().Compact()
	if tables == nil {
		j.Run()
		return false
	}
	l.jobs[i] = j
	l.runs[i], l.starts[i], l.buckets[i] = &tables.Runs[0], &tables.Starts[0], &tables.Buckets[0]
	l.places[i] = streamPlace{j.In.State, j.In.Bits().Pos}
	j.Rows, j.Err = 0, d.start(j.In, j.Channel, n)
	if j.Err == nil {
		j.Rows, j.Err = d.decodeRows(0, 1)
	}
	if j.Err != nil || j.Rows == size.Y {
		return false
	}
	first := rowOf(j.Channel.Samples, 0)
	if !d.isFast || d.fast.isWide || !allWithin(first, weightedSampleLimit) {
		l.restart(i)
		return false
	}
	for x, sample := range first {
		c := &l.current[margin+x]
		c.samples[i], l.north[margin+x].samples[i] = sample, sample // In the second row NN is N.
		if n.weighted() {
			c.errors[i] = d.weighted.north.errors[margin+x]
			for guess, missed := range d.weighted.north.misses[margin+x] {
				c.misses[guess][i] = int32(missed)
			}
		}
	}
	l.state.describe(i, j)
	return true
}

func (l *Lanes) startRow(i, y int) {
	j, own, s := l.jobs[i], &l.jobs[i].Decoder.fast, l.state
	width, r := int(s.lastColumn[i])+1, j.In.Bits()
	if len(own.axes.early) > 0 {
		j.Decoder.moveReferencesTo(y)
		own.rows.moveTo(y)
		own.markEarlyCells(y, 0, width)
	}
	l.north[margin-1].copyLane(i, &l.north[margin])
	l.north[margin+width].copyLane(i, &l.north[margin+width-1])

	const enough = 8 * maxSpan // bytes for any row
	l.inputs[i] = &r.Data[r.Pos/8]
	s.state[i], s.position[i] = int32(j.In.State), int32(r.Pos%8)
	s.lastByte[i] = int32(min(r.End/8-r.Pos/8, enough))
	s.w[i], s.gradient[i], s.beyond[i] = l.north[margin].samples[i], 0, 0
	s.prepareFetch(i, s.w[i], 0, l.north[margin-1:])
}

// decodeRow takes each running lane to the end of its row.
func (l *Lanes) decodeRow() {
	s := l.state
	s.active, l.current[margin-1] = l.running, laneColumn{} // Nothing has gone wrong to the west of the row.
	x := 0
	for s.active != 0 {
		end := maxSpan
		for i := range s.active.all {
			end = min(end, int(s.lastColumn[i])+1)
		}
		for ; x < end; x++ {
			fetchLanes(l, x)
			advanceLanes(s, l.north, l.current, x)
		}
		for i := range s.active.all {
			if int(s.lastColumn[i])+1 == end {
				l.park(i)
			}
		}
	}
	unzipLanes(l.unzipped, len(l.unzipped)/MaxLanes, l.current[margin:][:x])
}

// park hands a lane's stream back at the end of its row, after which the lane holds junk.
func (l *Lanes) park(i int) {
	s, in := l.state, l.jobs[i].In
	in.State, in.Bits().Pos = uint32(s.state[i]), in.Bits().Pos&^7+uint64(s.position[i])
	s.active &^= 1 << i
	if s.beyond[i] != 0 || in.Bits().Overrun() {
		l.restart(i)
	}
}

// restart lets a job decode its channel by itself, which gives the exact samples or the exact error.
func (l *Lanes) restart(i int) {
	j := l.jobs[i]
	j.In.State, j.In.Bits().Pos = l.places[i].state, l.places[i].position
	j.Run()
	l.running &^= 1 << i
}

// endRow stores a lane's samples, and reports whether it goes on.
func (l *Lanes) endRow(i, y int, cancelled error) bool {
	j, own := l.jobs[i], &l.jobs[i].Decoder.fast
	dst := rowOf(j.Channel.Samples, y)
	copy(dst, l.unzipped[i*(len(l.unzipped)/MaxLanes):])
	if len(own.axes.early) > 0 {
		copy(own.rows.current[margin:], dst)
	}
	j.Rows, j.Err = y+1, cancelled
	return j.Err == nil && j.Rows < j.Channel.Samples.Rect.Dy()
}
