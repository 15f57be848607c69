package replay

import (
	"slices"

	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// A loopStart is the configuration in which a loop starts.
type loopStart struct {
	state pds.State
	stack []pds.Symbol // bottom first
}

func (m *machine) startLoop() loopStart {
	m.checkOutsideCall()
	m.untouched = len(m.stack)
	return loopStart{m.state, slices.Clone(m.stack)}
}

// checkLoop checks that one round has put back on top all that it read, so
// that the next round, and every later one, finds the same.
func (m *machine) checkLoop(start loopStart, end trace.End) {
	m.checkOutsideCall()
	if end != "" {
		refuse("a path that loops also ends")
	}
	read := start.stack[m.untouched:]
	slices.Reverse(read)
	if m.state != start.state || len(m.stack) < len(start.stack) || !m.hasOnTop(read) {
		refuse("the loop cannot go round again")
	}
}

func (m *machine) checkEnd(end trace.End) {
	m.checkOutsideCall()
	isRet := func(id pds.RuleID) bool { return m.model.Rules[id].Kind == pds.Ret }
	var ends bool
	switch end {
	case trace.Goal:
		ends = true
	case trace.Stuck:
		ends = m.stuck == pds.StuckEnds && len(m.enabled()) == 0
	case trace.Returned:
		ends = m.abstract && slices.ContainsFunc(m.enabled(), isRet)
	case trace.NoReturn:
		ends = m.abstract && slices.ContainsFunc(m.enabled(), m.isCallWithoutReturn)
	}
	if !ends {
		refuse("the path cannot end as %q where it does", end)
	}
}

func (m *machine) isCallWithoutReturn(id pds.RuleID) bool {
	rule := m.model.Rules[id]
	return rule.Kind == pds.Call && !m.canPop(pds.Head{State: rule.To, Top: m.model.PushOn(id, m.head().Top)[0]})
}

// A returnTable records the states in which heads can be popped. It grows on
// demand, and an interrupted search is taken up by the next.
type returnTable struct {
	heads map[pds.Head]*headEntry
	seen  map[progress]bool
	todo  []progress
}

type headEntry struct {
	head    pds.Head
	exits   []pds.State
	waiting []progress // those whose next symbol and state are this head
}

// A progress says that after a rule of a head, so many of the symbols that it
// pushed can be popped, ending in a state.
type progress struct {
	of     *headEntry
	rule   pds.RuleID
	popped int
	state  pds.State
}

// canPop reports whether some run from a head pops it.
func (m *machine) canPop(h pds.Head) bool {
	t := &m.returns
	if t.heads == nil {
		t.heads, t.seen = map[pds.Head]*headEntry{}, map[progress]bool{}
	}
	asked := m.entry(h)
	for len(t.todo) > 0 {
		m.guard.Tick()
		p := t.todo[len(t.todo)-1]
		t.todo = t.todo[:len(t.todo)-1]
		if word := m.model.Push(p.rule); p.popped < len(word) {
			next := pds.Head{State: p.state, Top: word[p.popped]}
			if next.Top == pds.Any {
				next.Top = p.of.head.Top
			}
			entry := m.entry(next)
			entry.waiting = append(entry.waiting, p)
			for _, exit := range entry.exits {
				t.add(progress{p.of, p.rule, p.popped + 1, exit})
			}
		} else if !slices.Contains(p.of.exits, p.state) {
			p.of.exits = append(p.of.exits, p.state)
			for _, w := range p.of.waiting {
				t.add(progress{w.of, w.rule, w.popped + 1, p.state})
			}
		}
	}
	return len(asked.exits) > 0
}

func (m *machine) entry(h pds.Head) *headEntry {
	entry := m.returns.heads[h]
	if entry == nil {
		entry = &headEntry{head: h}
		m.returns.heads[h] = entry
		for _, id := range m.rules.enabled(m.guard, h) {
			m.returns.add(progress{entry, id, 0, m.model.Rules[id].To})
		}
	}
	return entry
}

func (t *returnTable) add(p progress) {
	if !t.seen[p] {
		t.seen[p] = true
		t.todo = append(t.todo, p)
	}
}
