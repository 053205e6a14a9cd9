package annexm

import (
	"fmt"
	"hash/crc32"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/jxl/jxl/jpegrecon"
)

// flat holds tables as flat lists of numbers, by Brunsli's names for them.
type flat map[string][]int

func add[T uint8 | uint16 | int32 | int](tables flat, name string, values ...T) {
	for _, v := range values {
		tables[name] = append(tables[name], int(v))
	}
}

// No stream reaches every entry of a table, so each is spelled out as Brunsli has it,
// and compared with the sum of Brunsli's.
func TestTablesAreBrunslis(t *testing.T) {
	tables := flat{}
	addContextTables(tables)
	addStockTables(tables)
	addWords(tables, "kHistogramLength", symbolCountWords[:])
	addWords(tables, "kLogCount", countLengthWords[:])
	add(tables, "kApp0Densities", jfifDensities[:]...)
	add(tables, "kJPEGNaturalOrder", jpegrecon.Zigzag[:]...)
	add(tables, "kJPEGNaturalOrder", slices.Repeat([]int{63}, 16)...)

	sums, err := os.ReadFile(fixtures + "tables.txt")
	if err != nil {
		t.Fatal(err)
	}
	for line := range slices.Chunk(strings.Fields(string(sums)), 2) {
		name, want := line[0], line[1]
		if got := fmt.Sprintf("%08x", crc32.ChecksumIEEE(fmt.Append(nil, tables[name]))); got != want {
			t.Errorf("%s differs: %v", name, tables[name])
		}
		delete(tables, name)
	}
	for name := range tables {
		t.Errorf("%s has no sum", name)
	}
}

func addContextTables(tables flat) {
	for i, s := range schemes {
		add(tables, "kNumNonzeroContextSkip", s.runs)
		steps := s.byStep[:]
		if i == 0 && s.byStep == [64]uint8{} {
			steps = steps[:1] // Brunsli leaves the other zeros to its compiler
		}
		add(tables, "kFreqContext", steps...)
		for _, bucket := range countBuckets {
			add(tables, "kNumNonzeroContext", s.byCount[bucket])
		}
	}
	add(tables, "kNonzeroBuckets", zeroBuckets[:]...)
	add(tables, "kInitProb", zeroChances[:]...)
	for _, chances := range lastChances {
		add(tables, "kInitProbNonzero", chances[:]...)
		add(tables, "kInitProbNonzero", slices.Repeat([]int{128}, 31)...)
	}
	for _, version := range []int{versionCurrent, versionDrafted} {
		for i := range 64 {
			e := edgeEstimates[version]
			add(tables, "kContextAlgorithm", int(e.above>>i&1|e.left>>i&1<<1))
		}
	}
}

func addStockTables(tables flat) {
	for _, class := range quantClasses {
		add(tables, "kDefaultQuantMatrix", class.example[:]...)
		for i := range class.stockQualities {
			values := class.stockTable(i)
			add(tables, "kStockQuantizationTables", values[:]...)
		}
	}
	for name, class := range map[string]huffmanClass{"DC": dcHuffman, "AC": acHuffman} {
		add(tables, "kDefault"+name+"Values", []byte(class.byRank)...)
		for _, stock := range class.stock {
			// Brunsli lists the reserved code, as the symbol 256.
			stock.counts[len(strings.TrimRight(string(stock.counts[:]), "\x00"))-1]++
			add(tables, "kStock"+name+"HuffmanCodeCounts", stock.counts[:]...)
			add(tables, "kStock"+name+"HuffmanCodeValues", []byte(stock.symbols)...)
			add(tables, "kStock"+name+"HuffmanCodeValues", 256)
		}
	}
}

func addWords(tables flat, name string, words []string) {
	for _, word := range words {
		bits := 0
		for i, bit := range word {
			bits |= int(bit-'0') << i
		}
		add(tables, name+"BitLengths", len(word))
		add(tables, name+"Symbols", bits)
	}
}
