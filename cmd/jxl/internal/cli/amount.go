package cli

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// Bytes returns the setter of an [Option] that takes an amount of memory. As for dd,
// 1M and 1MiB are 2^20 bytes, and 1MB is a million.
func Bytes(p *int64) func(string) error {
	return amount(p, map[string]float64{
		"b": 1,
		"k": 1 << 10, "kib": 1 << 10, "kb": 1e3,
		"m": 1 << 20, "mib": 1 << 20, "mb": 1e6,
		"g": 1 << 30, "gib": 1 << 30, "gb": 1e9,
		"t": 1 << 40, "tib": 1 << 40, "tb": 1e12,
	}, "it must be a positive number of bytes, such as 500000, 512M or 1.5G")
}

// Count returns the setter of an [Option] that takes a large number, such as 50e6.
// Its units are powers of ten; MP stands for megapixels.
func Count(p *int64) func(string) error {
	return amount(p, map[string]float64{"k": 1e3, "m": 1e6, "mp": 1e6, "g": 1e9},
		"it must be a positive number, such as 1000000, 50e6 or 50M")
}

func amount(p *int64, units map[string]float64, advice string) func(string) error {
	units[""] = 1
	return func(value string) error {
		number := strings.TrimRightFunc(value, unicode.IsLetter)
		v, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
		v *= units[strings.ToLower(value[len(number):])] // 0 for an unknown unit
		switch {
		case err != nil || !(v >= 1):
			return errors.New(advice)
		case v >= math.MaxInt64:
			*p = math.MaxInt64
		default:
			*p = int64(math.Round(v))
		}
		return nil
	}
}
