package relation

// An Op is the kind of an expression's root.
type Op uint8

const (
	constant Op = iota
	load        // of cell
	element     // of the array that starts at cell, at the index x

	Add // exactly, also below 0
	Subtract
	Multiply
	Divide // rounds towards 0
	Shift  // to the left

	// A comparison is false if one of its sides divides by 0 or has an index out of bounds.
	Equal
	NotEqual
	Less
	LessEqual

	not // x
	iff // x and y
	and // parts
	or  // parts
)

// An Expr is an integer term or a condition. Its constructors work out what is constant. It is never changed.
type Expr struct {
	op      Op
	cell    int
	x, y    *Expr
	parts   []*Expr
	indices interval // of an element's array
	bounds  estimate // of a term, whatever the values of the cells
}

// The conditions that are constant.
var True, False = Number(1), Number(0)

var noValue = &Expr{op: constant, bounds: estimate{doubt: undefined}}

// Number returns a constant term.
func Number(value int64) *Expr { return &Expr{op: constant, bounds: exactly(value)} }

// Value returns the value of a term, if it is a constant.
func (e *Expr) Value() (value int64, ok bool) {
	return e.bounds.low, e.op == constant && e.bounds.known()
}

func cellOf(cell int, high int64) *Expr {
	return &Expr{op: load, cell: cell, bounds: estimate{interval: interval{0, high}}}
}

func conditionOf(value bool) *Expr {
	if value {
		return True
	}
	return False
}

// Calculate returns x op y, for an operator from Add to Shift.
func Calculate(op Op, x, y *Expr) *Expr {
	bounds := calculate(op, x.bounds, y.bounds)
	switch {
	case bounds.doubt == undefined:
		return noValue
	case bounds.known():
		return Number(bounds.low)
	}
	return &Expr{op: op, x: x, y: y, bounds: bounds}
}

// Compare returns x op y, for an operator from Equal to LessEqual.
func Compare(op Op, x, y *Expr) *Expr {
	if always := compare(op, x.bounds, y.bounds); always != maybe {
		return conditionOf(always == yes)
	}
	return &Expr{op: op, x: x, y: y}
}

// IsSet returns the condition that a truth value from Load or Element is true.
func IsSet(variable *Expr) *Expr { return Compare(Equal, variable, True) }

// setCell returns the load of which e is IsSet, or nil.
func (e *Expr) setCell() *Expr {
	if e.op == Equal && e.y == True && e.x.op == load {
		return e.x
	}
	return nil
}

// Not returns the negation of a condition.
func Not(x *Expr) *Expr {
	switch x.op {
	case constant:
		return conditionOf(x == False)
	case not:
		return x.x
	}
	return &Expr{op: not, x: x}
}

// Iff returns the condition that two others agree.
func Iff(x, y *Expr) *Expr {
	if y.op == constant {
		x, y = y, x
	}
	switch {
	case x == True:
		return y
	case x == False:
		return Not(y)
	case x.setCell() != nil && y.setCell() != nil:
		return Compare(Equal, x.x, y.x)
	}
	return &Expr{op: iff, x: x, y: y}
}

// And returns the conjunction of some conditions.
func And(parts ...*Expr) *Expr { return junction(and, True, False, parts) }

// Or returns the disjunction of some conditions.
func Or(parts ...*Expr) *Expr { return junction(or, False, True, parts) }

func junction(op Op, neutral, decisive *Expr, parts []*Expr) *Expr {
	var flat []*Expr
	for _, part := range parts {
		switch {
		case part == decisive:
			return decisive
		case part.op == op:
			flat = append(flat, part.parts...)
		case part != neutral:
			flat = append(flat, part)
		}
	}
	switch len(flat) {
	case 0:
		return neutral
	case 1:
		return flat[0]
	}
	return &Expr{op: op, parts: flat}
}

// conjuncts returns conditions whose conjunction is e. A nil e is true.
func (e *Expr) conjuncts() []*Expr {
	switch {
	case e == nil || e == True:
		return nil
	case e.op == and:
		return e.parts
	}
	return []*Expr{e}
}

// eachCell calls visit for each cell that e may read, as often as it is mentioned.
func (e *Expr) eachCell(visit func(cell int)) {
	if e == nil {
		return
	}
	switch e.op {
	case load:
		visit(e.cell)
	case element:
		for i := range int(e.indices.high-e.indices.low) + 1 {
			visit(e.cell + i)
		}
	}
	e.x.eachCell(visit)
	e.y.eachCell(visit)
	for _, part := range e.parts {
		part.eachCell(visit)
	}
}
