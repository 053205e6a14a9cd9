package vec

import (
	"fmt"
	"math"
	"slices"
)

// Constants is the read-only data of one assembly file.
type Constants struct {
	words   []uint32
	offsets map[string]int
}

// add returns the byte offset of words, which is a multiple of their size up to 64.
func (c *Constants) add(words []uint32) int {
	key := fmt.Sprint(words)
	if offset, ok := c.offsets[key]; ok {
		return offset
	}
	if c.offsets == nil {
		c.offsets = map[string]int{}
	}
	for len(c.words)%min(len(words), 16) != 0 {
		c.words = append(c.words, 0)
	}
	c.offsets[key] = 4 * len(c.words)
	c.words = append(c.words, words...)
	return c.offsets[key]
}

// Lines returns the directives that define the table.
func (c *Constants) Lines() []string {
	if len(c.words) == 0 {
		return nil
	}
	words := slices.Concat(c.words, make([]uint32, len(c.words)%2))
	var lines []string
	for i := 0; i < len(words); i += 2 {
		lines = append(lines, fmt.Sprintf("DATA constants<>+%d(SB)/8, $0x%08x%08x", 4*i, words[i+1], words[i]))
	}
	return append(lines, fmt.Sprintf("GLOBL constants<>(SB), RODATA|NOPTR, $%d", 4*len(words)))
}

// Float returns a constant vector. The values are repeated, or cut short, to fill its lanes.
func (k *Kernel) Float(values ...float32) F32 {
	return F32{k.constant(func(i int) uint32 { return math.Float32bits(values[i%len(values)]) })}
}

// Int32 is like Float, for integers. It takes the low 32 bits of each value.
func (k *Kernel) Int32(values ...int) I32 {
	return I32{k.constant(func(i int) uint32 { return uint32(values[i%len(values)]) })}
}

func (k *Kernel) constant(lane func(i int) uint32) vector {
	lanes := make([]uint32, k.Lanes)
	for i := range lanes {
		lanes[i] = lane(i)
	}
	k.usesConstants = true
	return vector{k, k.home(k.isa.constant(k, lanes))}
}

// indices returns the constant whose lane i is index(i).
func (k *Kernel) indices(index func(i int) int) I32 {
	return I32{k.constant(func(i int) uint32 { return uint32(index(i)) })}
}
