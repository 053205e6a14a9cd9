package color

// MergeBlack turns CMYK that has no profile into sRGB, by the formula of package image/color:
// each ink takes its share of what the others leave. Samples are 0 for full ink.
func MergeBlack(rows [3][]float32, black []float32) {
	for _, row := range rows {
		for x, k := range black[:len(row)] {
			row[x] *= k
		}
	}
}
