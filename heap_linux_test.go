package jxl_test

import (
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/internal/jxltest/synth"
)

// markedMappings counts the process's mappings that have the advice MADV_HUGEPAGE.
func markedMappings(t *testing.T) (n int) {
	smaps, err := os.ReadFile("/proc/self/smaps")
	if err != nil {
		t.Skip(err)
	}
	for _, line := range strings.Split(string(smaps), "\n") {
		if strings.HasPrefix(line, "VmFlags:") && strings.Contains(line, " hg") {
			n++
		}
	}
	return n
}

func TestADecodeLeavesNoMarkOnTheHeap(t *testing.T) {
	before, img := markedMappings(t), synth.Image(3000, 3000)
	m := decode(t, synth.Codestream(img, synth.NewFrame(img, nil)), jxl.Options{})
	wantEqual(t, "the number of marked mappings", markedMappings(t), before)
	runtime.KeepAlive(m)
}
