package program

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// The limits on types. A front end refuses what is past them.
const (
	MaxBound = 1 << 61 // the bounds of a range lie in -MaxBound..MaxBound
	MaxCells = 1 << 12 // of one variable
)

// A TypeKind is the kind of a type.
type TypeKind uint8

const (
	Bool TypeKind = iota
	Int
	Enum
	Array
)

// A Type is a finite set of values. A value that is no array is an integer
// from Low to High: false is 0, true is 1, and a name counts from 0. An array
// is indexed from Low to High.
type Type struct {
	Kind      TypeKind
	Low, High int64
	Names     []string // of an Enum
	Elem      *Type    // of an Array
}

var (
	// Boolean is the type of truth values.
	Boolean = &Type{Kind: Bool, High: 1}
	// Integer is the type of literals, quantified variables and arithmetic. No variable has it.
	Integer = &Type{Kind: Int, Low: math.MinInt64, High: math.MaxInt64}
)

// Range returns the type low..high, which must not be empty.
func Range(low, high int64) *Type { return &Type{Kind: Int, Low: low, High: high} }

// Enumeration returns a new type with these values.
func Enumeration(names ...string) *Type {
	return &Type{Kind: Enum, High: int64(len(names)) - 1, Names: names}
}

// ArrayOf returns the type [length]elem.
func ArrayOf(length int, elem *Type) *Type {
	return &Type{Kind: Array, High: int64(length) - 1, Elem: elem}
}

// Len returns the length of an array.
func (t *Type) Len() int { return int(t.High-t.Low) + 1 }

// Cells returns how many integers make up a value. Those of an array lie in the order of its indices.
func (t *Type) Cells() int {
	if t.Kind == Array {
		return t.Len() * t.Elem.Cells()
	}
	return 1
}

// Scalar returns the type of each cell.
func (t *Type) Scalar() *Type {
	for t.Kind == Array {
		t = t.Elem
	}
	return t
}

// Has reports whether a value lies from Low to High.
func (t *Type) Has(value int64) bool { return t.Low <= value && value <= t.High }

// Initial returns what each cell starts as.
func (t *Type) Initial() int64 {
	if scalar := t.Scalar(); !scalar.Has(0) {
		return scalar.Low
	}
	return 0
}

func (t *Type) String() string {
	switch {
	case t.Kind == Bool:
		return "bool"
	case t.Kind == Enum:
		return "{" + strings.Join(t.Names, ", ") + "}"
	case t.Kind == Array && t.Low == 0:
		return fmt.Sprintf("[%d]%v", t.Len(), t.Elem)
	case t.Kind == Array:
		return fmt.Sprintf("[%d..%d]%v", t.Low, t.High, t.Elem)
	}
	return fmt.Sprintf("%d..%d", t.Low, t.High)
}

// Format spells a value, given its cells: true, 3, idle, [1, 2].
func (t *Type) Format(cells ...int64) string {
	switch t.Kind {
	case Bool:
		return strconv.FormatBool(cells[0] != 0)
	case Enum:
		return t.Names[cells[0]]
	case Array:
		parts, size := make([]string, t.Len()), t.Elem.Cells()
		for i := range parts {
			parts[i] = t.Elem.Format(cells[i*size:][:size]...)
		}
		return "[" + strings.Join(parts, ", ") + "]"
	}
	return strconv.FormatInt(cells[0], 10)
}

// CellName spells one cell of the variable, counted from 0: x, a[2], m[0][1].
func (v *Var) CellName(cell int) string { return v.PartName(cell, v.Type.Scalar()) }

// PartName spells the part of the variable that starts at a cell and has a type: m, m[0], m[0][1].
func (v *Var) PartName(cell int, part *Type) string {
	name := v.Name
	for t := v.Type; t.Kind == Array && t != part; t = t.Elem {
		size := t.Elem.Cells()
		name += "[" + strconv.FormatInt(t.Low+int64(cell/size), 10) + "]"
		cell %= size
	}
	return name
}
