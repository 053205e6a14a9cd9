//go:build !windows && !plan9

package staging

import "syscall"

var fullErrors = []error{syscall.ENOSPC, syscall.EDQUOT}
