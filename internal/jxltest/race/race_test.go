package main

import (
	"fmt"
	"math"
	"os"
	"regexp"
	"strings"
	"testing"
)

const testdata = "../../../testdata/"

// TestMain lets the test binary stand in for both sides of a lap. Its djxl takes 2 ms for anything.
func TestMain(m *testing.M) {
	switch {
	case os.Getenv(taskVariable) != "":
		main()
	case os.Getenv("JXL_RACE_MOCK") != "":
		fmt.Println("djxl v0.0")
		fmt.Fprintln(os.Stderr, "100 x 200, geomean: 10.000 MP/s [9.000, 11.000], 3 reps, 0 threads.")
	default:
		m.Run()
	}
}

func TestRace(t *testing.T) {
	if testing.Short() {
		t.Skip("an emulated test binary cannot start itself")
	}
	t.Setenv("JXL_RACE_MOCK", "1")
	args := []string{"-djxl", os.Args[0], "-rounds=1", "-seconds=0", "-run=^jpeg_420.jxl"}
	var out strings.Builder
	if err := run(append(args, testdata), &out); err != nil {
		t.Fatal(err)
	}
	const want = `(?s)djxl v0.0.*\njpeg_420.jxl +pixels +\S+ +2.000 .*\njpeg_420.jxl +jpeg .*\ngeometric mean`
	if !regexp.MustCompile(want).MatchString(out.String()) {
		t.Errorf("the table is\n%s", &out)
	}
	for words, more := range map[string][]string{
		"want a mean":   {"-mean=1e9", testdata},
		"no files":      {"-run=nothing", testdata},
		"at least 1":    {"-threads=0", testdata},
		"api.txt: jxl:": {"-run=.", testdata + "api.txt"},
	} {
		if err := run(append(args, more...), &out); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("%v: error %v, want one with %q", more, err, words)
		}
	}
}

func TestProcessorTimeLeavesOutTheStart(t *testing.T) {
	steady := func(_ heat, decodes int) (lap, error) { return lap{each: 9, processor: 5 + 2*float64(decodes)}, nil }
	if seconds, err := (rules{processorTime: true}).turn(steady, heat{}, 4); seconds != 2 || err != nil {
		t.Errorf("%v seconds and error %v, want 2", seconds, err)
	}
}

func TestDjxlSeconds(t *testing.T) {
	for log, want := range map[string]float64{
		"Decoded to pixels.\n2000 x 1000, 4.000 MP/s, 0 threads.":                             0.5,
		"2000 x 1000, second: 8.000 MP/s [4.000, 8.000], 2 reps, 0 threads.":                  0.25,
		"2000 x 1000, median: 2.000 MP/s [1.000, 3.000] (stdev 5.000), median: 7.000 MB/s, 9": 1,
		"Decoded to pixels.": 0,
	} {
		if got, err := djxlSeconds(log); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q: %v and error %v, want %v", log, got, err, want)
		}
	}
}

func TestGeometricMean(t *testing.T) {
	if got := geometricMean([]float64{0.5, 2, 8}); math.Abs(got-2) > 1e-12 {
		t.Errorf("%v, want 2", got)
	}
}
