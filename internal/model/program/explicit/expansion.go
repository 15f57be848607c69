package explicit

import (
	"iter"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/program/packed"
)

// A savedID numbers the values of the globals that wait in a frame. With none, it is 0.
type savedID int32

// An Expansion is the pds.Expansion of a program.
type Expansion struct {
	*plan
	states  *packed.Table[pds.State]
	symbols *packed.Table[pds.Symbol]
	saved   *packed.Table[savedID]

	// The rest is for the goroutine that explores.
	guard  *limit.Guard
	cursor *cursor
	key    []uint64
	head   pds.Head
	step   pds.Step
	push   [2]pds.Symbol
	yield  func(*pds.Step) bool
}

func newExpansion(p *plan, guard *limit.Guard) *Expansion {
	x := &Expansion{
		plan:    p,
		states:  packed.NewTable[pds.State](guard, p.stateWords),
		symbols: packed.NewTable[pds.Symbol](guard, p.words-p.stateWords),
		saved:   packed.NewTable[savedID](guard, p.stateWords),
		guard:   guard, key: make([]uint64, p.words),
	}
	x.saved.Intern(x.key[:p.stateWords])
	x.cursor = x.newCursor(guard)
	x.cursor.emit = x.packStep
	return x
}

// Initial implements pds.Expansion.
func (x *Expansion) Initial() iter.Seq[pds.Config] {
	return func(yield func(pds.Config) bool) {
		c := x.newCursor(x.guard)
		c.emit = func() bool {
			c.next.pack(x.key, x.stateWords)
			state, top := x.states.Intern(x.key[:x.stateWords]), x.symbols.Intern(x.key[x.stateWords:])
			return yield(pds.Config{State: state, Stack: []pds.Symbol{top}})
		}
		c.start()
	}
}

// Steps implements pds.Expansion.
func (x *Expansion) Steps(head pds.Head, yield func(*pds.Step) bool) {
	x.guard.Spend(x.words)
	x.head, x.yield = head, yield
	x.cursor.load(head)
	x.cursor.run()
}

// pack writes the keys of the state and of the top symbol, one after the other.
func (s *successor) pack(key []uint64, stateWords int) {
	s.live.Select(key, s.words)
	if s.at != nil {
		key[stateWords] = uint64(newHeader(s.at, s.phase, 0))
	}
}

func (x *Expansion) packStep() bool {
	c, step := x.cursor, &x.step
	state, frame := x.key[:x.stateWords], x.key[x.stateWords:]
	c.next.pack(x.key, x.stateWords)
	step.Kind, step.Line, step.To, step.Push = c.next.kind, int32(c.at.Line), x.head.State, x.push[:0]
	if !packed.Equal(state, x.states.Key(step.To)) {
		step.To = x.states.Intern(state)
	}
	if step.Kind != pds.Ret {
		step.Push = append(step.Push, x.symbols.Intern(frame))
	}
	if step.Kind == pds.Call {
		x.waiting[c.at.ID].Select(x.key, c.m.Before)
		var saved savedID
		if x.codeAt(c.at).savesGlobals {
			saved = x.saved.Intern(state)
		}
		frame[0] = uint64(newHeader(c.at, waiting, saved))
		step.Push = append(step.Push, x.symbols.Intern(frame))
	}
	return x.yield(step)
}

func (x *Expansion) headerOf(symbol pds.Symbol) header { return header(x.symbols.Key(symbol)[0]) }

func (x *Expansion) hasException(state pds.State) bool {
	return x.exception.Get(x.states.Key(state)) != 0
}

// OnlyInt implements pds.Expansion.
func (x *Expansion) OnlyInt(head pds.Head) bool {
	if head.Top == pds.Bottom {
		return true
	}
	h := x.headerOf(head.Top)
	at := x.Points[h.point()]
	switch {
	case h.phase() == failed:
		return true
	case h.phase() == waiting && x.hasException(head.State):
		return at.Catch != nil
	case h.phase() == waiting:
		at = at.Next[0]
	}
	return at.Kind != program.Call && at.Kind != program.Return && (at.Kind != program.Throw || at.Catch != nil)
}

// Size implements pds.Expansion.
func (x *Expansion) Size() (states, symbols int) { return x.states.Len(), x.symbols.Len() }

// Location implements pds.Expansion.
func (x *Expansion) Location(pds.State) pds.State { return 0 }

// Frame implements pds.Expansion.
func (x *Expansion) Frame(symbol pds.Symbol) pds.Symbol {
	return pds.Symbol(x.Points[x.headerOf(symbol).point()].In.ID)
}

// Stuck implements pds.Expansion.
func (x *Expansion) Stuck(head pds.Head) string {
	c := x.newCursor(nil)
	if c.load(head); c.at == nil || c.phase != running {
		return ""
	}
	return x.whyStuck(c.at)
}

// whyStuck explains that a statement has no step.
func (x *Expansion) whyStuck(at *program.Point) string {
	switch {
	case at.Kind == program.Assume:
		return x.place(at) + ": `" + at.Text + "` is false"
	case at.Kind == program.Assign && at.Cond != nil:
		return x.place(at) + ": no choice satisfies `" + at.Text + "`"
	}
	return ""
}
