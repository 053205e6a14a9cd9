package machine

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// A toy is a processor with three registers, so that most programs spill.
type toy struct{}

func (toy) Registers(*Value) []string                     { return []string{"r0", "r1", "r2"} }
func (toy) Move(_ *Value, from, to string) string         { return "move " + from + " " + to }
func (toy) Load(_ *Value, from, to string, _ bool) string { return "move " + from + " " + to }
func (toy) Store(_ *Value, from, to string) string        { return "move " + from + " " + to }
func (toy) Slot(_ Class, offset int) string               { return fmt.Sprint("slot", offset) }

// run interprets a toy's code, and returns what it printed.
func (toy) run(lines []string) (printed []int) {
	cells := map[string]int{}
	for _, line := range lines {
		switch w := strings.Fields(line); w[0] {
		case "set":
			cells[w[2]], _ = strconv.Atoi(w[1])
		case "move":
			cells[w[2]] = cells[w[1]]
		case "minus":
			cells[w[3]] = cells[w[1]] - cells[w[2]]
		case "addTo":
			cells[w[2]] += cells[w[1]]
		case "print":
			printed = append(printed, cells[w[1]])
		}
	}
	return printed
}

func TestRandomProgramsKeepTheirMeaning(t *testing.T) {
	spills := 0
	for seed := range uint64(200) {
		rng, p := rand.New(rand.NewPCG(seed, 0)), NewProgram()
		var values []*Value
		var numbers, want []int
		define := func(number int, text string, args ...*Value) {
			v := p.Emit(Instruction{Forms: []Form{{Text: text}}, Result: &Value{Bytes: 8}, Args: args})
			values, numbers = append(values, v), append(numbers, number)
		}
		for range 4 {
			n := rng.IntN(1e6)
			define(n, fmt.Sprintf("set %d {d}", n))
		}
		for range 60 {
			switch a, b := rng.IntN(len(values)), rng.IntN(len(values)); rng.IntN(3) {
			case 0:
				define(numbers[a]-numbers[b], "minus {0} {m1} {d}", values[a], values[b])
			case 1:
				define(numbers[a]+numbers[b], "addTo {m0} {t1}", values[a], values[b])
			default:
				p.Emit(Instruction{Forms: []Form{{Text: "print {0}"}}, Args: values[a : a+1 : a+1], Effect: Writes})
				want = append(want, numbers[a])
			}
		}
		code := p.Allocate(toy{})
		if got := (toy{}).run(code.Lines); !slices.Equal(got, want) {
			t.Fatalf("seed %d printed %v, want %v:\n%s", seed, got, want, strings.Join(code.Lines, "\n"))
		}
		spills += code.ScalarBytes
	}
	if spills == 0 {
		t.Error("no program spilled")
	}
}
