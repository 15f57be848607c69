package summary

// This file has the terms for braces, and for the branching operators that fairness changes.

import "github.com/bcaret/bcaret/internal/model/logic"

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
	return tt.intern(term{op: opRuns, subs: []*term{body}, shortcut: tt.withoutBraces(body)})
}

// withoutBraces returns a branching term that is equal to E{body} and no more
// costly, or nil. That is so if body has at most one operator about the run.
func (tt *termTable) withoutBraces(body *term) *term {
	if tt.fair {
		return nil
	}
	if !body.linear {
		return body
	}
	negated := body.op == opNot
	if negated {
		body = body.subs[0]
	}
	if body.op != opUntil || body.caller || body.subs[0].linear || body.subs[1].linear {
		return nil
	}
	t := term{op: opUntil, mode: body.mode, weak: body.weak != negated, release: body.release != negated, subs: body.subs}
	if negated {
		t.subs = []*term{tt.not(body.subs[1]), tt.not(body.subs[0])}
	}
	if t.weak && t.mode == abstract {
		return nil // in braces, any run on which a call does not return will do
	}
	return tt.intern(t)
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

func (tt *termTable) or(a, b *term) *term { return tt.not(tt.and(tt.not(a), tt.not(b))) }
