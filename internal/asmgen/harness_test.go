package main

// The tests generate kernels into a temporary module, and run them at every level that this
// machine has or can emulate. Every test kernel reads one array of words and writes another.

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/jxl/jxl/internal/asmgen/scalar"
	"github.com/jxl/jxl/internal/asmgen/vec"
)

// words is the length of a trial's input and output.
const words = 1024

// A trial is a kernel, and what it must write when vectors have the given number of lanes.
type trial struct {
	name   string
	vector func(k *vec.Kernel)
	scalar func(t *scalar.Text)
	in     []int32
	want   func(lanes int) []int32 // the rest of the output stays zero
}

const trialSignature = "(out, in []int32, small int16, factor float32, r *record, rows [2][]int32) int"

const runner = `package main

import (
	"encoding/json"
	"fmt"
	"os"

	"github.com/jxl/jxl/internal/simd"
)

type record struct {
	flag  bool
	total int
	table [4]int32
	row   []int32
}

func main() {
	var inputs, outputs [][]int32
	if err := json.NewDecoder(os.Stdin).Decode(&inputs); err != nil {
		panic(err)
	}
	for i, in := range inputs {
		out, r := make([]int32, len(in)), &record{true, 1000, [4]int32(in), in[8:]}
		if simd.Current.String() == os.Getenv("JXL_SIMD") {
			out[len(out)-1] = int32(kernels[i](out, in, -3, 2.5, r, [2][]int32{in[1:], in[2:]}))
			outputs = append(outputs, out[:len(out)-1], out[len(out)-1:])
		}
	}
	text, _ := json.Marshal(outputs)
	fmt.Println(string(text))
}
`

// writeModule generates the trials next to a copy of package simd.
func writeModule(t *testing.T, trials []trial) string {
	o, source, names := &output{stem: "main/kernels"}, runner, ""
	for i, trial := range trials {
		name := fmt.Sprint("trial", i)
		if trial.scalar != nil {
			o.scalar(name+trialSignature, trial.scalar)
		} else {
			o.vector(name+trialSignature, func(k *vec.Kernel) {
				trial.vector(k)
				k.Return(k.Int(k.Lanes))
			})
		}
		source += fmt.Sprintf("\nfunc %sGo%s { return 0 }\n", name, trialSignature)
		names += name + ","
	}
	source += fmt.Sprintf("\nvar kernels = []func%s{%s}\n", trialSignature, names)
	files := append(o.files(), file{"main/main.go", []byte(source)})
	for _, name := range []string{"go.mod", "go.sum"} {
		content, err := os.ReadFile(filepath.Join(root, name))
		check(t, err)
		files = append(files, file{name, content})
	}
	dir := t.TempDir()
	check(t, os.CopyFS(filepath.Join(dir, "internal/simd"), os.DirFS(filepath.Join(root, "internal/simd"))))
	check(t, os.Mkdir(filepath.Join(dir, "main"), 0o777))
	for _, f := range files {
		check(t, os.WriteFile(filepath.Join(dir, f.name), f.content, 0o666))
	}
	return dir
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func command(t *testing.T, dir string, stdin []byte, env []string, args ...string) []byte {
	t.Helper()
	var stderr bytes.Buffer
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Dir, cmd.Env, cmd.Stdin, cmd.Stderr = dir, append(os.Environ(), env...), bytes.NewReader(stdin), &stderr
	stdout, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s", args, err, &stderr)
	}
	return stdout
}

func runTrials(t *testing.T, trials []trial) {
	dir := writeModule(t, trials)
	var inputs [][]int32
	for _, trial := range trials {
		inputs = append(inputs, slices.Concat(trial.in, make([]int32, words+1-len(trial.in))))
	}
	stdin, err := json.Marshal(inputs)
	check(t, err)
	for _, level := range allLevels {
		t.Run(string(level), func(t *testing.T) {
			env := []string{"GOARCH=" + architectures[level], "GOFLAGS=", "JXL_SIMD=" + strings.ToLower(string(level))}
			command(t, dir, nil, env, "go", "vet", "./main")
			args := []string{"go", "run", "./main"}
			if architectures[level] != runtime.GOARCH {
				if _, err := exec.LookPath("qemu-aarch64"); err != nil || level != vec.NEON {
					t.Skip("no emulator")
				}
				args = slices.Insert(args, 2, "-exec=qemu-aarch64")
			}
			var outputs [][]int32
			check(t, json.Unmarshal(command(t, dir, stdin, env, args...), &outputs))
			if outputs == nil {
				t.Skip("the processor lacks this level")
			}
			for i, trial := range trials {
				trial.compare(t, outputs[2*i], int(outputs[2*i+1][0]))
			}
		})
	}
}

// compare checks a trial's output. A scalar trial has no lanes, and on NEON is not run.
func (tr trial) compare(t *testing.T, got []int32, lanes int) {
	want := make([]int32, words)
	copy(want, tr.want(lanes))
	for i := range want {
		if got[i] != want[i] {
			t.Errorf("%s: word %d is %#x, want %#x", tr.name, i, got[i], want[i])
			return
		}
	}
}

func TestGeneratedFilesAreCurrent(t *testing.T) { check(t, run(nil, true)) }

func TestUnknownPrefixFails(t *testing.T) {
	if run([]string{"nowhere"}, true) == nil {
		t.Error("no error")
	}
}
