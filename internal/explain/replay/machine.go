package replay

import (
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// A machine holds the configuration that a path has reached.
type machine struct {
	*Replayer
	guard    *limit.Guard
	abstract bool

	state     pds.State
	stack     []pds.Symbol // bottom first
	untouched int          // how many symbols at the bottom no step has read since the loop started
	callEnds  int          // on an abstract path, the height at which the open call returns; else 0

	exits map[runStart]pds.State
}

// A runStart is all that a run's validity and its last state depend on.
type runStart struct {
	run    *trace.Run
	head   pds.Head
	inCall bool
}

// unfinished is the exit of a run that is still being followed.
const unfinished pds.State = -1

func (r *Replayer) newMachine(guard *limit.Guard, start pds.Config, abstract bool) *machine {
	stack := slices.Clone(start.Stack)
	slices.Reverse(stack)
	return &machine{Replayer: r, guard: guard, abstract: abstract, state: start.State, stack: stack, exits: map[runStart]pds.State{}}
}

func (m *machine) head() pds.Head {
	if len(m.stack) == 0 {
		refuse("a step is taken on an empty stack")
	}
	return pds.Head{State: m.state, Top: m.stack[len(m.stack)-1]}
}

func (m *machine) enabled() []pds.RuleID {
	if len(m.stack) == 0 {
		return nil
	}
	return m.rules.enabled(m.guard, m.head())
}

func (m *machine) isAt(c pds.Config) bool {
	return m.state == c.State && len(m.stack) == len(c.Stack) && m.hasOnTop(c.Stack)
}

// isNamed reports whether formulas know the state and the top of the stack by some names.
func (m *machine) isNamed(state string, top []string) bool {
	if state != m.model.States.Name(m.model.Location(m.state)) || len(top) > len(m.stack) {
		return false
	}
	for i, name := range top {
		if name != m.model.Symbols.Name(m.model.Frame(m.stack[len(m.stack)-1-i])) {
			return false
		}
	}
	return true
}

func (m *machine) hasOnTop(word []pds.Symbol) bool {
	if len(word) > len(m.stack) {
		return false
	}
	for i, symbol := range word {
		if m.stack[len(m.stack)-1-i] != symbol {
			return false
		}
	}
	return true
}

// apply follows one rule, and returns its kind.
func (m *machine) apply(id pds.RuleID) pds.Kind {
	m.guard.Tick()
	if id == pds.StuckLoop {
		if m.stuck != pds.StuckLoops || len(m.enabled()) > 0 {
			refuse("a configuration that has no step to itself takes one")
		}
		m.untouched = min(m.untouched, max(0, len(m.stack)-1))
		return pds.Int
	}
	if id < 0 || int(id) >= len(m.model.Rules) {
		refuse("there is no rule %d", id)
	}
	rule, at := m.model.Rules[id], m.head()
	if rule.From != at.State || rule.Top != at.Top && rule.Top != pds.Any {
		refuse("the rule of line %d is not enabled where it is taken", rule.Line)
	}
	if m.abstract && m.callEnds == 0 {
		switch rule.Kind {
		case pds.Ret:
			refuse("an abstract path follows the ret rule of line %d", rule.Line)
		case pds.Call:
			m.callEnds = len(m.stack)
		}
	}
	m.replaceTop(rule.To, m.model.PushOn(id, at.Top))
	return rule.Kind
}

func (m *machine) replaceTop(state pds.State, word []pds.Symbol) {
	m.state, m.stack = state, m.stack[:len(m.stack)-1]
	m.untouched = min(m.untouched, len(m.stack))
	for _, symbol := range slices.Backward(word) {
		m.stack = append(m.stack, symbol)
	}
	if len(m.stack) == m.callEnds {
		m.callEnds = 0
	}
}

// follow makes some moves. It walks through a run once, and later goes straight to its exit.
func (m *machine) follow(moves []trace.Move) {
	type frame struct {
		moves []trace.Move
		floor int // the height at which the run ends
		start runStart
	}
	frames := []frame{{moves: moves, floor: -1}}
	for len(frames) > 1 || len(frames[0].moves) > 0 {
		m.guard.Tick()
		f := &frames[len(frames)-1]
		if len(f.moves) == 0 {
			if len(m.stack) != f.floor {
				refuse("a folded run does not pop the symbol that it starts on")
			}
			m.exits[f.start] = m.state
			frames = frames[:len(frames)-1]
			continue
		}
		m.checkAbove(f.floor)
		move := f.moves[0]
		f.moves = f.moves[1:]
		if move.Run == nil {
			m.apply(move.Rule)
			continue
		}
		start := runStart{move.Run, m.head(), m.callEnds > 0}
		switch exit, seen := m.exits[start]; {
		case !seen:
			if move.Run.Length != trace.Length(move.Run.Moves) {
				refuse("a folded run is not as long as it says")
			}
			m.exits[start] = unfinished
			frames = append(frames, frame{move.Run.Moves, len(m.stack) - 1, start})
		case exit == unfinished:
			refuse("a folded run contains itself")
		default:
			m.replaceTop(exit, nil)
		}
	}
}

func (m *machine) checkAbove(floor int) {
	if len(m.stack) <= floor {
		refuse("a run goes on after it has returned")
	}
}

func (m *machine) checkOutsideCall() {
	if m.callEnds > 0 {
		refuse("an abstract path stops inside a call")
	}
}
