package flow

import (
	"slices"

	"github.com/bcaret/bcaret/internal/read/pe/value"
)

// Sequel returns the context in which a root goes on with what another has left in globals and objects.
func (c *Contexts) Sequel(root *Procedure) *Context {
	given := c.atStart(root)
	for i, terms := range given {
		isLeft := slices.ContainsFunc(terms, func(term value.Value) bool { return c.program.openedIn[term.Base] != nil })
		need := value.Value{Base: c.needs[root][i]}
		if _, isText := c.program.Values.PointerOfText(need); !isText && !root.makes(need) && (!isLeft || c.opensItself(root, terms)) {
			given[i] = c.program.fromEarlierRuns(terms)
		}
	}
	return c.intern(root, given)
}

func (c *Contexts) opensItself(root *Procedure, terms []value.Value) bool {
	return slices.ContainsFunc(terms, func(term value.Value) bool {
		opener := c.program.openedIn[term.Base]
		return opener != nil && c.Reaches(root, opener)
	})
}

// Left returns the handles and the texts that a root can find in globals and objects, and passes on to an API.
// A root that opens a handle for such a place itself is taken to use its own.
func (c *Contexts) Left(root *Procedure) (handles, texts []value.Value) {
	p := c.program
	for i, terms := range c.atStart(root) {
		if _, isText := p.Values.PointerOfText(value.Value{Base: c.needs[root][i]}); isText {
			texts = append(texts, terms...)
			continue
		}
		terms = slices.DeleteFunc(terms, func(term value.Value) bool { return term.Offset != 0 || p.openedIn[term.Base] == nil })
		if !c.opensItself(root, terms) {
			handles = append(handles, terms...)
		}
	}
	return handles, texts
}

// noteOpened notes the procedure that holds the call from which some handles come.
func (r *run) noteOpened(terms ...value.Value) {
	for _, term := range terms {
		if !term.IsSet() && r.IsHandle(term) && r.effectsOf(r.Values.Origin(term).API).Opens {
			r.openedIn[term.Base] = r.procedure
		}
	}
}

// noteCleared forgets the handles that a procedure opens and keeps in a global, but takes out again before it returns.
func (r *run) noteCleared(exit *state) {
	for address, stored := range r.stores {
		place, written := exit.find(address)
		if !written || address.Base != value.ImageBase {
			continue
		}
		for term := range r.Values.Terms(stored) {
			if r.openedIn[term.Base] == r.procedure && !r.Values.Has(exit.cells[place].content, term) {
				delete(r.openedIn, term.Base)
			}
		}
	}
}

// Reaches reports whether a procedure is another, or can come to it by calls.
func (c *Contexts) Reaches(from, to *Procedure) bool {
	callers := c.callers[to]
	if callers == nil {
		callers = map[*Procedure]bool{to: true}
		c.callers[to] = callers
		for pending := []*Procedure{to}; len(pending) > 0; pending = pending[1:] {
			for _, site := range c.program.links.callers[pending[0]] {
				if c.program.guard.Tick(); !callers[site.procedure] {
					callers[site.procedure], pending = true, append(pending, site.procedure)
				}
			}
		}
	}
	return callers[from]
}
