package summary

import (
	"context"
	"iter"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// MaxCombinations bounds the product of the numbers of values that nested
// quantifiers must try. Each combination costs a pass over the graph.
const MaxCombinations = 10_000_000

// A Value makes the body of a quantifier true.
type Value struct {
	Name string
	// Typical says that the formula does not tell this value from most others, and it stands for them all.
	Typical bool
}

// Values returns the values of a quantifier's variable for which body holds at a position:
// all of them, in the model's order but for a typical one, which comes last; or only the first.
func (c *Checker) Values(ctx context.Context, quantifier, body *logic.Formula, env *logic.Bindings, at Position, all bool) (values []Value, err error) {
	defer limit.Catch(&err)
	c.begin(ctx, explainBudget)
	t := c.terms.exists(quantifier, c.terms.compile(c.guard, body))
	for inner, typical := range c.bindings(t, env, c.nodesOf([]Position{at})) {
		if c.holdsAt(t.subs[0], inner, at) {
			if values = append(values, Value{inner.Value, typical}); !all {
				break
			}
		}
	}
	return values, nil
}

// bindings yields the values that an exists must try at the nodes in care: the
// special ones, and then, marked true, one that stands for all the others.
func (c *Checker) bindings(t *term, env *logic.Bindings, care bitset[node]) iter.Seq2[*logic.Bindings, bool] {
	return func(yield func(*logic.Bindings, bool) bool) {
		domain := c.graph.domainOf(t)
		found := (&valueSearch{Checker: c, variable: t.variable, domain: domain, env: env}).in(t.subs[0], care)
		values := slices.Collect(found.special.all())
		specials := len(values)
		if found.otherwise != isFalse && specials < domain.size() {
			typical := constant(0)
			for found.special.has(typical) {
				typical++
			}
			values = append(values, typical)
		}
		outer := c.combinations
		if c.combinations *= max(1, len(values)); c.combinations > MaxCombinations {
			limit.Exceeded("the quantified variables have more than %d combinations of values", MaxCombinations)
		}
		defer func() { c.combinations = outer }()
		for i, value := range values {
			if !yield(env.With(t.variable, domain.name(value)), i == specials) {
				return
			}
		}
	}
}

// A dependence says how a term depends on a variable: all values but the
// special ones give it the same truth, which may be known.
type dependence struct {
	special   bitset[constant]
	otherwise knowledge
}

type knowledge int8

const (
	isFalse knowledge = iota - 1
	varies
	isTrue
)

// A valueSearch finds the dependence of a term on a variable, without solving the term.
type valueSearch struct {
	*Checker
	variable string
	domain   domain
	env      *logic.Bindings
	inner    []string // the variables of the quantifiers passed on the way; they may have any value
	known    map[*term]dependence
}

func (v *valueSearch) none() bitset[constant] {
	return alloc[uint64](v.guard, wordsFor(v.domain.size()))
}

// within is in, but looks at a shared term once if the scope is all heads.
func (v *valueSearch) within(t *term, scope bitset[node]) dependence {
	if !slices.Equal(scope, v.graph.base.heads) {
		return v.in(t, scope)
	}
	d, ok := v.known[t]
	if !ok {
		if d = v.in(t, v.graph.base.heads); v.known == nil {
			v.known = map[*term]dependence{}
		}
		v.known[t] = d
	}
	return d
}

// in returns the dependence at the nodes in care.
func (v *valueSearch) in(t *term, care bitset[node]) dependence {
	if !slices.Contains(t.free, v.variable) {
		return dependence{v.none(), varies}
	}
	switch t.op {
	case opAtom:
		return v.inAtom(t.atom, care)
	case opNot:
		d := v.in(t.subs[0], care)
		return dependence{d.special, -d.otherwise}
	case opAnd:
		return v.inConjunction(t, care)
	case opIff:
		return dependence{v.in(t.subs[0], care).special.or(v.in(t.subs[1], care).special), varies}
	case opExists:
		below := valueSearch{Checker: v.Checker, variable: v.variable, domain: v.domain, env: v.env, inner: append(slices.Clip(v.inner), t.variable)}
		return below.in(t.subs[0], care)
	case opFairPath:
		return v.in(t.shortcut, care)
	case opRuns: // there may be no fair run
		d := v.in(t.subs[0], care)
		return dependence{d.special, min(d.otherwise, varies)}
	case opNext:
		d := v.within(t.subs[0], v.graph.scopeOf(v.guard, t, care))
		return dependence{d.special, min(d.otherwise, varies)}
	}
	scope := v.graph.scopeOf(v.guard, t, care)
	keep, goal := v.within(t.subs[0], scope), v.within(t.subs[1], scope)
	switch {
	case goal.otherwise == isFalse && !t.weak, goal.otherwise == isTrue && !t.release:
		return goal
	case keep.otherwise == isFalse && t.release:
		return keep
	}
	return dependence{keep.special.or(goal.special), varies}
}

func (v *valueSearch) inConjunction(t *term, care bitset[node]) dependence {
	for _, sub := range t.subs {
		if sub.temporal == 0 && !slices.ContainsFunc(sub.free, v.isOpen) {
			holds := v.label(sub, v.env, care)
			if care = care.and(holds.project(v.guard, holds.truth)); care.empty() {
				return dependence{v.none(), isFalse}
			}
		}
	}
	// Outside the special values of an operand that is otherwise false, all is false.
	var needed bitset[constant]
	all := dependence{v.none(), isTrue}
	for _, sub := range t.subs {
		d := v.in(sub, care)
		all.special.absorb(d.special)
		all.otherwise = min(all.otherwise, d.otherwise)
		if d.otherwise == isFalse && needed == nil {
			needed = d.special
		} else if d.otherwise == isFalse {
			needed = needed.and(d.special)
		}
		if needed != nil && needed.empty() {
			break
		}
	}
	if needed != nil {
		all.special = needed
	}
	return all
}

func (v *valueSearch) isOpen(variable string) bool {
	return variable == v.variable || slices.Contains(v.inner, variable)
}

func (v *valueSearch) isSought(t logic.Term) bool { return t.Variable && t.Name == v.variable }

func (v *valueSearch) allSought(terms []logic.Term) bool {
	return !slices.ContainsFunc(terms, func(t logic.Term) bool { return !v.isSought(t) })
}

// fixed returns the value of a term, unless it may have any.
func (v *valueSearch) fixed(t logic.Term) (string, bool) {
	if t.Variable && v.isOpen(t.Name) {
		return "", false
	}
	return v.env.Resolve(t)
}

func (v *valueSearch) inAtom(f *logic.Formula, care bitset[node]) dependence {
	if v.domain.bounds != nil || f.Op == logic.Test {
		return v.inTest(f, care)
	}
	g, domain := v.graph, v.domain.names
	d := dependence{v.none(), varies}
	if f.Op == logic.Prop || f.Op == logic.Stack && v.needsSought(f.Pattern) || f.Op != logic.Stack && v.allSought(f.Args) {
		d.otherwise = isFalse
	}
	mark := func(name string) {
		if value, ok := domain.Lookup(name); ok {
			d.special.add(value)
		}
	}
	switch f.Op {
	case logic.Prop:
		sought := slices.IndexFunc(f.Args, v.isSought)
		for _, prop := range g.model.PropsNamed(f.Name) {
			if v.guard.Tick(); v.fits(f.Args, prop.Args) && v.mayHold(prop, care) {
				mark(prop.Args[sought])
			}
		}
	case logic.State:
		for n := range care.all() {
			mark(g.model.States.Name(g.model.Location(g.labels[n].state)))
		}
	case logic.Call:
		for name, heads := range g.callsByName(v.guard) {
			if slices.ContainsFunc(heads, care.has) {
				mark(name)
			}
		}
	case logic.Top, logic.Stack:
		v.markSymbols(d.special, care, f.Op == logic.Stack)
	case logic.Contains:
		part, partFixed := v.fixed(f.Args[1])
		whole, wholeFixed := v.fixed(f.Args[0])
		for value, name := range domain.All() {
			v.guard.Spend(16)
			if (!partFixed || logic.NameContains(name, part)) && (!wholeFixed || logic.NameContains(whole, name)) {
				d.special.add(value)
			}
		}
		d.otherwise = isFalse
	}
	return d
}

// inTest is inAtom for an integer. Only an equation tells which values matter.
func (v *valueSearch) inTest(f *logic.Formula, care bitset[node]) dependence {
	d, bounds := dependence{v.none(), isFalse}, v.domain.bounds
	if f.Op != logic.Test || bounds == nil || v.graph.matchesOf(v.guard, f) == nil {
		for value := range constant(v.domain.size()) {
			d.special.add(value)
		}
		return d
	}
	valueAt := v.graph.model.Expansion.Equals(f)
	for n := range care.all() {
		v.guard.Tick()
		if value, ok := valueAt(v.graph.headAt(n)); ok && bounds.Low <= value && value <= bounds.High {
			d.special.add(constant(value - bounds.Low))
		}
	}
	return d
}

func (v *valueSearch) fits(terms []logic.Term, args []string) bool {
	return slices.EqualFunc(terms, args, func(t logic.Term, arg string) bool {
		value, ok := v.fixed(t)
		return !ok || value == arg
	})
}

func (v *valueSearch) mayHold(prop *pds.Prop, care bitset[node]) bool {
	if len(prop.Symbols)+len(prop.Automata) > 0 {
		return true
	}
	for _, state := range prop.States {
		if slices.ContainsFunc(v.graph.headsInState(v.guard, state), care.has) {
			return true
		}
	}
	return slices.ContainsFunc(prop.Bodies, func(body *logic.Formula) bool {
		if body.Op != logic.State {
			return true
		}
		return v.mayHold(&pds.Prop{States: lookUp(&v.graph.model.States, resolve(body.Args, nil))}, care)
	})
}

// markSymbols marks what can be on top of the stack at some heads or, if deep, anywhere in it.
func (v *valueSearch) markSymbols(marks bitset[constant], heads bitset[node], deep bool) {
	g := v.graph
	mark := func(n node) {
		if symbol := g.labels[n].top; symbol >= 0 {
			marks.add(constant(g.model.Frame(symbol)))
		}
	}
	for n := range heads.all() {
		mark(n)
	}
	if !deep {
		heads = heads.and(g.blind)
	}
	for r := range g.regionsUnder(v.guard, heads, deep).all() {
		for _, site := range g.sitesInto(v.guard, r) {
			mark(g.base.node(site))
		}
	}
}

// needsSought reports whether every stack that matches has the variable's value in it.
func (v *valueSearch) needsSought(p *logic.Pattern) bool {
	switch p.Op {
	case logic.OneOf:
		return v.allSought(p.Terms)
	case logic.Sequence, logic.Plus:
		return slices.ContainsFunc(p.Sub, v.needsSought)
	case logic.Choice:
		return !slices.ContainsFunc(p.Sub, func(branch *logic.Pattern) bool { return !v.needsSought(branch) })
	}
	return false
}
