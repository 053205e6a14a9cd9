package simd

import "testing"

func TestChoose(t *testing.T) {
	levels := Available()
	for _, level := range levels {
		if got := choose(level.String()); got != level {
			t.Errorf("%v chose %v", level, got)
		}
	}
	if got, best := choose("sse9"), levels[len(levels)-1]; got != best {
		t.Errorf("an unknown name chose %v, want %v", got, best)
	}
}
