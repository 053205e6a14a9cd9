package lossless

// Floats, and integers far beyond 16 bits, overflow the row decoder's 32-bit predictors. Its sieve still serves them,
// since properties wrap. So once a sample has been beyond the limits, it goes on with this slower loop, which
// predicts as the general decoder does.

import "github.com/jxl/jxl/entropy"

// decodeWideRow decodes row y into dst.
func (s *rowDecoder) decodeWideRow(dst []int32, y int) {
	s.rows.moveTo(y)
	s.lastGradient = 0
	for first := 0; first < len(dst); first += maxSpan {
		width := min(len(dst)-first, maxSpan)
		s.near = s.rows.from(first)
		s.markEarlyCells(y, first, width)
		for x := range width {
			s.decodeWideSample(first, x)
			if first+x == 0 {
				s.near.leaveFirstColumn()
			}
		}
	}
	copy(dst, s.rows.current[margin:])
}

// decodeWideSample decodes column x of the span that starts at column first.
func (s *rowDecoder) decodeWideSample(first, x int) {
	w := s.near.current[margin+x-1]
	var weighted int64
	var largest int32
	if s.weighted {
		above := (*[3]int32)(s.near.north[margin+x-1:])
		var n neighbours // A literal would be built apart and copied, which stalls the processor.
		n.w, n.nn = int64(w), int64(s.near.northNorth[margin+x])
		n.nw, n.n, n.ne = int64(above[0]), int64(above[1]), int64(above[2])
		weighted, largest = s.predictor.predict(&n, first+x)
	}
	leaf := s.findLeaf(x, w, s.axes.of[maxError].cell(int64(largest)))
	kind := s.sieve.codes[leaf].kind
	residual := entropy.Signed(s.in.ReadCluster(kind.cluster))
	if s.scales {
		residual = residual*s.sieve.scales[leaf].multiplier + s.sieve.scales[leaf].offset
	}
	isWeighted := (int32(kind.predictor^Weighted) - 1) >> 31 // A branch would often be mispredicted.
	guess := s.predict(kind.predictor, x, w, 0) + int32(weighted)&isWeighted
	s.near.current[margin+x] = guess + residual
	if s.weighted {
		s.predictor.learn(first+x, guess+residual)
	}
}
