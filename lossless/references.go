package lossless

// A tree can look at the same place in earlier channels of the same size: at the sample there, and at how far the
// clamped gradient was from it.

// A reference holds padded rows of an earlier channel. Neighbours outside that count as zeros.
type reference struct {
	samples, north []int32
	guesses        []int32 // by the clamped gradient
}

func (d *Decoder) startReferences() error {
	count := len(d.channel.References)
	kept := d.references[:cap(d.references)] // for their memory
	d.references = append(kept, make([]reference, max(count-len(kept), 0))...)[:count]
	for i := range d.references {
		r := &d.references[i]
		if err := zeroRows(d.arena, d.channel.Samples.Rect.Dx(), &r.samples, &r.north, &r.guesses); err != nil {
			return err
		}
	}
	return nil
}

// moveReferencesTo must visit the rows in order.
func (d *Decoder) moveReferencesTo(y int) {
	for i, p := range d.channel.References {
		r := &d.references[i]
		r.samples, r.north = r.north, r.samples
		width := copy(r.samples[margin:], rowOf(p, y))
		guessGradients(r.guesses[margin:][:width], r.samples[margin-1:], r.north[margin-1:])
	}
}

// guessGradientsGo fills dst with the clamped gradients of a row. Both rows start at column -1.
func guessGradientsGo(dst, samples, north []int32) {
	samples, north = samples[:len(dst)], north[:len(dst)+1]
	for x := range dst {
		dst[x] = clampedGradient(samples[x], north[x+1], north[x])
	}
}

// properties sets the first four of p.
func (r *reference) properties(p []int32, x int) {
	sample := int64(r.samples[margin+x])
	miss := sample - int64(r.guesses[margin+x])
	p[3], p[2], p[1], p[0] = int32(miss), int32(abs(miss)), int32(sample), int32(abs(sample))
}
