//go:build unix

package main

import (
	"os"
	"os/signal"
	"syscall"
)

// reportClosedPipes makes a write to a closed pipe fail like any other. Otherwise
// it would end the process, without a word and with its temporary files left.
func reportClosedPipes() { signal.Ignore(syscall.SIGPIPE) }

// endingSignals lists the signals that interrupt the command. Under nohup, SIGHUP stays ignored.
func endingSignals() []os.Signal {
	if signal.Ignored(syscall.SIGHUP) {
		return []os.Signal{os.Interrupt, syscall.SIGTERM}
	}
	return []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP}
}
