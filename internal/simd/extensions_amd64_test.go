//go:build !purego

package simd

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func anyOf(patterns string) *regexp.Regexp {
	return regexp.MustCompile("^(" + strings.Join(strings.Fields(patterns), "|") + ")$")
}

// baseline matches what every amd64 processor runs, and the assembler's directives.
var baseline = anyOf(`(ADC|ADD|AND|CMP|DEC|INC|MOV|MUL|NEG|NOT|OR|ROL|ROR|SAR|SBB|SHL|SHR|SUB|TEST|XCHG|XOR)[BWLQ]
	(BSF|BSR|BSWAP|BT|BTC|BTR|BTS|I?DIV|IMUL3?|LEA)[WLQ] MOV[BWL][WLQ][SZ]X CDQ CQO CLC STC CMC
	(CMOV[WLQ]|SET|J)(AE|CC|CS|EQ|GE|GT|HI|LE|LS|LT|MI|NE|OC|OS|PL) JMP CALL RET PREFETCH(T[012]|NTA) PCALIGN NOP`)

// instructions has the mnemonics of each extension, as Intel's manual assigns them. One that
// several extensions have stands under the oldest.
var instructions = [extensions]*regexp.Regexp{
	avx: anyOf(`V(ADD|SUB|MUL|DIV|MIN|MAX|SQRT|CMP|ROUND)[PS][SD] V(AND|ANDN|OR|XOR|SHUF|BLENDV?|UNPCK[HL]|HADD)P[SD]
		V(MOV[AU]|MOVMSK|MASKMOV|PERMIL|TEST)P[SD] VMOV(D|Q|DQ[AU]|S[SD]|S[HL]DUP|DDUP|NTPS|NTDQ) VR(CP|SQRT)PS
		VCVT(DQ2PS|T?PS2DQ) VBROADCAST(S[SD]|F128) V(EXTRACT|INSERT|PERM2)F128 V(EXTRACT|INSERT)PS VP(EXTR|INSR)[BWDQ]
		VPTEST VZEROUPPER`),
	avx2: anyOf(`VP(ADD|SUB|CMPEQ|CMPGT|BROADCAST)[BWDQ] VP(ADD|SUB)U?S[BW] VP(ABS|SIGN|M(IN|AX)[SU])[BWD]
		VP(AND|ANDN|OR|XOR|ALIGNR|MOVMSKB) VPACK[SU]S(DW|WB) VPAVG[BW] VPBLEND(D|W|VB) VPERM(D|Q|P[SD]) VPHADD[WD]
		VPMOV[SZ]X(B[WDQ]|W[DQ]|DQ) VPMUL(U?DQ|L[WD]|HU?W|HRSW) VPMADD(WD|UBSW) VPSHUF(B|D|[HL]W) VPS[LR]L(W|V?[DQ]|DQ)
		VPSRA(W|V?D) VPUNPCK[HL](BW|WD|DQ|QDQ) V(EXTRACT|INSERT|PERM2|BROADCAST)I128 VPMASKMOV[DQ] VPSADBW
		VGATHERDPS VPGATHERD[DQ]`),
	bmi1:   anyOf(`(ANDN|BEXTR|BLSI|BLSMSK|BLSR|TZCNT)[LQ]`),
	bmi2:   anyOf(`(BZHI|MULX|PDEP|PEXT|RORX|SARX|SHLX|SHRX)[LQ]`),
	f16c:   anyOf(`VCVT(PH2PS|PS2PH)`),
	fma:    anyOf(`VFN?M(ADD|SUB)(132|213|231)[PS][SD]`),
	lzcnt:  anyOf(`LZCNT[LQ]`),
	movbe:  anyOf(`MOVBE[WLQ]`),
	popcnt: anyOf(`POPCNT[LQ]`),
	avx512F: anyOf(`VALIGN[DQ] VBLENDMP[SD] VPBLENDM[DQ] VPERM[IT]2(D|Q|P[SD]) VPMOV(US|S)?D[BW] VRNDSCALEPS
		V(SHUF|EXTRACT|INSERT|BROADCAST)[FI](32X4|64X4) VSHUF[FI]64X2 VMOVDQ[AU](32|64) VP(AND|ANDN|OR|XOR|TERNLOG)[DQ]
		VPCMPU?[DQ] VPTESTN?M[DQ] VR(CP|SQRT)14PS K(AND|ANDN|OR|XOR|XNOR|NOT|MOV|ORTEST)W`),
	avx512BW: anyOf(`VMOVDQU(8|16) VPERMW VPMOV(US|S)?WB VPCMPU?[BW] K(MOV|ORTEST)[DQ]`),
	avx512CD: anyOf(`VPLZCNT[DQ] VPCONFLICT[DQ]`),
	avx512DQ: anyOf(`V(EXTRACT|INSERT|BROADCAST)[FI](32X8|64X2) VPMULLQ VPMOV(D2M|M2D) K(MOV|ORTEST)B`),
	avx512VL: anyOf(``), // It has none of its own: it allows the others on narrow vectors.
}

// avx512Operand matches a register or suffix that only AVX-512 can encode.
var avx512Operand = regexp.MustCompile(`\b(Z\d+|K[0-7]|[XY](1[6-9]|[23]\d))\b|\.BCST`)

// extensionsOf returns what a line of assembly needs, and whether its mnemonic is known.
func extensionsOf(line string) (needed []extension, known bool) {
	mnemonic, _, _ := strings.Cut(strings.Fields(line)[0], ".")
	if avx512Operand.MatchString(line) {
		needed = append(needed, avx512F, avx512VL)
	}
	for e, pattern := range instructions {
		if pattern.MatchString(mnemonic) {
			return append(needed, extension(e)), true
		}
	}
	return needed, baseline.MatchString(mnemonic)
}

func allBut(missing extension) (has [extensions]bool) {
	for e := range has {
		has[e] = extension(e) != missing
	}
	return has
}

func TestNoLevelRunsWithoutAnInstructionOfItsKernels(t *testing.T) {
	files := 0
	err := filepath.WalkDir("../..", func(path string, _ fs.DirEntry, err error) error {
		for _, level := range []Level{AVX2, AVX512} {
			if strings.HasSuffix(path, "_"+level.String()+"_amd64.s") {
				files++
				checkInstructions(t, path, level)
			}
		}
		return err
	})
	if err != nil || files == 0 {
		t.Fatalf("%d assembly files: %v", files, err)
	}
}

func checkInstructions(t *testing.T, path string, level Level) {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(string(text), "\n") {
		code, _, _ := strings.Cut(line, "//")
		if !strings.HasPrefix(code, "\t") || strings.TrimSpace(code) == "" {
			continue
		}
		needed, known := extensionsOf(code)
		if !known {
			t.Fatalf("%s: add%s to the instructions of its extension", path, code)
		}
		for _, e := range needed {
			if slices.Contains(levelsWith(allBut(e)), level) {
				t.Fatalf("%s: %v is chosen on processors that lack%s", path, level, code)
			}
		}
	}
}

func TestDetectionAgreesWithLinux(t *testing.T) {
	text, err := os.ReadFile("/proc/cpuinfo")
	if err != nil || strings.Contains(os.Getenv("GODEBUG"), "cpu.") {
		t.Skip("no list of flags to compare with")
	}
	flags, has := strings.Fields(string(text)), detect()
	names := strings.Fields("avx avx2 bmi1 bmi2 f16c fma abm movbe popcnt avx512f avx512bw avx512cd avx512dq avx512vl")
	for e, name := range names {
		if want := slices.Contains(flags, name); has[e] != want {
			t.Errorf("%s: detected %v, want %v", name, has[e], want)
		}
	}
}
