package entropy

import (
	"slices"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
)

const maxClusters = 256

// ReadContextMap reads the cluster of each of size contexts. The clusters are
// numbered from 0 to count-1, and every one of them is used.
func ReadContextMap(r *bitio.Reader, a *budget.Arena, size int) (clusters []uint8, count int, err error) {
	if clusters, err = budget.Dirty[uint8](a, size); err != nil {
		return nil, 0, err
	}
	if isRaw := r.Bool(); isRaw {
		width := uint(r.Bits(2))
		if width == 0 {
			clear(clusters)
			return clusters, 1, r.Err()
		}
		for i := range clusters {
			clusters[i] = uint8(r.Bits(width))
		}
	} else if err := readCodedClusters(r, a, clusters); err != nil {
		return nil, 0, err
	}
	var used [maxClusters]bool
	for _, cluster := range clusters {
		used[cluster] = true
	}
	for cluster, isUsed := range used {
		if isUsed && cluster > count {
			return nil, 0, malformed(r, "context map skips a cluster")
		} else if isUsed {
			count++
		}
	}
	return clusters, count, r.Err()
}

// readCodedClusters reads a context map that is itself an entropy-coded stream.
func readCodedClusters(r *bitio.Reader, parent *budget.Arena, clusters []uint8) error {
	a := parent.Child()
	defer a.Release()
	moveToFront := r.Bool()
	// With LZ77 this code has a map of two entries itself; the recursion must
	// end there.
	code, err := readCode(r, a, 1, len(clusters) > 2)
	if err != nil {
		return err
	}
	var d Decoder
	if err := d.Start(code, r, a, 0); err != nil {
		return err
	}
	var buffer [256]int32
	for part := range slices.Chunk(clusters, len(buffer)) {
		d.ReadSigned(code.Clusters[0], buffer[:len(part)])
		all := uint32(0)
		for i, signed := range buffer[:len(part)] {
			part[i], all = uint8(Unsigned(signed)), all|Unsigned(signed)
		}
		if all >= maxClusters || r.Overrun() {
			return malformed(r, "context map has more than 256 clusters")
		}
	}
	if moveToFront {
		UndoMoveToFront(clusters)
	}
	return d.Finish()
}

// UndoMoveToFront replaces ranks in a list of the most recently used values by
// the values.
func UndoMoveToFront(ranks []uint8) {
	var recent [maxClusters]uint8
	for i := range recent {
		recent[i] = uint8(i)
	}
	for i, rank := range ranks {
		value := recent[rank]
		if rank != 0 {
			copy(recent[1:], recent[:rank])
		}
		recent[0], ranks[i] = value, value
	}
}
