package icc

// A compressed profile has two layers. The outer one, read here, is a string of
// entropy-coded bytes, each in a context that tells whether the two bytes before
// it look like text, digits or parts of numbers. That string, the standard's encoded
// ICC stream, is a script that writes the profile; unpredict.go runs it.

import (
	"cmp"

	"github.com/jxl/jxl/entropy"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
)

const (
	// maxSize is level 10's limit on a profile, and on its script.
	maxSize = 1 << 28

	// A symbol can take no bits at all, so the script is read in chunks, and
	// given up once it is maxInflation times longer than the bytes that it took.
	// libjxl does the same, so no file in use goes further.
	chunkSize    = 1 << 16
	maxInflation = 256

	byteContexts = 1 + 8*5
)

// Read decodes a compressed profile. The result is charged to a, but outlives it.
func Read(r *bitio.Reader, a *budget.Arena) ([]byte, error) {
	scratch := a.Child()
	defer scratch.Release()
	script, err := readScript(r, scratch)
	if err != nil {
		return nil, err
	}
	return unpredict(script, a)
}

func readScript(r *bitio.Reader, a *budget.Arena) ([]byte, error) {
	start := r.Pos
	size := r.U64()
	if err := r.Err(); err != nil {
		return nil, err
	}
	if size > maxSize {
		return nil, fault.Malformed("compressed ICC profile of %d bytes; the format allows %d", size, maxSize)
	}
	code, err := entropy.ReadCode(r, a, byteContexts)
	if err != nil {
		return nil, err
	}
	var d entropy.Decoder
	if err := d.Start(code, r, a, 0); err != nil {
		return nil, err
	}
	var script []byte
	for len(script) < int(size) {
		if uint64(len(script)) > (r.Pos-start)/8*maxInflation {
			return nil, fault.Limit("ICC profile is compressed more than %d to 1", maxInflation)
		}
		n := min(chunkSize, int(size)-len(script))
		if script, err = budget.Grow(a, script, n); err != nil {
			return nil, err
		}
		for range n {
			script = append(script, byte(d.Read(byteContext(script))))
		}
		if err := cmp.Or(r.Err(), a.Err()); err != nil {
			return nil, err
		}
	}
	return script, d.Finish()
}

// byteContext returns the context of the byte that follows before.
func byteContext(before []byte) int {
	n := len(before)
	if n <= headerSize {
		return 0
	}
	return 1 + int(byteKinds[before[n-1]]) + 8*int(coarserKinds[byteKinds[before[n-2]]])
}
