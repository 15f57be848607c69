package abpds

// This file has the rules β1–β4 of section 6 of the paper.

import "github.com/bcaret/bcaret/internal/model/pds"

// startAutomaton is β1 and β2: from (p, e)<γ> to the initial state of M_e, and from (p, ¬e)<γ> to that of M_¬e.
func (at position) startAutomaton(literal *formula) (Body, string) {
	start := to(at.inAutomaton(literal, literal.automaton.initial(at.p)), at.word(at.top)...)
	if literal.negated {
		return start, "β2"
	}
	return start, "β1"
}

// runAutomaton returns the rule for a node of a literal's automaton.
func (r *reduction) runAutomaton(literal *formula, from node, top pds.Symbol) (Body, string) {
	if top == bottom { // β4: a loop in a final node, which is accepting
		return and(truth(literal.automaton.final(from)), to(r.inAutomaton(literal, from), r.word(bottom)...)), "β4"
	}
	// β3: an edge pops the symbol that it reads.
	return or(each(literal.automaton.next(from, top), func(n node) Body {
		if n == everything {
			return always
		}
		return to(r.inAutomaton(literal, n))
	})...), "β3"
}

func (r *reduction) inAutomaton(literal *formula, n node) State {
	return r.state(stateKey{role: reading, formula: literal, node: n})
}
