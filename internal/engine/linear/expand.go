package linear

// This file finds the moves of a state. The truth of the atoms and the kind of
// the step are known by then, so only real choices are left.

import (
	"cmp"
	"slices"

	"github.com/bcaret/bcaret/internal/model/pds"
)

// An option is one way to meet some obligations at a position. It is a row of
// sets of formulas, each a burden, so an option within another is the better one.
type option = bits

// The sets of an option.
const (
	dueNext     = iota // at the next position
	dueOnReturn        // where the call returns; True among them says that it has to
	unmet              // the untils put off, the fairness not met, and the facts withheld from a callee
	premised           // the fairness whose premise holds
	parts
)

// An expansion finds the best options of formulas at one position.
type expansion struct {
	*automaton
	facts bits
	item  int32
	kind  pds.Kind
	free  []option // the one option that asks nothing
	known map[Formula][]option
}

// expand returns the moves of a state; never nil.
func (a *automaton) expand(s state, item int32, kind pds.Kind) []move {
	e := &expansion{automaton: a, facts: a.sets.sets[s.facts], item: item, kind: kind, known: map[Formula][]option{}}
	e.free = []option{e.newOption()}
	var due []Formula
	for f := range a.sets.sets[s.due].all() {
		due = append(due, Formula(f))
	}
	options := e.all(due)
	if kind == pds.Call {
		options = e.guessFacts(options)
	}
	moves := make([]move, len(options))
	for i, o := range options {
		moves[i] = move{e.target(o), e.marksOf(o)}
	}
	return moves
}

func (e *expansion) newOption() option {
	e.guard.Reserve(8 * parts * e.words)
	return make(option, parts*e.words)
}

func (e *expansion) part(o option, which int) bits { return o[which*e.words:][:e.words] }

func (e *expansion) burden(which int, f Formula) []option {
	o := e.newOption()
	e.part(o, which).add(int(f))
	return []option{o}
}

func (e *expansion) freeIf(holds bool) []option {
	if holds {
		return e.free
	}
	return nil
}

func (e *expansion) options(f Formula) []option {
	options, ok := e.known[f]
	if !ok {
		e.guard.Spend(8)
		options = e.derive(f)
		e.known[f] = options
	}
	return options
}

func (e *expansion) derive(f Formula) (options []option) {
	if fairness, ok := e.fair[f]; ok {
		return e.keepFair(f, fairness)
	}
	switch o := &e.operators[f]; o.op {
	case opAtom:
		return e.freeIf(bits(e.truth[o.atom]).has(int(e.item)) != o.negated)
	case opAnd:
		return e.all(o.subs)
	case opOr:
		for _, sub := range o.subs {
			options = e.either(options, e.options(sub))
		}
		return options
	case opNext:
		return e.later(f, o.subs[0], o.weak)
	case opUntil:
		later := e.both(e.options(o.subs[0]), e.later(f, f, false))
		if o.successor != Caller {
			later = e.both(later, e.burden(unmet, f))
		}
		return e.either(e.options(o.subs[1]), later)
	default:
		return e.both(e.options(o.subs[1]), e.either(e.options(o.subs[0]), e.later(f, f, true)))
	}
}

// later returns the option that leaves a formula to the successor which an operator speaks of.
func (e *expansion) later(operator, f Formula, weak bool) []option {
	successor := e.operators[operator].successor
	switch {
	case successor == Caller:
		return e.freeIf(e.facts.has(int(operator)))
	case e.kind == end, successor == Abstract && e.kind == pds.Ret:
		return e.freeIf(weak)
	}
	o, when := e.newOption(), dueNext
	if successor == Abstract && e.kind == pds.Call {
		when = dueOnReturn
		if !weak {
			e.part(o, when).add(int(True))
		}
	}
	e.part(o, when).absorb(e.impliedBy(f))
	return []option{o}
}

func (e *expansion) keepFair(f Formula, fairness Fairness) []option {
	calm, often := len(e.options(fairness.Calm)) > 0, len(e.options(fairness.Often)) > 0
	if e.kind == end {
		return e.freeIf(calm || often || e.operators[f].op == opFair)
	}
	options := e.burden(dueNext, f)
	if !often {
		e.part(options[0], unmet).add(int(f))
	}
	if !calm {
		e.part(options[0], premised).add(int(f))
	}
	return options
}

// all joins the operands without a choice first, since their burdens make many a choice needless.
func (e *expansion) all(formulas []Formula) []option {
	operands := make([][]option, len(formulas))
	for i, f := range formulas {
		if operands[i] = e.options(f); len(operands[i]) == 0 {
			return nil
		}
	}
	slices.SortStableFunc(operands, func(a, b []option) int { return cmp.Compare(len(a), len(b)) })
	options := e.free
	for _, operand := range operands {
		options = e.both(options, operand)
	}
	return options
}

func (e *expansion) isFree(options []option) bool {
	return len(options) == 1 && options[0].within(e.free[0])
}

func (e *expansion) both(left, right []option) (options []option) {
	switch {
	case e.isFree(left) || len(right) == 0:
		return right
	case e.isFree(right):
		return left
	}
	for _, l := range left {
		if slices.ContainsFunc(right, func(r option) bool { return r.within(l) }) {
			options = append(options, l)
			continue
		}
		for _, r := range right {
			e.guard.Reserve(8*len(l) + 24)
			options = append(options, l.or(r))
		}
	}
	return e.best(options)
}

func (e *expansion) either(left, right []option) []option {
	switch {
	case len(left) == 0:
		return right
	case len(right) == 0:
		return left
	}
	return e.best(slices.Concat(left, right))
}

// best drops each option that has another within it, and sorts the rest by their burdens.
func (e *expansion) best(options []option) []option {
	if len(options) < 2 {
		return options
	}
	type weighed struct {
		option
		weight int
	}
	sorted := make([]weighed, len(options))
	for i, o := range options {
		sorted[i] = weighed{o, o.count()}
	}
	slices.SortStableFunc(sorted, func(a, b weighed) int { return cmp.Compare(a.weight, b.weight) })
	kept := options[:0]
	for _, w := range sorted {
		e.guard.Spend(1 + len(kept))
		if !slices.ContainsFunc(kept, func(better option) bool { return better.within(w.option) }) {
			kept = append(kept, w.option)
		}
	}
	return kept
}

// guessFacts lets a call either meet or withhold each demand that its callee can
// make on it. Outer operators come first, since meeting one can raise those inside it.
func (e *expansion) guessFacts(options []option) []option {
	for _, f := range e.lookBack {
		var asking, others []option
		for _, o := range options {
			if e.callersIn(e.part(o, dueNext)).has(int(f)) {
				asking = append(asking, o)
			} else {
				others = append(others, o)
			}
		}
		if len(asking) == 0 {
			continue
		}
		demand := f
		if e.operators[f].op == opNext {
			demand = e.operators[f].subs[0]
		}
		options = e.either(others, e.both(asking, e.either(e.options(demand), e.burden(unmet, f))))
	}
	return options
}

func (e *expansion) target(o option) stateID {
	due := e.part(o, dueNext)
	if e.kind != pds.Call {
		return e.stateFor(due, e.facts)
	}
	waiting := slices.Clone(e.part(o, dueOnReturn))
	mustReturn := waiting.has(int(True))
	waiting.remove(int(True))
	return e.idOf(state{
		due: e.sets.id(due), facts: e.sets.id(e.callersIn(due).without(e.part(o, unmet))),
		isCall: true, mustReturn: mustReturn,
		waiting: e.sets.id(waiting), outerFacts: e.sets.id(e.facts.and(e.callersIn(due.or(waiting)))),
	})
}

func (e *expansion) marksOf(o option) marks {
	set := e.acceptance.newSet()
	for mark, f := range e.owners {
		if !e.part(o, unmet).has(int(f)) {
			set.add(mark)
		}
	}
	for i, pair := range e.pairs {
		if e.part(o, premised).has(int(pair.of)) {
			set.add(len(e.owners) + i)
		}
	}
	return e.of(set)
}
