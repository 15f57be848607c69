package program

// This file gives the atoms of formulas their meaning.

import (
	"cmp"
	"maps"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	typed "github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/read/native"
)

func (s *scope) Test(e *native.Expression) (atom *logic.Formula, err error) {
	defer limit.Catch(&err)
	atom = &logic.Formula{Op: logic.Test, Pos: e.Pos}
	if status, isStatus := statuses[e.Text]; isStatus && e.Form == native.Named && s.Kind(e.Text) == native.AtomName {
		atom.Condition = status
	} else if label, isLabel := s.label(e); isLabel {
		atom.Condition = label
	} else {
		c := comparison{scope: s, written: e, candidates: map[*native.Expression][]*local{}}
		c.gather(e)
		cases := c.cases()
		atom.Condition, atom.Args = &typed.Comparison{Text: e.String(), Cases: cases, In: s.ownerOf(cases)}, c.args
	}
	return atom, nil
}

// ownerOf returns the procedure whose locals some cases read, if they read any.
func (s *scope) ownerOf(cases []*typed.Expr) (owner *typed.Proc) {
	if len(cases) > 0 {
		cases[0].Walk(func(e *typed.Expr) { owner = cmp.Or(owner, s.owners[e.Var]) })
	}
	return owner
}

// label returns the label that e names, if it does.
func (s *scope) label(e *native.Expression) (label typed.Label, ok bool) {
	var rivals []*local
	switch e.Form {
	case native.Named:
		label.Name, rivals = e.Text, s.locals[e.Text]
		ok = len(s.labels[e.Text]) > 0
	case native.Member:
		label.Name, rivals = e.Sub[1].Text, s.localsNamed(e.Sub[0].Text, e.Sub[1].Text)
		label.Proc = s.labelIn(e.Sub[0].Text, label.Name)
		ok = label.Proc != nil
	}
	global := s.globals[label.Name]
	isGlobalTruth := label.Proc == nil && global != nil && global.value != nil && global.value.Type.Kind == typed.Bool
	if ok && (isGlobalTruth || slices.ContainsFunc(rivals, func(l *local) bool { return l.Type.Kind == typed.Bool })) {
		fail(e.Pos, "%s is both a label and a truth value; rename one of them", cite(e))
	}
	return label, ok
}

// A comparison is an atom over values, while its names are resolved.
type comparison struct {
	*scope
	written    *native.Expression
	candidates map[*native.Expression][]*local // for each use of a local, the variables that it may mean
	args       []logic.Term
}

// gather finds the locals and the quantified variables in e.
func (c *comparison) gather(e *native.Expression) {
	switch e.Form {
	case native.Member:
		c.candidates[e] = c.member(e.Sub[0], e.Sub[1])
		return
	case native.Named:
		locals := c.locals[e.Text]
		if global := c.globals[e.Text]; len(locals) == 0 || global != nil && global.value != nil {
			return
		}
		if first, last := locals[0].proc, locals[len(locals)-1].proc; first != last {
			fail(e.Pos, "several procedures have a local %s; say which, as in `%s.%s` or `%s.%[3]s`", cite(e), first.Name, e.Text, last.Name)
		}
		c.candidates[e] = locals
	case native.Quantified:
		if c.argument(e) < 0 {
			c.args = append(c.args, logic.Term{Name: e.Text, Variable: true, Pos: e.Pos})
		}
	}
	for _, sub := range e.Sub {
		c.gather(sub)
	}
}

func (c *comparison) argument(e *native.Expression) int {
	return slices.IndexFunc(c.args, func(t logic.Term) bool { return t.Name == e.Text })
}

func (s *scope) member(proc, name *native.Expression) []*local {
	locals := s.localsNamed(proc.Text, name.Text)
	switch owner, global := s.globals[proc.Text], s.globals[name.Text]; {
	case len(locals) > 0:
	case owner == nil || owner.kind != procedureName:
		fail(proc.Pos, "the program has no procedure named %s%s", cite(proc), native.DidYouMean(proc.Text, s.globals.named(procedureName)))
	case global != nil && global.kind == variableName:
		fail(name.Pos, "%s is a global, and no local of %s; write it without `%s.`", cite(name), cite(proc), proc.Text)
	default:
		fail(name.Pos, "%s has no local named %s%s", cite(proc), cite(name), native.DidYouMean(name.Text, s.localsOf(proc.Text)))
	}
	return locals
}

// cases returns a reading for each set of locals that are visible together and fit their uses.
func (c *comparison) cases() (cases []*typed.Expr) {
	// Each such set is visible right after the last of its locals is declared.
	moments := map[int]bool{}
	for _, locals := range c.candidates {
		for _, l := range locals {
			moments[l.from] = true
		}
	}
	var mistake error
	for _, moment := range slices.Sorted(maps.Keys(moments)) {
		chosen, complete := c.visibleAt(moment)
		if !complete {
			continue
		}
		if reading, err := c.reading(chosen); err == nil {
			cases = append(cases, reading)
		} else {
			mistake = cmp.Or(mistake, err)
		}
	}
	if len(cases) > 0 {
		return cases
	}
	// There are no locals, or none that are visible together. The types must fit all the same.
	chosen := map[*native.Expression]*local{}
	for use, locals := range c.candidates {
		chosen[use] = locals[0]
	}
	reading, err := c.reading(chosen)
	if err = cmp.Or(mistake, err); err != nil {
		limit.Stop(err)
	}
	if len(moments) > 0 {
		return nil
	}
	return []*typed.Expr{reading}
}

func (c *comparison) visibleAt(moment int) (chosen map[*native.Expression]*local, complete bool) {
	chosen = map[*native.Expression]*local{}
	for use, locals := range c.candidates {
		// Locals of one name are never visible together, so they end in the order in which they start.
		i, _ := slices.BinarySearchFunc(locals, moment+1, func(l *local, after int) int { return cmp.Compare(l.to, after) })
		if i == len(locals) || locals[i].from > moment {
			return nil, false
		}
		chosen[use] = locals[i]
	}
	return chosen, true
}

func (c *comparison) reading(chosen map[*native.Expression]*local) (_ *typed.Expr, err error) {
	defer limit.Catch(&err)
	var names resolver = func(e *native.Expression) *typed.Expr {
		switch {
		case chosen[e] != nil:
			return typed.Use(chosen[e].Var)
		case e.Form == native.Quantified:
			return &typed.Expr{Op: typed.Arg, Type: typed.Integer, Value: int64(c.argument(e))}
		}
		return c.global(e).value
	}
	return names.operand(c.written, typed.Boolean, "an atom of a formula"), nil
}

// global returns the constant or the global variable that a formula names.
func (s *scope) global(e *native.Expression) *symbol {
	global := s.globals[e.Text]
	switch {
	case e.Form == native.Applied && e.Text == "old":
		fail(e.Pos, "there is no old(…); name the value at the call, as in `forall $v in 0..3: AG (call(f) & n == $v -> AX^a n > $v)`")
	case e.Form == native.Applied:
		fail(e.Pos, "%s cannot stand in a comparison, which has only variables, constants and arithmetic", cite(e))
	case global != nil && global.value != nil:
	case s.Kind(e.Text) == native.AtomName:
		fail(e.Pos, "%s is a formula, and has no value to compare; join it with `&`, `|` or `<->`", cite(e))
	case global != nil:
		fail(e.Pos, "%s is %s, not a value", cite(e), global.kind)
	default:
		fail(e.Pos, "%s is not a variable or a constant%s", cite(e), native.DidYouMean(e.Text, s.globals.values(), maps.Keys(s.locals), truthValues))
	}
	return global
}

func (s *scope) Range(low, high *native.Expression) (_ logic.Range, names []string, err error) {
	defer limit.Catch(&err)
	if high == nil {
		t := s.quantifiedType(low)
		if names = t.Names; t.Kind == typed.Bool {
			names = []string{"false", "true"}
		}
		return logic.Range{Low: t.Low, High: t.High}, names, nil
	}
	var constants resolver = func(e *native.Expression) *typed.Expr {
		isLocal := e.Form == native.Member || s.globals[e.Text] == nil && len(s.locals[e.Text]) > 0
		if isLocal || e.Form == native.Quantified || s.global(e).kind == variableName {
			fail(e.Pos, "the bound of a range must be constant, but %s is a variable", cite(e))
		}
		return s.global(e).value
	}
	t := constants.rangeOf(low, high)
	return logic.Range{Low: t.Low, High: t.High}, nil, nil
}

func (s *scope) quantifiedType(name *native.Expression) *typed.Type {
	if name.Form == native.Named && name.Text == "bool" {
		return typed.Boolean
	}
	named := s.globals[name.Text]
	if name.Form != native.Named || named == nil || named.kind != typeName || named.typ.Kind == typed.Array {
		fail(name.Pos, "expected a range such as 0..3, or the name of a type that is no array%s", native.DidYouMean(name.Text, s.globals.named(typeName)))
	}
	return named.typ
}
