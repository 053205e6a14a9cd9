package icc

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"slices"
	"testing"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/jxltest"
)

// scriptOf returns the script of a profile with the usual header and bodySize more bytes.
func scriptOf(bodySize int, commands []byte, data string) []byte {
	script := binary.AppendUvarint(nil, uint64(headerSize+bodySize))
	script = binary.AppendUvarint(script, uint64(len(commands)))
	return slices.Concat(script, commands, make([]byte, headerSize), []byte(data))
}

func compress(script []byte) []byte {
	var w jxltest.Writer
	w.U64(uint64(len(script)))
	var tokens []jxltest.Token
	for i, b := range script {
		tokens = append(tokens, jxltest.Token{Context: byteContext(script[:i]), Value: uint32(b)})
	}
	w.Stream(byteContexts, tokens)
	return w.Bytes()
}

func entry(name string, offset, size int) string {
	return string(appendUint32s([]byte(name), offset, size))
}

// scripts show what each command writes after the header.
var scripts = []struct {
	name       string
	commands   []byte
	data, want string
}{
	{"header alone", nil, "", ""},
	{"copy", []byte{0, commandCopy, 3}, "abc", "abc"},
	{"interleave 2", []byte{0, commandInterleave2, 7}, "ABCDabc", "AaBbCcD"},
	{"interleave 4", []byte{0, commandInterleave4, 8}, "AB12ab..", "A1a.B2b."},
	{"types", []byte{0, firstCommonType + 5, commandPoint}, "xxxxyyyyzzzz",
		"curv\x00\x00\x00\x00XYZ \x00\x00\x00\x00xxxxyyyyzzzz"},
	{"constant", []byte{0, commandCopy, 1, commandExtrapolate, 0, 3}, "a\x00\x01\xff", "aaba"},
	{
		"line of 16-bit numbers, cut short", []byte{0, commandCopy, 4, commandExtrapolate, 1<<2 | 1, 5},
		"\x00\x10\x00\xf0" + "\x00\x00\x00\x00\x01", "\x00\x10\x00\xf0" + "\x01\xd0\x02\xb1\x03",
	},
	{
		"parabola with a stride", []byte{0, commandCopy, 6, commandExtrapolate, 16 | 2<<2, 2, 4},
		"\x01a\x04a\x09a" + "\x00\x00\x00\x00", "\x01a\x04a\x09a" + "\x10a\x19a",
	},
	{
		"32-bit numbers add without carry", []byte{0, commandCopy, 4, commandExtrapolate, 3, 4},
		"\x01\x02\x03\xff" + "\x00\x00\x00\x01", "\x01\x02\x03\xff" + "\x01\x02\x03\x00",
	},
	{
		"tag table",
		[]byte{9, tagSpelled | tagHasSize, 40, tagPrimaries, tagCurves | tagHasOffset | tagHasSize, 100, 14,
			firstCommonTag, tagsEnd, commandCopy, 1},
		"mine!",
		"\x00\x00\x00\x08" + entry("mine", 224, 40) + entry("rXYZ", 264, 20) + entry("gXYZ", 284, 20) +
			entry("bXYZ", 304, 20) +
			entry("rTRC", 100, 14) + entry("gTRC", 100, 14) + entry("bTRC", 100, 14) + entry("cprt", 114, 14) + "!",
	},
}

func TestRead(t *testing.T) {
	for _, c := range scripts {
		want := newHeader()
		binary.BigEndian.PutUint32(want[:], uint32(headerSize+len(c.want)))
		got, err := Read(bitio.Copy(compress(scriptOf(len(c.want), c.commands, c.data))), budget.Unlimited())
		if err != nil || string(got) != string(want[:])+c.want {
			t.Errorf("%s: got %q, %v; want %q after the header", c.name, got, err, c.want)
		}
	}
}

func TestHeaderIsPredictedFromItself(t *testing.T) {
	for start, platform := range map[string]string{
		"A": "APPL", "M": "MSFT", "SG": "SGI ", "SU": "SUNW", "SX": "SX\x00\x00",
	} {
		script := scriptOf(0, nil, "")
		differences := script[len(script)-headerSize:]
		copy(differences[cmmOffset:], "lcms")
		copy(differences[platformOffset:], start)
		got, err := unpredict(script, budget.Unlimited())
		if err != nil || string(got[platformOffset:][:4]) != platform || string(got[creatorOffset:][:4]) != "lcms" {
			t.Errorf("%s: got %q, %v", platform, got, err)
		}
	}
}

func TestBadScripts(t *testing.T) {
	for name, script := range map[string][]byte{
		"empty":              nil,
		"huge size":          {0x80, 0x80, 0x80, 0x40, 0},
		"commands cut":       {10, 5, 0},
		"too short":          scriptOf(4, []byte{0, commandCopy, 3}, "abc"),
		"too long":           scriptOf(2, []byte{0, commandCopy, 3}, "abc"),
		"data left over":     scriptOf(2, []byte{0, commandCopy, 2}, "abc"),
		"data missing":       scriptOf(4, []byte{0, commandInterleave2, 4}, "abc"),
		"unknown command":    scriptOf(8, []byte{0, firstCommonType + 8}, ""),
		"unknown tag":        scriptOf(16, []byte{2, firstCommonTag + 17}, ""),
		"width of 3":         scriptOf(3, []byte{0, commandExtrapolate, 2, 3}, "abc"),
		"stride too long":    scriptOf(3, []byte{0, commandExtrapolate, 16, 32, 3}, "abc"),
		"stride below width": scriptOf(3, []byte{0, commandExtrapolate, 17, 1, 3}, "abc"),
		"tag beyond 4 GiB":   scriptOf(40, []byte{4, tagPrimaries | tagHasOffset, 0xff, 0xff, 0xff, 0xff, 0x0f}, ""),
	} {
		if _, err := unpredict(script, budget.Unlimited()); !errors.Is(err, fault.ErrMalformed) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestCutStreamIsTruncated(t *testing.T) {
	last := scripts[len(scripts)-1]
	stream := compress(scriptOf(len(last.want), last.commands, last.data))
	for n := range stream {
		if _, err := Read(bitio.Copy(stream[:n]), budget.Unlimited()); !errors.Is(err, fault.ErrTruncated) {
			t.Fatalf("%d of %d bytes: got %v", n, len(stream), err)
		}
	}
}

func TestFreeSymbolsAreBounded(t *testing.T) {
	for size, want := range map[uint64]error{maxSize: fault.ErrLimit, maxSize + 1: fault.ErrMalformed} {
		var w jxltest.Writer
		w.U64(size)
		w.StreamWith(jxltest.Coding{Contexts: byteContexts, Clusters: make([]uint8, byteContexts)}, []jxltest.Token{{}})
		_, err := Read(w.Reader(), budget.New(context.Background(), 1<<30))
		if !errors.Is(err, want) {
			t.Errorf("%d bytes: got %v, want %v", size, err, want)
		}
	}
}

// FuzzRead takes its input both as a stream and as a script, since few mutations of
// a stream survive the entropy coder's final check.
func FuzzRead(f *testing.F) {
	for _, c := range scripts {
		script := scriptOf(len(c.want), c.commands, c.data)
		f.Add(script)
		f.Add(compress(script))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		a := budget.New(context.Background(), 64<<20)
		defer a.Release()
		_, _ = Read(bitio.Copy(data), a)
		want, err := unpredict(data, a)
		if err != nil {
			return
		}
		if got, err := Read(bitio.Copy(compress(data)), a); !bytes.Equal(got, want) && len(data) <= chunkSize {
			t.Errorf("the script gives another profile when compressed: %v", err)
		}
	})
}
