package entropy

import (
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
)

// A Decoder reads one stream after another. The zero value is ready for Start.
// Failures stick to the bit reader, and the integers that follow one are junk.
type Decoder struct {
	// State is the ANS state. A loop over a Plain code may take it and the bit
	// reader's position, and put both back when it ends.
	State uint32

	logBucket uint32 // of the code
	code      *Code
	r         *bitio.Reader
	arena     *budget.Arena
	bulk      uint64 // integers that ReadSigned has been asked for, in all streams
	history   history
}

// Start begins a stream at r's position. The distance multiplier is the width
// of the image that the stream holds, or 0 if it holds none.
//
// The LZ77 window comes from a. It is kept for as long as streams are started
// with the same arena, which must not be reset between them.
func (d *Decoder) Start(code *Code, r *bitio.Reader, a *budget.Arena, distanceMultiplier int) error {
	if a != d.arena {
		d.history.window = nil
	}
	d.code, d.logBucket, d.r, d.arena = code, code.LogBucket(), r, a
	d.history = history{window: d.history.window, width: int64(distanceMultiplier), arena: a, r: r}
	d.history.onlyRuns = code.lz77.enabled && d.history.isAlwaysOne(code)
	d.State = finalState
	if code.hasState {
		d.State = r.Bits(32)
	}
	if code.lz77.enabled && d.history.window == nil {
		d.history.growWindow()
	}
	return r.Err()
}

// Code returns the code of the current stream.
func (d *Decoder) Code() *Code { return d.code }

// Bits returns the reader of the current stream.
func (d *Decoder) Bits() *bitio.Reader { return d.r }

// Read returns the next integer.
func (d *Decoder) Read(context int) uint32 {
	return d.ReadCluster(d.code.Clusters[context])
}

// ReadCluster is Read for a caller that has looked up the context's cluster.
func (d *Decoder) ReadCluster(cluster uint8) uint32 {
	switch c := d.code; {
	case c.lz77.enabled:
		return d.readCopying(cluster)
	case c.Buckets != nil:
		return d.ReadWith(c.Table(cluster))
	}
	return d.expand(d.code.Hybrids[cluster], d.readToken(cluster))
}

// ReadWith is Read for a caller that has looked up the cluster's table. The code must be Plain.
func (d *Decoder) ReadWith(t *Table) uint32 {
	r := d.r
	following := r.Peek()
	value, state := t.Step(d.State, d.logBucket&31)
	state, used := Refill(state, following)
	d.State = state
	if value >= t.Hybrid.Split {
		var raw uint32
		value, raw = t.Hybrid.Expand(value, following>>(used&31))
		used += raw
	}
	r.Skip(uint(used))
	return value
}

func (d *Decoder) readToken(cluster uint8) uint32 {
	c := d.code
	if c.Buckets == nil {
		return c.prefixes[cluster].Read(d.r)
	}
	token, state := c.Table(cluster).Step(d.State, d.logBucket&31)
	state, used := Refill(state, d.r.Peek())
	d.State = state
	d.r.Skip(uint(used))
	return token
}

func (d *Decoder) expand(h Hybrid, token uint32) uint32 {
	if token < h.Split {
		return token
	}
	value, used := h.Expand(token, d.r.Peek())
	d.r.Skip(uint(used))
	return value
}

// Finish reports whether the stream was sound: it stayed inside its section and,
// if it is ANS, ended in the state that the encoder began with.
func (d *Decoder) Finish() error {
	if d.State != finalState {
		return malformed(d.r, "ANS stream does not end in its final state")
	}
	return d.r.Err()
}

// Err reports whether there is a reason to stop reading: the stream has failed
// or run out, or the decode has been cancelled.
func (d *Decoder) Err() error {
	if err := d.r.Err(); err != nil {
		return err
	}
	return d.arena.Err()
}
