package jxl_test

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/jxl/jxl"
)

// The API is promised for good: a line of testdata/api.txt may be added, but never
// changed or removed.
func TestAPI(t *testing.T) {
	var got []string
	for _, path := range must(filepath.Glob("*.go"))(t) {
		if !strings.HasSuffix(path, "_test.go") {
			got = append(got, exported(must(parser.ParseFile(token.NewFileSet(), path, nil, 0))(t))...)
		}
	}
	slices.Sort(got)
	want := strings.FieldsFunc(string(load(t, "api.txt")), func(r rune) bool { return r == '\n' || r == '\r' })
	for _, line := range want {
		if !slices.Contains(got, line) {
			t.Errorf("gone: %s", line)
		}
	}
	for _, line := range got {
		if !slices.Contains(want, line) {
			t.Errorf("new: %s", line)
		}
	}
}

// These are defined in other packages, where the listing does not see them.
func TestAPIValues(t *testing.T) {
	got := fmt.Sprintf("%d %d %d %+v",
		[]jxl.Samples{
			jxl.AutoSamples, jxl.Uint8Samples, jxl.Uint16Samples, jxl.FloatSamples, jxl.IntegerSamples, jxl.NoSamples,
		},
		[]jxl.BlendMode{jxl.BlendReplace, jxl.BlendAdd, jxl.BlendOver, jxl.BlendWeightedAdd, jxl.BlendMultiply},
		[]jxl.ChannelType{
			jxl.AlphaChannel, jxl.DepthChannel, jxl.SpotColorChannel, jxl.SelectionMaskChannel, jxl.BlackChannel,
			jxl.CFAChannel, jxl.ThermalChannel, jxl.UnknownChannel, jxl.OptionalChannel,
		},
		jxl.LimitError{Option: "a", Limit: int64(1), Need: "b"})
	wantEqual(t, "the values", got, "[0 1 2 3 4 5] [0 1 2 3 4] [0 1 2 3 4 5 6 15 16] {Option:a Limit:1 Need:b}")
}

func exported(file *ast.File) (lines []string) {
	ast.FileExports(file)
	ast.Inspect(file, func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.FuncDecl:
			if receiver := typeList(n.Recv); receiver == "()" || token.IsExported(strings.Trim(receiver, "(*)")) {
				name := strings.TrimPrefix(receiver+".", "().") + n.Name.Name
				lines = append(lines, fmt.Sprint("func ", name, typeList(n.Type.Params), " ", typeList(n.Type.Results)))
			}
			return false
		case *ast.ValueSpec:
			lines = append(lines, fmt.Sprint("value ", n.Names[0]))
		case *ast.TypeSpec:
			lines = append(lines, typeLines(n)...)
			return false
		}
		return true
	})
	return lines
}

func typeLines(spec *ast.TypeSpec) []string {
	s, ok := spec.Type.(*ast.StructType)
	if !ok {
		return []string{fmt.Sprint("type ", spec.Name, " ", types.ExprString(spec.Type))}
	}
	lines := []string{fmt.Sprint("type ", spec.Name, " struct")}
	for _, field := range s.Fields.List {
		if field.Names == nil {
			lines = append(lines, fmt.Sprint("field ", spec.Name, " embeds ", types.ExprString(field.Type)))
		}
		for _, name := range field.Names {
			lines = append(lines, fmt.Sprint("field ", spec.Name, ".", name, " ", types.ExprString(field.Type)))
		}
	}
	return lines
}

func typeList(fields *ast.FieldList) string {
	var list []string
	for i := 0; fields != nil && i < len(fields.List); i++ {
		field := fields.List[i]
		list = append(list, slices.Repeat([]string{types.ExprString(field.Type)}, max(len(field.Names), 1))...)
	}
	return "(" + strings.Join(list, ", ") + ")"
}
