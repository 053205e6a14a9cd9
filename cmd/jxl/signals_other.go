//go:build !unix

package main

import (
	"os"
	"syscall"
)

// reportClosedPipes has nothing to do where there is no SIGPIPE.
func reportClosedPipes() {}

// endingSignals lists the signals that interrupt the command.
func endingSignals() []os.Signal { return []os.Signal{os.Interrupt, syscall.SIGTERM} }
