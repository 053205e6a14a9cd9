//go:build !linux

package budget

func preferHugePages([]byte) {}

func backNow([]byte) {}
