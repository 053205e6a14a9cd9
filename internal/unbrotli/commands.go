package unbrotli

// A command inserts some literals and then copies earlier output, as in LZ77. A
// distance that reaches beyond the output or the window names a dictionary word.

import "slices"

// A metaBlock is the state of one compressed meta-block.
type metaBlock struct {
	*stream
	end int // of its output, for which there is capacity

	literals, commands, distances symbolKind

	modes   [256]contextMode // by type of literals
	direct  int              // the distances up to this one have a symbol each
	lowBits uint             // of longer distances are part of the symbol
}

func (m *metaBlock) readCommands() error {
	r := m.r
	for len(m.out) < m.end && !r.Overrun() {
		command := m.commands.codes[m.commands.nextType(r)].Read(r)
		cell := commandCells[command/64]
		inserted := insertLengths[cell.insert+command/8%8].read(r)
		copied := copyLengths[cell.copy+command%8].read(r)
		if inserted > m.end-len(m.out) {
			return m.malformed("too many literals")
		}
		if m.readLiterals(inserted); len(m.out) == m.end {
			break
		}
		symbol := 0 // the first two cells repeat the last distance without saying so
		if command >= 2*64 {
			context := m.distances.nextType(r)*distanceContexts + min(copied-2, distanceContexts-1)
			symbol = int(m.distances.codes[m.distances.contextMap[context]].Read(r))
		}
		if !m.copy(m.readDistance(symbol), copied, symbol != 0) {
			return m.malformed("an impossible copy")
		}
	}
	return nil
}

func (m *metaBlock) readLiterals(n int) {
	var earlier, last byte
	for _, b := range m.out[max(0, len(m.out)-2):] {
		earlier, last = last, b
	}
	for range n {
		t := m.literals.nextType(m.r)
		code := m.literals.contextMap[t*literalContexts+int(m.modes[t].context(earlier, last))]
		earlier, last = last, byte(m.literals.codes[code].Read(m.r))
		m.out = append(m.out, last)
	}
}

func (m *metaBlock) readDistance(symbol int) int {
	if symbol < len(recentDistances) {
		return m.recent[recentDistances[symbol].age] + recentDistances[symbol].change
	}
	if symbol -= len(recentDistances); symbol < m.direct {
		return symbol + 1
	}
	symbol -= m.direct
	high, low := symbol>>m.lowBits, symbol&(1<<m.lowBits-1)
	n := uint(1 + high/2)
	return ((2+high%2)<<n-4+m.r.Int(n))<<m.lowBits + low + m.direct + 1
}

// copy appends length bytes from distance back, or a word of that length, and
// reports whether it could.
func (m *metaBlock) copy(distance, length int, remember bool) bool {
	room := m.end - len(m.out)
	if reach := min(len(m.out), m.window); distance > reach {
		var buffer [maxTransformed]byte
		word, ok := appendWord(buffer[:0], length, distance-reach-1)
		if ok = ok && len(word) <= room; ok {
			m.out = append(m.out, word...)
		}
		return ok
	}
	if distance < 1 || length > room {
		return false
	}
	if remember {
		m.recent = [4]int{distance, m.recent[0], m.recent[1], m.recent[2]}
	}
	// A copy that overlaps its source doubles what there is to copy at each turn.
	from, to := len(m.out)-distance, len(m.out)
	for m.out = m.out[:to+length]; to < len(m.out); {
		to += copy(m.out[to:], m.out[from:to])
	}
	return true
}

// A contextMode says how the two bytes before a literal give its context.
type contextMode uint8

const (
	byLowBits contextMode = iota
	byHighBits
	byText
	bySignedSize
)

func (mode contextMode) context(earlier, last byte) byte {
	switch mode {
	case byLowBits:
		return last % literalContexts
	case byHighBits:
		return last >> 2
	case byText:
		return textContext(earlier, last)
	}
	return signedSize(last)<<3 | signedSize(earlier)
}

func textContext(earlier, last byte) (context byte) {
	if last < 0x80 {
		context = lastClasses[last]
	} else {
		context = last>>5&2 | last&1 // whether it starts a UTF-8 sequence, and is odd
	}
	if earlier < 0x80 {
		context |= earlierClasses[earlier]
	} else if earlier >= 0xE0 {
		context |= 2 // it starts a long sequence
	}
	return context
}

func signedSize(b byte) byte {
	lastOfClass := [...]byte{0, 15, 63, 127, 191, 239, 254, 255}
	class, _ := slices.BinarySearch(lastOfClass[:], b)
	return byte(class)
}
