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
// come anywhere before "--", as "--name value", "--name=value" or "-n value". Dashes
// may stand for the underscores in a name.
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
		i := slices.IndexFunc(flags, func(f Flag) bool { return f.isNamed(name) })
		switch {
		case i < 0:
			return nil, unknownFlag(flags, name)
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

func (f Flag) isNamed(name string) bool {
	return name == f.short || strings.ReplaceAll(name, "_", "-") == strings.ReplaceAll(f.long, "_", "-")
}

func unknownFlag(flags []Flag, name string) error {
	var names []string
	for _, f := range flags {
		names = append(names, f.long)
	}
	return fmt.Errorf("unknown flag %s%s; --help lists them", name, Suggest(name, names))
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
func Int(p *int, low, high int) func(string) error {
	return func(value string) error {
		v, err := strconv.Atoi(value)
		if err != nil || v < low || v > high {
			return fmt.Errorf("it must be an integer from %d to %d", low, high)
		}
		*p = v
		return nil
	}
}
