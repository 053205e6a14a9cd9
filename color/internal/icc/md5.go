package icc

// A profile's identifier is an MD5 sum (RFC 1321). Package crypto/md5 would bring the
// FIPS module's start-up to every program, and refuses to run where that is enforced.

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
)

const md5Block = 64

func md5Sum(data []byte) (sum []byte) {
	padding := make([]byte, 1+(md5Block-9-len(data))&(md5Block-1))
	padding[0] = 0x80
	data = binary.LittleEndian.AppendUint64(slices.Concat(data, padding), 8*uint64(len(data)))

	var sines [64]uint32
	for i := range sines {
		sines[i] = uint32(math.Abs(math.Sin(float64(i+1))) * (1 << 32))
	}
	turns := [4][4]int{{7, 12, 17, 22}, {5, 9, 14, 20}, {4, 11, 16, 23}, {6, 10, 15, 21}}
	state := [4]uint32{0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476}
	for block := range slices.Chunk(data, md5Block) {
		a, b, c, d := state[0], state[1], state[2], state[3]
		for i, sine := range sines {
			round := i / 16
			mix := [4]uint32{b&c | d&^b, b&d | c&^d, b ^ c ^ d, c ^ (b | ^d)}[round]
			word := [4]int{i, 5*i + 1, 3*i + 5, 7 * i}[round] % 16
			a += mix + sine + binary.LittleEndian.Uint32(block[4*word:])
			a, b, c, d = d, b+bits.RotateLeft32(a, turns[round][i%4]), b, c
		}
		state = [4]uint32{state[0] + a, state[1] + b, state[2] + c, state[3] + d}
	}
	for _, word := range state {
		sum = binary.LittleEndian.AppendUint32(sum, word)
	}
	return sum
}
