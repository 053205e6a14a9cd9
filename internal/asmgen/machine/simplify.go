package machine

// These passes run before registers are allocated. They remove what a description computes but
// never uses, the copies around variables, and loads that can be an operand of their only user.

import "slices"

func simplify(root *region) {
	uses := map[*Value]int{}
	removeDead(root, uses)
	root.walk(func(r *region) {
		readInPlace(r)
		sinkLoads(r, uses)
		assignInPlace(r, uses)
	})
}

// removeDead drops instructions whose result is unused, and counts the uses of all others.
func removeDead(r *region, uses map[*Value]int) {
	var live []*Instruction
	for _, in := range slices.Backward(r.code) {
		if in.Effect != Writes && uses[in.Result] == 0 {
			continue
		}
		if in.body != nil {
			removeDead(in.body, uses)
		}
		for _, v := range in.inputs() {
			uses[v]++
		}
		live = append(live, in)
	}
	slices.Reverse(live)
	r.code = live
}

// readInPlace uses a variable itself instead of a copy, if the copy dies before the variable changes.
func readInPlace(r *region) {
	at := r.positions()
	var copies []*Instruction
	for i, in := range r.code {
		if !in.isCopy() || in.Effect != Reads {
			continue
		}
		variable, last := in.Args[0], slices.Max(at[in.Result])
		changes := func(n *Instruction) bool { return n.assigns(variable) }
		if slices.ContainsFunc(r.code[i:last], changes) || r.code[last].body != nil && changes(r.code[last]) {
			continue
		}
		r.walk(func(nested *region) { nested.replace(in.Result, variable) })
		copies = append(copies, in)
	}
	r.remove(copies)
}

func (r *region) replace(old, with *Value) {
	swap := func(v **Value) {
		if *v == old {
			*v = with
		}
	}
	for _, in := range r.code {
		for i := range in.Args {
			swap(&in.Args[i])
		}
		if in.Address != nil {
			swap(&in.Address.Base)
			swap(&in.Address.Index)
		}
	}
}

func (r *region) remove(gone []*Instruction) {
	r.code = slices.DeleteFunc(r.code, func(in *Instruction) bool { return slices.Contains(gone, in) })
}

// sinkLoads delays each load until its first use, and folds it into that use if it is the only
// one. A load passes no write, and does not keep its address alive for longer.
func sinkLoads(r *region, uses map[*Value]int) {
	at := r.positions()
	var code, waiting []*Instruction
	for i, in := range r.code {
		inputs := in.inputs()
		expired := func(v *Value) bool { return v.region == r && slices.Max(at[v]) < i }
		waiting = slices.DeleteFunc(waiting, func(load *Instruction) bool {
			if uses[load.Result] == 1 && in.fold(load) {
				return true
			}
			due := in.Effect == Writes || slices.Contains(inputs, load.Result) ||
				slices.ContainsFunc(load.inputs(), expired)
			if due {
				code = append(code, load)
			}
			return due
		})
		if in.Effect == Load || in.Effect == LoadBroadcast {
			waiting = append(waiting, in)
		} else {
			code = append(code, in)
		}
	}
	r.code = code
}

// fold makes load a memory operand of in, if some form allows it.
func (in *Instruction) fold(load *Instruction) bool {
	arg := slices.Index(in.Args, load.Result)
	if arg < 0 || in.Address != nil {
		return false
	}
	var forms []Form
	for _, f := range in.Forms {
		if f.argument("m") != arg || load.Effect == LoadBroadcast && !f.Broadcast {
			continue
		}
		if load.Effect == LoadBroadcast {
			f = f.broadcasting()
		}
		forms = append(forms, f)
	}
	if forms == nil {
		return false
	}
	in.Forms, in.Args[arg], in.Address = forms, nil, load.Address
	return true
}

// assignInPlace computes a value straight into the variable that is its only destination.
func assignInPlace(r *region, uses map[*Value]int) {
	var copies []*Instruction
	for i, in := range r.code {
		if !in.isCopy() || in.Effect != Writes || in.Args[0].variable || uses[in.Args[0]] != 1 {
			continue
		}
		variable := in.Result
		from := slices.IndexFunc(r.code[:i], func(n *Instruction) bool { return n.Result == in.Args[0] })
		touches := func(n *Instruction) bool { return slices.Contains(n.mentions(), variable) }
		if from < 0 || slices.ContainsFunc(r.code[from+1:i], touches) {
			continue
		}
		// A form that starts by copying another argument over the variable would lose its old value.
		source := r.code[from]
		forms := slices.DeleteFunc(slices.Clone(source.Forms), func(f Form) bool {
			tied := f.argument("t")
			return tied >= 0 && source.Args[tied] != variable && touches(source)
		})
		if len(forms) > 0 {
			source.Forms, source.Result, source.Effect = forms, variable, Writes
			copies = append(copies, in)
		}
	}
	r.remove(copies)
}
