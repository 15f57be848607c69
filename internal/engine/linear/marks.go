package linear

import "github.com/bcaret/bcaret/internal/base/limit"

// marks says what some steps have done towards acceptance. Up to 64 marks are
// the bits of the number itself; with more, it is a setID. No mark is always 0.
type marks uint64

// An acceptance says which marks the cycle of an accepted run collects.
//
// A step has the mark of an until unless it puts that until off, and the mark
// of a fairness if it meets it. A cycle needs all of these, but that of a
// fairness with a premise only if it also has the mark of that premise.
type acceptance struct {
	count int
	wide  *setTable // nil if the marks fit into a word

	owners   []Formula // for each mark but a premise's
	answers  marks     // all of those
	required marks
	global   marks // all but those of abstract untils, which count only outside the calls that return
	pairs    []streettPair
}

// A streettPair is `fair premise then often`.
type streettPair struct {
	of             Formula
	premise, often marks
}

func newAcceptance(guard *limit.Guard, fs *Formulas, fair map[Formula]Fairness, used bits) *acceptance {
	a := &acceptance{}
	for f := range used.all() {
		fairness, isFair := fair[Formula(f)]
		if o := fs.operators[f]; isFair || o.op == opUntil && o.successor != Caller {
			a.owners = append(a.owners, Formula(f))
			a.count++
		}
		if isFair && fairness.Calm != False {
			a.count++
		}
	}
	if a.count > 64 {
		a.wide = newSetTable(guard, wordsFor(a.count))
	}
	for i, f := range a.owners {
		own := a.single(i)
		a.answers = a.union(a.answers, own)
		if fairness, isFair := fair[f]; isFair && fairness.Calm != False {
			premise := a.single(len(a.owners) + len(a.pairs))
			a.pairs, a.global = append(a.pairs, streettPair{f, premise, own}), a.union(a.global, premise)
		} else {
			a.required = a.union(a.required, own)
		}
		if fs.operators[f].successor == Global {
			a.global = a.union(a.global, own)
		}
	}
	return a
}

func (a *acceptance) newSet() bits { return make(bits, max(1, wordsFor(a.count))) }

func (a *acceptance) single(mark int) marks {
	set := a.newSet()
	set.add(mark)
	return a.of(set)
}

func (a *acceptance) of(set bits) marks {
	if a.wide == nil {
		return marks(set[0])
	}
	return marks(a.wide.id(set))
}

func (a *acceptance) size(m marks) int {
	if a.wide == nil {
		return bits{uint64(m)}.count()
	}
	return a.wide.sets[m].count()
}

func (a *acceptance) union(m, n marks) marks {
	if a.wide == nil {
		return m | n
	}
	return a.combine(bits.or, m, n)
}

func (a *acceptance) common(m, n marks) marks {
	if a.wide == nil {
		return m & n
	}
	return a.combine(bits.and, m, n)
}

func (a *acceptance) without(m, n marks) marks {
	if a.wide == nil {
		return m &^ n
	}
	return a.combine(bits.without, m, n)
}

func (a *acceptance) combine(operation func(bits, bits) bits, m, n marks) marks {
	return marks(a.wide.id(operation(a.wide.sets[m], a.wide.sets[n])))
}

// unanswered returns the premises among some marks whose answer is not, and those answers.
func (a *acceptance) unanswered(m marks) (premises, answers marks) {
	for _, pair := range a.pairs {
		if a.common(m, pair.premise) != 0 && a.common(m, pair.often) == 0 {
			premises, answers = a.union(premises, pair.premise), a.union(answers, pair.often)
		}
	}
	return premises, answers
}

// missing returns what a cycle with some marks still has to collect.
func (a *acceptance) missing(m marks) marks {
	_, answers := a.unanswered(m)
	return a.union(a.without(a.required, m), answers)
}
