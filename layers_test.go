package jxl_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const module = "github.com/jxl/jxl"

// layers lists the packages from the top down, as docs/architecture.md draws them. A package may
// import only those of lower rows, and its own helpers: the packages in the folders below it.
var layers = [][]string{
	// Programs. They use the API, and package color's rule for the colours that come out.
	{"cmd/jxl", "internal/jxltest/race"},
	// The API.
	{"."},
	// The pipeline, which runs the stages.
	{"internal/pipeline/frame"},
	{"internal/pipeline/render"},
	{"internal/pipeline/gainmap", "internal/pipeline/resample"},
	{"internal/pipeline/container", "internal/pipeline/crew", "internal/pipeline/cache"},
	// JPEG inputs that are not JPEG XL.
	{"internal/jpeg/jpegfile"},
	{"internal/jpeg/annexm"},
	// The stages.
	{"vardct", "modular", "features", "color", "jpegrecon"},
	{"lossless", "loopfilter"},
	// Coding.
	{"internal/unbrotli"},
	{"headers", "entropy", "internal/jpeg/exif"},
	// The base.
	{"internal/plane", "internal/pack"},
	{"internal/bitio", "internal/budget"},
	{"internal/fault", "internal/simd"},
}

// place returns a package's row in layers, and the package there that it is or helps. The row
// is -1 if there is none.
func place(pkg string) (row int, owner string) {
	owner, _, _ = strings.Cut(pkg, "/internal/")
	return slices.IndexFunc(layers, func(row []string) bool { return slices.Contains(row, owner) }), owner
}

// isTool reports whether a package serves only tests or the assembly generator.
func isTool(pkg string) bool {
	row, _ := place(pkg)
	return row < 0 && (strings.HasPrefix(pkg, "internal/jxltest") || strings.HasPrefix(pkg, "internal/asmgen"))
}

func TestImportsRunDownTheLayers(t *testing.T) {
	imports := importsByPackage(t)
	if !slices.Contains(imports["modular"], "entropy") {
		t.Fatalf("the source was not found: %v", imports)
	}
	for pkg, imported := range imports {
		row, owner := place(pkg)
		if isTool(pkg) {
			continue
		}
		if row < 0 {
			t.Errorf("%s has no layer; add it here and in docs/architecture.md", pkg)
		}
		for _, other := range imported {
			switch otherRow, otherOwner := place(other); {
			case otherOwner == owner && other != owner:
			case otherRow <= row:
				t.Errorf("%s imports %s, which is not below it", pkg, other)
			case row == 0 && other != "." && other != "color":
				t.Errorf("%s imports %s, and should need only the API", pkg, other)
			}
		}
	}
}

// importsByPackage returns what each package imports of this module, on any platform. Tests
// do not count.
func importsByPackage(t *testing.T) map[string][]string {
	imports := map[string][]string{}
	err := filepath.WalkDir(".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && (entry.Name() == "testdata" || entry.Name()[0] == '.'):
			return fs.SkipDir
		case !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		pkg := path.Dir(filepath.ToSlash(name))
		all := imports[pkg]
		for _, spec := range must(parser.ParseFile(token.NewFileSet(), name, nil, parser.ImportsOnly))(t).Imports {
			rest, ours := strings.CutPrefix(must(strconv.Unquote(spec.Path.Value))(t), module)
			if other := path.Join(".", rest); ours && !slices.Contains(all, other) {
				all = append(all, other)
			}
		}
		imports[pkg] = all
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return imports
}

// A new helper belongs under its stage, or in one of the groups that internal/ has.
func TestInternalCanBeTakenInAtAGlance(t *testing.T) {
	if entries := must(os.ReadDir("internal"))(t); len(entries) > 12 {
		t.Errorf("internal/ has %d entries, want at most 12", len(entries))
	}
}
