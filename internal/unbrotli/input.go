package unbrotli

// The library clears its code tables at every meta-block. A kilobyte of input can
// make them megabytes large, and after that each byte can be an empty meta-block
// that takes 0.1 ms. Real streams have few bytes that yield no output, just their
// codes. So a stream is handed over in small steps, and the idle ones are counted.

import (
	"io"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
)

const (
	inputStep = 256
	minYield  = inputStep * 7 / 8 // of a step that is not idle
	freeIdle  = 16 << 10          // bytes, beyond an eighth of the stream; encoders use up to 3%
)

// An input feeds the library until the stream ends, idles or is cancelled.
type input struct {
	arena *budget.Arena
	data  []byte
	err   error // why it stopped before the end

	yield    int // the output since the last step
	idleLeft int // bytes
}

func newInput(a *budget.Arena, data []byte) input {
	return input{arena: a, data: data, idleLeft: freeIdle + len(data)/8}
}

func (in *input) Read(p []byte) (int, error) {
	if in.yield < minYield {
		in.idleLeft -= inputStep
	}
	in.yield, in.err = 0, in.arena.Err()
	if in.idleLeft < 0 {
		in.err = fault.Limit("much of a Brotli stream stands for nothing")
	}
	if len(in.data) == 0 || in.err != nil {
		return 0, io.EOF
	}
	n := copy(p[:min(len(p), inputStep)], in.data)
	in.data = in.data[n:]
	return n, nil
}
