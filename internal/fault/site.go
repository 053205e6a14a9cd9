package fault

import (
	"fmt"
	"path"
	"runtime"
	"strings"
)

// panicSite names the innermost calls of the panic being recovered, so that a
// one-line report is enough to find the bug.
func panicSite() string {
	var callers [16]uintptr
	frames := runtime.CallersFrames(callers[:runtime.Callers(3, callers[:])])
	var site strings.Builder
	for named, more := 0, true; more && named < 4; {
		var frame runtime.Frame
		frame, more = frames.Next()
		if !strings.HasPrefix(frame.Function, "runtime.") {
			fmt.Fprintf(&site, " < %s:%d", path.Base(frame.File), frame.Line)
			named++
		}
	}
	return site.String()
}
