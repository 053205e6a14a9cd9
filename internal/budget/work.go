package budget

// Time is metered like memory, in units of about one decoded pixel. Only work
// that a few bytes can ask for again and again needs to be counted.

// AllowWork lets the decode spend the given work from now on. Beyond it,
// [Arena.Spend] returns refusal. Until it is called, work is free. It must not be
// called while other goroutines use the arena.
func (a *Arena) AllowWork(pixels int64, refusal error) {
	a.account.work.Store(pixels)
	a.account.overworked = refusal
}

// Spend accounts for work that is about to be done.
func (a *Arena) Spend(pixels int64) error {
	if a.account.work.Add(-pixels) < 0 {
		return a.account.overworked
	}
	return nil
}
