package abpds

// This file gives each atom its valuation: a set of control states (standard,
// in the paper's word), or a multi-automaton (regular).

import (
	"fmt"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

func (c *closure) atom(f *logic.Formula, negated bool, bindings *logic.Bindings) *formula {
	closed := &logic.Formula{Op: f.Op, Name: f.Name, Args: c.closeTerms(f.Args, bindings), Pattern: c.closePattern(f.Pattern, bindings)}
	text := closed.String()
	key := fmt.Sprint("atom ", negated, " ", text)
	if c.byKey[key] == nil {
		c.byKey[key] = c.closedAtom(closed, literal{text, key, negated})
	}
	return c.byKey[key]
}

// A literal is a proposition or its negation, apart from its valuation.
type literal struct {
	text, key string
	negated   bool
}

func (l literal) formula(op operator) *formula {
	if l.negated {
		return &formula{op: op, negated: true, text: "!" + l.text}
	}
	return &formula{op: op, text: l.text}
}

func (c *closure) closedAtom(f *logic.Formula, l literal) *formula {
	m := c.model
	switch f.Op {
	case logic.True, logic.False:
		return c.constant((f.Op == logic.True) != l.negated)
	case logic.Contains:
		return c.constant(logic.NameContains(f.Args[0].Name, f.Args[1].Name) != l.negated)
	case logic.Hang:
		return c.intern(l.key, l.formula(opHang))
	case logic.Prop:
		return c.proposition(m.Meaning(f.Name, namesOf(f.Args)...), l)
	case logic.State:
		return c.inStates(lookUp(&m.States, f.Args), l)
	case logic.Top:
		return c.onTop(lookUp(&m.Symbols, f.Args), l)
	case logic.Stack:
		return c.acceptedBy(compilePattern(c.guard, m, f.Pattern), l)
	case logic.Call, logic.Ret:
		return c.atHeads(c.enabled(f), l)
	}
	panic(fmt.Sprintf("abpds: operator %d is no atom", f.Op))
}

// enabled returns the test of call(…) or ret().
func (c *closure) enabled(f *logic.Formula) func(pds.State, pds.Symbol) bool {
	wanted := setOf(namesOf(f.Args))
	matches := func(s step) bool {
		switch {
		case f.Op == logic.Ret:
			return s.kind == pds.Ret
		case s.kind != pds.Call || len(wanted) == 0:
			return s.kind == pds.Call
		}
		if callees := c.model.Callees(s.rule); len(callees) > 0 {
			return slices.ContainsFunc(callees, func(name string) bool { return wanted[name] })
		}
		return wanted[c.model.Symbols.Name(s.push[0])]
	}
	return func(p pds.State, top pds.Symbol) bool { return slices.ContainsFunc(c.steps.from(p, top), matches) }
}

// proposition returns the disjunction of a proposition's parts.
func (c *closure) proposition(prop *pds.Prop, l literal) *formula {
	var parts []*formula
	alone := min(len(prop.States), 1)+min(len(prop.Symbols), 1)+len(prop.Automata)+len(prop.Bodies) == 1
	part := func(name string) literal {
		if alone {
			return l
		}
		return literal{l.text + " by " + name, "part " + name + " of " + l.key, l.negated}
	}
	if len(prop.States) > 0 {
		parts = append(parts, c.inStates(prop.States, part("state")))
	}
	if len(prop.Symbols) > 0 {
		parts = append(parts, c.onTop(prop.Symbols, part("top")))
	}
	for i, a := range prop.Automata {
		parts = append(parts, c.acceptedBy(compileAutomaton(c.guard, a), part(fmt.Sprint("automaton ", i+1))))
	}
	for _, body := range prop.Bodies {
		parts = append(parts, c.normalise(body, l.negated, nil))
	}
	switch {
	case len(parts) == 0:
		return c.inStates(nil, l)
	case l.negated:
		return c.junction(opAnd, parts...)
	}
	return c.junction(opOr, parts...)
}

func (c *closure) inStates(states []pds.State, l literal) *formula {
	if len(states) == 0 {
		// One proposition for all that hold nowhere: a quantifier can make a great many.
		l = literal{"state()", fmt.Sprint("nowhere ", l.negated), l.negated}
	}
	f := l.formula(opStandard)
	f.states = setOf(states)
	return c.intern(l.key, f)
}

func (c *closure) onTop(symbols []pds.Symbol, l literal) *formula {
	set := setOf(symbols)
	return c.atHeads(func(_ pds.State, top pds.Symbol) bool { return set[top] }, l)
}

func (c *closure) atHeads(test func(pds.State, pds.Symbol) bool, l literal) *formula {
	f := l.formula(opRegular)
	f.automaton = headTest{c.model, test, l.negated}
	return c.intern(l.key, f)
}

func (c *closure) acceptedBy(a *nfa, l literal) *formula {
	f := l.formula(opRegular)
	if f.automaton = a; l.negated {
		f.automaton = newComplement(a)
	}
	return c.intern(l.key, f)
}

// closeTerms puts their values in the place of variables.
func (c *closure) closeTerms(terms []logic.Term, bindings *logic.Bindings) []logic.Term {
	c.guard.Spend(len(terms))
	closed := make([]logic.Term, len(terms))
	for i, t := range terms {
		name, bound := bindings.Resolve(t)
		if !bound {
			limit.Stop(t.Pos.Errorf("%v has no value", t))
		}
		closed[i] = logic.Term{Name: name}
	}
	return closed
}

func (c *closure) closePattern(p *logic.Pattern, bindings *logic.Bindings) *logic.Pattern {
	if p == nil {
		return nil
	}
	c.guard.Tick()
	closed := &logic.Pattern{Op: p.Op, Terms: c.closeTerms(p.Terms, bindings)}
	for _, sub := range p.Sub {
		closed.Sub = append(closed.Sub, c.closePattern(sub, bindings))
	}
	return closed
}

func namesOf(terms []logic.Term) []string {
	names := make([]string, len(terms))
	for i, t := range terms {
		names[i] = t.Name
	}
	return names
}

// lookUp returns the ids of those constants that have one.
func lookUp[ID ~int32](names *pds.Names[ID], constants []logic.Term) []ID {
	var ids []ID
	for _, t := range constants {
		if id, ok := names.Lookup(t.Name); ok {
			ids = append(ids, id)
		}
	}
	return ids
}

func setOf[T comparable](items []T) map[T]bool {
	set := make(map[T]bool, len(items))
	for _, item := range items {
		set[item] = true
	}
	return set
}
