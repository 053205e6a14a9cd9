package entropy

// These are the constant tables of the format's entropy codes.

// countLengthCode codes the lengths of the counts in an ANS distribution. Its words were learned from libjxl.
var countLengthCode = [...]fixedWord{
	{0b000, 3, 10}, {0b010, 3, 7}, {0b100, 3, 6}, {0b101, 3, 8}, {0b110, 3, 9},
	{0b0011, 4, 3}, {0b0111, 4, 5}, {0b1001, 4, 4}, {0b1011, 4, 1}, {0b1111, 4, 2},
	{0b10001, 5, 0}, {0b100001, 6, 11}, {0b0000001, 7, 12}, {0b1000001, 7, repeatedCount},
}

// lengthCodeLengthCode codes the word lengths of the code that in turn codes the
// word lengths of a prefix code (RFC 7932, section 3.5).
var lengthCodeLengthCode = [...]fixedWord{
	{0b00, 2, 0}, {0b01, 2, 4}, {0b10, 2, 3}, {0b011, 3, 2}, {0b0111, 4, 1}, {0b1111, 4, 5},
}

// lengthCodeOrder is the order in which those lengths are stored.
var lengthCodeOrder = [...]uint8{1, 2, 3, 4, 0, 5, 17, 6, 16, 7, 8, 9, 10, 11, 12, 13, 14, 15}

// nearbyOffsets are the first 120 LZ77 distances of a stream that holds an
// image, as columns to the left and rows up. They are those of lossless WebP, as learned from libjxl.
var nearbyOffsets = [...][2]int8{
	{0, 1}, {1, 0}, {1, 1}, {-1, 1}, {0, 2}, {2, 0}, {1, 2}, {-1, 2}, {2, 1}, {-2, 1},
	{2, 2}, {-2, 2}, {0, 3}, {3, 0}, {1, 3}, {-1, 3}, {3, 1}, {-3, 1}, {2, 3}, {-2, 3},
	{3, 2}, {-3, 2}, {0, 4}, {4, 0}, {1, 4}, {-1, 4}, {4, 1}, {-4, 1}, {3, 3}, {-3, 3},
	{2, 4}, {-2, 4}, {4, 2}, {-4, 2}, {0, 5}, {3, 4}, {-3, 4}, {4, 3}, {-4, 3}, {5, 0},
	{1, 5}, {-1, 5}, {5, 1}, {-5, 1}, {2, 5}, {-2, 5}, {5, 2}, {-5, 2}, {4, 4}, {-4, 4},
	{3, 5}, {-3, 5}, {5, 3}, {-5, 3}, {0, 6}, {6, 0}, {1, 6}, {-1, 6}, {6, 1}, {-6, 1},
	{2, 6}, {-2, 6}, {6, 2}, {-6, 2}, {4, 5}, {-4, 5}, {5, 4}, {-5, 4}, {3, 6}, {-3, 6},
	{6, 3}, {-6, 3}, {0, 7}, {7, 0}, {1, 7}, {-1, 7}, {5, 5}, {-5, 5}, {7, 1}, {-7, 1},
	{4, 6}, {-4, 6}, {6, 4}, {-6, 4}, {2, 7}, {-2, 7}, {7, 2}, {-7, 2}, {3, 7}, {-3, 7},
	{7, 3}, {-7, 3}, {5, 6}, {-5, 6}, {6, 5}, {-6, 5}, {8, 0}, {4, 7}, {-4, 7}, {7, 4},
	{-7, 4}, {8, 1}, {8, 2}, {6, 6}, {-6, 6}, {8, 3}, {5, 7}, {-5, 7}, {7, 5}, {-7, 5},
	{8, 4}, {6, 7}, {-6, 7}, {7, 6}, {-7, 6}, {8, 5}, {7, 7}, {-7, 7}, {8, 6}, {8, 7},
}
