package lossless

// Each sample waits for the one before it, so whatever the weighted predictor can do without that one is done
// first, for a whole span, in vectors.
//
// Each of its guesses has the form (base + errW*errorFactor + W*westFactor) >> 5, where only the base changes from
// column to column. To that end x - y>>5 is written as (32*x + 31 - y) >> 5.

// A spanRow has a value for each column of a span, and room for a vector kernel to run on.
type spanRow = [maxSpan + 16]int32

// A summary is what the rows above say about each column. Samples and errors have their fractional bits.
type summary struct {
	missed [len(spanRow{})]misses   // summed over NW, N and NE
	bases  [len(spanRow{})][4]int32 // of the guesses

	lowest, highest spanRow // of N and NE
	errN, discord   spanRow // discord is errN ^ errNW
	// largest is the cell of the largest error at N, NW and NE. It stands unless
	// the size of the error at W is above smaller.
	largest, smaller spanRow
}

// guessFactors returns the rest of the guesses' form.
func (h *WPHeader) guessFactors() (errorFactors, westFactors [4]int32) {
	return [4]int32{0, -h.feedback[0], -h.feedback[1], 0}, [4]int32{32, 0, 32, h.feedback[6]}
}

// summarizeGo fills s for the len(nn) columns of a span. The other rows start at column -1.
func summarizeGo(s *summary, nn, north, errors []int32, missed []misses, f *[7]int32, a *axis) {
	nn = nn[:min(len(nn), maxSpan)]
	sumMisses(s.missed[:len(nn)], missed)
	s.findBases(nn, north, errors, *f)
	s.findLargestErrors(errors[:len(nn)+2], *a)
}

func sumMisses(sums, missed []misses) {
	missed = missed[:len(sums)+2]
	for x := range sums {
		m, sum := (*[3]misses)(missed[x:]), &sums[x]
		sum[0], sum[1] = m[0][0]+m[1][0]+m[2][0], m[0][1]+m[1][1]+m[2][1]
		sum[2], sum[3] = m[0][2]+m[1][2]+m[2][2], m[0][3]+m[1][3]+m[2][3]
	}
}

func (s *summary) findBases(nn, north, errors []int32, f [7]int32) {
	nw, n, errNW, errN := north[0]<<fractionBits, north[1]<<fractionBits, errors[0], errors[1]
	north, errors = north[2:][:len(nn)], errors[2:][:len(nn)]
	for x := range s.bases[:len(nn)] {
		ne, errNE, base := north[x]<<fractionBits, errors[x], &s.bases[x]
		s.lowest[x], s.highest[x] = min(n, ne), max(n, ne)
		base[0], base[1], base[2] = 32*(ne-n), 32*n+31-(errN+errNE)*f[0], 31-(errN+errNW)*f[1]
		base[3] = 32*n + 31 - (errNW*f[2] + errN*f[3] + errNE*f[4] + (nn[x]<<fractionBits-n)*f[5] + nw*f[6])
		nw, n, errNW, errN = n, ne, errN, errNE
	}
}

func (s *summary) findLargestErrors(errors []int32, a axis) {
	errNW, errN := errors[0], errors[1]
	sizeNW, sizeN := max(errNW, -errNW), max(errN, -errN)
	errors = errors[2:]
	for x := range s.largest[:len(errors)] {
		errNE := errors[x]
		largest, sizeNE := errN, max(errNE, -errNE)
		if sizeNW > sizeN {
			largest = errNW
		}
		size := max(sizeN, sizeNW)
		if sizeNE > size {
			largest = errNE
		}
		s.largest[x], s.smaller[x] = max(a.low, min(largest, a.high))+a.origin, max(size, sizeNE, 1)-1
		s.errN[x], s.discord[x] = errN, errN^errNW
		errNW, errN, sizeNW, sizeN = errN, errNE, sizeN, sizeNE
	}
}
