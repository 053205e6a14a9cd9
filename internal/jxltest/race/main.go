// Race times this decoder against libjxl's djxl, on any files or folders of files:
//
//	go run ./internal/jxltest/race [flags] PATH...
//
// It prints our speed as a multiple of libjxl's for each file, and then the geometric mean and
// the worst of those ratios. Each side decodes from memory to integer pixels, many times in one
// process. The sides take turns, and the best round of each counts, so a drift in the machine's
// speed favours neither. A recompressed JPEG is also timed on its way back to JPEG.
//
// Build tags and JXL_SIMD choose our side's instructions, as in any program.
package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

func main() {
	var err error
	if task := os.Getenv(taskVariable); task != "" {
		err = runTask(job(task), os.Args[1:], os.Stdout)
	} else {
		err = run(os.Args[1:], os.Stdout)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "race:", err)
		os.Exit(1)
	}
}

func run(args []string, out io.Writer) error {
	var r rules
	flags := flag.NewFlagSet("race", flag.ExitOnError)
	flags.StringVar(&r.djxl, "djxl", cmp.Or(os.Getenv("DJXL"), "djxl"), "libjxl's decoder; or set DJXL")
	flags.IntVar(&r.threads, "threads", 1, "the threads of each side")
	flags.IntVar(&r.rounds, "rounds", 3, "the turns of each side; its best counts")
	flags.Float64Var(&r.seconds, "seconds", 0.3, "the rough length of a turn")
	flags.BoolVar(&r.processorTime, "cpu", false, "compare processor time, which suits a busy machine")
	pattern := flags.String("run", "", "race only the files whose name matches this regular expression")
	wantMean := flags.Float64("mean", 0, "fail if the geometric mean is below this")
	wantWorst := flags.Float64("worst", 0, "fail if any ratio is below this")
	_ = flags.Parse(args) // exits on an error
	if r.threads < 1 || r.rounds < 1 {
		return errors.New("-threads and -rounds must be at least 1")
	}
	paths, err := findFiles(flags.Args(), *pattern)
	if err != nil {
		return err
	}
	version, err := r.djxlVersion()
	if err != nil {
		return err
	}

	table := log.New(out, "", 0)
	table.Printf("%s; threads: %d\n", version, r.threads)
	table.Printf("%-36s %-6s %10s %10s %6s\n", "file", "job", "Go ms", "libjxl ms", "ratio")
	var ratios []float64
	var failures []error
	for _, path := range paths {
		more, err := raceFile(r, path, table)
		ratios = append(ratios, more...)
		if err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", path, err))
		}
	}
	if len(ratios) > 0 {
		mean, worst := geometricMean(ratios), slices.Min(ratios)
		table.Printf("geometric mean %.2f, worst %.2f\n", mean, worst)
		if mean < *wantMean || worst < *wantWorst {
			failures = append(failures, fmt.Errorf("want a mean of %v and a worst of %v", *wantMean, *wantWorst))
		}
	}
	return errors.Join(failures...)
}

// findFiles returns the named files, and the .jxl files in the named folders.
func findFiles(names []string, pattern string) (paths []string, err error) {
	wanted, err := regexp.Compile(pattern)
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		entries, err := os.ReadDir(name)
		if err != nil {
			paths = append(paths, name) // a file; if it is none, reading it will say so
		}
		for _, entry := range entries {
			if strings.EqualFold(filepath.Ext(entry.Name()), ".jxl") {
				paths = append(paths, filepath.Join(name, entry.Name()))
			}
		}
	}
	paths = slices.DeleteFunc(paths, func(path string) bool { return !wanted.MatchString(filepath.Base(path)) })
	if len(paths) == 0 {
		return nil, errors.New("no files to race; name .jxl files or folders of them")
	}
	return paths, nil
}

// raceFile prints a line for each job on a file, and returns their ratios.
func raceFile(r rules, path string, table *log.Logger) (ratios []float64, err error) {
	heats, err := heatsOf(path)
	if err != nil {
		return nil, err
	}
	for _, h := range heats {
		ours, theirs, err := r.race(h)
		if err != nil {
			return ratios, err
		}
		ratios = append(ratios, theirs/ours)
		table.Printf("%-36s %-6s %10.3f %10.3f %6.2f\n",
			filepath.Base(path), h.job, 1e3*ours, 1e3*theirs, theirs/ours)
	}
	return ratios, nil
}

func geometricMean(values []float64) float64 {
	sum := 0.0
	for _, v := range values {
		sum += math.Log(v)
	}
	return math.Exp(sum / float64(len(values)))
}
