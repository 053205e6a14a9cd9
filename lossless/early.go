package lossless

// Every early property is a difference of two rows that are known before the current one, or the size of that.

// An earlyRow has the cells of one early property in a span, and room for a vector kernel to run on.
type earlyRow [earlyRowBytes / 2]uint16

const earlyRowBytes = 2 * (maxSpan + 16)

// markEarlyCells fills the sieve's early cells for the columns of row y from x on.
func (s *rowDecoder) markEarlyCells(y, x, width int) {
	for i, p := range s.axes.early {
		a := s.axes.of[p]
		plus, minus, absolute := s.termsOf(p)
		if p == row { // The value is always 0, on an axis that moves.
			a = axis{origin: int32(a.cell(int64(y)))}
		}
		markCells(s.sieve.early[i][:width], plus[x:], minus[x:], absolute, &a)
	}
}

// termsOf returns rows, from column 0, such that an early property is plus-minus or the size of that.
func (s *rowDecoder) termsOf(p Property) (plus, minus []int32, absolute bool) {
	north := s.rows.north
	switch p {
	case row:
		return s.zeros, s.zeros, false
	case column:
		return s.columns, s.zeros, false
	case absN, valueN:
		return north[margin:], s.zeros, p == absN
	case nwLessN:
		return north[margin-1:], north[margin:], false
	case nLessNE:
		return north[margin:], north[margin+1:], false
	case nLessNN:
		return north[margin:], s.rows.northNorth[margin:], false
	}
	index, kind := int(p-firstReference)/propertiesPerReference, p%propertiesPerReference
	if index >= len(s.references) {
		return s.zeros, s.zeros, false
	}
	r := &s.references[index]
	if kind < 2 {
		return r.samples[margin:], s.zeros, kind == 0
	}
	return r.samples[margin:], r.guesses[margin:], kind == 2
}

func markCellsGo(dst []uint16, plus, minus []int32, absolute bool, a *axis) {
	plus, minus = plus[:len(dst)], minus[:len(dst)]
	low, high, origin := a.low, a.high, a.origin
	for x := range dst {
		value := plus[x] - minus[x]
		if absolute {
			value = max(plus[x], minus[x]) - min(plus[x], minus[x])
		}
		dst[x] = uint16(max(low, min(value, high)) + origin)
	}
}
