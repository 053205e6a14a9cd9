package gainmap

// fields reads big-endian numbers and runs of bytes, one after another. Past the end
// it gives zeros and empty runs, so that a parser needs to look at short only once.
type fields struct {
	rest  []byte
	short bool
}

func (f *fields) bytes(n uint32) []byte {
	if uint64(n) > uint64(len(f.rest)) {
		f.rest, f.short = nil, true
		return nil
	}
	taken := f.rest[:n]
	f.rest = f.rest[n:]
	return taken
}

// number reads an unsigned number of up to four bytes.
func (f *fields) number(size uint32) (v uint32) {
	for _, b := range f.bytes(size) {
		v = v<<8 | uint32(b)
	}
	return v
}

// sized reads a length of the given size, and then that many bytes.
func (f *fields) sized(size uint32) []byte { return f.bytes(f.number(size)) }
