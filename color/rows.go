package color

// Kernels work on whole vectors and check nothing. The helpers here do the checking.

// lanes is the length of the widest vector.
const lanes = 16

func roundUp(n int) int { return (n + lanes - 1) &^ (lanes - 1) }

// sameLength returns the rows so that one loop indexes them without bounds checks.
func sameLength(rows [3][]float32) (first, second, third []float32) {
	n := len(rows[0])
	return rows[0], rows[1][:n], rows[2][:n]
}

// padded is sameLength for a kernel that runs on to the end of its last vector.
func padded(rows [3][]float32) (first, second, third []float32) {
	n := roundUp(len(rows[0]))
	_, _, _ = rows[0][:n], rows[1][:n], rows[2][:n]
	return sameLength(rows)
}

// paddedRow is like padded, for one row.
func paddedRow(row []float32) []float32 { return row[:roundUp(len(row))][:len(row)] }
