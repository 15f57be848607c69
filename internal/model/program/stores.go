package program

import "slices"

// Stores spells out what a Declare or an Assign stores, or what a Call stores
// into the new frame: a value for each target. A Const fills all cells of an array.
func (s *Stmt) Stores() (targets, values []*Expr) {
	switch {
	case s.Kind == Call:
		return entering(s.Callee, s.Values)
	case len(s.Values) > 0:
		return s.Targets, s.Values
	}
	for _, target := range s.Targets {
		values = append(values, initial(target.Type))
	}
	return s.Targets, values
}

// Start is Stores for the start of a run: the globals, and the frame of Main.
func (p *Program) Start() (targets, values []*Expr) {
	for _, v := range p.Globals {
		value := v.Init
		if value == nil {
			value = initial(v.Type)
		}
		targets, values = append(targets, Use(v)), append(values, value)
	}
	frame, contents := entering(p.Main, nil)
	return append(targets, frame...), append(values, contents...)
}

// entering gives any value to the variables of a new frame that have no argument.
func entering(proc *Proc, arguments []*Expr) (targets, values []*Expr) {
	values = slices.Clip(arguments)
	for i, v := range slices.Concat(proc.Params, proc.Locals) {
		targets = append(targets, Use(v))
		if i >= len(arguments) {
			values = append(values, AnyOf(v.Type))
		}
	}
	return targets, values
}

func initial(t *Type) *Expr { return Constant(t.Scalar(), t.Initial()) }
