package color

// Matrices are stored in single precision and combined in double. libjxl rounds
// at the same places, which the last digits of a synthesized profile depend on.

import "math"

type (
	vector [3]float32
	matrix [3]vector // by row
)

func diagonal(v vector) matrix { return matrix{{v[0], 0, 0}, {0, v[1], 0}, {0, 0, v[2]}} }

func (v vector) dot(w vector) float32 {
	return float32(product(v[0], w[0]) + product(v[1], w[1]) + product(v[2], w[2]))
}

// product is exact, so no result depends on whether the compiler fuses it with a sum.
func product(a, b float32) float64 { return float64(a) * float64(b) }

func (m matrix) column(j int) vector { return vector{m[0][j], m[1][j], m[2][j]} }

func (m matrix) transposed() matrix { return matrix{m.column(0), m.column(1), m.column(2)} }

func (m matrix) apply(v vector) vector { return vector{m[0].dot(v), m[1].dot(v), m[2].dot(v)} }

// times returns the matrix that applies n, then m.
func (m matrix) times(n matrix) matrix {
	columns := n.transposed()
	return matrix{columns.apply(m[0]), columns.apply(m[1]), columns.apply(m[2])}
}

func (m matrix) scaled(factor float32) matrix {
	return diagonal(vector{factor, factor, factor}).times(m)
}

// inverse returns the inverse of m, and whether it has a usable one.
func (m matrix) inverse() (inverse matrix, ok bool) {
	cofactor := func(i, j int) float64 {
		a, b := m[(i+1)%3], m[(i+2)%3]
		return product(a[(j+1)%3], b[(j+2)%3]) - product(a[(j+2)%3], b[(j+1)%3])
	}
	var determinant float64
	for j, v := range m[0] {
		determinant += float64(v) * cofactor(0, j)
	}
	for i := range inverse {
		for j := range inverse[i] {
			inverse[i][j] = float32(cofactor(j, i) / determinant)
		}
	}
	return inverse, math.Abs(determinant) >= 1e-10 && !math.IsInf(determinant, 0)
}

// weigh is dot in single precision, for pixels.
func (v *vector) weigh(a, b, c float32) float32 { return v[0]*a + v[1]*b + v[2]*c }

// mix applies m to each pixel.
func (m *matrix) mix(rows [3][]float32) {
	first, second, third := padded(rows)
	mixRows(m, first, second, third)
}

func mixRowsGo(m *matrix, first, second, third []float32) {
	second, third = second[:len(first)], third[:len(first)]
	for x, r := range first {
		g, b := second[x], third[x]
		first[x], second[x], third[x] = m[0].weigh(r, g, b), m[1].weigh(r, g, b), m[2].weigh(r, g, b)
	}
}
