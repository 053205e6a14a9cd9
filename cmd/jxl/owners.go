package main

import "strings"

// owners knows which input has which name in one folder of the output.
type owners struct {
	byLowerCase map[string][]owner
	ignoresCase func() bool // whether the folder takes A.png for a.png; asked only if that matters
}

type owner struct{ output, input string }

func newOwners(ignoresCase func() bool) *owners {
	return &owners{byLowerCase: map[string][]owner{}, ignoresCase: ignoresCase}
}

func (o *owners) add(output, input string) {
	key := strings.ToLower(output)
	o.byLowerCase[key] = append(o.byLowerCase[key], owner{output, input})
}

// of returns the input that has a name, or nothing.
func (o *owners) of(output string) string {
	for _, other := range o.byLowerCase[strings.ToLower(output)] {
		if other.output == output || o.ignoresCase() {
			return other.input
		}
	}
	return ""
}

// claim returns a free name for an input's output, and any rival that has the name it wanted.
func (o *owners) claim(input, formatName string) (output, rival string) {
	output = ownName(input, formatName)
	rival = o.of(output)
	for longer := input; o.of(output) != ""; longer = output {
		output = fullName(longer, formatName)
	}
	o.add(output, input)
	return output, rival
}
