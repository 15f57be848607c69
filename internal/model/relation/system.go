// Package relation gives their steps to pushdown systems whose rules carry
// relations between variables, the symbolic pushdown systems of Esparza and
// Schwoon (2001). Globals go with the control state, and locals with a stack symbol.
//
// A rule's guard relates the values before a step to those after it, and what
// it does not mention is arbitrary afterwards. The steps of a head are the
// solutions of its rules' guards (solve.go), less the values that nothing can
// read any more (live.go).
package relation

import (
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/source"
)

// MaxBits bounds the width of an integer variable.
const MaxBits = 32

// A System is a pushdown system with variables. Each is a truth value, an
// integer from 0 to a power of two less one, or an array of one of those.
type System struct {
	File *source.File
	*Variables
	BlockOf map[string]*Block // by stack symbol; one without locals is absent

	// Outline has the rules without their guards, and one initial configuration.
	Outline *pds.Model
	Guards  []*Expr // by rule; nil is true
	// Start is the guard of the initial configuration, as if a rule had pushed that.
	Start *Expr
}

// A Block declares the locals of some stack symbols.
type Block struct {
	Name   string // of the procedure, or else of its first symbol
	Locals []*program.Var
}

// Variables number the cells that a guard can speak of.
//
// A guard has several copies of the variables. Copy 0 holds the globals and the
// top symbol's locals before the step. Copy 1 holds the globals after it, with
// the locals of the first symbol pushed, and each further copy the locals of the next.
type Variables struct {
	Globals []*program.Var
	Blocks  []*Block

	offsets     map[*program.Var]int // within a copy, where the globals come first
	globalCells int
	stride      int // the cells of one copy
}

// NewVariables numbers the cells of some variables.
func NewVariables(globals []*program.Var, blocks []*Block) *Variables {
	v := &Variables{Globals: globals, Blocks: blocks, offsets: map[*program.Var]int{}}
	v.globalCells = v.place(globals, 0)
	v.stride = v.globalCells
	for _, block := range blocks {
		v.stride = max(v.stride, v.place(block.Locals, v.globalCells))
	}
	return v
}

func (v *Variables) place(variables []*program.Var, offset int) (end int) {
	for _, variable := range variables {
		v.offsets[variable] = offset
		offset += variable.Type.Cells()
	}
	return offset
}

// None reports whether no variable is declared.
func (v *Variables) None() bool { return v.stride == 0 }

// Load returns the value of a variable that is no array, in one of the copies. A truth value is 0 or 1.
func (v *Variables) Load(variable *program.Var, copyIndex int) *Expr {
	return cellOf(copyIndex*v.stride+v.offsets[variable], variable.Type.Scalar().High)
}

// Element returns one element of an array. It has no value if the index is out of bounds.
func (v *Variables) Element(array *program.Var, copyIndex int, index *Expr) *Expr {
	first, indices := v.Load(array, copyIndex), interval{array.Type.Low, array.Type.High}
	at := index.bounds
	switch {
	case at.doubt == undefined || at.doubt != tooLarge && !indices.meets(at.interval):
		return noValue
	case index.op == constant:
		return cellOf(first.cell+int(at.low-indices.low), first.bounds.high)
	}
	first.op, first.x, first.indices = element, index, indices
	if first.bounds.doubt = at.doubt; !indices.covers(at.interval) {
		first.bounds.doubt = max(at.doubt, mayBeUndefined)
	}
	return first
}

// Model returns the model that explores the system, with the outline's names and no proposition yet.
func (s *System) Model() *pds.Model {
	outline := s.Outline
	m := &pds.Model{File: outline.File, States: outline.States, Symbols: outline.Symbols, Undeclared: outline.Undeclared}
	m.Generator = newGenerator(s, m)
	return m
}
