package annexm

// An encoder of the coefficients, in the terms of M.4.9 and M.4.10: whole grids, and
// contexts worked out afresh for each value.

import (
	"encoding/binary"
	"math/bits"
	"math/rand"
	"slices"

	"github.com/jxl/jxl/internal/jxltest"
	"github.com/jxl/jxl/internal/jxltest/jpegtest"
	"github.com/jxl/jxl/jpegrecon"
)

// An event is one decision, for one of the three coders.
type event struct {
	kind         byte // 'a' for arithmetic, 's' for an ANS symbol, 'p' for plain bits
	value        int
	chance, bits int
	counts       []int
	word         int // the one that ANS reads after it, or -1
}

type model struct {
	*jpegtest.Sample
	version    int
	schemes    []int
	contextMap []int
	counts     [4][]int

	events   []event
	trackers map[trackerKey]*[3]int // chance, total and count
}

type trackerKey struct {
	name             string
	component, i, at int
}

func newModel(rng *rand.Rand, s *jpegtest.Sample, version int) *model {
	m := &model{Sample: s, version: version}
	for range s.Components {
		m.schemes = append(m.schemes, rng.Intn(len(schemes)))
		for range sizeContexts * (1 + schemes[m.schemes[len(m.schemes)-1]].runs) {
			m.contextMap = append(m.contextMap, rng.Intn(len(m.counts)))
		}
	}
	for i := range m.counts {
		m.counts[i] = []int{ansTotal}
		for range alphabetSize - 1 {
			count := []int{1, 2, 3, 6, 14, 20, 36}[rng.Intn(7)] // each has few enough significant bits
			m.counts[i] = append(m.counts[i], count)
			m.counts[i][0] -= count
		}
	}
	return m
}

func (m *model) encodeHistograms() []byte {
	w := new(jxltest.Writer)
	putWord := func(word string) {
		for _, digit := range word {
			w.Bool(digit == '1')
		}
	}
	for _, scheme := range m.schemes {
		w.Bits(3, uint64(scheme))
	}
	putWord("11001" + "0" + "1011" + "00100111" + "0") // four histograms, no runs, four words of two bits
	for _, v := range m.contextMap {
		putWord([]string{"00", "01", "10", "11"}[v])
	}
	w.Bool(false)
	for _, counts := range m.counts {
		putWord("0" + symbolCountWords[len(counts)-3])
		for _, count := range counts {
			putWord(countLengthWords[bits.Len(uint(count))])
		}
		for _, count := range counts[1:] {
			n := uint(bits.Len(uint(count)))
			w.Bits(n/2, uint64(count-1<<(n-1))>>(n-1-n/2))
		}
	}
	return w.Bytes()
}

func (m *model) flag(key trackerKey, chance int, value bool) bool {
	if m.trackers[key] == nil {
		m.trackers[key] = &[3]int{chance, 3, 3 * chance}
	}
	t, e := m.trackers[key], event{kind: 'a'}
	e.chance = t[0]
	if value {
		e.value = 1
	}
	m.events = append(m.events, e)
	t[1], t[2] = t[1]+1, t[2]+256-255*e.value
	t[0] = 1 << 17 / t[1] * t[2] >> 17
	if t[1] == 254 {
		t[1], t[2] = t[1]/2, t[2]/2
	}
	return value
}

func (m *model) plain(n, value int) {
	m.events = append(m.events, event{kind: 'p', bits: n, value: value})
}

func (m *model) magnitude(context int, extra trackerKey, chance, v int) {
	counts := m.counts[m.contextMap[context]]
	if v <= 8 {
		m.events = append(m.events, event{kind: 's', value: v - 1, counts: counts})
		return
	}
	n := bits.Len(uint(v-7)) - 2
	m.events = append(m.events, event{kind: 's', value: 8 + n, counts: counts})
	extra.i = n
	m.flag(extra, chance, (v-7)>>n&1 == 1)
	m.plain(n, (v-7)&(1<<n-1))
}

// eachBlock starts a section, and calls f in the order of M.2.11.1.
func (m *model) eachBlock(f func(c, x, y int)) {
	m.trackers = map[trackerKey]*[3]int{}
	for row := range m.MCUs().Y {
		for c, component := range m.Components {
			width := m.MCUs().X * component.Sampling.X
			for i := range width * component.Sampling.Y {
				f(c, i%width, row*component.Sampling.Y+i/width)
			}
		}
	}
}

func size(v int) int { return max(v, -v) }

func signClass(v int) int { return []int{2, 0, 1}[1+min(max(v, -1), 1)] }

func (m *model) difference(c, x, y int) int {
	if x < 0 || y < 0 || 64*x >= m.Planes[c].Rect.Max.X {
		return 0
	}
	dc := func(x, y int) int { return int(m.Block(c, x, y)[0]) }
	w, n := dc(x-1, y), dc(x, y-1)
	return dc(x, y) - slices.Sorted(slices.Values([]int{w, n, w + n - dc(x-1, y-1)}))[1]
}

func (m *model) nonzeros(c, x, y int) (n int) {
	for _, v := range m.Block(c, x, y)[1:] {
		n += min(size(int(v)), 1)
	}
	return n
}

func (m *model) occupied(c, x, y int) int {
	if x < 0 || y < 0 {
		return 1
	}
	return min(size(m.difference(c, x, y))+m.nonzeros(c, x, y), 1)
}

func (m *model) encodeDC() []byte {
	m.eachBlock(func(c, x, y int) {
		d := func(dx, dy int) int { return m.difference(c, x+dx, y+dy) }
		neighbours := m.occupied(c, x-1, y) + m.occupied(c, x, y-1)
		if !m.flag(trackerKey{"occupied", c, neighbours, 0}, 74, m.occupied(c, x, y) == 1) ||
			m.flag(trackerKey{"zero", c, 0, 0}, 135, d(0, 0) == 0) {
			return
		}
		m.flag(trackerKey{"sign", c, signClass(d(-1, 0)) + 3*signClass(d(0, -1)), 0}, 128, d(0, 0) < 0)
		sum := 1 + size(d(-2, 0)) + size(d(-1, 0)) + size(d(0, -1)) + size(d(1, -1))
		m.magnitude(9*c+min(8, bits.Len(uint(sum))-1), trackerKey{"extra", c, 0, 0}, 150, size(d(0, 0)))
	})
	return m.interleave()
}

func (m *model) encodeAC(rng *rand.Rand) []byte {
	var orders [][]int
	for range m.Components {
		orders = append(orders, m.encodeOrder(rng))
	}
	m.eachBlock(func(c, x, y int) {
		if m.occupied(c, x, y) == 1 {
			m.encodeBlock(c, x, y, orders[c])
		}
	})
	return m.interleave()
}

// encodeOrder chooses an order that departs from the zigzag in its first steps.
func (m *model) encodeOrder(rng *rand.Rand) (order []int) {
	unused := slices.Sorted(slices.Values(rng.Perm(64)))
	end := rng.Intn(63)
	for k := range 64 {
		if k%16 == 0 {
			m.plain(1, min(max(end-k+1, 0), 1))
		}
		rank, coded := 0, 0
		if 0 < k && k <= end {
			rank = max(rng.Intn(len(unused)), k/end) // the last one is not 0
			coded = rank + 1
		}
		for ; k > 0 && k/16 <= end/16 && coded >= 0; coded -= 7 {
			m.plain(3, min(coded, 7))
		}
		order = append(order, unused[rank])
		unused = slices.Delete(unused, rank, rank+1)
	}
	return order
}

func (m *model) encodeBlock(c, x, y int, order []int) {
	block, last := m.Block(c, x, y), 63
	for last > 0 && block[order[last]] == 0 {
		last--
	}
	expected := m.nonzeros(c, x-1, y) + m.nonzeros(c, x, y-1)
	if x > 0 && y > 0 {
		expected = (expected + 1) / 2
	}
	for shift := 6; shift > 0; shift-- {
		node, chance := (64+last)>>shift, 128
		if node <= 32 {
			chance = int(lastChances[expected/2][node-1])
		}
		m.flag(trackerKey{"last", c, expected / 2, node}, chance, last>>(shift-1)&1 == 1)
	}
	firstRun := len(m.Components)
	for _, scheme := range m.schemes[:c] {
		firstRun += schemes[scheme].runs
	}
	known, count := make([]int16, 64), 0
	for k := last; k > 0; k-- {
		v := int(block[order[k]])
		if k < last {
			bucket := int(zeroBuckets[count-1])
			if m.flag(trackerKey{"zero", c, bucket, k}, int(zeroChances[k])+9*(bucket-7), v == 0) {
				continue
			}
		}
		sizeContext, signContext := m.contexts(c, x, y, order[k], known)
		m.flag(trackerKey{"sign", c, signContext, k}, 128+20*min(max(signContext-8, -1), 1), v < 0)
		scheme := &schemes[m.schemes[c]]
		run := firstRun + int(scheme.byCount[countBuckets[count]]) + int(scheme.byStep[k])
		m.magnitude(9*run+sizeContext, trackerKey{"extra", c, 0, k}, 158, size(v))
		known[order[k]], count = int16(v), count+1
	}
}

func (m *model) contexts(c, x, y, position int, known []int16) (sizeContext, signContext int) {
	row, column := int(jpegrecon.Zigzag[position]/8), int(jpegrecon.Zigzag[position]%8)
	fromAbove, fromLeft := row == 0, column == 0
	if m.version == versionCurrent {
		fromAbove, fromLeft = row < 2 && 1 <= column && column < 5, column < 2 && 1 <= row && row < 5
	}
	first, stride, neighbour := column, 8, m.Block(c, x, y-1)
	switch {
	case !fromAbove && !fromLeft:
		at := func(dx, dy int) int { return int(m.Block(c, x+dx, y+dy)[position]) }
		sum := 4 + size(at(0, -2)) + 2*size(at(-1, 0)) + 2*size(at(0, -1)) +
			size(at(-2, 0)) + size(at(-1, -1)) + size(at(1, -1))
		return min(8, bits.Len(uint(sum))-3), signClass(at(-1, 0)) + 3*signClass(at(0, -1))
	case fromAbove && y > 0:
	case fromLeft && x > 0:
		first, stride, neighbour = 8*row, 1, m.Block(c, x-1, y)
	default:
		return 0, 8
	}
	natural := func(block []int16, i int) int64 { return int64(block[slices.Index(jpegrecon.Zigzag[:], uint8(i))]) }
	quant, delta := m.Quant[m.Components[c].Quant].Values, int64(0)
	for n := 1; n < 8; n++ {
		i := first + n*stride
		delta += int64(quant[i]*11585/quant[first]) * (natural(known, i) + int64(2*(n&1)-1)*natural(neighbour, i))
	}
	prediction := int(natural(neighbour, first) - delta/8192)
	sizeContext = min(8, bits.Len(uint(2*size(prediction)+1))-1)
	return sizeContext, 8 + sizeContext*min(max(prediction, -1), 1)
}

// encodeSymbols runs ANS backwards, and returns the state that a decoder starts in.
func (m *model) encodeSymbols() uint32 {
	state := uint32(ansFinalState)
	for i := range slices.Backward(m.events) {
		if e := &m.events[i]; e.kind == 's' {
			count, start := uint32(e.counts[e.value]), 0
			for _, before := range e.counts[:e.value] {
				start += before
			}
			e.word = -1
			if state>>22 >= count {
				e.word, state = int(state&0xFFFF), state>>16
			}
			state = state/count<<ansBits + state%count + uint32(start)
		}
	}
	return state
}

// interleave codes the events. A word's place is kept when the decoder would read
// it, and is filled once it is known.
func (m *model) interleave() (section []byte) {
	state := m.encodeSymbols()
	words := []uint32{state >> 16, state & 0xFFFF, 0, 0, 0}
	plainPlace, plainUsed, places := 2, 0, []int{3, 4}
	low, high := uint32(0), ^uint32(0)
	for _, e := range m.events {
		for i := range e.bits {
			if plainUsed == 16 {
				words, plainPlace, plainUsed = append(words, 0), len(words), 0
			}
			words[plainPlace] |= uint32(e.value>>i&1) << plainUsed
			plainUsed++
		}
		if e.kind == 's' && e.word >= 0 {
			words = append(words, uint32(e.word))
		}
		if e.kind != 'a' {
			continue
		}
		if split := low + uint32(uint64(high-low)*uint64(e.chance)/256); e.value == 1 {
			low = split + 1
		} else {
			high = split
		}
		if low>>16 == high>>16 {
			words[places[0]], places = low>>16, []int{places[1], len(words)}
			words, low, high = append(words, 0), low<<16, high<<16|0xFFFF
		}
	}
	words[places[0]], words[places[1]], m.events = high>>16, high&0xFFFF, nil
	for _, word := range words {
		section = binary.LittleEndian.AppendUint16(section, uint16(word))
	}
	return section
}
