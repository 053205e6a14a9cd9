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

func (l *laneAxis) mark(i int, value int32) {
	l.cells[i] = max(l.low[i], min(value, l.high[i])) + l.origin[i]
}

// A laneState is all that the vector kernel works on. Its assembly knows the fields by name.
type laneState struct {
	// These hold for a channel.
	axes                 laneAxes // but for their cells
	feedback             [7]laneInts
	trust                [4]laneInts
	logBucket            laneInts
	clusters, lastColumn laneInts

	// The stream, in bytes and bits from where the row's input starts.
	state, position, lastByte laneInts
	// beyond is not zero once a sample, an error or an integer of the row has been too large.
	beyond laneInts

	// These are for the next sample.
	w        laneInts
	gradient laneInts // unclamped

	// fetchLanes takes these and the cells,
	firstRun laneInts // in entropy.CompactTables, for the state's bucket
	nextByte laneInts
	// and gives these.
	leaves     laneInts //nolint:unused // The assembly keeps them between its passes.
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
	own := &j.Decoder.fast.axes.of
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
	s.logBucket[i], s.clusters[i] = int32(j.In.Code().LogBucket()), int32(len(j.In.Code().Hybrids))
	s.lastColumn[i] = int32(j.Channel.Samples.Rect.Dx() - 1)
}

// at returns the address of an element of an array. Its callers' indices come from the tables themselves, or are
// clamped to the input.
func at[T any](first *T, i int32) *T {
	return (*T)(unsafe.Add(unsafe.Pointer(first), uintptr(i)*unsafe.Sizeof(*first)))
}

// fetchLanesGo looks up what each active lane needs for column x.
func fetchLanesGo(l *Lanes, x int) {
	s, a := l.state, &l.state.axes
	for active := s.active; active != 0; active &= active - 1 {
		i := bits.TrailingZeros8(uint8(active)) % MaxLanes
		sieve := &l.sieves[i]
		cell := func(a *laneAxis) uint32 { return uint32(a.cells[i]) }
		var leaf int
		switch s.shape {
		case byError:
			leaf = int(cell(&a.maxError))
		case byGradient:
			leaf = int(cell(&a.gradient))
		case bySlopes:
			leaf = sieve.leafOfFew(x, cell(&a.gradient), cell(&a.wLessNW), cell(&a.maxError))
		case byWest:
			leaf = sieve.leafOfFew(x, cell(&a.absW), cell(&a.valueW), cell(&a.westMiss))
		case byAnything:
			leaf = sieve.leafOfAny(x, &[...]uint32{
				cell(&a.absW), cell(&a.valueW), cell(&a.westMiss),
				cell(&a.gradient), cell(&a.wLessNW), cell(&a.wLessWW), cell(&a.maxError),
			})
		}
		code := &sieve.codes[leaf]
		s.kinds[i] = code.kind
		if s.scales {
			s.leafScales[i] = sieve.scales[leaf]
		}
	}
	for active := s.active; active != 0; active &= active - 1 {
		i := bits.TrailingZeros8(uint8(active)) % MaxLanes
		cluster := int32(s.kinds[i].cluster)
		run := int32(*at(l.starts[i], cluster)) + int32(*at(l.runs[i], s.firstRun[i]+cluster))
		s.buckets[i] = *at(l.buckets[i], run)
		s.following[i] = binary.LittleEndian.Uint64(unsafe.Slice(at(l.inputs[i], s.nextByte[i]), 8))
	}
}

// advanceLanesGo decodes the samples in column x, and prepares for the next fetch.
func advanceLanesGo(s *laneState, north, current []laneColumn, x int) {
	above, west := (*[3]laneColumn)(north[margin+x-1:]), (*[3]laneColumn)(current[margin+x-2:])
	for i := range s.active.all {
		n := neighbours{
			w: int64(s.w[i]), nn: int64(west[2].samples[i]), // The sample's own place still holds NN.
			nw: int64(above[0].samples[i]), n: int64(above[1].samples[i]), ne: int64(above[2].samples[i]),
		}
		f, here := s.forecast(i, &n, above, west, x), &west[2]
		sample := int32(n.predict(s.kinds[i].predictor, (f.prediction+rounding)>>fractionBits)) + s.residual(i)
		if s.weighted {
			var missed misses
			here.errors[i] = f.judge(sample, &missed)
			for k := range missed {
				here.misses[k][i] = int32(missed[k])
			}
		}
		if !within(sample, weightedSampleLimit) || !within(here.errors[i], errorLimit) {
			s.beyond[i] = 1
		}
		ww := s.w[i]
		if x == 0 {
			ww = sample
		}
		s.w[i], here.samples[i] = sample, sample
		s.prepareFetch(i, ww, here.errors[i], north[margin+x:])
	}
}

func (s *laneState) bucketIndex(i int) int32 {
	return s.state[i] & (1<<entropy.LogSlots - 1) >> s.logBucket[i]
}

// prepareFetch sets what fetchLanes takes for a lane's next sample. The columns above start at its NW.
func (s *laneState) prepareFetch(i int, ww, errW int32, above []laneColumn) {
	a, w, nw, n := &s.axes, s.w[i], above[0].samples[i], above[1].samples[i]
	a.absW.mark(i, max(w, -w))
	a.valueW.mark(i, w)
	a.westMiss.mark(i, w-s.gradient[i])
	s.gradient[i] = w + n - nw
	a.gradient.mark(i, s.gradient[i])
	a.wLessNW.mark(i, w-nw)
	a.wLessWW.mark(i, w-ww)
	a.maxError.mark(i, errorsRound(i, errW, above).largest())
	s.firstRun[i], s.nextByte[i] = s.bucketIndex(i)*s.clusters[i], min(s.position[i]/8, s.lastByte[i])
}

func errorsRound(i int, errW int32, above []laneColumn) nearErrors {
	return nearErrors{int64(errW), int64(above[0].errors[i]), int64(above[1].errors[i]), int64(above[2].errors[i])}
}

// forecast takes the columns NW, N and NE, and those of WW, W and the sample itself.
func (s *laneState) forecast(i int, n *neighbours, above, west *[3]laneColumn, x int) (f forecast) {
	var h WPHeader
	var missed misses
	for k := range missed {
		sum := above[0].misses[k][i] + above[1].misses[k][i] + above[2].misses[k][i]
		sum += west[0].misses[k][i] + west[1].misses[k][i]
		if x == int(s.lastColumn[i]) {
			sum += west[1].misses[k][i]
		}
		missed[k], h.trust[k] = uint32(sum), uint32(s.trust[k][i])
	}
	for k := range h.feedback {
		h.feedback[k] = s.feedback[k][i]
	}
	f.make(&h, n, errorsRound(i, west[1].errors[i], above[:]), &missed)
	return f
}

// residual reads a lane's integer.
func (s *laneState) residual(i int) int32 {
	var table entropy.Table
	index := s.bucketIndex(i)
	b := &table.Buckets[uint8(index)]
	*b = s.buckets[i]
	b.AliasOffset += uint16(index << s.logBucket[i]) // from its compact form
	b.AliasOffset %= 1 << entropy.LogSlots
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

// unzipLanesGo gives the samples of each lane a row of their own.
func unzipLanesGo(rows []int32, stride int, columns []laneColumn) {
	for x := range columns {
		for i, sample := range columns[x].samples {
			rows[i*stride+x] = sample
		}
	}
}
