package explicit

// This file unpacks a head, and stores values.

import (
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/program/packed"
)

// A phase says how a frame stands at its point.
type phase uint8

const (
	running phase = iota
	waiting       // for the call there to return
	failed        // the statement has erred
	thrown        // an exception has come out of the call; no symbol has this phase
)

// A header is the first word of a symbol: its point, its phase, and the id of the globals that it keeps.
type header uint64

func newHeader(at *program.Point, p phase, saved savedID) header {
	return header(saved)<<32 | header(at.ID)<<2 | header(p)
}

func (h header) point() int     { return int(uint32(h) >> 2) }
func (h header) phase() phase   { return phase(h & 3) }
func (h header) saved() savedID { return savedID(h >> 32) }

// A successor is where a step leads, before it is packed.
type successor struct {
	kind  pds.Kind
	at    *program.Point // nil after a ret
	phase phase
	words []uint64
	live  packed.Mask
}

// A cursor stands at one position. It serves one goroutine, and does not change its expansion.
type cursor struct {
	x     *Expansion
	guard *limit.Guard
	m     *packed.Machine
	at    *program.Point // nil if the stack is empty
	phase phase

	// emit is called for each successor, which is in next. At a call, m.Before has the caller's words.
	emit func() bool
	next successor
	// pinned, if not nil, holds the one value to choose for each live cell.
	pinned []uint64

	pending  []pendingStore
	unknowns []packed.Unknown
	values   []int64 // for rank

	closed     []openCell // that have been chosen for this step
	inOrder    *ranked    // a class among them that has its ranks already
	whenClosed []uint64   // the words after that, and before the statement
}

// A pendingStore gives one cell any of some values.
type pendingStore struct {
	field  *packed.Field
	values program.Interval
}

func (x *Expansion) newCursor(guard *limit.Guard) *cursor {
	return &cursor{x: x, guard: guard, m: x.layout.NewMachine(x.words)}
}

// load moves the cursor to the position that a head stands for.
func (c *cursor) load(head pds.Head) {
	x, words := c.x, c.m.Words
	for i, word := range x.states.Key(head.State) {
		words[i] = word
	}
	c.at, c.phase = nil, running
	if head.Top != pds.Bottom {
		frame := words[x.stateWords:]
		for i, word := range x.symbols.Key(head.Top) {
			frame[i] = word
		}
		h := header(frame[0])
		c.at, c.phase = x.Points[h.point()], h.phase()
		if c.phase != waiting {
			return
		}
		for i, word := range x.saved.Key(h.saved()) {
			words[i] |= word
		}
	}
	switch {
	case words[x.exception.Word]&x.exception.Mask != 0:
		c.phase = thrown
	case c.at != nil:
		c.arrive()
	}
}

// arrive stores the results of the call that has returned.
func (c *cursor) arrive() {
	if arrival := c.x.codeAt(c.at).arrival; arrival != nil {
		if !c.evaluate(arrival) {
			c.phase = failed
			return
		}
		c.store(arrival)
	}
	c.at, c.phase = c.at.Next[0], running
}

// evaluate works out the indices and values of a transfer, and reports whether that went without an error.
func (c *cursor) evaluate(t *stores) bool {
	m := c.m
	m.Fault, c.pending = false, c.pending[:0]
	for i := range t.all {
		s := &t.all[i]
		fields, values := s.fields, s.bounds
		if fields == nil {
			fields = s.place(m)
		}
		var source []packed.Field
		switch {
		case s.opens:
			values = program.Interval{Low: s.bounds.High + 1, High: s.bounds.High + 1}
		case s.value != nil:
			values.Low = s.value(m)
			values.High = values.Low
		case s.outcomes != nil:
			values = s.outcomes(m)
		case s.array != nil:
			source = s.array(m)
		}
		for cell := range fields {
			if source != nil {
				values.Low = source[cell].Get(m.Words)
				values.High = values.Low
			}
			if values.Low < s.bounds.Low || values.High > s.bounds.High && !s.opens {
				return false
			}
			c.pending = append(c.pending, pendingStore{&fields[cell], values})
		}
	}
	return !m.Fault
}

// store carries out what evaluate has worked out, and lists the cells that are still to be chosen.
func (c *cursor) store(t *stores) {
	c.unknowns = c.unknowns[:0]
	for _, p := range c.pending {
		p.field.Set(c.m.Words, p.values.Low)
		if t.overlap && len(c.unknowns) > 0 {
			c.unknowns = slices.DeleteFunc(c.unknowns, func(u packed.Unknown) bool { return u.Field == p.field })
		}
		if p.values.Low < p.values.High && t.needed.Has(p.field) {
			c.unknowns = append(c.unknowns, packed.Unknown{Field: p.field, Domain: p.values, Wanted: t.live.Has(p.field)})
		}
	}
}

// choose emits next for each way to make the open choices.
func (c *cursor) choose(where *packed.Solver) bool {
	if c.pinned != nil {
		for i := range c.unknowns {
			if u := &c.unknowns[i]; u.Wanted && u.Domain.Has(u.Field.Get(c.pinned)) {
				u.Domain.Low, u.Domain.High = u.Field.Get(c.pinned), u.Field.Get(c.pinned)
			}
		}
	}
	switch {
	case where != nil:
		return where.Solve(c.m, c.guard, c.unknowns, c.emit)
	case len(c.unknowns) == 0:
		return c.emit()
	}
	return c.m.Enumerate(c.guard, c.unknowns, c.emit)
}

func (c *cursor) aim(kind pds.Kind, at *program.Point, live packed.Mask) {
	c.next.kind, c.next.at, c.next.phase, c.next.words, c.next.live = kind, at, running, c.m.Words, live
}

func (c *cursor) jump(to *program.Point) bool {
	c.aim(pds.Int, to, c.x.before[to.ID])
	return c.emit()
}

// fail emits the error of the statement, given the words that it started with.
func (c *cursor) fail(words []uint64) bool {
	c.next = successor{pds.Int, c.at, failed, words, c.x.observed[c.at.ID]}
	return c.emit()
}

// start emits the initial positions.
func (c *cursor) start() {
	entry := c.x.Graph(c.x.Main).Entry()
	live := c.x.before[entry.ID]
	t := c.x.compileTransfer(c.x.startUp, live, live)
	for i := range t.all {
		t.all[i].opens = t.all[i].opens && c.x.view.lateness == always
	}
	c.evaluate(t)
	c.store(t)
	c.aim(pds.Int, entry, live)
	c.chooseOrders(c.x.orderedBy(c.x.startUp, entry))
}
