package cli

import (
	"encoding/json"
	"fmt"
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
		"-count 1":                 "unknown flag -count; --help lists them",
		"--count 1 --count 2 last": "[last] 2 false ",
	} {
		var count int
		var loud bool
		var name string
		rest, err := Parse([]Flag{
			Option("-c --count N", "", Int(&count, -1, 9)), Switch("-l --loud", "", &loud), Option("--name TEXT", "", String(&name)),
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
	for terminal, want := range map[bool]string{false: "a\\tb\n", true: "\r" + bar + "\r" + strings.Repeat(" ", len(bar)) + "\ra\\tb\n"} {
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
