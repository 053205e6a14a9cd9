//go:build !linux

package budget

func populate([]byte) {}
