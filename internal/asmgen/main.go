// Asmgen writes the decoder's assembly from the descriptions in this directory.
//
// Usage:
//
//	go -C internal/asmgen run . [-check] [prefix ...]
//
// It writes every output whose path starts with one of the prefixes, or all if there are none.
// With -check it writes nothing, and fails if a file is out of date. See docs/kernels.md.
package main

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// root is the decoder's module, as seen from this directory.
const root = "../.."

func main() {
	check := flag.Bool("check", false, "write nothing, and fail if a generated file is out of date")
	flag.Parse()
	if err := run(flag.Args(), *check); err != nil {
		fmt.Fprintln(os.Stderr, "asmgen:", err)
		os.Exit(1)
	}
}

func run(prefixes []string, check bool) error {
	chosen := slices.DeleteFunc(slices.Clone(outputs), func(o *output) bool {
		matches := func(prefix string) bool { return strings.HasPrefix(o.stem, prefix) }
		return len(prefixes) > 0 && !slices.ContainsFunc(prefixes, matches)
	})
	if len(chosen) == 0 {
		return fmt.Errorf("no output starts with any of %q", prefixes)
	}
	for _, o := range chosen {
		for _, f := range o.files() {
			path := filepath.Join(root, f.name)
			if old, err := os.ReadFile(path); err == nil && bytes.Equal(old, f.content) {
				continue
			}
			if check {
				return fmt.Errorf("%s is out of date", f.name)
			}
			if err := os.WriteFile(path, f.content, 0o666); err != nil {
				return err
			}
		}
	}
	return nil
}
