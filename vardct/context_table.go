package vardct

// The tables in this file are from libjxl.

// defaultBlockContexts gives the block context of Y, X and B in each order.
var defaultBlockContexts = [3 * orderCount]uint8{
	0, 1, 2, 2, 3, 3, 4, 5, 6, 6, 6, 6, 6,
	7, 8, 9, 9, 10, 11, 12, 13, 14, 14, 14, 14, 14,
	7, 8, 9, 9, 10, 11, 12, 13, 14, 14, 14, 14, 14,
}

// A coefficient's context is twice the sum of an entry of each of these tables,
// plus one after a nonzero. Both are indexed by a count per block covered.
var (
	// progressContexts is indexed by the coefficients passed, rounded down.
	progressContexts = [64]uint8{
		0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14,
		15, 15, 16, 16, 17, 17, 18, 18, 19, 19, 20, 20, 21, 21, 22, 22,
		23, 23, 23, 23, 24, 24, 24, 24, 25, 25, 25, 25, 26, 26, 26, 26,
		27, 27, 27, 27, 28, 28, 28, 28, 29, 29, 29, 29, 30, 30, 30, 30,
	}

	// remainingContexts is indexed by the nonzeros to come, rounded up.
	remainingContexts = [65]uint8{
		0, 0, 31, 62, 62, 93, 93, 93, 93, 123, 123, 123, 123,
		152, 152, 152, 152, 152, 152, 152, 152,
		180, 180, 180, 180, 180, 180, 180, 180, 180, 180, 180, 180,
		206, 206, 206, 206, 206, 206, 206, 206, 206, 206, 206, 206, 206, 206, 206, 206,
		206, 206, 206, 206, 206, 206, 206, 206, 206, 206, 206, 206, 206, 206, 206, 206,
	}
)
