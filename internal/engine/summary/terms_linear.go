package summary

// This file has the terms for braces, and for the branching operators that fairness changes.

import (
	"slices"

	"github.com/bcaret/bcaret/internal/model/logic"
)

// linearOperator translates an operator in braces.
func (tt *termTable) linearOperator(f *logic.Formula, subs []*term) *term {
	t := term{op: opUntil, linear: true, mode: modeOf(f.Abstract), caller: f.Caller, subs: subs}
	switch f.Op {
	case logic.LinearNext:
		t.op = opNext
	case logic.LinearFinally:
		t.subs = []*term{tt.truth(), subs[0]}
	case logic.LinearGlobally:
		t.weak, t.subs = true, []*term{subs[0], tt.not(tt.truth())}
	case logic.LinearWeak:
		t.weak = true
	case logic.LinearRelease:
		t.weak, t.release, t.subs = true, true, []*term{subs[1], subs[0]}
	}
	return tt.intern(t)
}

// someRun returns E{body}.
func (tt *termTable) someRun(body *term) *term {
	t := term{op: opRuns, subs: []*term{body}}
	if !tt.fair {
		if t.shortcut = tt.withoutBraces(body, tt.graph.cheapNesting()); t.shortcut == nil {
			t.shortcut = tt.narrowed(body)
		}
	}
	return tt.intern(t)
}

// narrowed turns E{F (p & rest)} into EF (p & E{rest}), or returns nil. That pays if it is solved
// for many values, and rest stays in one procedure: each product is then built only from where p holds.
func (tt *termTable) narrowed(body *term) *term {
	var goal *term
	switch {
	case len(body.free) == 0:
		return nil
	case body.op == opUntil && body.subs[0].op == opTrue && !body.weak:
		goal = body.subs[1]
	case body.op == opNot && body.subs[0].op == opUntil && body.subs[0].subs[1] == tt.not(tt.truth()) && body.subs[0].weak && !body.subs[0].release:
		body, goal = body.subs[0], tt.not(body.subs[0].subs[0])
	default:
		return nil
	}
	if body.mode != global || body.caller || goal.op != opAnd || goal.roams {
		return nil
	}
	var here, rest []*term
	for _, sub := range goal.subs {
		if sub.linear {
			rest = append(rest, sub)
		} else {
			here = append(here, sub)
		}
	}
	if len(here) == 0 || len(rest) == 0 {
		return nil
	}
	return tt.intern(term{op: opUntil, subs: []*term{tt.truth(), tt.and(append(here, tt.someRun(tt.and(rest...)))...)}})
}

// cheapNesting returns how deep branching operators can nest and still cost less
// than a product. Each inner one may copy a region for every set of its exits.
func (g *Graph) cheapNesting() int {
	const fewExits = 4
	if slices.ContainsFunc(g.regions, func(r region) bool { return r.heads > fewExits }) {
		return 1
	}
	return 2
}

// withoutBraces returns a branching term that is equal to E{body}, with operators
// nested up to a depth, or nil. There is one if no two parts of body speak of the same stretch of the run.
func (tt *termTable) withoutBraces(body *term, depth int) *term {
	if !body.linear {
		return body
	}
	negated := body.op == opNot
	if negated {
		body = body.subs[0]
	}
	t := term{op: body.op, mode: body.mode, weak: body.weak, release: body.release, subs: slices.Clone(body.subs)}
	if negated {
		for i, sub := range t.subs {
			t.subs[i] = tt.not(sub)
		}
		slices.Reverse(t.subs)
		t.weak, t.release = !t.weak, !t.release
	}
	isLinear := func(t *term) bool { return t.linear }
	aboutRun := slices.IndexFunc(t.subs, isLinear)
	switch {
	case t.op == opIff || body.caller || slices.ContainsFunc(t.subs[aboutRun+1:], isLinear):
		return nil
	case t.op != opAnd:
		// In braces, a weak abstract operator is content with any run on which a call does not return.
		if depth--; depth < 0 || t.weak && (t.op == opNext || t.mode == abstract) || t.op == opUntil && aboutRun == 0 {
			return nil
		}
	}
	if aboutRun >= 0 {
		if t.subs[aboutRun] = tt.withoutBraces(t.subs[aboutRun], depth); t.subs[aboutRun] == nil {
			return nil
		}
	}
	switch {
	case t.op != opAnd:
		return tt.intern(t)
	case negated:
		return tt.or(t.subs...)
	}
	return tt.and(t.subs...)
}

// somePath returns an existential until. Under fairness, a weak one needs a path that is finite, or infinite and fair.
func (tt *termTable) somePath(t term) *term {
	if !tt.fair || !t.weak {
		return tt.intern(t)
	}
	keep, goal := t.subs[0], t.subs[1]
	ends := tt.and(keep, tt.intern(term{op: opEnd, mode: t.mode}))
	t.weak, t.subs = false, []*term{keep, tt.or(goal, ends)}
	goesOn := tt.and(keep, tt.intern(term{op: opNext, linear: true, mode: t.mode, subs: []*term{tt.truth()}}))
	forever := term{op: opUntil, linear: true, mode: t.mode, weak: true, subs: []*term{goesOn, tt.not(tt.truth())}}
	finite, infinite := tt.intern(t), tt.someRun(tt.intern(forever))
	return tt.intern(term{op: opFairPath, mode: t.mode, subs: []*term{finite, infinite, goal}, shortcut: tt.or(finite, infinite)})
}

func (tt *termTable) or(subs ...*term) *term {
	negated := make([]*term, len(subs))
	for i, sub := range subs {
		negated[i] = tt.not(sub)
	}
	return tt.not(tt.and(negated...))
}
