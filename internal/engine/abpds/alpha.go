package abpds

// This file has the rules α1–α18 of section 5 of the paper, as they are printed.

import "github.com/bcaret/bcaret/internal/model/pds"

// A position is a head p<γ> of the model, for which a rule is being written.
type position struct {
	*reduction
	p     pds.State
	top   pds.Symbol
	steps []step
}

// printed returns the rule for (p, φ)<γ>, and its number.
func (at position) printed(φ *formula) (Body, string) {
	switch φ.op {
	case opStandard:
		// α1, α2: a loop in an accepting state, where the literal holds.
		loop := and(truth(φ.states[at.p] != φ.negated), at.now(φ))
		if φ.negated {
			return loop, "α2"
		}
		return loop, "α1"
	case opRegular:
		return at.startAutomaton(φ)
	case opAnd:
		return and(each(φ.sub, at.now)...), "α3"
	case opOr:
		return or(each(φ.sub, at.now)...), "α4"
	case opNext:
		return at.printedNext(φ)
	case opUntil:
		return at.printedUntil(φ)
	}
	return at.printedRelease(φ)
}

func (at position) printedNext(φ *formula) (Body, string) {
	φ1 := φ.sub[0]
	switch {
	case !φ.abstract && !φ.universal: // EX φ1
		return or(at.global(always, φ1)...), "α5"
	case !φ.abstract: // AX φ1
		return and(at.global(always, φ1)...), "α6"
	case !φ.universal: // EX^a φ1
		return or(at.abstract(always, φ1)...), "α7"
	default: // AX^a φ1
		return and(at.abstract(always, φ1)...), "α8"
	}
}

func (at position) printedUntil(φ *formula) (Body, string) {
	φ1, φ2 := at.now(φ.sub[0]), at.now(φ.sub[1])
	switch {
	case !φ.universal && !φ.abstract: // E[φ1 U φ2]
		return or(φ2, or(at.global(φ1, φ)...)), "α9"
	case !φ.universal: // E[φ1 U^a φ2]
		return or(φ2, or(at.abstract(φ1, φ)...)), "α10"
	case !φ.abstract: // A[φ1 U φ2]
		return or(φ2, and(at.global(φ1, φ)...)), "α11"
	default: // A[φ1 U^a φ2]
		return or(φ2, and(at.abstract(φ1, φ)...)), "α12"
	}
}

func (at position) printedRelease(φ *formula) (Body, string) {
	φ1, φ2 := at.now(φ.sub[0]), at.now(φ.sub[1])
	switch {
	case !φ.abstract && !φ.universal: // E[φ1 R φ2]
		return or(and(φ2, φ1), or(at.global(φ2, φ)...)), "α13"
	case !φ.abstract: // A[φ1 R φ2]
		return or(and(φ2, φ1), and(at.global(φ2, φ)...)), "α14"
	case !φ.universal: // E[φ1 R^a φ2]
		return or(and(φ2, φ1), or(at.abstract(φ2, φ)...)), "α15"
	default: // A[φ1 R^a φ2]
		return or(and(φ2, φ1), and(at.abstract(φ2, φ)...)), "α16"
	}
}

// now is (p, φ)<γ>.
func (at position) now(φ *formula) Body { return at.check(at.p, φ, at.word(at.top)...) }

// global returns, for each step to q<ω>, meanwhile & (q, φ)<ω>.
func (at position) global(meanwhile Body, φ *formula) []Body {
	return each(at.steps, func(s step) Body { return and(meanwhile, at.after(s, φ)) })
}

// abstract returns the terms of h1, h2 and h3, one for each step.
func (at position) abstract(meanwhile Body, φ *formula) []Body {
	return each(at.steps, func(s step) Body {
		switch s.kind {
		case pds.Call: // h1: φ waits on the return point while Δ runs the callee
			return and(meanwhile, at.runCallee(s, someRunReturns, symbolKey{role: marked, symbol: s.push[1], formula: φ, anyPop: !at.options.AsPublished}))
		case pds.Int: // h2
			return and(meanwhile, at.after(s, φ))
		default: // h3
			return at.trap()
		}
	})
}

// resume is α17, the rule for q<(γ, φ)>: the callee has returned, and φ is due.
func (r *reduction) resume(q pds.State, mark symbolKey) (Body, string) {
	if r.steps.afterRet[q] {
		return r.check(q, mark.formula, r.word(mark.symbol)...), "α17"
	}
	return r.resumeAfterInt(q, mark)
}

// trap is p⊥<γ⊥>.
func (r *reduction) trap() Body {
	return to(r.state(stateKey{role: trapped}), r.symbol(symbolKey{role: trapSymbol}))
}

// stayTrapped is α18: a loop in a state that is not accepting.
func (r *reduction) stayTrapped() (Body, string) { return r.trap(), "α18" }

// accepting reports whether a state is in F.
func (k stateKey) accepting() bool {
	switch k.role {
	case checking: // F1 and F2 of section 5, and F3
		φ := k.formula
		return φ.op == opStandard && φ.states[k.p] != φ.negated || φ.op == opRelease
	case reading: // F1 and F2 of section 6
		return k.formula.automaton.final(k.node)
	}
	return k.role == noRunReturns || k.role == someRunHangs
}
