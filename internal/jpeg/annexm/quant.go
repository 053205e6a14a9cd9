package annexm

// A quantization table (M.4.7) is one of eight stock tables, or a scaled example
// table of the JPEG standard plus a correction that changes now and then along the
// zigzag. The first table counts as luma and the others as chroma.

import (
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/jpegrecon"
)

func (s *Stream) readQuant(r *bitio.Reader, _ *budget.Arena) error {
	j := s.JPEG
	if 1+r.Int(2) != len(j.Quant) {
		return r.Fail(fault.Malformed("two Annex M sections disagree on the number of quantization tables"))
	}
	for i := range j.Quant {
		class := &quantClasses[min(i, 1)]
		if r.Bool() {
			j.Quant[i].Values = class.readCorrected(r)
		} else {
			j.Quant[i].Values = class.stockTable(r.Int(3))
		}
	}
	for c := range j.Components {
		j.Components[c].Quant = r.Int(2)
		if j.Components[c].Quant >= len(j.Quant) {
			return r.Fail(fault.Malformed("an Annex M stream refers to a quantization table that it lacks"))
		}
	}
	return r.Err()
}

// scaled returns the example table times numerator/denominator.
func (q *quantClass) scaled(numerator, denominator int32) (values [64]int32) {
	for i, v := range q.example {
		values[i] = max(1, (int32(v)*numerator+denominator/2)/denominator)
	}
	return values
}

func (q *quantClass) stockTable(index int) (values [64]int32) {
	if quality := q.stockQualities[index]; quality != 0 {
		return q.scaled(200-2*quality, 100)
	}
	for i, v := range q.irregular {
		values[i] = int32(v)
	}
	return values
}

func (q *quantClass) readCorrected(r *bitio.Reader) [64]int32 {
	values := q.scaled(int32(r.Bits(6)), 64)
	correction := int32(0)
	for _, i := range jpegrecon.Zigzag {
		if r.Bool() {
			sign := 1 - 2*int32(r.Bits(1))
			correction += sign * (1 + int32(readUnary(r, 16)))
		}
		values[i] += correction
		if values[i] < 1 || values[i] > 0xFFFF {
			r.Fail(fault.Malformed("an Annex M stream has the quantization value %d", values[i]))
		}
	}
	return values
}
