package testkit

import (
	"slices"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

func resolve(terms []logic.Term, env *logic.Bindings) (names []string) {
	for _, t := range terms {
		name, bound := env.Resolve(t)
		if !bound {
			panic("testkit: " + t.String() + " has no value")
		}
		names = append(names, name)
	}
	return names
}

func (o *Oracle) atom(f *logic.Formula, env *logic.Bindings) truth {
	m, names := o.model, resolve(f.Args, env)
	if f.Op == logic.Prop {
		return o.prop(m.Meaning(f.Name, names...))
	}
	return o.where(func(p *point) bool {
		switch f.Op {
		case logic.State:
			return slices.Contains(names, m.States.Name(p.State))
		case logic.Top:
			return len(p.Stack) > 0 && slices.Contains(names, m.Symbols.Name(p.Stack[0]))
		case logic.Stack:
			start := make([]bool, len(p.Stack)+1)
			start[0] = true
			return o.match(f.Pattern, env, p.Stack, start)[len(p.Stack)]
		case logic.Call:
			return slices.ContainsFunc(p.rules, func(rule pds.RuleID) bool { return o.calls(rule, p, names) })
		case logic.Ret:
			return slices.ContainsFunc(p.rules, func(rule pds.RuleID) bool { return kindOf(o.model, rule) == pds.Ret })
		case logic.Hang:
			return p.hangs
		case logic.Contains:
			return logic.NameContains(names[0], names[1])
		}
		return f.Op == logic.True
	})
}

func (o *Oracle) calls(rule pds.RuleID, p *point, wanted []string) bool {
	if kindOf(o.model, rule) != pds.Call {
		return false
	}
	names := o.model.Callees(rule)
	if len(names) == 0 {
		names = []string{o.model.Symbols.Name(o.model.PushOn(rule, p.Stack[0])[0])}
	}
	return len(wanted) == 0 || slices.ContainsFunc(names, func(name string) bool { return slices.Contains(wanted, name) })
}

func (o *Oracle) prop(prop *pds.Prop) truth {
	parts := []truth{o.where(func(p *point) bool {
		return slices.Contains(prop.States, p.State) ||
			len(p.Stack) > 0 && slices.Contains(prop.Symbols, p.Stack[0]) ||
			slices.ContainsFunc(prop.Automata, func(a *pds.Automaton) bool { return Accepts(a, p.Config) })
	})}
	for _, body := range prop.Bodies {
		parts = append(parts, o.evaluate(body, nil))
	}
	return o.some(parts)
}

// Accepts reports whether a multi-automaton accepts a configuration.
func Accepts(a *pds.Automaton, c pds.Config) bool {
	start, hasStart := a.Initial[c.State]
	if !hasStart {
		return false
	}
	reached := map[pds.Node]bool{start: true}
	for _, symbol := range c.Stack {
		next := map[pds.Node]bool{}
		for _, e := range a.Edges {
			if reached[e.From] && (e.Symbol == symbol || e.Symbol == pds.Any) {
				next[e.To] = true
			}
		}
		reached = next
	}
	return slices.ContainsFunc(a.Final, func(node pds.Node) bool { return reached[node] })
}

// match is given the offsets in a stack where a pattern may start, and returns those where it can end.
func (o *Oracle) match(pattern *logic.Pattern, env *logic.Bindings, stack []pds.Symbol, starts []bool) []bool {
	ends := make([]bool, len(starts))
	add := func(offsets []bool) {
		for i, present := range offsets {
			ends[i] = ends[i] || present
		}
	}
	switch pattern.Op {
	case logic.OneOf, logic.NoneOf:
		names := resolve(pattern.Terms, env)
		for i, symbol := range stack {
			ends[i+1] = starts[i] && slices.Contains(names, o.model.Symbols.Name(symbol)) == (pattern.Op == logic.OneOf)
		}
	case logic.Sequence:
		for _, sub := range pattern.Sub {
			starts = o.match(sub, env, stack, starts)
		}
		add(starts)
	case logic.Choice, logic.Optional:
		for _, sub := range pattern.Sub {
			add(o.match(sub, env, stack, starts))
		}
	case logic.Star, logic.Plus:
		add(o.match(pattern.Sub[0], env, stack, starts))
		for range stack {
			add(o.match(pattern.Sub[0], env, stack, ends))
		}
	}
	if pattern.Op == logic.Star || pattern.Op == logic.Optional {
		add(starts)
	}
	return ends
}
