//go:build unix

package main

import (
	"os/signal"
	"syscall"
)

// reportClosedPipes makes a write to a closed pipe fail like any other. Otherwise
// it would end the process, without a word and with its temporary files left.
func reportClosedPipes() { signal.Ignore(syscall.SIGPIPE) }
