package relation

import (
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/program/packed"
)

// This file decides the atoms that test variables. Such an atom has a reading for each block
// whose locals it can mean, and under the nil block one for the symbols without locals and for the
// empty stack. Where the top symbol has no reading, the atom is false.

// A Property is the logic.Condition of an atom in the language of guards. Its cells are those of copy 0.
type Property struct {
	Text    string
	ByBlock map[*Block]*Expr
}

// A Comparison is the logic.Condition of an atom in the language of programs.
type Comparison struct {
	Text    string
	ByBlock map[*Block]*program.Expr
}

func (p *Property) String() string   { return p.Text }
func (c *Comparison) String() string { return c.Text }

// A condition is a Property or a Comparison.
type condition interface {
	logic.Condition
	// markReads adds the cells that its reading for a block may read.
	markReads(*Variables, *Block, cellSet)
}

func (p *Property) markReads(_ *Variables, block *Block, read cellSet) {
	p.ByBlock[block].eachCell(func(cell int) { read[cell] = true })
}

func (c *Comparison) markReads(v *Variables, block *Block, read cellSet) {
	c.ByBlock[block].Walk(func(e *program.Expr) {
		if e.Op == program.Load {
			for cell := range e.Var.Type.Cells() {
				read[v.offsets[e.Var]+cell] = true
			}
		}
	})
}

func (g *generator) conditionsIn(formulas []*logic.Formula) (conditions []condition) {
	for _, tested := range g.model.Conditions(formulas) {
		if c, ok := tested.(condition); ok {
			conditions = append(conditions, c)
		}
	}
	return conditions
}

// cellsRead returns the cells that some conditions read while a frame is on top. A global counts for every frame or none.
func (g *generator) cellsRead(conditions []condition) map[*frameLayout]cellSet {
	read, globals := map[*frameLayout]cellSet{}, make(cellSet, g.globalCells)
	for _, frame := range append(slices.Clip(g.frames), g.bare) {
		if read[frame] == nil {
			read[frame] = make(cellSet, len(frame.fields))
			for _, c := range conditions {
				c.markReads(g.Variables, frame.block, read[frame])
			}
			globals.include(read[frame][:g.globalCells])
		}
	}
	for _, cells := range read {
		cells.include(globals)
	}
	return read
}

// conditionOf stops the work if the expansion drops what an atom reads, since its truth would be wrong.
func (x *expansion) conditionOf(atom *logic.Formula) condition {
	c, ok := atom.Condition.(condition)
	if !ok {
		limit.Exceeded("%v is no atom of this model", atom.Condition)
	}
	for frame, cells := range x.cellsRead([]condition{c}) {
		if cells.exceeds(x.read[frame]) {
			limit.Exceeded("the model was explored without the values that %v reads", c)
		}
	}
	return c
}

// Test implements pds.Expansion.
func (x *expansion) Test(atom *logic.Formula) func(pds.Head, []int64) bool {
	c := x.conditionOf(atom)
	if property, ok := c.(*Property); ok {
		return x.propertyTest(property)
	}
	tests, m := map[*Block]packed.Bool{}, x.layout.NewMachine(x.words)
	for block, e := range c.(*Comparison).ByBlock {
		tests[block] = x.layout.Bool(e)
	}
	return func(head pds.Head, args []int64) bool {
		test := tests[x.layoutOf(x.load(head, m.Words).Top).block]
		m.Args, m.Fault = args, false
		return test != nil && test(m) && !m.Fault
	}
}

func (x *expansion) propertyTest(property *Property) func(pds.Head, []int64) bool {
	s, words := &solver{cells: make([]cell, x.stride)}, make([]uint64, x.words)
	return func(head pds.Head, _ []int64) bool {
		frame := x.layoutOf(x.load(head, words).Top)
		e := property.ByBlock[frame.block]
		if e == nil {
			return false
		}
		unpack(s.cells, frame.fields, words)
		return s.holds(e)
	}
}

// Equals implements pds.Expansion.
func (x *expansion) Equals(atom *logic.Formula) func(pds.Head) (int64, bool) {
	comparison, ok := x.conditionOf(atom).(*Comparison)
	if !ok || len(atom.Args) != 1 {
		return nil
	}
	values, m := map[*Block]packed.Int{}, x.layout.NewMachine(x.words)
	for block, e := range comparison.ByBlock {
		side := e.ComparedWithArg()
		if side == nil {
			return nil
		}
		values[block] = x.layout.Int(side)
	}
	return func(head pds.Head) (int64, bool) {
		value := values[x.layoutOf(x.load(head, m.Words).Top).block]
		if m.Fault = false; value == nil {
			return 0, false
		}
		result := value(m)
		return result, !m.Fault
	}
}
