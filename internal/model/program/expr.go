package program

import "slices"

// An Op is the kind of an expression's root.
type Op uint8

// The comments name the fields of Expr that each Op uses.
const (
	Const Op = iota // Value
	Load            // Var
	Old             // Var, as it was before the statement; only in the Cond of an Assign
	Index           // X[Y], where X is a Load, an Old or an Index
	Arg             // the quantified variable at Args[Value] of a logic.Test

	// Any is `*`, any value of its Type, chosen anew wherever it stands. It is a
	// whole value, with the type of what receives it, or a whole condition. As a
	// truth value it may also be an operand, in an expression without integers and arrays.
	Any

	Not    // !X
	Negate // -X

	And // X && Y, which stops early
	Or  // X || Y, likewise

	Equal // X == Y; arrays of one shape compare cell by cell
	NotEqual
	Less
	LessEqual
	Greater
	GreaterEqual

	Add // X + Y, exactly
	Subtract
	Multiply
	Divide    // rounds down
	Remainder // has the sign of Y

	IfElse // X ? Y : Z, on truth values
)

// An Expr is a well-typed expression. It is never changed, so trees may share nodes.
type Expr struct {
	Op      Op
	Type    *Type
	Value   int64
	Var     *Var
	X, Y, Z *Expr
}

// Constant returns a value of a type that is no array.
func Constant(t *Type, value int64) *Expr { return &Expr{Op: Const, Type: t, Value: value} }

// Number returns an integer.
func Number(value int64) *Expr { return Constant(Integer, value) }

// Truth returns true or false.
func Truth(value bool) *Expr {
	if value {
		return Constant(Boolean, 1)
	}
	return Constant(Boolean, 0)
}

// Use returns the value of a variable, or the variable as a target.
func Use(v *Var) *Expr { return &Expr{Op: Load, Type: v.Type, Var: v} }

// AnyOf returns `*`.
func AnyOf(t *Type) *Expr { return &Expr{Op: Any, Type: t} }

// Unary returns !x or -x.
func Unary(op Op, x *Expr) *Expr {
	if op == Not {
		return &Expr{Op: op, Type: Boolean, X: x}
	}
	return &Expr{Op: op, Type: Integer, X: x}
}

// Binary returns x[y], or x op y for an operator from And to Remainder.
func Binary(op Op, x, y *Expr) *Expr {
	e := &Expr{Op: op, Type: Boolean, X: x, Y: y}
	switch {
	case op == Index:
		e.Type = x.Type.Elem
	case op >= Add:
		e.Type = Integer
	}
	return e
}

// Walk calls visit for e and all that is in it. A nil expression has nothing.
func (e *Expr) Walk(visit func(*Expr)) {
	if e != nil {
		visit(e)
		e.X.Walk(visit)
		e.Y.Walk(visit)
		e.Z.Walk(visit)
	}
}

// Has reports whether an operator occurs in e.
func (e *Expr) Has(op Op) bool {
	return e != nil && (e.Op == op || e.X.Has(op) || e.Y.Has(op) || e.Z.Has(op))
}

// Root returns the Load or Old under any number of Index.
func (e *Expr) Root() *Expr {
	for e.Op == Index {
		e = e.X
	}
	return e
}

// Places returns the variables and the parts of arrays that e names, each before those in its indices.
func (e *Expr) Places() []*Expr {
	switch {
	case e == nil:
		return nil
	case e.Op != Load && e.Op != Old && e.Op != Index:
		return slices.Concat(e.X.Places(), e.Y.Places(), e.Z.Places())
	}
	var inIndices []*Expr
	for part := e; part.Op == Index; part = part.X {
		inIndices = append(part.Y.Places(), inIndices...)
	}
	return append([]*Expr{e}, inIndices...)
}
