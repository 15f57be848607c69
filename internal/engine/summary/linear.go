package summary

// This file decides E{ψ}. The largest subformulas of ψ that are not about the
// run are labeled first, and become the atoms of a formula for package linear.

import (
	"slices"

	"github.com/bcaret/bcaret/internal/engine/linear"
	"github.com/bcaret/bcaret/internal/model/logic"
)

// A runSolution is the product for one E{ψ}, over an unfolding in which all its atoms are known.
type runSolution struct {
	*unfolding
	key     cacheKey
	product *linear.Product
	stacks  map[*frame]*linear.Stack
}

// withRuns lends the solution of a term to a function. If a limit stops that, the solution is dropped.
func (c *Checker) withRuns(t *term, env *logic.Bindings, use func(*runSolution)) {
	const mostKept = 8
	key := keyOf(t, env, false)
	var s *runSolution
	if i := slices.IndexFunc(c.runs, func(s *runSolution) bool { return s.key == key }); i >= 0 {
		s = c.runs[i]
		c.runs = slices.Delete(c.runs, i, i+1)
		s.product.Use(c.guard)
	} else {
		c.runs = slices.DeleteFunc(c.runs, func(s *runSolution) bool { return s.product.Bytes() > c.cache.budget })
		s = c.solveRuns(t, env)
		s.key = key
	}
	use(s)
	if c.runs = append(c.runs, s); len(c.runs) > mostKept {
		c.runs = slices.Delete(c.runs, 0, 1)
	}
}

func (c *Checker) solveRuns(t *term, env *logic.Bindings) *runSolution {
	n := &normalForm{Checker: c, env: env, formulas: linear.NewFormulas(), known: map[signedTerm]linear.Formula{}, atoms: map[*term]int{}}
	f := n.of(t.subs[0], true)
	var fairness []linear.Fairness
	for _, statement := range c.fairness {
		fair := linear.Fairness{Calm: linear.False, Often: n.of(c.terms.compile(c.guard, statement.Often), true)}
		if statement.Premise != nil {
			fair.Calm = n.of(c.terms.compile(c.guard, statement.Premise), false)
		}
		fairness = append(fairness, fair)
	}
	model := runModel{unfolding: c.graph.base, checker: c}
	for _, l := range n.labelings {
		model.unfolding, _, _ = align(c.guard, labeling{model.unfolding, model.heads}, l)
	}
	for _, l := range n.labelings {
		_, _, truth := align(c.guard, labeling{model.unfolding, model.heads}, l)
		model.truth = append(model.truth, truth)
	}
	return &runSolution{unfolding: model.unfolding, product: linear.New(c.guard, &model, n.formulas, f, fairness), stacks: map[*frame]*linear.Stack{}}
}

// A normalForm pushes the negations of terms down to their atoms, and labels those.
type normalForm struct {
	*Checker
	env       *logic.Bindings
	formulas  *linear.Formulas
	known     map[signedTerm]linear.Formula
	atoms     map[*term]int // in labelings
	labelings []labeling
}

type signedTerm struct {
	term  *term
	holds bool
}

func (n *normalForm) of(t *term, holds bool) linear.Formula {
	f, ok := n.known[signedTerm{t, holds}]
	if !ok {
		n.guard.Spend(64)
		f = n.translate(t, holds)
		n.known[signedTerm{t, holds}] = f
	}
	return f
}

func (n *normalForm) translate(t *term, holds bool) linear.Formula {
	fs := n.formulas
	and, or, until, release := fs.And, fs.Or, fs.Until, fs.Release
	if !holds {
		and, or, until, release = or, and, release, until
	}
	switch {
	case t.op == opNot:
		return n.of(t.subs[0], !holds)
	case !t.linear:
		return n.atom(t, holds)
	case t.op == opIff:
		left, right := t.subs[0], t.subs[1]
		return fs.Or(fs.And(n.of(left, true), n.of(right, holds)), fs.And(n.of(left, false), n.of(right, !holds)))
	}
	subs := make([]linear.Formula, len(t.subs))
	for i, sub := range t.subs {
		subs[i] = n.of(sub, holds)
	}
	switch successor := t.successor(); {
	case t.op == opAnd:
		return and(subs...)
	case t.op == opNext:
		return fs.Next(successor, !holds, subs[0])
	case t.release:
		return release(successor, subs[1], subs[0])
	case t.weak:
		return release(successor, subs[1], or(subs...))
	default:
		return until(successor, subs[0], subs[1])
	}
}

func (t *term) successor() linear.Successor {
	switch {
	case t.caller:
		return linear.Caller
	case t.mode == abstract:
		return linear.Abstract
	}
	return linear.Global
}

func (n *normalForm) atom(t *term, holds bool) linear.Formula {
	number, ok := n.atoms[t]
	if !ok {
		l := n.labelEverywhere(t, n.env)
		// An atom need not be constant beyond a partial graph.
		if everywhere := l.everywhere(); t.op == opTrue || !n.graph.partial && (everywhere || l.truth.empty()) {
			if everywhere == holds {
				return linear.True
			}
			return linear.False
		}
		number = len(n.labelings)
		n.atoms[t], n.labelings = number, append(n.labelings, l)
	}
	return n.formulas.Atom(number, !holds)
}

// locate returns a position as package linear knows it.
func (s *runSolution) locate(p Position) (linear.Point, *linear.Stack) {
	var unknown []*frame
	var stack *linear.Stack
	for f := p.stack; f != nil && stack == nil; f = f.below {
		if stack = s.stacks[f]; stack == nil {
			unknown = append(unknown, f)
		}
	}
	on := func(stack *linear.Stack, at offset) linear.Point {
		if stack == nil {
			return s.pointAt(address{0, at})
		}
		return s.pointAt(address{s.entry(s.addressAt(stack.Site)).in, at})
	}
	for _, f := range slices.Backward(unknown) {
		stack = &linear.Stack{Site: on(stack, f.site.offset), Below: stack}
		s.stacks[f] = stack
	}
	return on(stack, p.at.offset), stack
}

// satisfyingRuns is satisfying for E{ψ}.
func (c *Checker) satisfyingRuns(t *term, env *logic.Bindings, among []Position) (holding []Position) {
	c.withRuns(t, env, func(s *runSolution) {
		for _, p := range among {
			if s.product.Holds(s.locate(p)) {
				holding = append(holding, p)
			}
		}
	})
	return holding
}

// labelRuns is labelAnew for E{ψ}. Like split, it copies an instance for each context that matters.
func (c *Checker) labelRuns(t *term, env *logic.Bindings, care bitset[node]) (l labeling) {
	c.withRuns(t, env, func(s *runSolution) {
		cared := s.spread(c.guard, care.and(c.graph.base.heads))
		labels := s.product.Label(func(yield func(linear.Point) bool) {
			for at := range s.addresses(cared) {
				if !yield(s.pointAt(at)) {
					return
				}
			}
		})
		refined, originOf := s.unfolding, func(in instanceID) origin { return origin{of: in} }
		if labels.NeedsContexts() {
			var origins []origin
			refined, origins = s.refine(c.guard, func(caller origin, site offset) origin {
				at := address{caller.of, site}
				return origin{s.entry(at).in, tag(labels.Descend(linear.Context(caller.tag), s.pointAt(at)))}
			})
			originOf = func(in instanceID) origin { return origins[in] }
		}
		truth := refined.spread(c.guard, care).and(refined.heads)
		for at := range refined.addresses(slices.Clone(truth)) {
			if o := originOf(at.in); !labels.Holds(linear.Context(o.tag), s.pointAt(address{o.of, at.offset})) {
				truth.remove(refined.item(at))
			}
		}
		l = labeling{refined, truth}.simplified(c.guard).merged(c.guard)
	})
	return l
}
