package abi

import "testing"

func TestArgumentsAreAlignedInOrder(t *testing.T) {
	f := Parse("f(flag bool, small int16, rows [2][]int32, factor float32, p *[8][8]float32) int")
	for name, want := range map[string]string{
		"flag":         "flag+0(FP)",
		"small":        "small+2(FP)",
		"rows[0]":      "rows_0_base+8(FP)",
		"len(rows[1])": "rows_1_len+40(FP)",
		"factor":       "factor+56(FP)",
		"p":            "p+64(FP)",
		"ret":          "ret+72(FP)",
	} {
		if got := f.Arg(name).Operand; got != want {
			t.Errorf("%s is at %s, want %s", name, got, want)
		}
	}
	if element := Element(f.Arg("p").Type); f.Bytes != 80 || element != "float32" {
		t.Errorf("%d bytes, and p points to %s; want 80 and float32", f.Bytes, element)
	}
}
