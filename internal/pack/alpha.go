package pack

// The functions in this file change a row of colour by its row of alpha. Both rows need capacity
// for their length rounded up to 16.

// leastAlpha keeps the quotients of Unpremultiply finite.
const leastAlpha = 0x1p-26

// Unpremultiply divides alpha out of a row. Where nothing is left to divide, the colour is light
// that the pixel adds, and stays.
func Unpremultiply(row, alpha []float32) { unpremultiply(withAlpha(row, alpha)) }

// Premultiply undoes Unpremultiply.
func Premultiply(row, alpha []float32) { premultiply(withAlpha(row, alpha)) }

// Limit keeps a row of premultiplied colour between 0 and its alpha.
func Limit(row, alpha []float32) { limit(withAlpha(row, alpha)) }

// A Backdrop is one channel of a colour that rows are laid over.
type Backdrop struct {
	Level         float32
	Low, High     float32 // the range that a row is clamped to first
	Premultiplied bool    // the rows are
}

// Under lays a row over b.
func (b Backdrop) Under(row, alpha []float32) {
	var leastWeight float32
	if b.Premultiplied {
		leastWeight = 1
	}
	row, alpha = withAlpha(row, alpha)
	layOver(row, alpha, b.Level, b.Low, b.High, leastWeight)
}

func withAlpha(row, alpha []float32) (_, _ []float32) {
	_, _ = row[:padded(len(row))], alpha[:padded(len(row))]
	return row, alpha[:len(row)]
}

func unpremultiplyGo(row, alpha []float32) {
	for x, a := range alpha[:len(row)] {
		if a > leastAlpha {
			row[x] /= a
		}
	}
}

func premultiplyGo(row, alpha []float32) {
	for x, a := range alpha[:len(row)] {
		if a > leastAlpha {
			row[x] *= a
		}
	}
}

func limitGo(row, alpha []float32) {
	for x, a := range alpha[:len(row)] {
		row[x] = between(row[x], 0, between(a, 0, 1))
	}
}

func layOverGo(row, alpha []float32, level, low, high, leastWeight float32) {
	for x, a := range alpha[:len(row)] {
		row[x] = between(row[x], low, high)*between(a, leastWeight, 1) + level*(1-between(a, 0, 1))
	}
}

// between clamps v, and turns NaN into low.
func between(v, low, high float32) float32 {
	switch {
	case v >= high:
		return high
	case v > low:
		return v
	}
	return low
}
