// Package cli reads a command line and writes to a terminal. It knows nothing of
// images.
package cli

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A Flag is one option of a command.
type Flag struct {
	short, long string // with their dashes; short may be empty
	value       string // what to call its value; empty for a switch
	help        string
	set         func(value string) error
}

// Option returns a flag that is written as in usage: "--name VALUE", or
// "-n --name VALUE". An error from set says what is allowed.
func Option(usage, help string, set func(value string) error) Flag {
	f := Flag{help: help, set: set}
	for _, word := range strings.Fields(usage) {
		switch {
		case strings.HasPrefix(word, "--"):
			f.long = word
		case strings.HasPrefix(word, "-"):
			f.short = word
		default:
			f.value = word
		}
	}
	return f
}

// Switch returns a flag that needs no value to set *p.
func Switch(usage, help string, p *bool) Flag {
	return Option(usage, help, func(value string) (err error) {
		if *p, err = strconv.ParseBool(value); err != nil {
			return errors.New("give no value, or true or false")
		}
		return nil
	})
}

// Parse applies the flags among args, and returns the other arguments. Flags may
// come anywhere before "--", as "--name value", "--name=value" or "-n value".
func Parse(flags []Flag, args []string) (rest []string, err error) {
	for len(args) > 0 {
		arg := args[0]
		args = args[1:]
		if arg == "--" {
			return append(rest, args...), nil
		}
		if len(arg) < 2 || arg[0] != '-' {
			rest = append(rest, arg)
			continue
		}
		name, value, hasValue := strings.Cut(arg, "=")
		i := slices.IndexFunc(flags, func(f Flag) bool { return name == f.long || name == f.short })
		switch {
		case i < 0:
			return nil, fmt.Errorf("unknown flag %s; --help lists them", name)
		case hasValue:
		case flags[i].value == "":
			value = "true"
		case len(args) == 0:
			return nil, fmt.Errorf("%s needs a value: %s", name, flags[i].value)
		default:
			value, args = args[0], args[1:]
		}
		if err := flags[i].set(value); err != nil {
			return nil, fmt.Errorf("%s %q: %w", flags[i].long, value, err)
		}
	}
	return rest, nil
}

// Describe lists flags, for a command's help.
func Describe(flags []Flag) string {
	var text strings.Builder
	for _, f := range flags {
		fmt.Fprintf(&text, "  %2s %-24s %s\n", f.short, f.long+" "+f.value, f.help)
	}
	return text.String()
}

// String returns the setter of an [Option] that takes any text.
func String(p *string) func(string) error {
	return func(value string) error {
		*p = value
		return nil
	}
}

// Int returns the setter of an [Option] that takes an integer in a range.
func Int[T int | int64](p *T, low, high T) func(string) error {
	return func(value string) error {
		v, err := strconv.ParseInt(value, 10, 64)
		if err != nil || v < int64(low) || v > int64(high) {
			return fmt.Errorf("it must be an integer from %d to %d", low, high)
		}
		*p = T(v)
		return nil
	}
}
