package budget

// The first write to each page of fresh memory is a fault. In a virtual machine,
// those of a photo's pixels can take as long as decoding it.

const (
	minAdvised = 32 << 10 // below this, a system call saves nothing

	// Above this, memory is left to be backed as it is written, so that a file that
	// claims a vast size and then fails does not get it.
	maxBacked = 16 << 20
)

// Pages returns n zero bytes for a caller that is about to write most of them, and
// tells the system so where it can. It charges nothing.
func Pages(n int) []byte {
	b := make([]byte, n)
	if n >= minAdvised {
		preferHugePages(b)
		if n <= maxBacked {
			backNow(b)
		}
	}
	return b
}
