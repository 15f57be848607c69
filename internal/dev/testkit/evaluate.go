package testkit

import (
	"slices"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// A truth says of each point whether a formula holds there.
type truth []bool

func (t truth) at(p *point) bool     { return t[p.index] }
func (t truth) any(ps []*point) bool { return slices.ContainsFunc(ps, t.at) }
func (t truth) all(ps []*point) bool {
	return !slices.ContainsFunc(ps, func(p *point) bool { return !t.at(p) })
}

// Holds reports whether a closed formula holds in every initial configuration.
func (o *Oracle) Holds(f *logic.Formula) bool { return o.evaluate(f, nil).all(o.init) }

// Truth returns whether a formula holds in each of Configs. env gives the values of its free variables.
func (o *Oracle) Truth(f *logic.Formula, env *logic.Bindings) []bool { return o.evaluate(f, env) }

// HoldsAt reports whether a formula holds in a configuration, which must be reachable.
func (o *Oracle) HoldsAt(f *logic.Formula, env *logic.Bindings, c pds.Config) bool {
	p := o.byKey[keyOf(c)]
	if p == nil {
		panic("testkit: " + o.model.FormatConfig(c) + " is not reachable")
	}
	return o.evaluate(f, env).at(p)
}

func (o *Oracle) where(holds func(*point) bool) truth {
	t := make(truth, len(o.points))
	for i, p := range o.points {
		t[i] = holds(p)
	}
	return t
}

func (o *Oracle) everywhere(value bool) truth { return o.where(func(*point) bool { return value }) }

func (o *Oracle) some(parts []truth) truth {
	return o.where(func(p *point) bool { return slices.ContainsFunc(parts, func(t truth) bool { return t.at(p) }) })
}

func (o *Oracle) every(parts []truth) truth {
	return o.where(func(p *point) bool { return !slices.ContainsFunc(parts, func(t truth) bool { return !t.at(p) }) })
}

func (o *Oracle) evaluate(f *logic.Formula, env *logic.Bindings) truth {
	var sub []truth
	if f.Op == logic.Exists || f.Op == logic.Forall {
		for _, constant := range o.model.Domain(logic.UsesOf(f)) {
			sub = append(sub, o.evaluate(f.Sub[0], env.With(f.Name, constant)))
		}
	} else {
		for _, operand := range f.Sub {
			sub = append(sub, o.evaluate(operand, env))
		}
	}
	switch f.Op {
	case logic.Not:
		return o.where(func(p *point) bool { return !sub[0].at(p) })
	case logic.And, logic.Forall:
		return o.every(sub)
	case logic.Or, logic.Exists:
		return o.some(sub)
	case logic.Implies:
		return o.where(func(p *point) bool { return !sub[0].at(p) || sub[1].at(p) })
	case logic.Iff:
		return o.where(func(p *point) bool { return sub[0].at(p) == sub[1].at(p) })
	case logic.Next:
		return o.next(f, sub[0])
	case logic.Finally:
		return o.until(f, o.everywhere(true), sub[0], false)
	case logic.Globally:
		return o.until(f, sub[0], o.everywhere(false), true)
	case logic.Until:
		return o.until(f, sub[0], sub[1], false)
	case logic.Weak:
		return o.until(f, sub[0], sub[1], true)
	case logic.Release:
		return o.until(f, sub[1], o.every(sub), true)
	}
	return o.atom(f, env)
}

// successors returns those that f speaks of, and whether ⊥ is one more.
func (p *point) successors(f *logic.Formula) (_ []*point, bottom bool) {
	if f.Abstract {
		return p.abstract, p.bottom
	}
	return p.global, false
}

func (o *Oracle) next(f *logic.Formula, operand truth) truth {
	return o.where(func(p *point) bool {
		next, bottom := p.successors(f)
		if f.Universal {
			return !bottom && operand.all(next)
		}
		return operand.any(next)
	})
}

// until is the least solution of "goal, or hold and then the same again", or
// if weak the greatest. A path that ends before its goal is good only if weak.
func (o *Oracle) until(f *logic.Formula, hold, goal truth, weak bool) truth {
	guess := o.everywhere(weak)
	for {
		better := o.where(func(p *point) bool {
			if goal.at(p) || !hold.at(p) {
				return goal.at(p)
			}
			next, bottom := p.successors(f)
			pathEnds := bottom || len(p.rules) == 0
			if f.Universal {
				return guess.all(next) && (weak || !pathEnds)
			}
			return guess.any(next) || weak && pathEnds
		})
		if slices.Equal(better, guess) {
			return guess
		}
		guess = better
	}
}
