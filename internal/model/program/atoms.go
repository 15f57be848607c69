package program

// These types are the logic.Condition of a logic.Test on a program.

// A Comparison tests values. It has a case for each way to read its names, as
// several locals of a procedure may share one. It holds where, for one of the
// cases, all locals are visible and the value can be worked out and is true.
type Comparison struct {
	Text  string  // as one tight operand
	Cases []*Expr // truth values, without Any and Old
	In    *Proc   // whose locals the cases read, if they read any
}

func (c *Comparison) String() string { return c.Text }

// A Label holds at the statements that have it, but not where Failed or Thrown does.
type Label struct {
	Name string
	Proc *Proc // if not nil, only in this procedure
}

func (l Label) String() string {
	if l.Proc != nil {
		return l.Proc.Name + "." + l.Name
	}
	return l.Name
}

// A Status is one of the atoms that every program has.
type Status uint8

const (
	Failed   Status = iota // error
	Thrown                 // thrown
	Finished               // finished
)

func (s Status) String() string { return [...]string{"error", "thrown", "finished"}[s] }

// ComparedWithArg returns the e of `e == $v` or `$v == e`, if it has no quantified variable and fits int64.
func (e *Expr) ComparedWithArg() *Expr {
	if e.Op != Equal {
		return nil
	}
	side, arg := e.X, e.Y
	if side.Op == Arg {
		side, arg = arg, side
	}
	if values, _ := side.Bounds(); arg.Op != Arg || side.Has(Arg) || !values.Bounded() {
		return nil
	}
	return side
}
