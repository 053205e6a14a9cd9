package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/cmd/jxl/internal/cli"
	"github.com/jxl/jxl/cmd/jxl/internal/formats"
	"github.com/jxl/jxl/cmd/jxl/internal/staging"
)

// What the name of a file says, and what an output is called if the user does not say.

func extension(name string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(name), "."))
}

func withoutExtension(name string) string { return strings.TrimSuffix(name, filepath.Ext(name)) }

func hasJXLName(name string) bool { return extension(name) == "jxl" }

// formatNames lists the formats of images, and then those of metadata.
func formatNames() (names []string) {
	for _, f := range formats.All {
		names = append(names, f.Names...)
	}
	return append(names, "exif", "xmp", "xml", "jumbf", "jumb")
}

func isFormatName(name string) bool { return slices.Contains(formatNames(), name) }

// noFormat is the error for an output whose extension is not that of a format.
func noFormat(output string) error {
	if hasJXLName(output) {
		return fmt.Errorf("%s names no format: JPEG XL is only read; to convert several files, name a folder last",
			output)
	}
	return fmt.Errorf("%s names no format%s; give it an extension or --output_format from: %s",
		output, cli.Suggest(extension(output), formatNames()), strings.Join(formatNames(), ", "))
}

func folderExists(name string) bool {
	info, err := os.Stat(name)
	return err == nil && info.IsDir() && name != staging.Stdout
}

// isFolder reports whether name is a folder, or ends like one.
func isFolder(name string) bool {
	return folderExists(name) || name != "" && os.IsPathSeparator(name[len(name)-1])
}

// startsWith reports whether name is a regular file with one of the signatures.
func startsWith(name string, signatures ...string) bool {
	if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(name)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }() // it was only read
	start, _ := io.ReadAll(io.LimitReader(file, 16))
	return slices.ContainsFunc(signatures, func(s string) bool { return strings.HasPrefix(string(start), s) })
}

// isJXL reports whether a file is JPEG XL: by its first bytes, or by its name, as those may be damaged.
func isJXL(name string) bool {
	const codestream, container, brunsli = "\xff\x0a", "\x00\x00\x00\x0cJXL ", "\x0a\x04B\xd2\xd5N"
	return hasJXLName(name) || startsWith(name, codestream, container, brunsli)
}

// keepJXL is the veto on replacing a file. The shell makes "*.jxl" look like an INPUT and an
// OUTPUT if there are two such files.
func keepJXL(name string) error {
	if info, err := os.Stat(name); err == nil && info.Size() > 0 && isJXL(name) {
		return errors.New("it is a JPEG XL file, which is never replaced; to convert several files, name a folder last")
	}
	return nil
}

// isAppleDouble reports whether a file only holds macOS's attributes of another, whose name it
// has after "._". Such files litter every disk that a Mac has written to.
func isAppleDouble(name string) bool {
	return strings.HasPrefix(filepath.Base(name), "._") && startsWith(name, "\x00\x05\x16\x07")
}

// ownFormat returns the name of the format for an input whose output the user has not named: JPEG
// if it was one, unless the flags need more than that holds, and otherwise PNG.
func (s *settings) ownFormat(in *input, limits jxl.Options) (string, error) {
	switch {
	case s.outputFormat != "":
		return s.outputFormat, nil
	case s.reconstructJPEG:
		return "jpg", nil
	case s.bits > formats.JPEG.MaxBits:
		return "png", nil
	}
	d, err := in.open(limits)
	if err != nil {
		return "", err
	}
	m, _, err := readMetadata(d)
	if err != nil || !m.HasJPEG || s.options.GainMap && hasGainMap(d) {
		return "png", err
	}
	return "jpg", nil
}

// ownPolicy is for an output that the user has not named. It replaces nothing unasked, and has its
// input's date.
func (s *settings) ownPolicy(in *input) staging.Policy {
	return staging.Policy{Keep: !s.overwrite, Like: in.file}
}

// ownName returns the name of an input's output. Encoders often leave the old extension in the
// name, as in IMG.JPG.jxl, and that is not doubled.
func ownName(input, formatName string) string {
	if !hasJXLName(input) && extension(input) != "brn" {
		return fullName(input, formatName)
	}
	stem := withoutExtension(input)
	old := extension(stem)
	if f := formats.Named(old); old == formatName || f != nil && f == formats.Named(formatName) {
		return stem
	}
	return stem + "." + formatName
}

// fullName is the name of an output that keeps all of its input's.
func fullName(input, formatName string) string { return input + "." + formatName }
