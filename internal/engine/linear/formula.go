package linear

import (
	"fmt"
	"slices"
)

// A Formula is in negation normal form, and is a number in its Formulas. Its operands have smaller numbers.
type Formula int32

// The constants have the same numbers in all Formulas.
const (
	True Formula = iota
	False
)

// A Successor says along which positions an operator looks.
type Successor uint8

const (
	Global Successor = iota
	Abstract
	Caller
)

type op uint8

const (
	opAnd op = iota // true is the one without operands
	opOr
	opAtom
	opNext
	opUntil
	opRelease
	opFair // subs[1] holds infinitely often, or subs[0] from some position on; or the run is finite
)

type operator struct {
	op        op
	successor Successor
	weak      bool // of a next: it holds where there is no successor
	negated   bool // of an atom
	atom      int
	subs      []Formula
	temporal  bool // there is a temporal operator in it
}

// isWeak reports whether a temporal operator is content without a successor.
func (o operator) isWeak() bool { return o.weak || o.op == opRelease }

// Formulas holds formulas, of which equal ones have equal numbers.
type Formulas struct {
	operators []operator
	numbers   map[string]Formula
}

// NewFormulas returns a table with the two constants.
func NewFormulas() *Formulas {
	fs := &Formulas{numbers: map[string]Formula{}}
	fs.intern(operator{op: opAnd})
	fs.intern(operator{op: opOr})
	return fs
}

func (fs *Formulas) intern(o operator) Formula {
	key := fmt.Sprint(o)
	f, ok := fs.numbers[key]
	if !ok {
		o.temporal = o.op >= opNext || slices.ContainsFunc(o.subs, func(sub Formula) bool { return fs.operators[sub].temporal })
		f = Formula(len(fs.operators))
		fs.operators, fs.numbers[key] = append(fs.operators, o), f
	}
	return f
}

// Atom holds at the points of Model.Truth()[number] or, if negated, at the others.
func (fs *Formulas) Atom(number int, negated bool) Formula {
	return fs.intern(operator{op: opAtom, atom: number, negated: negated})
}

// And is the conjunction.
func (fs *Formulas) And(subs ...Formula) Formula { return fs.junction(opAnd, True, False, subs) }

// Or is the disjunction.
func (fs *Formulas) Or(subs ...Formula) Formula { return fs.junction(opOr, False, True, subs) }

func (fs *Formulas) junction(op op, neutral, decisive Formula, subs []Formula) Formula {
	if slices.Contains(subs, decisive) {
		return decisive
	}
	subs = slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(subs))), func(f Formula) bool { return f == neutral })
	if len(subs) == 1 {
		return subs[0]
	}
	return fs.intern(operator{op: op, subs: subs})
}

// Next holds if f does at the successor. Where there is none, it holds if it is weak.
func (fs *Formulas) Next(s Successor, weak bool, f Formula) Formula {
	if weak && f == True || !weak && f == False {
		return f
	}
	return fs.intern(operator{op: opNext, successor: s, weak: weak, subs: []Formula{f}})
}

// Until is keep U goal.
func (fs *Formulas) Until(s Successor, keep, goal Formula) Formula {
	return fs.binary(opUntil, s, False, keep, goal)
}

// Release is releaser R kept: the negation of !releaser U !kept.
func (fs *Formulas) Release(s Successor, releaser, kept Formula) Formula {
	return fs.binary(opRelease, s, True, releaser, kept)
}

// binary leaves out an operator that adds nothing to its right operand, as in a U (a U b).
func (fs *Formulas) binary(op op, s Successor, idle, left, right Formula) Formula {
	inner := fs.operators[right]
	if right <= False || left == idle || left == right || inner.op == op && inner.successor == s && inner.subs[0] == left {
		return right
	}
	return fs.intern(operator{op: op, successor: s, subs: []Formula{left, right}})
}

// A Fairness holds on an infinite run if Often holds infinitely often, or
// Calm from some position on. Neither has a temporal operator.
type Fairness struct{ Calm, Often Formula }

// asFairness recognises F G calm | G F often. As a fairness it costs two
// marks, where the disjunction would triple the automaton's states.
func (fs *Formulas) asFairness(f Formula) (_ Fairness, ok bool) {
	// operand returns x of F x, or of G x.
	operand := func(f Formula, op op, left Formula) Formula {
		if o := fs.operators[f]; o.op == op && o.successor == Global && o.subs[0] == left {
			return o.subs[1]
		}
		return True
	}
	isPlain := func(f Formula) bool { return f != True && !fs.operators[f].temporal }
	switch o := fs.operators[f]; {
	case o.op == opFair:
		return Fairness{o.subs[0], o.subs[1]}, true
	case o.op == opOr && len(o.subs) == 2:
		for i := range 2 {
			calm := operand(operand(o.subs[i], opUntil, True), opRelease, False)
			often := operand(operand(o.subs[1-i], opRelease, False), opUntil, True)
			if isPlain(calm) && isPlain(often) {
				return Fairness{calm, often}, true
			}
		}
	}
	return Fairness{}, false
}
