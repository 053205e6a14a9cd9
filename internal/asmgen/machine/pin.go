package machine

// Regions need no bookkeeping at their jumps, because each value from outside is either pinned to
// one register for the whole region or lives in memory for the whole region. The most used values
// are pinned, as many as leave room for what the region computes and for the loops nested in it.

import (
	"cmp"
	"slices"
)

// workingRegisters is how many registers of each class any one instruction can need.
var workingRegisters = [classes]int{General: 3, Vector: 4, Predicate: 3}

// nested allocates a region inside the current one.
func (a *allocator) nested(r *region) {
	var pins []*Value
	for c := range classes {
		pins = append(pins, a.choosePins(r, c)...)
	}
	for _, v := range a.unpinned() {
		switch {
		case slices.Contains(pins, v):
		case r.loop:
			a.evict(v)
		case !a.inMemory(v):
			a.save(v) // the register still serves until the first label
		}
	}
	for _, v := range pins {
		a.fetch(v)
		a.pinned[v] = true
	}
	a.run(r)
	a.forgetUnpinned()
	for _, v := range pins {
		delete(a.pinned, v)
		if v.region != a.cursor.region && !a.inMemory(v) {
			a.save(v) // r changed a variable that, out here, lives in memory
		}
	}
}

// choosePins picks the values of one class that stay in registers throughout r.
func (a *allocator) choosePins(r *region, c Class) []*Value {
	wanted, weight := r.imports()
	wanted = slices.DeleteFunc(wanted, func(v *Value) bool { return v.Class != c || a.pinned[v] })
	slices.SortStableFunc(wanted, func(v, w *Value) int { return cmp.Compare(weight[w], weight[v]) })
	passing := slices.DeleteFunc(a.unpinned(), func(v *Value) bool { return v.Class != c || weight[v] > 0 })

	free := len(a.target.Registers(&Value{Class: c}))
	for _, v := range a.holder[c] {
		if a.pinned[v] {
			free--
		}
	}
	peaks := r.peaks(c)
	own := slices.MaxFunc(peaks, func(p, q peak) int { return cmp.Compare(p.own, q.own) }).own
	pins := slices.Concat(wanted, passing)
	if len(wanted)+own <= free {
		pins = pins[:min(len(pins), free-own)]
	} else {
		// One register is kept for loading the values that stay in memory.
		pins = a.fit(wanted, peaks, free-1, free-max(own+1, workingRegisters[c]))
	}
	// A branch may not be taken, so nothing is loaded on its behalf.
	return slices.DeleteFunc(pins, func(v *Value) bool { return !r.loop && !a.resident(v) })
}

// fit picks at most limit values in order, but none that takes a register from a nested loop.
func (a *allocator) fit(wanted []*Value, peaks []peak, registers, limit int) (pins []*Value) {
	for _, v := range wanted {
		starves := func(p peak) bool {
			need := len(pins) + p.own
			for _, w := range p.wants {
				if !a.pinned[w] && !slices.Contains(pins, w) {
					need++
				}
			}
			return need >= registers && !slices.Contains(p.wants, v)
		}
		if len(pins) < limit && !slices.ContainsFunc(peaks, starves) {
			pins = append(pins, v)
		}
	}
	return pins
}

// A peak is a place where a region needs many registers of a class.
type peak struct {
	own   int      // for values made in the region
	wants []*Value // from outside it, and used by a nested loop around that place
}

// peaks returns the peak of r's own code, and those of the regions nested in it.
func (r *region) peaks(c Class) []peak {
	uses, live, peaks := r.positions(), map[*Value]bool{}, []peak{{}}
	for i, in := range r.code {
		mentions := in.mentions()
		if in.body != nil {
			for _, p := range in.body.peaks(c) {
				if in.body.loop {
					p.wants = slices.Clone(mentions)
				}
				p.wants = slices.DeleteFunc(p.wants, func(v *Value) bool { return v.Class != c || v.region == r })
				peaks = append(peaks, peak{len(live) + p.own, p.wants})
			}
		} else if in.Result != nil && in.Result.Class == c {
			peaks[0].own = max(peaks[0].own, len(live)+1)
			if in.Result.region == r {
				live[in.Result] = true
			}
		}
		for _, v := range mentions {
			if slices.Max(uses[v]) == i {
				delete(live, v)
			}
		}
	}
	return peaks
}
