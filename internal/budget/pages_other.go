//go:build !linux

package budget

func advise([]byte) {}
