package main

// These are the late properties in the row decoder's loop, which lead to the leaf.

import (
	"fmt"
	"slices"

	"github.com/jxl/jxl/internal/asmgen/scalar"
)

func axisField(property, field string) string {
	return fmt.Sprintf("(rowDecoder_axes+axes_of+const_%s*axis__size+axis_%s)(s)", property, field)
}

// cell sets a register to the cell of a property's value, which is in another.
func (c *columnLoop) cell(property, value, cell string) {
	field := func(name string) string { return axisField(property, name) }
	defer c.t.Bind(scalar.Names{
		"value": value, "cell": cell,
		"origin": field("origin"), "low": field("low"), "high": field("high"),
		"first": field("first"), "last": field("last"),
	})()
	c.t.Code(`
		MOVL    origin, cell
		ADDL    value, cell
		CMPL    value, low
		CMOVLLT first, cell
		CMPL    value, high
		CMOVLGT last, cell`)
}

// findLeaf sets leaf to the leaf's number.
func (c *columnLoop) findLeaf() {
	t, late := c.t, lateProperties[c.shape]
	if !c.weighted {
		late = slices.DeleteFunc(slices.Clone(late), func(p string) bool { return p == "maxError" })
	}
	cells := cellNames(late)
	switch c.shape {
	case "byError":
		c.lateCell("maxError", "leaf")
	case "byGradient":
		c.wideGradientCell()
	case "byAnything":
		for i, p := range late {
			c.lateCell(p, "leaf")
			t.Code("MOVL leaf, %s", cells[i])
		}
		findLeafOfAny(t, cells)
	default:
		defer t.Borrow(cells...)()
		for i, p := range late {
			c.lateCell(p, cells[i])
		}
		findLeafOfFew(t, cells)
	}
}

// lateCell sets a register to a property's cell. It borrows 2 more.
func (c *columnLoop) lateCell(property, cell string) {
	t := c.t
	defer t.Borrow("property", "row")()
	switch property {
	case "maxError":
		c.maxErrorCell(cell)
		return
	case "valueW":
		c.cell(property, "w", cell)
		return
	case "absW":
		t.Code("MOVL w, property\nNEGL property\nCMOVLMI w, property")
	case "westMiss":
		t.Code("MOVL w, property\nSUBL rowDecoder_lastGradient(s), property")
		c.gradient("row", cell)
		t.Code("MOVL %s, rowDecoder_lastGradient(s)", cell)
	case "gradient":
		c.gradient("row", "property")
	case "wLessNW":
		t.Code("MOVL w, property\nSUBL %s, property", c.near("north", "row")(-1))
	case "wLessWW":
		t.Code("MOVL w, property\nSUBL %s, property", c.near("current", "row")(-2))
	}
	c.cell(property, "property", cell)
}

func (c *columnLoop) gradient(spare, dst string) {
	north := c.near("north", spare)
	c.t.Code("MOVL %[1]s, %[3]s\nSUBL %[2]s, %[3]s\nADDL w, %[3]s", north(0), north(-1), dst)
}

// wideGradientCell sets leaf to the cell of the gradient, computed in 64 bits.
func (c *columnLoop) wideGradientCell() {
	t := c.t
	defer t.Borrow("row", "slope", "end")()
	north, field := c.near("north", "row"), func(name string) string { return axisField("gradient", name) }
	t.Code(`
		MOVLQSX %s, slope
		MOVLQSX %s, end
		SUBQ    end, slope
		MOVL    %s, leaf
		ADDL    slope, leaf
		ADDL    w, leaf
		MOVLQSX w, row
		ADDQ    row, slope`, north(0), north(-1), field("origin"))
	t.Code("MOVLQSX %s, end\nCMPQ slope, end\nCMOVLLT %s, leaf", field("low"), field("first"))
	t.Code("MOVLQSX %s, end\nCMPQ slope, end\nCMOVLGT %s, leaf", field("high"), field("last"))
}
