package container

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/jxltest/synth"
)

func reader(data []byte, seeks bool) io.Reader {
	if seeks {
		return bytes.NewReader(data)
	}
	return bytes.NewBuffer(data)
}

func open(t *testing.T, r io.Reader) *File {
	t.Helper()
	f, err := Open(budget.Unlimited(), r, true)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func openShared(t *testing.T, r io.ReaderAt, size int) *Shared {
	t.Helper()
	s, err := OpenShared(budget.Unlimited(), r, int64(size))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// shuffled returns random bytes, and a file that holds them in shuffled parts.
func shuffled(rng *rand.Rand, size int) (code, file []byte) {
	code = make([]byte, size)
	for i := range code {
		code[i] = byte(rng.Uint32())
	}
	cuts := make([]int, rng.IntN(6))
	for i := range cuts {
		cuts[i] = rng.IntN(size)
	}
	slices.Sort(cuts)
	boxes := append(synth.Parts(code, cuts...), synth.Box(XMP, []byte("xmp")), synth.LongBox("skip", code))
	rng.Shuffle(len(boxes), func(i, j int) { boxes[i], boxes[j] = boxes[j], boxes[i] })
	return code, synth.Container(boxes...)
}

func TestAnyMixOfCallsFollowsTheCodestream(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 0))
		code, file := shuffled(rng, 20000)
		f := []*File{
			open(t, reader(file, true)),
			open(t, reader(file, false)),
			open(t, iotest.HalfReader(reader(file, false))),
			openShared(t, bytes.NewReader(file), len(file)).Fork(budget.Unlimited()),
		}[seed%4]
		for rest := code; len(rest) > 0; {
			n := min(rng.IntN(1<<rng.IntN(15)), len(rest))
			want := rest[:n]
			var got []byte
			var err error
			switch rng.IntN(10) {
			case 0:
				var boxes []Box
				if boxes, err = f.Boxes(); len(boxes) == 1 {
					got, err = boxes[0].Contents(f.src.arena)
				}
				want = []byte("xmp")
			case 1, 2:
				err = f.Inspect(f.src.arena, n/2, func(data []byte, _ *budget.Arena) (bool, error) {
					got = bytes.Clone(data[:min(n, len(data))])
					return len(data) >= n, nil
				})
			case 3:
				if f.CanRewind() {
					rest = code[rng.IntN(len(code)):]
				}
				err, want = f.MoveTo(int64(len(code)-len(rest))), nil
			case 4:
				got = make([]byte, n)
				n, _, err = f.readUntilPause(got)
				got, want, rest = got[:n], want[:n], rest[n:]
			case 5, 6:
				got, err = f.Read(f.src.arena, int64(n))
				rest = rest[n:]
			default:
				err, want, rest = f.Skip(int64(n)), nil, rest[n:]
			}
			if err != nil || !bytes.Equal(got, want) || f.Offset() != int64(len(code)-len(rest)) {
				t.Fatalf("seed %d, %d bytes from the end: error %v, or wrong bytes", seed, len(rest), err)
			}
		}
		if err := f.Skip(1); !errors.Is(err, fault.ErrTruncated) {
			t.Fatalf("seed %d: error %v at the end", seed, err)
		}
	}
}

func TestParseRetriesWithMoreBits(t *testing.T) {
	f := open(t, reader(append([]byte("\xff\x0a"), append(make([]byte, 5000), 1, 2)...), false))
	toFirstOne := func(r *bitio.Reader, _ *budget.Arena) error {
		for r.Bits(8) != 1 && !r.Overrun() {
			continue
		}
		return r.Err()
	}
	if err := f.Parse(f.src.arena, 8, toFirstOne); err != nil {
		t.Fatal(err)
	}
	if next, _ := f.ReadAll(f.src.arena); !bytes.Equal(next, []byte{2}) {
		t.Errorf("%v follows", next)
	}
	if err := f.Parse(f.src.arena, 8, toFirstOne); !errors.Is(err, fault.ErrTruncated) {
		t.Errorf("error %v", err)
	}
}

func TestClaimedSizesAreNotAllocated(t *testing.T) {
	data := append([]byte("\xff\x0a"), make([]byte, 5<<20)...)
	for _, seeks := range []bool{false, true} {
		a := budget.New(context.Background(), 20<<20)
		f, _ := Open(a, reader(data, seeks), false)
		if got, err := f.Read(a, 1<<40); !errors.Is(err, fault.ErrTruncated) || !bytes.Equal(got, data) {
			t.Errorf("%d bytes, error %v", len(got), err)
		}
	}
}

func TestMalformedBoxes(t *testing.T) {
	parts := synth.Parts(make([]byte, 9), 3)
	for name, box := range map[string][]byte{
		"a size below the header's": []byte("\x00\x00\x00\x07free"),
		"a size beyond any file":    []byte("\x00\x00\x00\x01free\xff\xff\xff\xff\xff\xff\xff\xff"),
		"a part without a number":   synth.Box("jxlp", []byte{0}),
		"a part twice":              parts[0],
		"jxlc among parts":          synth.Box("jxlc", nil),
	} {
		f := open(t, reader(synth.Container(parts[0], box, parts[1]), true))
		if err := f.Skip(9); !errors.Is(err, fault.ErrMalformed) {
			t.Errorf("%s: error %v", name, err)
		}
	}
}

// Whether the reader can seek must make no difference to what is found.
func FuzzContainer(f *testing.F) {
	for seed := range uint64(8) {
		_, file := shuffled(rand.New(rand.NewPCG(seed, 0)), 20)
		f.Add(file[len(BoxSignature):], seed%2 == 0)
	}
	f.Fuzz(func(t *testing.T, boxes []byte, boxesFirst bool) {
		var found [2][]byte
		for i := range found {
			file := open(t, reader(append([]byte(BoxSignature), boxes...), i == 0))
			if boxesFirst {
				list, _ := file.Boxes()
				for _, box := range list {
					contents, _ := box.Contents(file.src.arena)
					found[i] = append(found[i], contents...)
				}
			}
			code, _ := file.Read(file.src.arena, int64(len(boxes)))
			found[i] = append(found[i], code...)
			file.src.arena.Release()
		}
		if !bytes.Equal(found[0], found[1]) {
			t.Errorf("%q with seeking, %q without", found[0], found[1])
		}
	})
}
