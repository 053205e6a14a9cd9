package main

// This is the scalar half of a step of the lanes, as lossless/lanestep.go has it in Go.

import "github.com/jxl/jxl/internal/asmgen/scalar"

// losslessFetchLanes passes over the lanes three times. The tables of eight streams do not fit the nearest cache,
// and the processor can wait for more lanes at once if each has only a few loads that depend on each other.
func losslessFetchLanes(t *scalar.Text) {
	t.Registers("lanes", "vectors", "x", "active", "i", "leaves")
	t.Code(`
		MOVQ    {l}, lanes
		MOVQ    {x}, x
		MOVQ    Lanes_state(lanes), vectors
		MOVBLZX laneState_active(vectors), active`)
	eachLane := func(label string, body func()) {
		t.Code("%s:\nTZCNTL active, i", label)
		body()
		t.Code("BLSRL active, active\nJNE %s", label)
	}
	for _, shape := range []string{"bySlopes", "byError", "byGradient", "byWest", "byAnything"} {
		other := t.Label("otherShape")
		t.Code("CMPB laneState_shape(vectors), $const_%s\nJNE %s", shape, other)
		leaves := "laneState_leaves(vectors)"
		if late := lateProperties[shape]; len(late) == 1 { // The cell is the leaf.
			leaves = laneCells(late[0])
		} else {
			eachLane(shape+"Leaves", func() { fetchLeaf(t, shape) })
		}
		t.Code("LEAQ %s, leaves\nJMP haveLeaves\n%s:", leaves, other)
	}
	t.Code("RET\nhaveLeaves:\nMOVBLZX laneState_active(vectors), active")
	eachLane("kinds", func() { fetchKind(t) })
	t.Code("MOVBLZX laneState_active(vectors), active")
	eachLane("buckets", func() { fetchBucket(t) })
	t.Code("RET")
}

func laneCells(property string) string {
	return "(laneState_axes+laneAxes_" + property + "+laneAxis_cells)(vectors)"
}

// findLaneLeaf sets leaf to the number of lane i's leaf.
func findLaneLeaf(t *scalar.Text, shape string) {
	var cells []string
	for _, p := range lateProperties[shape] {
		cells = append(cells, laneCells(p)+"(i*4)")
	}
	if shape == "byAnything" {
		findLeafOfAny(t, cells)
		return
	}
	names := cellNames(lateProperties[shape])
	defer t.Borrow(names...)()
	for j, cell := range cells {
		t.Code("MOVL %s, %s", cell, names[j])
	}
	findLeafOfFew(t, names)
}

func pointToSieve(t *scalar.Text) {
	t.Code("IMUL3Q $sieve__size, i, s\nLEAQ Lanes_sieves(lanes)(s*1), s")
}

func fetchLeaf(t *scalar.Text, shape string) {
	defer t.Borrow("s", "leaf")()
	pointToSieve(t)
	findLaneLeaf(t, shape)
	t.Code("MOVL leaf, laneState_leaves(vectors)(i*4)")
}

func fetchKind(t *scalar.Text) {
	defer t.Borrow("s", "leaf", "fetched")()
	pointToSieve(t)
	t.Code(`
		MOVL    (leaves)(i*4), leaf
		MOVQ    %s, fetched
		MOVL    leafCode_kind(fetched)(leaf*leafCode__size), fetched
		MOVL    fetched, laneState_kinds(vectors)(i*4)
		CMPB    laneState_scales(vectors), $0`, sieveField("codes"))
	t.Aside("JNE", "scale", func() {
		t.Code(`
			MOVQ    %s, fetched
			MOVQ    (fetched)(leaf*leafScale__size), fetched
			MOVQ    fetched, laneState_leafScales(vectors)(i*8)`, sieveField("scales"))
	})
}

func fetchBucket(t *scalar.Text) {
	defer t.Borrow("cluster", "pointer", "offset", "fetched")()
	t.Code(`
		MOVL    laneState_kinds(vectors)(i*4), cluster
		MOVBLZX cluster, cluster
		MOVL    laneState_firstRun(vectors)(i*4), pointer
		ADDQ    Lanes_runs(lanes)(i*8), pointer
		MOVBLZX (pointer)(cluster*1), fetched
		MOVQ    Lanes_starts(lanes)(i*8), pointer
		MOVWLZX (pointer)(cluster*2), offset
		ADDL    fetched, offset
		MOVQ    Lanes_buckets(lanes)(i*8), pointer
		MOVQ    (pointer)(offset*entropy.Bucket__size), fetched
		MOVQ    fetched, laneState_buckets(vectors)(i*8)
		MOVQ    Lanes_inputs(lanes)(i*8), pointer
		MOVL    laneState_nextByte(vectors)(i*4), offset
		MOVQ    (pointer)(offset*1), fetched
		MOVQ    fetched, laneState_following(vectors)(i*8)`)
}
