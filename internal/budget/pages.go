package budget

// The first write to each page of fresh memory is a fault. In a virtual machine,
// those of a photo's pixels can take as long as decoding it.

// minAdvised is the size below which a system call saves nothing.
const minAdvised = 32 << 10

// Pages returns n zero bytes for a caller that is about to write most of them, and
// tells the system so where it can. It charges nothing.
func Pages(n int) []byte {
	b := make([]byte, n)
	if n >= minAdvised {
		advise(b)
	}
	return b
}
