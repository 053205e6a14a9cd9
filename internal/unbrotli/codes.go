package unbrotli

// A compressed meta-block has three kinds of symbol: literals, commands and
// distances. Each kind is cut into blocks, which have a type. The type, and for
// literals and distances a context, choose the prefix code of the next symbol.

import (
	"math"

	"github.com/jxl/jxl/entropy"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
)

const (
	literalContexts  = 64
	distanceContexts = 4
)

// A span is the values that one symbol stands for: base, plus a number of some bits.
type span struct {
	base int
	bits uint
}

func (s span) read(r *bitio.Reader) int { return s.base + r.Int(s.bits) }

// A symbolKind reads the symbols of one kind.
type symbolKind struct {
	types                int
	typeCode, lengthCode entropy.PrefixCode
	current, previous    int // types
	left                 int // symbols in the current block

	contextMap []uint8 // from type and context to code; commands have a code for each type
	codes      []entropy.PrefixCode
}

func (m *metaBlock) readCodes() (err error) {
	r, a := m.r, m.scratch
	for _, kind := range []*symbolKind{&m.literals, &m.commands, &m.distances} {
		if err := kind.readTypes(r, a); err != nil {
			return err
		}
	}
	m.lowBits = uint(r.Bits(2))
	m.direct = r.Int(4) << m.lowBits
	for i := range m.literals.types {
		m.modes[i] = contextMode(r.Bits(2))
	}
	var literalCodes, distanceCodes int
	if m.literals.contextMap, literalCodes, err = ReadContextMap(r, a, m.literals.types*literalContexts); err != nil {
		return err
	}
	if m.distances.contextMap, distanceCodes, err = ReadContextMap(r, a, m.distances.types*distanceContexts); err != nil {
		return err
	}
	if err := m.literals.readCodes(r, a, literalCodes, 256); err != nil {
		return err
	}
	if err := m.commands.readCodes(r, a, m.commands.types, 64*len(commandCells)); err != nil {
		return err
	}
	return m.distances.readCodes(r, a, distanceCodes, len(recentDistances)+m.direct+48<<m.lowBits)
}

// readCount reads a number from 1 to 256.
func readCount(r *bitio.Reader) int {
	if !r.Bool() {
		return 1
	}
	n := uint(r.Bits(3))
	return 1 + 1<<n + r.Int(n)
}

func (k *symbolKind) readTypes(r *bitio.Reader, a *budget.Arena) (err error) {
	k.types, k.previous, k.left = readCount(r), 1, math.MaxInt32
	if k.types == 1 {
		return nil
	}
	if k.typeCode, err = entropy.ReadPrefixCode(r, a, 2+k.types); err != nil {
		return err
	}
	if k.lengthCode, err = entropy.ReadPrefixCode(r, a, len(blockLengths)); err != nil {
		return err
	}
	k.left = blockLengths[k.lengthCode.Read(r)].read(r)
	return nil
}

func (k *symbolKind) readCodes(r *bitio.Reader, a *budget.Arena, count, alphabet int) (err error) {
	k.codes = make([]entropy.PrefixCode, count)
	for i := range k.codes {
		if k.codes[i], err = entropy.ReadPrefixCode(r, a, alphabet); err != nil {
			return err
		}
	}
	return r.Err()
}

// nextType returns the type of the block that the next symbol is in.
func (k *symbolKind) nextType(r *bitio.Reader) int {
	if k.left == 0 {
		k.startBlock(r)
	}
	k.left--
	return k.current
}

func (k *symbolKind) startBlock(r *bitio.Reader) {
	switch symbol := int(k.typeCode.Read(r)); symbol {
	case 0:
		k.current, k.previous = k.previous, k.current
	case 1:
		k.current, k.previous = (k.current+1)%k.types, k.current
	default:
		k.current, k.previous = symbol-2, k.current
	}
	k.left = blockLengths[k.lengthCode.Read(r)].read(r)
}

// ReadContextMap reads a count of up to 256, and size values below it (section
// 7.3). Annex M of the JPEG XL draft borrows this coding.
func ReadContextMap(r *bitio.Reader, a *budget.Arena, size int) (values []uint8, count int, err error) {
	count = readCount(r)
	if values, err = budget.Zeroed[uint8](a, size); err != nil || count == 1 {
		return values, count, err
	}
	maxRunLog := 0 // the symbols up to this one stand for runs of zeros
	if r.Bool() {
		maxRunLog = 1 + r.Int(4)
	}
	code, err := entropy.ReadPrefixCode(r, a, count+maxRunLog)
	if err != nil {
		return nil, 0, err
	}
	for rest := values; len(rest) > 0; {
		symbol, n := int(code.Read(r)), 1
		if symbol > maxRunLog {
			rest[0] = uint8(symbol - maxRunLog)
		} else if n = 1<<symbol + r.Int(uint(symbol)); n > len(rest) {
			return nil, 0, r.Fail(fault.Malformed("a run of zeros overflows a context map"))
		}
		rest = rest[n:]
	}
	if r.Bool() {
		entropy.UndoMoveToFront(values) // which keeps them below count
	}
	return values, count, r.Err()
}
