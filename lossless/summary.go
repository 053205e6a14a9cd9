package lossless

import "math"

// Each sample waits for the one before it, so whatever the self-correcting
// predictor can do without that one is done first, for the whole row, in vectors.

// maxSummary is the widest row that a summary holds: that of the largest group.
const maxSummary = 1024

// A summaryRow has room for a vector kernel to run on.
type summaryRow = [maxSummary + 16]int32

// notCalm is beyond the limits of a sample.
const notCalm = math.MinInt32

// A summary is what the rows above say about each column. Samples and errors have
// their fractional bits.
type summary struct {
	// missed sums the misses at NW, N and NE.
	missed [len(summaryRow{})]misses

	n, slope        summaryRow // N, and NE-N
	lowest, highest summaryRow // of N and NE
	// second, third and fourth are the corrections of those guesses, before
	// anything about W is added and before they are scaled down.
	second, third, fourth summaryRow

	errN, discord summaryRow // discord is errN ^ errNW
	// largest is the cell of the largest error at N, NW and NE. It stands unless
	// the size of the error at W is above smaller.
	largest, smaller summaryRow

	// calm is N, without fractional bits, where all neighbours above are equal and
	// were predicted exactly. Elsewhere it is notCalm.
	calm summaryRow
}

// summarizeGo fills s for the len(nn) columns of a row. North starts at column -2,
// and the other rows at column -1.
func summarizeGo(s *summary, nn, north, errors []int32, missed []misses, f *[7]int32, a *axis) {
	north, errors, missed = north[:len(nn)+4], errors[:len(nn)+2], missed[:len(nn)+2]
	for x := range nn[:min(len(nn), maxSummary)] {
		m, sum := (*[3]misses)(missed[x:]), &s.missed[x]
		sum[0], sum[1] = m[0][0]+m[1][0]+m[2][0], m[0][1]+m[1][1]+m[2][1]
		sum[2], sum[3] = m[0][2]+m[1][2]+m[2][2], m[0][3]+m[1][3]+m[2][3]

		row := (*[5]int32)(north[x:])
		nw, n, ne := row[1]<<fractionBits, row[2]<<fractionBits, row[3]<<fractionBits
		s.n[x], s.slope[x], s.lowest[x], s.highest[x] = n, ne-n, min(n, ne), max(n, ne)

		errNW, errN, errNE := errors[x], errors[x+1], errors[x+2]
		s.second[x], s.third[x] = errN+errNE, errN+errNW
		s.fourth[x] = errNW*f[2] + errN*f[3] + errNE*f[4] + (nn[x]<<fractionBits-n)*f[5] + nw*f[6]
		s.errN[x], s.discord[x] = errN, errN^errNW

		calm := row[2]
		if errNW|errN|errNE|(calm^row[0])|(calm^row[1])|(calm^row[3])|(calm^row[4])|(calm^nn[x]) != 0 {
			calm = notCalm
		}
		s.calm[x] = calm

		largest, size := errN, max(errN, -errN)
		if other := max(errNW, -errNW); other > size {
			largest, size = errNW, other
		}
		if other := max(errNE, -errNE); other > size {
			largest, size = errNE, other
		}
		s.largest[x], s.smaller[x] = max(a.low, min(largest, a.high))+a.origin, max(size-1, 0)
	}
}
