package unbrotli

// The constants of RFC 7932.

import _ "embed" // for the dictionary

// words holds the dictionary's words back to back, shortest first (appendix A).
//
//go:generate python3 words.py
//go:embed words.bin
var words string

// wordBits gives the logarithm of the number of words of each length, or 0.
var wordBits = [...]uint8{4: 10, 10, 11, 11, 10, 10, 10, 10, 10, 9, 9, 8, 7, 7, 8, 7, 7, 6, 6, 5, 5}

// The lengths of inserts, copies and blocks (sections 5 and 6).
var (
	insertLengths = [24]span{
		{0, 0}, {1, 0}, {2, 0}, {3, 0}, {4, 0}, {5, 0}, {6, 1}, {8, 1}, {10, 2},
		{14, 2}, {18, 3}, {26, 3}, {34, 4}, {50, 4}, {66, 5}, {98, 5}, {130, 6}, {194, 7},
		{322, 8}, {578, 9}, {1090, 10}, {2114, 12}, {6210, 14}, {22594, 24},
	}
	copyLengths = [24]span{
		{2, 0}, {3, 0}, {4, 0}, {5, 0}, {6, 0}, {7, 0}, {8, 0}, {9, 0}, {10, 1},
		{12, 1}, {14, 2}, {18, 2}, {22, 3}, {30, 3}, {38, 4}, {54, 4}, {70, 5}, {102, 5},
		{134, 6}, {198, 7}, {326, 8}, {582, 9}, {1094, 10}, {2118, 24},
	}
	blockLengths = [26]span{
		{1, 2}, {5, 2}, {9, 2}, {13, 2}, {17, 3}, {25, 3}, {33, 3}, {41, 3}, {49, 4},
		{65, 4}, {81, 4}, {97, 4}, {113, 5}, {145, 5}, {177, 5}, {209, 5}, {241, 6}, {305, 6},
		{369, 7}, {497, 8}, {753, 9}, {1265, 10}, {2289, 11}, {4337, 12}, {8433, 13}, {16625, 24},
	}
)

// commandCells gives the first insert and copy length codes of each 64 commands.
var commandCells = [11]struct{ insert, copy uint32 }{
	{0, 0}, {0, 8}, {0, 0}, {0, 8}, {8, 0}, {8, 8}, {0, 16}, {16, 0}, {8, 16}, {16, 8}, {16, 16},
}

// recentDistances gives, for each of the first distance codes, the age of a recent
// distance and what is added to it (section 4).
var recentDistances = [16]struct{ age, change int }{
	{0, 0}, {1, 0}, {2, 0}, {3, 0},
	{0, -1}, {0, 1}, {0, -2}, {0, 2}, {0, -3}, {0, 3},
	{1, -1}, {1, 1}, {1, -2}, {1, 2}, {1, -3}, {1, 3},
}

// The classes of an ASCII character as the last byte, and as the one before it, in
// the context of a literal in text (section 7.1).
var (
	lastClasses = [128]uint8{
		0, 0, 0, 0, 0, 0, 0, 0, 0, 4, 4, 0, 0, 4, 0, 0,
		0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
		8, 12, 16, 12, 12, 20, 12, 16, 24, 28, 12, 12, 32, 12, 36, 12,
		44, 44, 44, 44, 44, 44, 44, 44, 44, 44, 32, 32, 24, 40, 28, 12,
		12, 48, 52, 52, 52, 48, 52, 52, 52, 48, 52, 52, 52, 52, 52, 48,
		52, 52, 52, 52, 52, 48, 52, 52, 52, 52, 52, 24, 12, 28, 12, 12,
		12, 56, 60, 60, 60, 56, 60, 60, 60, 56, 60, 60, 60, 60, 60, 56,
		60, 60, 60, 60, 60, 56, 60, 60, 60, 60, 60, 24, 12, 28, 12, 0,
	}
	earlierClasses = [128]uint8{
		0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
		0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
		0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
		2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1,
		1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2,
		2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1,
		1, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3,
		3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 1, 1, 1, 1, 0,
	}
)

// transforms lists what can be done to a word (appendix B).
var transforms = [...]transform{
	{"", asIs, ""}, {"", asIs, " "}, {" ", asIs, " "}, {"", dropFirst + 1, ""},
	{"", capitalFirst, " "}, {"", asIs, " the "}, {" ", asIs, ""}, {"s ", asIs, " "},
	{"", asIs, " of "}, {"", capitalFirst, ""}, {"", asIs, " and "}, {"", dropFirst + 2, ""},
	{"", dropLast + 1, ""}, {", ", asIs, " "}, {"", asIs, ", "}, {" ", capitalFirst, " "},
	{"", asIs, " in "}, {"", asIs, " to "}, {"e ", asIs, " "}, {"", asIs, "\""},
	{"", asIs, "."}, {"", asIs, "\">"}, {"", asIs, "\n"}, {"", dropLast + 3, ""},
	{"", asIs, "]"}, {"", asIs, " for "}, {"", dropFirst + 3, ""}, {"", dropLast + 2, ""},
	{"", asIs, " a "}, {"", asIs, " that "}, {" ", capitalFirst, ""}, {"", asIs, ". "},
	{".", asIs, ""}, {" ", asIs, ", "}, {"", dropFirst + 4, ""}, {"", asIs, " with "},
	{"", asIs, "'"}, {"", asIs, " from "}, {"", asIs, " by "}, {"", dropFirst + 5, ""},
	{"", dropFirst + 6, ""}, {" the ", asIs, ""}, {"", dropLast + 4, ""}, {"", asIs, ". The "},
	{"", capitalAll, ""}, {"", asIs, " on "}, {"", asIs, " as "}, {"", asIs, " is "},
	{"", dropLast + 7, ""}, {"", dropLast + 1, "ing "}, {"", asIs, "\n\t"}, {"", asIs, ":"},
	{" ", asIs, ". "}, {"", asIs, "ed "}, {"", dropFirst + 9, ""}, {"", dropFirst + 7, ""},
	{"", dropLast + 6, ""}, {"", asIs, "("}, {"", capitalFirst, ", "}, {"", dropLast + 8, ""},
	{"", asIs, " at "}, {"", asIs, "ly "}, {" the ", asIs, " of "}, {"", dropLast + 5, ""},
	{"", dropLast + 9, ""}, {" ", capitalFirst, ", "}, {"", capitalFirst, "\""}, {".", asIs, "("},
	{"", capitalAll, " "}, {"", capitalFirst, "\">"}, {"", asIs, "=\""}, {" ", asIs, "."},
	{".com/", asIs, ""}, {" the ", asIs, " of the "}, {"", capitalFirst, "'"}, {"", asIs, ". This "},
	{"", asIs, ","}, {".", asIs, " "}, {"", capitalFirst, "("}, {"", capitalFirst, "."},
	{"", asIs, " not "}, {" ", asIs, "=\""}, {"", asIs, "er "}, {" ", capitalAll, " "},
	{"", asIs, "al "}, {" ", capitalAll, ""}, {"", asIs, "='"}, {"", capitalAll, "\""},
	{"", capitalFirst, ". "}, {" ", asIs, "("}, {"", asIs, "ful "}, {" ", capitalFirst, ". "},
	{"", asIs, "ive "}, {"", asIs, "less "}, {"", capitalAll, "'"}, {"", asIs, "est "},
	{" ", capitalFirst, "."}, {"", capitalAll, "\">"}, {" ", asIs, "='"}, {"", capitalFirst, ","},
	{"", asIs, "ize "}, {"", capitalAll, "."}, {"\xC2\xA0", asIs, ""}, {" ", asIs, ","},
	{"", capitalFirst, "=\""}, {"", capitalAll, "=\""}, {"", asIs, "ous "}, {"", capitalAll, ", "},
	{"", capitalFirst, "='"}, {" ", capitalFirst, ","}, {" ", capitalAll, "=\""}, {" ", capitalAll, ", "},
	{"", capitalAll, ","}, {"", capitalAll, "("}, {"", capitalAll, ". "}, {" ", capitalAll, "."},
	{"", capitalAll, "='"}, {" ", capitalAll, ". "}, {" ", capitalFirst, "=\""}, {" ", capitalAll, "='"},
	{" ", capitalFirst, "='"},
}
