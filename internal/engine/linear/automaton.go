package linear

// This file has the states of a formula's automaton. It is the tableau of
// Couvreur (FM 1999), with marks on the steps, and with a stack as in the
// visibly pushdown automata of Alur and Madhusudan (STOC 2004).

import (
	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
)

type stateID int32

// idle is the state in which nothing is left to do.
const idle stateID = 0

// A state says what the rest of the run has to do. Its sets hold formulas.
type state struct {
	due setID // must hold at this position
	// facts are the caller operators whose demand on the caller is met. The
	// call guessed them, and took on the obligations that make them true.
	facts setID

	// Between a call and its callee's first position, the state also has what goes on the stack:
	isCall     bool
	mustReturn bool
	waiting    setID // must hold where the call returns, if it does
	outerFacts setID // the caller's own
}

// stateInfo has what is derived from a state at need.
type stateInfo struct {
	state
	entered, left stateID // plus one
	atoms         []int   // on which its moves depend
	latest        [kinds]struct {
		letter letter
		moves  []move
	}
}

// end stands for a kind of step at the last position of a finite run.
const (
	end   = max(pds.Int, pds.Call, pds.Ret) + 1
	kinds = end + 1
)

// A letter is the truth of a state's atoms: their bits or, if there are more than 64, a number for those.
type letter uint64

type move struct {
	to    stateID
	marks marks
}

type moveKey struct {
	from   stateID
	kind   pds.Kind
	letter letter
}

type automaton struct {
	*Formulas
	*acceptance
	guard *limit.Guard
	truth [][]uint64 // for each atom, the items at which it holds
	words int        // of a set of formulas

	fair       map[Formula]Fairness
	statements []Formula // of the fairness that was given
	lookBack   []Formula // the caller operators
	forever    Formula   // G true, which is never met and never broken
	implied    []bits    // see impliedBy
	callers    []bits    // for each formula, the caller operators in it; nil if there is none at all

	start   stateID
	sets    *setTable
	states  []*stateInfo
	ids     map[state]stateID
	moves   map[moveKey][]move
	returns map[[2]stateID]stateID
	letters *setTable
}

func newAutomaton(guard *limit.Guard, fs *Formulas, f Formula, fairness []Fairness, truth [][]uint64) *automaton {
	a := &automaton{
		Formulas: fs, guard: guard, truth: truth, fair: map[Formula]Fairness{},
		ids:   map[state]stateID{},
		moves: map[moveKey][]move{}, returns: map[[2]stateID]stateID{}, letters: newSetTable(guard, wordsFor(len(truth))),
	}
	for _, statement := range fairness {
		a.statements = append(a.statements, fs.intern(operator{op: opFair, subs: []Formula{statement.Calm, statement.Often}}))
	}
	root := fs.And(append([]Formula{f}, a.statements...)...)
	a.forever = fs.intern(operator{op: opRelease, subs: []Formula{False, True}})
	a.words = wordsFor(len(fs.operators))
	a.sets, a.implied = newSetTable(guard, a.words), make([]bits, len(fs.operators))
	used := a.survey(root)
	a.acceptance = newAcceptance(guard, fs, a.fair, used)

	// The first position has no caller, which is all that a weak caller operator asks.
	facts := a.newSet()
	for _, f := range a.lookBack {
		if fs.operators[f].isWeak() {
			facts.add(int(f))
		}
	}
	a.idOf(state{}) // idle
	a.start = a.stateFor(a.impliedBy(root), facts)
	return a
}

func (a *automaton) newSet() bits {
	a.guard.Reserve(8 * a.words)
	return make(bits, a.words)
}

// survey finds the fairness and the caller operators in a formula, and returns its subformulas.
func (a *automaton) survey(root Formula) (used bits) {
	used = a.newSet()
	used.add(int(root))
	for f := root; f >= 0; f-- {
		if !used.has(int(f)) {
			continue
		}
		if fairness, ok := a.asFairness(f); ok {
			a.fair[f] = fairness
			continue
		}
		if a.operators[f].successor == Caller {
			a.lookBack = append(a.lookBack, f)
		}
		for _, sub := range a.operators[f].subs {
			used.add(int(sub))
		}
	}
	if len(a.lookBack) > 0 {
		a.callers = make([]bits, len(a.operators))
		for f := range used.all() {
			a.callers[f] = a.newSet()
			for _, sub := range a.operators[f].subs {
				a.callers[f].absorb(a.callers[sub])
			}
			if a.operators[f].successor == Caller {
				a.callers[f].add(f)
			}
		}
	}
	return used
}

// impliedBy returns the obligations that make up a formula, with those that they
// always bring along. So G F p is one state, whether or not F p was put off.
func (a *automaton) impliedBy(f Formula) bits {
	if a.implied[f] == nil {
		set := a.newSet()
		switch o := a.operators[f]; o.op {
		case opAnd:
			for _, sub := range o.subs {
				set.absorb(a.impliedBy(sub))
			}
		case opRelease:
			set.absorb(a.impliedBy(o.subs[1]))
			fallthrough
		default:
			set.add(int(f))
		}
		a.implied[f] = set
	}
	return a.implied[f]
}

// callersIn returns the caller operators that some obligations can come to ask.
func (a *automaton) callersIn(due bits) bits {
	asked := a.newSet()
	if a.callers != nil {
		for f := range due.all() {
			asked.absorb(a.callers[f])
		}
	}
	return asked
}

func (a *automaton) stateFor(due, facts bits) stateID {
	return a.idOf(state{due: a.sets.id(due), facts: a.sets.id(facts.and(a.callersIn(due)))})
}

func (a *automaton) idOf(s state) stateID {
	id, ok := a.ids[s]
	if !ok {
		a.guard.Reserve(256)
		id = stateID(len(a.ids))
		a.ids[s], a.states = id, append(a.states, &stateInfo{state: s})
	}
	return id
}

// movesAt returns the moves from a state at a head, by a step of some kind. The least demanding come first.
func (a *automaton) movesAt(from stateID, item int32, kind pds.Kind) []move {
	info := a.states[from]
	read, latest := a.letterAt(info, item), &info.latest[kind]
	if latest.moves == nil || latest.letter != read {
		key := moveKey{from, kind, read}
		if a.moves[key] == nil {
			a.guard.Reserve(64)
			a.moves[key] = a.expand(info.state, item, kind)
		}
		latest.letter, latest.moves = read, a.moves[key]
	}
	return latest.moves
}

func (a *automaton) letterAt(info *stateInfo, item int32) (read letter) {
	if info.atoms == nil {
		info.atoms = a.atomsOf(info.state)
	}
	if len(info.atoms) > 64 {
		holding := make(bits, wordsFor(len(a.truth)))
		for _, atom := range info.atoms {
			if bits(a.truth[atom]).has(int(item)) {
				holding.add(atom)
			}
		}
		return letter(a.letters.id(holding))
	}
	for _, atom := range info.atoms {
		read = read<<1 | letter(a.truth[atom][item>>6]>>(item&63)&1)
	}
	return read
}

// atomsOf returns the atoms that a state reads at its own position; never nil.
func (a *automaton) atomsOf(s state) []int {
	atoms, due := []int{}, a.sets.sets[s.due]
	read := due.or(a.callersIn(due))
	a.guard.Spend(len(a.operators))
	for f := len(a.operators) - 1; f >= 0; f-- {
		switch o := &a.operators[f]; {
		case !read.has(f), o.op == opNext && o.successor != Caller:
		case o.op == opAtom:
			atoms = append(atoms, o.atom)
		default:
			for _, sub := range o.subs {
				read.add(int(sub))
			}
		}
	}
	return atoms
}

// enter returns the state in which a site starts its frame.
func (a *automaton) enter(site stateID) stateID {
	info := a.states[site]
	if info.entered == 0 {
		info.entered = 1 + a.idOf(state{due: info.due, facts: info.facts})
	}
	return info.entered - 1
}

// confine returns a state that accepts the same runs as another, but never becomes idle.
func (a *automaton) confine(id stateID) stateID {
	s := a.states[id]
	return a.stateFor(a.sets.sets[s.due].or(a.impliedBy(a.forever)), a.sets.sets[s.facts])
}

// leave returns what is left of a state when its frame is popped.
func (a *automaton) leave(last stateID) stateID {
	info := a.states[last]
	if info.left == 0 {
		info.left = 1 + a.idOf(state{due: info.due})
	}
	return info.left - 1
}

// resume returns the state in which a site goes on after its frame was left in another.
func (a *automaton) resume(site, left stateID) stateID {
	s := &a.states[site].state
	facts := s.facts
	if s.isCall {
		facts = s.outerFacts
	}
	if facts == 0 && s.waiting == 0 {
		return left
	}
	key := [2]stateID{site, left}
	resumed, ok := a.returns[key]
	if !ok {
		resumed = a.stateFor(a.sets.sets[a.states[left].due].or(a.sets.sets[s.waiting]), a.sets.sets[facts])
		a.returns[key] = resumed
	}
	return resumed
}
