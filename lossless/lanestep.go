package lossless

// These are the two halves of a step of the lanes, in plain Go, and what passes between them.

import (
	"encoding/binary"
	"math/bits"
	"unsafe"

	"github.com/jxl/jxl/entropy"
)

// maxLaneBits is the most raw bits that a lane's integer may have.
const maxLaneBits = 24

// laneInts has a value for each lane.
type laneInts [MaxLanes]int32

// A laneColumn is one column of a row, and how the weighted predictor did there.
type laneColumn struct {
	samples, errors laneInts
	misses          [4]laneInts
}

// The kernels' descriptions know this size.
var _ = [1]struct{}{}[unsafe.Sizeof(laneColumn{})-6*unsafe.Sizeof(laneInts{})]

func (c *laneColumn) copyLane(i int, from *laneColumn) {
	c.samples[i], c.errors[i] = from.samples[i], from.errors[i]
	for guess := range c.misses {
		c.misses[guess][i] = from.misses[guess][i]
	}
}

// A laneAxis is each lane's axis for one late property, and the cell of its next sample.
type laneAxis struct{ low, high, origin, cells laneInts }

type laneAxes struct{ absW, valueW, westMiss, gradient, wLessNW, wLessWW, maxError laneAxis }

func (l *laneAxis) set(i int, a *axis) { l.low[i], l.high[i], l.origin[i] = a.low, a.high, a.origin }

func (l *laneAxis) mark(i int, value int64) {
	l.cells[i] = max(l.low[i], min(int32(value), l.high[i])) + l.origin[i]
}

// A laneState is all that the vector kernel works on. Its assembly knows the fields by name.
type laneState struct {
	// These hold for a channel.
	axes       laneAxes // but for their cells
	feedback   [7]laneInts
	trust      [4]laneInts
	logBucket  laneInts
	lastColumn laneInts

	// The stream, in bytes and bits from where the row's input starts.
	state, position, lastByte laneInts
	// beyond is not zero once a sample, an error or an integer of the row has been too large.
	beyond laneInts

	// These are for the next sample.
	w, ww         laneInts
	gradient      laneInts // unclamped
	gradientGuess laneInts
	guesses       [4]laneInts // of the weighted predictor
	prediction    laneInts    // likewise

	// fetchLanes takes these and the cells,
	bucketIndex laneInts
	nextByte    laneInts
	// and gives these.
	buckets    [MaxLanes]entropy.Bucket
	following  [MaxLanes]uint64
	kinds      [MaxLanes]leafKind
	leafScales [MaxLanes]leafScale

	active           laneSet // the lanes that have not reached the end of their row
	shape            shape
	weighted, scales bool
	// These say whether to mark the cells of gradient and wLessNW, and those of the other properties of W.
	slopes, west bool
}

// describe sets what holds for a lane's channel.
func (s *laneState) describe(i int, j *Job) {
	own := &j.Decoder.fast.sieve.axes
	s.axes.absW.set(i, &own[absW])
	s.axes.valueW.set(i, &own[valueW])
	s.axes.westMiss.set(i, &own[westMiss])
	s.axes.gradient.set(i, &own[gradient])
	s.axes.wLessNW.set(i, &own[wLessNW])
	s.axes.wLessWW.set(i, &own[wLessWW])
	s.axes.maxError.set(i, &own[maxError])
	for k, factor := range j.Channel.WPHeader.feedback {
		s.feedback[k][i] = factor
	}
	for k, trust := range j.Channel.WPHeader.trust {
		s.trust[k][i] = int32(trust)
	}
	s.logBucket[i], s.lastColumn[i] = int32(j.In.Code().LogBucket()), int32(j.Channel.Samples.Rect.Dx()-1)
}

// fetchLanesGo looks up what each active lane needs for column x.
func fetchLanesGo(l *Lanes, x int) {
	s, a := l.state, &l.state.axes
	for active := s.active; active != 0; active &= active - 1 {
		i := bits.TrailingZeros8(uint8(active)) % MaxLanes
		rows := l.rows[i]
		sieve, early := &rows.sieve, &rows.span.early
		cell := func(a *laneAxis) uint32 { return uint32(a.cells[i]) }
		var leaf int
		switch s.shape {
		case byError:
			leaf = int(cell(&a.maxError))
		case byGradient:
			leaf = int(cell(&a.gradient))
		case bySlopes:
			leaf = sieve.leafOfSix(uint32(early[0][x]), uint32(early[1][x]), uint32(early[2][x]),
				cell(&a.gradient), cell(&a.wLessNW), cell(&a.maxError))
		case byWest:
			leaf = sieve.leafOfSix(uint32(early[0][x]), uint32(early[1][x]), uint32(early[2][x]),
				cell(&a.absW), cell(&a.valueW), cell(&a.westMiss))
		case byAnything:
			leaf = sieve.leafOf(&[...]uint32{
				cell(&a.absW), cell(&a.valueW), cell(&a.westMiss),
				cell(&a.gradient), cell(&a.wLessNW), cell(&a.wLessWW), cell(&a.maxError),
			}, rows.early, x)
		}
		code := &sieve.codes[leaf]
		s.kinds[i] = code.kind
		table := (*entropy.Table)(unsafe.Add(unsafe.Pointer(l.buckets[i]), code.table))
		s.buckets[i] = table.Buckets[uint8(s.bucketIndex[i])]
		s.following[i] = binary.LittleEndian.Uint64((*[8]byte)(unsafe.Add(unsafe.Pointer(l.inputs[i]), s.nextByte[i]))[:])
		if s.scales {
			s.leafScales[i] = sieve.scales[leaf]
		}
	}
}

// advanceLanesGo finishes the samples before column x, if there are any, and prepares for those in it.
func advanceLanesGo(s *laneState, north, current []laneColumn, x int) {
	for i := range s.active.all {
		if x > 0 {
			s.finish(i, &current[margin+x-1], x == 1)
		}
		s.prepare(i, (*[3]laneColumn)(north[margin+x-1:]), (*[3]laneColumn)(current[margin+x-2:]), x)
	}
}

// residual reads a lane's integer.
func (s *laneState) residual(i int) int32 {
	var table entropy.Table
	table.Buckets[uint8(s.bucketIndex[i])] = s.buckets[i]
	following, kind := s.following[i]>>(s.position[i]&7), s.kinds[i]
	value, state := table.Step(uint32(s.state[i]), uint32(s.logBucket[i]))
	state, used := entropy.Refill(state, following)
	h := entropy.Hybrid{
		Split: 1 << kind.exponent, Exponent: kind.exponent, High: kind.highAndLow >> 4, Low: kind.highAndLow & 15,
	}
	if value >= h.Split {
		var raw uint32
		value, raw = h.Expand(value, following>>used)
		used += raw
		if raw > maxLaneBits {
			s.beyond[i] = 1
		}
	}
	s.state[i], s.position[i] = int32(state), s.position[i]+int32(used)
	if s.scales {
		return entropy.Signed(value)*s.leafScales[i].multiplier + s.leafScales[i].offset
	}
	return entropy.Signed(value)
}

func (s *laneState) finish(i int, c *laneColumn, isFirst bool) {
	guesses := [Predictors]int32{
		West: s.w[i], Gradient: s.gradientGuess[i], Weighted: (s.prediction[i] + rounding) >> fractionBits,
	}
	sample := guesses[s.kinds[i].predictor] + s.residual(i)
	s.w[i], s.ww[i], c.samples[i] = sample, s.w[i], sample
	if isFirst {
		s.ww[i] = sample
	}
	if s.weighted {
		f, missed := forecast{prediction: int64(s.prediction[i])}, misses{}
		for k := range f.guesses {
			f.guesses[k] = int64(s.guesses[k][i])
		}
		c.errors[i] = f.judge(sample, &missed)
		for k := range missed {
			c.misses[k][i] = int32(missed[k])
		}
	}
	if !within(sample, weightedSampleLimit) || !within(c.errors[i], errorLimit) {
		s.beyond[i] = 1
	}
}

// prepare takes the columns NW, N and NE, and those of WW, W and the sample itself, which still holds NN.
func (s *laneState) prepare(i int, above, west *[3]laneColumn, x int) {
	n := neighbours{
		w: int64(s.w[i]), ww: int64(s.ww[i]), nn: int64(west[2].samples[i]),
		nw: int64(above[0].samples[i]), n: int64(above[1].samples[i]), ne: int64(above[2].samples[i]),
	}
	s.axes.absW.mark(i, abs(n.w))
	s.axes.valueW.mark(i, n.w)
	s.axes.westMiss.mark(i, n.w-int64(s.gradient[i]))
	s.axes.gradient.mark(i, n.w+n.n-n.nw)
	s.axes.wLessNW.mark(i, n.w-n.nw)
	s.axes.wLessWW.mark(i, n.w-n.ww)
	s.gradient[i], s.gradientGuess[i] = int32(n.w+n.n-n.nw), int32(clampedGradient(n.w, n.n, n.nw))
	s.bucketIndex[i] = s.state[i] & (1<<entropy.LogSlots - 1) >> s.logBucket[i]
	s.nextByte[i] = min(s.position[i]/8, s.lastByte[i])
	if !s.weighted {
		return
	}
	var h WPHeader
	var missed misses
	for k := range missed {
		sum := above[0].misses[k][i] + above[1].misses[k][i] + above[2].misses[k][i] + west[0].misses[k][i]
		sum += west[1].misses[k][i]
		if x == int(s.lastColumn[i]) {
			sum += west[1].misses[k][i]
		}
		missed[k], h.trust[k] = uint32(sum), uint32(s.trust[k][i])
	}
	for k := range h.feedback {
		h.feedback[k] = s.feedback[k][i]
	}
	errorAt := func(c *laneColumn) int64 { return int64(c.errors[i]) }
	e := nearErrors{errorAt(&west[1]), errorAt(&above[0]), errorAt(&above[1]), errorAt(&above[2])}
	s.axes.maxError.mark(i, int64(e.largest()))
	var f forecast
	f.make(&h, &n, e, &missed)
	s.prediction[i] = int32(f.prediction)
	for k, guess := range f.guesses {
		s.guesses[k][i] = int32(guess)
	}
}

// unzipLanesGo gives the samples of each lane a row of their own.
func unzipLanesGo(rows []int32, stride int, columns []laneColumn) {
	for x := range columns {
		for i, sample := range columns[x].samples {
			rows[i*stride+x] = sample
		}
	}
}
