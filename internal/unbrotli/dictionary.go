package unbrotli

// A reference to the dictionary gives a word's length and a number. The low bits of
// that choose among the words of this length, and the others choose a transform.

// maxTransformed is the longest word with the longest prefix and suffix.
const maxTransformed = 37

// A transform changes a word and puts it between a prefix and a suffix.
type transform struct {
	prefix string
	change int
	suffix string
}

// The changes. To the last two is added a number of bytes, from 1 to 9.
const (
	asIs = iota
	capitalFirst
	capitalAll
	dropFirst = 10
	dropLast  = 20
)

// appendWord appends a transformed word, and reports whether there is such a one.
func appendWord(dst []byte, length, number int) ([]byte, bool) {
	if length >= len(wordBits) || wordBits[length] == 0 || number>>wordBits[length] >= len(transforms) {
		return dst, false
	}
	start := length * (number & (1<<wordBits[length] - 1))
	for shorter, bits := range wordBits[:length] {
		if bits != 0 {
			start += shorter << bits
		}
	}
	word, t := words[start:start+length], &transforms[number>>wordBits[length]]
	if t.change > dropLast {
		word = word[:max(0, length-(t.change-dropLast))]
	} else if t.change > dropFirst {
		word = word[min(length, t.change-dropFirst):]
	}
	dst = append(append(dst, t.prefix...), word...)
	rest := dst[len(dst)-len(word):]
	if t.change == capitalFirst {
		capitalize(rest)
	}
	for t.change == capitalAll && len(rest) > 0 {
		rest = rest[min(capitalize(rest), len(rest)):]
	}
	return append(dst, t.suffix...), true
}

// capitalize applies Brotli's rough idea of upper case to the first UTF-8 sequence
// of text, and returns that sequence's length.
func capitalize(text []byte) (length int) {
	length, flip := 1, byte(0)
	switch first := text[0]; {
	case first >= 0xE0:
		length, flip = 3, 5
	case first >= 0xC0:
		length, flip = 2, 32
	case 'a' <= first && first <= 'z':
		flip = 32
	}
	if length <= len(text) {
		text[length-1] ^= flip
	}
	return length
}
