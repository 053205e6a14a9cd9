package plane

import "unsafe"

// Recast views memory as elements of another type, in the machine's byte order.
// Bytes that become words must come from an allocation of whole words, and so be aligned.
func Recast[To, From Sample](s []From) []To {
	var to To
	var from From
	n := uintptr(len(s)) * unsafe.Sizeof(from) / unsafe.Sizeof(to)
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(s))), n)
}
