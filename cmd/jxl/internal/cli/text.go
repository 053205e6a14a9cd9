package cli

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// Names in a file, and names of files, come from strangers. A terminal would obey
// the control characters in them, so those are written as escapes.

// isText reports whether r is harmless. The two joiners are not graphic, but Persian,
// Indic scripts and emoji are spelled with them.
func isText(r rune) bool { return unicode.IsGraphic(r) || unicode.Is(unicode.Join_Control, r) }

// Safe returns text as one line of visible characters.
func Safe(text string) string {
	var safe strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		if r != utf8.RuneError && isText(r) {
			safe.WriteRune(r)
		} else {
			quoted := strconv.Quote(text[:size])
			safe.WriteString(quoted[1 : len(quoted)-1])
		}
		text = text[size:]
	}
	return safe.String()
}

// JSON returns v as indented JSON that holds only visible characters and ends a
// line. Bytes that are not UTF-8 become U+FFFD.
func JSON[T any](v T) ([]byte, error) { return marshal(v, "  ") }

// JSONLine is like [JSON], but returns one line.
func JSONLine[T any](v T) ([]byte, error) { return marshal(v, "") }

func marshal[T any](v T, indent string) ([]byte, error) {
	var data strings.Builder
	encoder := json.NewEncoder(&data)
	encoder.SetIndent("", indent)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(v); err != nil {
		return nil, err
	}
	var safe []byte
	for _, r := range data.String() {
		if r == '\n' || isText(r) {
			safe = utf8.AppendRune(safe, r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			safe = fmt.Appendf(safe, `\u%04x`, unit)
		}
	}
	return safe, nil
}
