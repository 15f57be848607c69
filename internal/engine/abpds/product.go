package abpds

// This file has the states and the symbols of the reduced system, and their names.

import (
	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
)

type stateRole uint8

const (
	checking  stateRole = iota // (p, φ): φ holds here
	reading                    // a node of a literal's automaton
	trapped                    // p⊥
	ifReturns                  // if the callee that starts in p can return in back, φ holds there

	// The copies of a control state p that run a callee.
	someRunReturns // p itself
	noRunReturns   // but for the returns that the stop allows
	someRunHangs
	everyRunReturns
)

// A stateKey says what a state of the reduced system stands for.
type stateKey struct {
	role    stateRole
	p, back pds.State
	node    node
	formula *formula
}

type symbolRole uint8

const (
	ordinary   symbolRole = iota // γ, or ♯
	marked                       // (γ, φ)
	trapSymbol                   // γ⊥

	// The stops.
	welcome   // allows any return
	forbidden // allows none
	notIn     // allows a return in any other state
)

// A symbolKey says what a stack symbol of the reduced system stands for.
type symbolKey struct {
	role    symbolRole
	anyPop  bool // of a mark: ρ4 applies
	symbol  pds.Symbol
	state   pds.State
	formula *formula
}

func (r *reduction) state(k stateKey) State {
	r.guard.Tick()
	id, known := r.stateIDs[k]
	if !known {
		id = r.system.States.Intern(freshName(&r.system.States, r.stateName(k)))
		r.stateIDs[k], r.states = id, limit.Append(r.guard, r.states, k)
		if k.accepting() {
			r.system.Accepting[id] = true
		}
	}
	return id
}

func (r *reduction) symbol(k symbolKey) Symbol {
	r.guard.Tick()
	id, known := r.symbolIDs[k]
	if !known {
		id = r.system.Symbols.Intern(freshName(&r.system.Symbols, r.symbolName(k)))
		r.symbolIDs[k], r.symbols = id, limit.Append(r.guard, r.symbols, k)
	}
	return id
}

// word returns symbols of the model as symbols of the system.
func (r *reduction) word(symbols ...pds.Symbol) []Symbol {
	word := make([]Symbol, len(symbols))
	for i, symbol := range symbols {
		word[i] = r.symbol(symbolKey{symbol: symbol})
	}
	return word
}

// check is (p, φ)<word>. A constant needs no state of its own.
func (r *reduction) check(p pds.State, φ *formula, word ...Symbol) Body {
	if φ.op == opTrue || φ.op == opFalse {
		return truth(φ.op == opTrue)
	}
	return to(r.state(stateKey{role: checking, p: p, formula: φ}), word...)
}

// after is (q, φ)<ω>, for a step to q<ω>.
func (r *reduction) after(s step, φ *formula) Body { return r.check(s.to, φ, r.word(s.push...)...) }

func (r *reduction) stateName(k stateKey) string {
	name := r.model.States.Name
	switch k.role {
	case checking:
		return "(" + name(k.p) + ", " + k.formula.label + ")"
	case reading:
		return k.formula.automaton.name(k.node) + " of " + k.formula.label
	case trapped:
		return "p⊥"
	case ifReturns:
		return name(k.p) + ", if back in " + name(k.back) + ": " + k.formula.label
	case noRunReturns:
		return name(k.p) + ", all runs"
	case someRunHangs:
		return name(k.p) + ", hangs"
	case everyRunReturns:
		return name(k.p) + ", all runs return"
	}
	return name(k.p)
}

func (r *reduction) symbolName(k symbolKey) string {
	switch {
	case k.role == marked:
		return "(" + r.model.Symbols.Name(k.symbol) + ", " + k.formula.label + ")"
	case k.role == trapSymbol:
		return "γ⊥"
	case k.role == welcome:
		return "any return"
	case k.role == forbidden:
		return "no return"
	case k.role == notIn:
		return "no return in " + r.model.States.Name(k.state)
	case k.symbol == bottom:
		return "♯"
	}
	return r.model.Symbols.Name(k.symbol)
}

// freshName returns a name, with primes if it happens to be taken.
func freshName[ID ~int32](names *pds.Names[ID], name string) string {
	for name = source.Printable(name); ; name += "′" {
		if _, taken := names.Lookup(name); !taken {
			return name
		}
	}
}
