package container

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"sync"
	"testing"
	"testing/iotest"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/jxltest/synth"
)

// A trickle gives its bytes in portions, as a network does.
type trickle struct {
	data    []byte
	portion int
	given   int
}

func (r *trickle) Read(p []byte) (int, error) {
	if r.given == len(r.data) {
		return 0, io.EOF
	}
	end := min(len(r.data), r.given-r.given%r.portion+r.portion)
	n := copy(p, r.data[r.given:end])
	r.given += n
	return n, nil
}

func bare(size int) []byte { return append([]byte("\xff\x0a"), make([]byte, size-2)...) }

func TestThereIsAPauseBeforeEachWait(t *testing.T) {
	code := bare(50000)
	boxed := synth.Container(synth.Parts(code, 100, 7000, 7000, 30000)...)
	for _, file := range [][]byte{code, boxed} {
		for _, portion := range []int{1000, 9000} {
			r := &trickle{data: file, portion: portion}
			f := open(t, r)
			pauses := 0
			got, err := f.ReadPausing(f.src.arena, int64(len(code)), func(start []byte) error {
				pauses++
				if withheld := r.given - len(start); withheld > len(file)-len(code) {
					t.Errorf("a pause withholds %d bytes", withheld)
				}
				return nil
			})
			if want := (len(file) - 1) / portion; pauses != want || err != nil || !bytes.Equal(got, code) {
				t.Errorf("%d pauses in portions of %d, want %d; error %v", pauses, portion, want, err)
			}
		}
	}
}

func skipping(bytes uint, attempts *int) func(*bitio.Reader, *budget.Arena) error {
	return func(r *bitio.Reader, _ *budget.Arena) error {
		*attempts++
		r.Skip(8 * bytes)
		return r.Err()
	}
}

func TestParseWaitsOnlyForItsHeader(t *testing.T) {
	r := &trickle{data: bare(5000), portion: 1}
	f := open(t, r)
	for _, end := range []int{3, 10, 700} {
		if err := f.Parse(f.src.arena, 1024, skipping(uint(end-int(f.Offset())), new(int))); err != nil {
			t.Fatal(err)
		}
		if r.given != end {
			t.Errorf("%d bytes were read for a header that ends at %d", r.given, end)
		}
	}
}

func TestParseOfSingleBytesIsNotQuadratic(t *testing.T) {
	f := open(t, iotest.OneByteReader(bytes.NewReader(bare(1<<18))))
	attempts := 0
	if err := f.Parse(f.src.arena, 1024, skipping(1<<18, &attempts)); err != nil || attempts > 5000 {
		t.Errorf("%d attempts, error %v", attempts, err)
	}
}

func TestAStreamCannotGoBack(t *testing.T) {
	f := open(t, reader(bare(100), false))
	if err := f.MoveTo(50); err != nil {
		t.Fatal(err)
	}
	if err := f.MoveTo(49); !errors.Is(err, fault.ErrOption) {
		t.Errorf("error %v", err)
	}
}

// A flakyDisk counts the bytes that it gives, and can fail once.
type flakyDisk struct {
	data    []byte
	mu      sync.Mutex
	given   int
	failure error
}

func (d *flakyDisk) ReadAt(p []byte, pos int64) (int, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if err := d.failure; err != nil {
		d.failure = nil
		return 0, err
	}
	d.given += len(p)
	return bytes.NewReader(d.data).ReadAt(p, pos)
}

func TestForksAreIndependentAndReadOnlyWhatIsAsked(t *testing.T) {
	code, file := shuffled(rand.New(rand.NewPCG(1, 0)), 20000)
	disk := &flakyDisk{data: file}
	shared := openShared(t, disk, len(file))
	if disk.given > 500 {
		t.Errorf("the index took %d bytes", disk.given)
	}
	disk.given, disk.failure = 0, iotest.ErrTimeout
	if _, err := shared.Fork(budget.Unlimited()).ReadAll(budget.Unlimited()); !errors.Is(err, iotest.ErrTimeout) {
		t.Errorf("error %v", err)
	}
	var forks sync.WaitGroup
	for offset := 0; offset < len(code); offset += 1000 {
		forks.Add(1)
		go func() {
			defer forks.Done()
			a := budget.Unlimited()
			f := shared.Fork(a)
			moved := f.MoveTo(int64(offset))
			boxes, listed := f.Boxes()
			xmp, opened := boxes[0].Contents(a)
			got, read := f.Read(a, 10)
			err := errors.Join(moved, listed, opened, read)
			if err != nil || string(xmp) != "xmp" || !bytes.Equal(got, code[offset:offset+10]) {
				t.Errorf("at %d: error %v, or wrong bytes", offset, err)
			}
		}()
	}
	forks.Wait()
	if want := 20 * (10 + len("xmp")); disk.given != want {
		t.Errorf("%d bytes were read, want %d", disk.given, want)
	}
}

// A download is a file that knows only the size that has arrived.
type download struct{ trickle }

func (d *download) Seek(_ int64, whence int) (int64, error) {
	if whence == io.SeekEnd {
		return int64(d.portion), nil
	}
	return 0, nil
}

func TestAFileMayGrowAsItIsRead(t *testing.T) {
	f := open(t, &download{trickle{data: bare(50000), portion: 1000}})
	if got, err := f.ReadAll(f.src.arena); err != nil || !bytes.Equal(got, bare(50000)) {
		t.Errorf("%d bytes, error %v", len(got), err)
	}
}
