package testkit

import (
	"slices"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// Formula returns a closed formula over the names of any model that has a
// symbol, with operators nested up to depth. Every operator and atom can occur.
func (g *Generator) Formula(m *pds.Model, depth int) *logic.Formula {
	if g.Quantified {
		return g.formulaMaker(m).quantified(depth)
	}
	return g.formulaMaker(m).formula(depth)
}

// Variant returns a formula of the shape of f with other atoms: closed ones,
// most of which look at the head alone, as in a generated list of checks.
func (g *Generator) Variant(m *pds.Model, f *logic.Formula) *logic.Formula {
	if k := g.formulaMaker(m); len(f.Sub) == 0 {
		top := &logic.Formula{Op: logic.Top, Args: []logic.Term{{Name: k.symbol()}}}
		state := &logic.Formula{Op: logic.State, Args: []logic.Term{{Name: k.state()}}}
		return pick(g, top, top, state, k.atom())
	}
	variant := *f
	variant.Sub = nil
	for _, sub := range f.Sub {
		variant.Sub = append(variant.Sub, g.Variant(m, sub))
	}
	return &variant
}

// AboutRun returns what can stand in braces, with operators nested up to depth over some operands.
func (g *Generator) AboutRun(m *pds.Model, depth int, operand func() *logic.Formula) *logic.Formula {
	return g.formulaMaker(m).aboutRun(depth, operand)
}

// HeadAtom returns an atom that looks at the state and the top symbol alone.
func (g *Generator) HeadAtom(m *pds.Model) *logic.Formula {
	k := g.formulaMaker(m)
	top := &logic.Formula{Op: logic.Top, Args: several(g, 1, 1+m.Symbols.Len()/2, func() logic.Term { return logic.Term{Name: k.symbol()} })}
	state := &logic.Formula{Op: logic.State, Args: []logic.Term{{Name: k.state()}}}
	return pick(g, top, top, top, state, state, &logic.Formula{Op: logic.Call}, &logic.Formula{Op: logic.Ret})
}

// Fairness returns up to three statements over some operands, and often none.
func (g *Generator) Fairness(operand func() *logic.Formula) []logic.Fairness {
	return several(g, 0, pick(g, 0, 1, 3, 3), func() logic.Fairness {
		f := logic.Fairness{Often: operand()}
		if !g.oneIn(3) {
			f.Premise = operand()
		}
		f.Text = f.String()
		return f
	})
}

type formulaMaker struct {
	*Generator
	m         *pds.Model
	variables []string // those in scope
}

func (g *Generator) formulaMaker(m *pds.Model) formulaMaker { return formulaMaker{Generator: g, m: m} }

func (k formulaMaker) formula(depth int) *logic.Formula {
	if depth == 0 {
		return k.atom()
	}
	operand := func() *logic.Formula { return k.formula(pick(k.Generator, depth-1, depth-1, k.random.IntN(depth))) }
	switch roll := k.random.IntN(10); {
	case roll < 3:
		return k.connective(operand)
	case roll < 4 && len(k.variables) < 2:
		return k.quantified(depth)
	case roll < 7 && k.Braces:
		return &logic.Formula{Op: logic.Runs, Universal: k.oneIn(2), Sub: []*logic.Formula{k.aboutRun(2, operand)}}
	}
	f := &logic.Formula{
		Op:        pick(k.Generator, logic.Next, logic.Finally, logic.Globally, logic.Until, logic.Weak, logic.Release),
		Universal: k.oneIn(2),
		Abstract:  k.oneIn(2),
		Sub:       []*logic.Formula{operand()},
	}
	if f.Op >= logic.Until {
		f.Sub = append(f.Sub, operand())
	}
	return f
}

func (k formulaMaker) aboutRun(depth int, leaf func() *logic.Formula) *logic.Formula {
	if depth == 0 {
		return leaf()
	}
	operand := func() *logic.Formula {
		return k.aboutRun(pick(k.Generator, depth-1, depth-1, k.random.IntN(depth)), leaf)
	}
	apply := func(op logic.Op, subs ...*logic.Formula) *logic.Formula { return &logic.Formula{Op: op, Sub: subs} }
	often := func() *logic.Formula { return apply(logic.LinearGlobally, apply(logic.LinearFinally, leaf())) }
	switch roll := k.random.IntN(20); {
	case roll < 6:
		return k.connective(operand)
	case roll < 7: // the engine has a way of its own for this
		return apply(logic.Implies, often(), often())
	}
	successor := k.random.IntN(7)
	f := apply(logic.LinearNext+logic.Op(k.random.IntN(6)), operand())
	if f.Abstract, f.Caller = successor < 2, successor > 4; f.Op >= logic.LinearUntil {
		f.Sub = append(f.Sub, operand())
	}
	return f
}

func (k formulaMaker) quantified(depth int) *logic.Formula {
	// The names may repeat, so that one variable hides another.
	f := &logic.Formula{Op: pick(k.Generator, logic.Exists, logic.Forall), Name: pick(k.Generator, "d", "e")}
	k.variables = append(slices.Clip(k.variables), f.Name)
	f.Sub = []*logic.Formula{k.formula(depth)}
	return f
}

// timeless returns what can be the body of a prop.
func (k formulaMaker) timeless(depth int) *logic.Formula {
	if depth == 0 || k.oneIn(3) {
		return k.atom()
	}
	return k.connective(func() *logic.Formula { return k.timeless(depth - 1) })
}

func (k formulaMaker) connective(operand func() *logic.Formula) *logic.Formula {
	switch op := pick(k.Generator, logic.Not, logic.Not, logic.And, logic.And, logic.Or, logic.Or, logic.Implies, logic.Iff); op {
	case logic.Not:
		return &logic.Formula{Op: op, Sub: several(k.Generator, 1, 1, operand)}
	case logic.And, logic.Or:
		return &logic.Formula{Op: op, Sub: several(k.Generator, 2, pick(k.Generator, 2, 3), operand)}
	default:
		return &logic.Formula{Op: op, Sub: several(k.Generator, 2, 2, operand)}
	}
}

func (k formulaMaker) atom() *logic.Formula {
	terms := func(low, high int, name func() string) []logic.Term {
		return several(k.Generator, low, high, func() logic.Term { return k.term(name()) })
	}
	switch roll := k.random.IntN(24); {
	case roll < 8 && len(k.m.Props()) > 0:
		prop := pick(k.Generator, k.m.Props()...)
		f := &logic.Formula{Op: logic.Prop, Name: prop.Name}
		for _, arg := range prop.Args {
			f.Args = append(f.Args, k.term(pick(k.Generator, arg, arg, k.symbol())))
		}
		return f
	case roll < 11:
		return &logic.Formula{Op: logic.Top, Args: terms(1, 3, k.symbol)}
	case roll < 13:
		return &logic.Formula{Op: logic.State, Args: terms(1, 1, k.state)}
	case roll < 16:
		return &logic.Formula{Op: logic.Stack, Pattern: k.stackPattern()}
	case roll < 18:
		return &logic.Formula{Op: logic.Call, Args: terms(0, 2, k.callee)}
	case roll < 19:
		if name := pick(k.Generator, k.state(), k.symbol()); len(k.m.PropsNamed(name)) == 0 {
			return &logic.Formula{Op: logic.Prop, Name: name}
		}
	case roll < 20 && len(k.variables) > 0:
		part := logic.Term{Name: pick(k.Generator, "F0", "_1", "h")}
		return &logic.Formula{Op: logic.Contains, Args: []logic.Term{k.term(k.symbol()), part}}
	}
	return &logic.Formula{Op: pick(k.Generator, logic.Ret, logic.Ret, logic.Hang, logic.Hang, logic.True, logic.False)}
}

// term returns a variable, or else the constant.
func (k formulaMaker) term(constant string) logic.Term {
	if len(k.variables) > 0 && !k.oneIn(3) {
		return logic.Term{Name: pick(k.Generator, k.variables...), Variable: true}
	}
	return logic.Term{Name: constant}
}

func (k formulaMaker) state() string {
	return k.m.States.Name(pds.State(k.random.IntN(k.m.States.Len())))
}

func (k formulaMaker) symbol() string {
	return k.m.Symbols.Name(pds.Symbol(k.random.IntN(k.m.Symbols.Len())))
}

func (k formulaMaker) callee() string {
	names := []string{k.symbol()}
	for id := range pds.RuleID(len(k.m.Rules)) {
		names = append(names, k.m.Callees(id)...)
	}
	return pick(k.Generator, names[0], pick(k.Generator, names...))
}

// stackPattern often leaves an end of the stack open, as few stacks would match otherwise.
func (k formulaMaker) stackPattern() *logic.Pattern {
	rest := &logic.Pattern{Op: logic.Star, Sub: []*logic.Pattern{{Op: logic.NoneOf}}}
	core := k.pattern(2)
	if k.oneIn(3) {
		return core
	}
	parts := pick(k.Generator, []*logic.Pattern{core, rest}, []*logic.Pattern{rest, core}, []*logic.Pattern{rest, core, rest})
	return &logic.Pattern{Op: logic.Sequence, Sub: parts}
}

func (k formulaMaker) pattern(depth int) *logic.Pattern {
	part := func() *logic.Pattern { return k.pattern(depth - 1) }
	term := func() logic.Term { return k.term(k.symbol()) }
	switch roll := k.random.IntN(4 + 6*min(depth, 1)); {
	case roll < 2:
		return &logic.Pattern{Op: logic.OneOf, Terms: several(k.Generator, 1, 3, term)}
	case roll < 4:
		return &logic.Pattern{Op: logic.NoneOf, Terms: several(k.Generator, 0, 2, term)}
	case roll < 7:
		return &logic.Pattern{Op: pick(k.Generator, logic.Sequence, logic.Choice), Sub: several(k.Generator, 2, 3, part)}
	}
	// The parser folds a repetition of a repetition into one, so none is made.
	inner := part()
	if inner.Op >= logic.Star {
		return inner
	}
	return &logic.Pattern{Op: pick(k.Generator, logic.Star, logic.Plus, logic.Optional), Sub: []*logic.Pattern{inner}}
}
