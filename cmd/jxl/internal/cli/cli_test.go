package cli

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"
)

func TestParse(t *testing.T) {
	for line, want := range map[string]string{
		"a b":                      "[a b] 0 false ",
		"a --count 3 b --loud":     "[a b] 3 true ",
		"--count=-1 -l -":          "[-] -1 true ",
		"-c -1 --name=x=y":         "[] -1 false x=y",
		"--name --loud":            "[] 0 false --loud",
		"--loud --loud=false":      "[] 0 false ",
		"-l -- --count a":          "[--count a] 0 true ",
		"--count":                  "--count needs a value: N",
		"-c 10":                    `--count "10": it must be an integer from -1 to 9`,
		"--count x":                `--count "x": it must be an integer from -1 to 9`,
		"--loud=very":              `--loud "very": give no value, or true or false`,
		"--colour=red":             "unknown flag --colour; --help lists them",
		"-count 1":                 "unknown flag -count (did you mean --count?); --help lists them",
		"--count 1 --count 2 last": "[last] 2 false ",
	} {
		var count int
		var loud bool
		var name string
		rest, err := Parse([]Flag{
			Option("-c --count N", "", Int(&count, -1, 9)),
			Switch("-l --loud", "", &loud),
			Option("--name TEXT", "", String(&name)),
		}, strings.Fields(line))
		got := fmt.Sprintf("%v %d %v %s", rest, count, loud, name)
		if err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", line, got, want)
		}
	}
}

func TestSafe(t *testing.T) {
	for text, want := range map[string]string{
		`Größe 图 "x" C:\y`: `Größe 图 "x" C:\y`,
		"می\u200cروم":      "می\u200cروم",
		"\x1b[2J\r\n\x7f":  `\x1b[2J\r\n\x7f`,
		"\u009b\u202e\xff": `\u009b\u202e\xff`,
	} {
		if got := Safe(text); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestJSONIsVisibleAndLosesNothing(t *testing.T) {
	const text = "é\"\n\x1b\x7f\u009b\u202e\U000e0001"
	data, err := JSON(text)
	if want := `"é\"\n\u001b\u007f\u009b\u202e\udb40\udc01"` + "\n"; err != nil || string(data) != want {
		t.Errorf("got %s, %v; want %s", data, err, want)
	}
	var back string
	if err := json.Unmarshal(data, &back); err != nil || back != text {
		t.Errorf("it reads back as %q, %v", back, err)
	}
}

func TestProgressShowsOnlyOnATerminal(t *testing.T) {
	bar := "[###############               ] 1/2"
	erased := "\r" + strings.Repeat(" ", len(bar)) + "\r"
	for terminal, want := range map[bool]string{false: "a\\tb\n", true: "\r" + bar + erased + "a\\tb\n"} {
		var out strings.Builder
		c := Console{W: &out, Terminal: terminal}
		c.Progress(1, 2)
		c.Println("a\tb")
		c.ClearProgress()
		if out.String() != want {
			t.Errorf("got %q, want %q", out.String(), want)
		}
	}
}

func TestAmounts(t *testing.T) {
	const refused = -1
	var got int64
	for _, test := range []struct {
		set   func(string) error
		wants map[string]int64
	}{
		{Bytes(&got), map[string]int64{
			"99": 99, "512M": 512 << 20, "1.5g": 3 << 29, "2KiB": 2048, "2 MB": 2e6, "1e9": 1e9,
			"9223372036854775807": math.MaxInt64,
			"0":                   refused, "-1M": refused, "M": refused, "1X": refused, "": refused,
		}},
		{Count(&got), map[string]int64{"50e6": 50e6, "50M": 50e6, "4.1MP": 4100000, "0.5": refused, "NaN": refused}},
	} {
		for value, want := range test.wants {
			if test.set(value) != nil {
				got = refused
			}
			if got != want {
				t.Errorf("%q gives %d, want %d", value, got, want)
			}
		}
	}
}

func TestDistance(t *testing.T) {
	for words, want := range map[[2]string]int{
		{"", "abc"}: 3, {"png", "png"}: 0, {"pgn", "png"}: 1, {"kitten", "sitting"}: 3, {"colour", "color"}: 1,
	} {
		if there, back := distance(words[0], words[1]), distance(words[1], words[0]); there != want || back != want {
			t.Errorf("%q are %d and %d apart, want %d", words, there, back, want)
		}
	}
}
