package frame

// An entropy stream is one chain of dependent loads, and leaves most of a core idle.
// Groups are independent, so a worker that knows its next ones can read their streams
// side by side with the present one's.

// claim gives a worker a share of the groups that are left, to follow its present one, and
// appends to groups those of them that have all that they depend on.
func (s *schedule) claim(groups []int, worker int, share func(left int) int) []int {
	first, end := s.crew.Claim(worker, share)
	for i := first; i < end && s.crew.Holds(s.readiness(s.group(i-s.first))); i++ {
		groups = append(groups, s.group(i-s.first))
	}
	return groups
}

// expectNext tells a worker's VarDCT decoder, which is about to decode a group, of the
// group after it.
func (s *schedule) expectNext(worker int) error {
	d, w := s.decoder, s.decoder.worker(worker)
	if d.vardct == nil || d.passes() == 0 || d.whole != nil && d.whole.passes != nil {
		return nil
	}
	var room [1]int
	one := func(left int) int { return min(left/s.crew.Size, 1) } // the last few go to whoever is free
	for _, group := range s.claim(room[:0], worker, one) {
		passes, err := d.openPasses(w, group, 0)
		if err != nil {
			return err
		}
		w.vardct.Expect(group, passes)
	}
	return nil
}

// expectKept is expectNext within a batch, whose coefficients are read a pass at a time.
// With one pass, the next to be read is that of the next group.
func (d *decoder) expectKept(w *worker, later []int) {
	if d.vardct == nil || len(later) == 0 || d.header.Passes.Count > 1 || d.sections.truncated {
		return
	}
	if passes, err := d.openPasses(w, later[0], 0); err == nil { // or else it fails again in its turn
		w.vardct.Expect(later[0], passes)
	}
}
