package cli

import "strings"

// Suggest returns the words to add to an error about a mistyped word: a question that
// names the nearest choice, or nothing if none is near.
func Suggest(word string, choices []string) string {
	word = strings.ToLower(strings.TrimLeft(word, "-"))
	near := max(1, len(word)/3) // slips
	nearest, least := "", near+1
	for _, choice := range choices {
		bare := strings.ToLower(strings.TrimLeft(choice, "-"))
		d := distance(word, bare)
		if len(word) >= 3 && strings.Contains(bare, word) { // an abbreviation
			d = min(d, near)
		}
		if d < least && d < len(word) {
			nearest, least = choice, d
		}
	}
	if nearest == "" {
		return ""
	}
	return " (did you mean " + nearest + "?)"
}

// distance counts the slips that turn a into b: a letter added, left out or changed,
// or two neighbours swapped.
func distance(a, b string) int {
	// Entry j of row i is the distance from a[:i] to b[:j].
	twoBack, previous, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		twoBack, previous, row = previous, row, twoBack
		row[0] = i + 1
		for j := range len(b) {
			changed := previous[j]
			if a[i] != b[j] {
				changed++
			}
			row[j+1] = min(changed, previous[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], twoBack[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
