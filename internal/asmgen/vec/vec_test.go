package vec

// What each operation computes is tested by running it, in package asmgen.

import (
	"strings"
	"testing"

	"github.com/jxl/jxl/internal/asmgen/abi"
)

func TestEqualWorkIsDoneOnceAndOutsideLoops(t *testing.T) {
	for _, level := range []Level{AVX2, AVX512, NEON} {
		body := Compile(level, abi.Parse("f(row []float32, factor float32)"), new(Constants), func(k *Kernel) {
			k.Each(k.Len("row"), func(x Int) {
				at, factor := k.Ptr("row").At(x), k.FloatArg("factor")
				v := k.Load(at)
				v.Div(factor) // unused
				k.Store(at, v.Mul(factor.Sqrt()).Add(factor.Sqrt()))
			})
		})
		text := strings.ToUpper(strings.Join(body.Lines, "\n"))
		if strings.Count(text, "SQRT") != 1 || strings.Index(text, "SQRT") > strings.Index(text, ":\n") ||
			strings.Contains(text, "DIV") {
			t.Errorf("%s: want one root before the loop, and no division:\n%s", level, text)
		}
	}
}
