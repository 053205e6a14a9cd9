package icc

// A compressed profile has two layers. The outer one, read here, is a string of
// entropy-coded bytes, each in a context that tells whether the two bytes before
// it look like text, digits or parts of numbers. That string is a recipe for the
// profile, which unpredict.go follows.

import (
	"cmp"

	"github.com/jxl/jxl/entropy"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
)

const (
	// maxSize is level 10's limit on a profile, and on its recipe.
	maxSize = 1 << 28

	// A symbol can take no bits at all, so the recipe is read in chunks, and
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
	recipe, err := readRecipe(r, scratch)
	if err != nil {
		return nil, err
	}
	return unpredict(recipe, a)
}

func readRecipe(r *bitio.Reader, a *budget.Arena) ([]byte, error) {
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
	var recipe []byte
	for len(recipe) < int(size) {
		if uint64(len(recipe)) > (r.Pos-start)/8*maxInflation {
			return nil, fault.Limit("ICC profile is compressed more than %d to 1", maxInflation)
		}
		n := min(chunkSize, int(size)-len(recipe))
		if recipe, err = budget.Grow(a, recipe, n); err != nil {
			return nil, err
		}
		for range n {
			recipe = append(recipe, byte(d.Read(byteContext(recipe))))
		}
		if err := cmp.Or(r.Err(), a.Err()); err != nil {
			return nil, err
		}
	}
	return recipe, d.Finish()
}

// byteContext returns the context of the byte that follows before.
func byteContext(before []byte) int {
	n := len(before)
	if n <= headerSize {
		return 0
	}
	// The byte that is further away is told apart less finely.
	coarser := [8]int{0, 1, 2, 2, 2, 3, 3, 4}
	return 1 + byteKind(before[n-1]) + 8*coarser[byteKind(before[n-2])]
}

func byteKind(b byte) int {
	switch {
	case 'a' <= b && b <= 'z', 'A' <= b && b <= 'Z':
		return 0
	case '0' <= b && b <= '9', b == '.', b == ',':
		return 1
	case b == 0:
		return 2
	case b == 1:
		return 3
	case b < 16:
		return 4
	case b == 255:
		return 6
	case b > 240:
		return 5
	}
	return 7
}
