package abpds

// This file has the repairs of the printed rules, and our rules for what the
// paper has none for. docs/paper.md gives the reason for each, by its number.
//
//	ρ1  every return of a call counts for a universal operator
//	ρ2  a release holds on an abstract path that ends
//	ρ3  a path ends in a stuck configuration
//	ρ4  a pop of any kind ends a call
//	ρ5  formulas have a value on the empty stack
//	ρ6  true and false
//	ρ7  the negation of an abstract next
//	ρ8  hang()
//	ρ9  the further copies of Δ, with which ρ1, ρ2, ρ7 and ρ8 run a callee
//
// Options.AsPublished leaves out ρ1–ρ5.

import (
	"slices"

	"github.com/bcaret/bcaret/internal/model/pds"
)

// rule returns the rule for (p, φ)<γ>: the printed one, unless it is missing or needs repair.
func (at position) rule(φ *formula) (Body, string) {
	switch {
	case φ.unpublished():
		return at.added(φ)
	case at.options.AsPublished && at.top == bottom:
		return never, ""
	}
	body, number := at.printed(φ)
	if at.options.AsPublished {
		return body, number
	}
	if repairs := at.repairsFor(φ); repairs != "" {
		body, number = at.repaired(φ), number+repairs
	}
	if at.top == bottom {
		number += ", ρ5"
	}
	return body, number
}

// repairsFor lists the repairs that φ needs here, each after a comma.
func (at position) repairsFor(φ *formula) (repairs string) {
	if φ.abstract && φ.universal && at.can(pds.Call) {
		repairs += ", ρ1"
	}
	if φ.abstract && φ.op == opRelease && (at.can(pds.Call) || at.can(pds.Ret)) {
		repairs += ", ρ2"
	}
	if len(at.steps) == 0 && (φ.op == opRelease || φ.op == opUntil && φ.universal) {
		repairs += ", ρ3"
	}
	return repairs
}

func (at position) can(kind pds.Kind) bool {
	return slices.ContainsFunc(at.steps, func(s step) bool { return s.kind == kind })
}

func (at position) repaired(φ *formula) Body {
	if φ.op == opNext {
		return at.successors(φ.universal, φ.sub[0], false)
	}
	φ1, φ2 := at.now(φ.sub[0]), at.now(φ.sub[1])
	switch {
	case len(at.steps) == 0: // ρ3: this is the last position of the only path
		return φ2
	case φ.op == opUntil:
		return or(φ2, and(φ1, at.successors(φ.universal, φ, false)))
	}
	return or(and(φ2, φ1), and(φ2, at.successors(φ.universal, φ, true))) // ρ2
}

// added returns our rule for an operator that the paper has none for.
func (at position) added(φ *formula) (Body, string) {
	switch φ.op {
	case opWeakNext:
		return at.successors(φ.universal, φ.sub[0], true), "ρ7"
	case opHang:
		calls := slices.DeleteFunc(slices.Clone(at.steps), func(s step) bool { return s.kind != pds.Call })
		if φ.negated {
			return and(each(calls, func(s step) Body { return at.runCallee(s, everyRunReturns, anyReturn) })...), "ρ8"
		}
		return or(each(calls, func(s step) Body { return at.runCallee(s, someRunHangs, noReturn) })...), "ρ8"
	}
	return truth(φ.op == opTrue), "ρ6"
}

// successors says that some abstract successor, or every one, satisfies φ. If weak, ⊥ does.
func (at position) successors(universal bool, φ *formula, weak bool) Body {
	bodies := each(at.steps, func(s step) Body {
		switch {
		case s.kind == pds.Int:
			return at.after(s, φ)
		case s.kind == pds.Ret && weak:
			return always
		case s.kind == pds.Ret:
			return at.trap()
		case universal && weak:
			return at.everyReturn(s, φ)
		case universal:
			return and(at.runCallee(s, someRunReturns, anyReturn), at.everyReturn(s, φ))
		}
		someReturn := at.runCallee(s, someRunReturns, symbolKey{role: marked, symbol: s.push[1], formula: φ, anyPop: true})
		if weak {
			return or(someReturn, at.runCallee(s, noRunReturns, noReturn))
		}
		return someReturn
	})
	if universal {
		return and(bodies...)
	}
	return or(bodies...)
}

// everyReturn is ρ1: one obligation for each state in which a call might return.
//
// To mark the return point with φ, and run the callee universally, would be
// wrong for an until. If that copy is accepting, a path through endlessly many
// calls is accepted; if it is not, a loop in the callee rejects.
func (r *reduction) everyReturn(call step, φ *formula) Body {
	word := r.word(call.push...)
	return and(each(r.steps.afterPop, func(back pds.State) Body {
		return to(r.state(stateKey{role: ifReturns, p: call.to, back: back, formula: φ}), word...)
	})...)
}

// obligation is the rule for one of those: no run returns in that state, or φ holds there.
func (r *reduction) obligation(k stateKey, entry pds.Symbol) (Body, string) {
	avoids := r.runCallee(step{to: k.p, push: []pds.Symbol{entry}}, noRunReturns, symbolKey{role: notIn, state: k.back})
	return or(avoids, r.check(k.back, k.formula)), "ρ1"
}

// resumeAfterInt is ρ4: α17 for a state that no ret rule leads to.
func (r *reduction) resumeAfterInt(q pds.State, mark symbolKey) (Body, string) {
	if !mark.anyPop {
		return never, ""
	}
	return r.check(q, mark.formula, r.word(mark.symbol)...), "α17, ρ4"
}

// The stops that lie under a callee in place of its return point, and judge its return.
var (
	anyReturn = symbolKey{role: welcome}
	noReturn  = symbolKey{role: forbidden}
)

// runCallee starts a callee in one of the four copies of the control states, with a mark or a stop under it.
func (r *reduction) runCallee(call step, in stateRole, under symbolKey) Body {
	return to(r.state(stateKey{role: in, p: call.to}), r.word(call.push[0])[0], r.symbol(under))
}

// run returns the rule for a copy of a control state. The copies differ in
// whether they follow one run or all, and in whether they accept a run that
// never returns. The first is the paper's Δ ⊆ Δ′, and the others are ρ9.
func (r *reduction) run(k stateKey, top symbolKey) (Body, string) {
	number := "ρ9"
	if k.role == someRunReturns {
		number = "Δ"
	}
	switch top.role {
	case marked:
		return r.resume(k.p, top)
	case welcome, forbidden, notIn:
		return truth(top.role == welcome || top.role == notIn && top.state != k.p), "ρ9, a return that is allowed"
	}
	bodies := each(r.steps.from(k.p, top.symbol), func(s step) Body {
		return to(r.state(stateKey{role: k.role, p: s.to}), r.word(s.push...)...)
	})
	switch {
	case len(bodies) == 0: // stuck, so it never returns
		return truth(k.accepting()), number
	case k.role == noRunReturns || k.role == everyRunReturns:
		return and(bodies...), number
	}
	return or(bodies...), number
}
