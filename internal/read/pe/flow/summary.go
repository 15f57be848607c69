package flow

import (
	"cmp"
	"slices"

	"github.com/bcaret/bcaret/internal/read/pe/cpu"
	"github.com/bcaret/bcaret/internal/read/pe/effects"
	"github.com/bcaret/bcaret/internal/read/pe/value"
	"github.com/bcaret/bcaret/internal/read/pe/winapi"
)

// The most stores that a summary keeps: those of the most worth.
const maxFieldStores, maxGlobalStores, maxTextStores = 12, 8, 6

// maxSummaryTexts bounds the alternatives of each of those texts.
const maxSummaryTexts = 4

// maxWrappers bounds the nested wrappers whose calls tell a handle apart.
const maxWrappers = 4

// A summary is what a call of a procedure does, in terms of what it was given.
type summary struct {
	returns  bool
	balanced bool  // it returns, and always with the stack at the height of its entry
	pops     int32 // bytes of arguments, or winapi.Unknown
	helper   helper
	regs     [cpu.Registers]value.Value // the volatile ones
	changed  globalSet
	writes   []cell
	// made has the handles, texts and new memory that the procedure gives to its caller. Each call has a name of its own for them.
	made []value.Base
	// built has the objects that it gives a table of virtual functions.
	rows         []row
	built        [][]cell
	stringMethod stringMethod
}

// differs reports whether a new summary is worth interpreting the callers again.
func (p *Program) differs(old, new *summary) bool {
	notable := func(s *summary) (cells []cell) {
		for _, c := range append([]cell{{content: s.regs[cpu.Result]}}, s.writes...) {
			if p.isNotable(c) {
				cells = append(cells, c)
			}
		}
		return cells
	}
	return old.returns != new.returns || old.pops != new.pops || old.helper != new.helper || !slices.Equal(notable(old), notable(new))
}

// isNotable reports whether a cell has a handle, an API, a table of methods or a text that is known.
func (p *Program) isNotable(c cell) bool {
	for term := range p.Values.Terms(c.content) {
		if kind := p.Values.Kind(term); kind == value.Import || kind == value.Lookup || p.IsHandle(term) && p.effectsOf(p.Values.Origin(term).API).Opens {
			return true
		}
	}
	return p.isMethodTable(c.content) || p.Values.Kind(c.address) == value.Behind && p.isKnownText(c.content)
}

// An exit is a way out of a procedure. Its state is nil if nothing is known of it.
type exit struct {
	state *state
	pops  int32
}

func (r *run) leave(s *state, pops int32) {
	if r.block.Returns = true; s != nil {
		s = r.clone(s)
	}
	r.inputs[r.block.index].exit = &exit{s, pops}
}

func (r *run) summarise() summary {
	made := summary{pops: winapi.Unknown, balanced: true}
	var all *state
	for _, b := range r.procedure.Blocks {
		in := r.inputs[b.index]
		if b.Started || in.exit == nil {
			continue
		}
		made.returns, made.balanced = true, made.balanced && !in.mismatch && in.exit.state != nil
		if made.pops == winapi.Unknown {
			made.pops = in.exit.pops
		}
		if all == nil {
			all = in.exit.state
		} else if in.exit.state != nil {
			r.join(all, in.exit.state)
		}
	}
	if made.balanced = made.balanced && made.returns; all == nil {
		return made
	}
	for reg := range all.regs {
		if r.volatile().Has(cpu.Reg(reg)) {
			made.regs[reg] = all.regs[reg]
		}
		// Compilers rely on a volatile register only if it is untouched, or holds a result.
		if reg != int(cpu.Result) && made.regs[reg].IsSet() && r.worth(made.regs[reg]) != vital {
			made.regs[reg] = value.Unknown
		}
	}
	made.changed = all.changed
	r.keepWrites(&made, all)
	r.keepTexts(&made, all)
	r.noteCleared(all)
	made.regs[cpu.Result] = r.oneAllocation(made.regs[cpu.Result], made.writes)
	made.rows = slices.DeleteFunc(r.rows, func(read row) bool { return read.index == value.Unknown })
	made.stringMethod = r.keepStringMethod(all)
	made.made, made.built = r.madeFor(&made), r.builtObjects(all)
	return made
}

func (r *run) keepWrites(made *summary, s *state) {
	var fields, globals []cell
	for _, c := range s.cells {
		if r.Values.Kind(c.address) == value.Behind || r.mayBeNarrow(c.content) && c.content.Base != value.HalfBase {
			continue
		}
		w := r.worth(c.content)
		if _, isNumber := c.content.Number(); w == worthless && !isNumber {
			c.content = value.Unknown
		}
		near := r.Values.Depth(c.address) == 0 && r.Values.Kind(c.address) != value.Element
		if r.Values.IsGlobal(c.address) {
			globals = append(globals, c)
		} else if r.outlives(c.address) && (near || w >= given || w == ordinary && !c.content.IsSet()) {
			fields = append(fields, c)
		}
	}
	byWorth := func(a, b cell) int {
		return cmp.Or(cmp.Compare(r.worth(b.content), r.worth(a.content)), cmp.Compare(r.Values.Depth(a.address), r.Values.Depth(b.address)))
	}
	slices.SortStableFunc(fields, byWorth)
	slices.SortStableFunc(globals, byWorth)
	kept := min(len(globals), maxGlobalStores)
	for _, c := range globals[kept:] {
		made.changed.add(r.globalNumber(c.address))
	}
	made.writes = slices.Concat(fields[:min(len(fields), maxFieldStores)], globals[:kept])
}

// oneAllocation makes one of the blank blocks of memory that a result can be, as that of an
// allocator which tries again. The caller's stores to it then replace what was there.
func (r *run) oneAllocation(result value.Value, writes []cell) value.Value {
	var first value.Value
	return r.Values.Map(result, func(term value.Value) value.Value {
		isWritten := func(c cell) bool {
			return c.address.Base == term.Base || r.Values.Origin(c.address).Of.Base == term.Base || r.Values.Has(c.content, term)
		}
		if term.Offset != 0 || !r.isNew(term) || !r.isNewMemory(term) || slices.ContainsFunc(writes, isWritten) {
			return term
		}
		if first == value.Unknown {
			first = term
		}
		return first
	})
}

func (r *run) mayBeNarrow(content value.Value) bool {
	for term := range r.Values.Terms(content) {
		if sizeOf(term) < narrowest {
			return true
		}
	}
	return false
}

// keepTexts adds the texts that the procedure leaves behind the pointers that its caller has.
func (r *run) keepTexts(made *summary, s *state) {
	given := []value.Value{made.regs[cpu.Result]}
	for _, c := range made.writes {
		given = append(given, c.content)
	}
	isKnownToCaller := func(pointer value.Value) bool {
		return r.Values.IsInherited(pointer) || r.Values.IsGlobal(pointer) || r.outlives(pointer) && slices.ContainsFunc(given, func(v value.Value) bool {
			for term := range r.Values.Terms(v) {
				if term.Base == pointer.Base {
					return true
				}
			}
			return false
		})
	}
	var texts []cell
	for i, c := range s.cells {
		if r.Values.Kind(c.address) == value.Behind {
			if r.Values.Depth(c.address) <= 1 && isKnownToCaller(r.Values.Pointer(c.address)) {
				texts = append(texts, cell{c.address, r.Values.Fewer(r.surely(c), maxSummaryTexts)})
			}
		} else if starts := i == 0 || s.cells[i-1].address.Key()+narrowest < c.address.Key(); starts && r.spellsLetters(c.content) && isKnownToCaller(c.address) {
			text := r.textAt(s, c.address, effects.Data)
			r.noteStore(r.Values.Behind(c.address), text)
			texts = append(texts, cell{r.Values.Behind(c.address), text})
		}
	}
	slices.SortStableFunc(texts, func(a, b cell) int {
		return cmp.Or(cmp.Compare(r.rankOfText(a), r.rankOfText(b)), cmp.Compare(r.Values.Depth(a.address), r.Values.Depth(b.address)))
	})
	kept := min(len(texts), maxTextStores)
	for _, c := range texts[kept:] {
		if r.Values.IsGlobal(c.address) {
			made.changed.add(r.globalNumber(c.address))
		}
	}
	made.writes = append(made.writes, texts[:kept]...)
}

// rankOfText puts the texts of globals last, since those are not lost if a summary leaves them out.
func (r *run) rankOfText(c cell) int {
	if r.Values.IsGlobal(c.address) {
		return 1
	}
	return 0
}

// surely returns the text in a cell. A procedure that copies a string to a
// buffer is taken to do so on every path, although the string could be empty.
func (r *run) surely(c cell) value.Value {
	pointer := r.Values.Pointer(c.address)
	if !c.content.IsSet() || !r.copiedTo[pointer] || r.Values.Depth(pointer) > 0 || !r.Values.IsInherited(pointer) {
		return c.content
	}
	var copied []value.Value
	for term := range r.Values.Terms(c.content) {
		if from, ok := r.Values.PointerOfText(term); ok && from != pointer || r.Values.IsComposed(term) {
			copied = append(copied, term)
		}
	}
	if len(copied) != 1 {
		return c.content
	}
	return copied[0]
}

// outlives reports whether an address can mean something to the caller.
func (r *run) outlives(address value.Value) bool {
	switch o := r.Values.Origin(address); o.Kind {
	case value.Frame, value.Stack, value.Vectors, value.Inside, value.Thread:
		return r.isGoResult(address)
	case value.Element:
		return r.outlives(o.Of)
	}
	return true
}

// madeFor returns what a summary hands to the caller that is another thing at each call.
// What also lies in a global keeps its one name, since any caller may find it there.
func (r *run) madeFor(made *summary) (bases []value.Base) {
	var add func(v value.Value)
	add = func(v value.Value) {
		for term := range r.Values.Terms(v) {
			switch o := r.Values.Origin(term); o.Kind {
			case value.Joined:
				for _, piece := range r.Values.Pieces(term) {
					add(piece)
				}
			case value.Derived, value.Content, value.Behind, value.Element, value.Inside:
				add(o.Of)
			case value.Result, value.Output, value.Fresh:
				if !slices.Contains(bases, term.Base) && (r.isNew(term) || r.differsByCall(value.Value{Base: term.Base})) {
					bases = append(bases, term.Base)
				}
			}
		}
	}
	for _, v := range made.regs {
		add(v)
	}
	for _, c := range made.writes {
		add(c.address)
		add(c.content)
	}
	for address, content := range r.stores {
		if len(bases) > 0 && r.Values.IsGlobal(address) {
			for term := range r.Values.Terms(content) {
				bases = slices.DeleteFunc(bases, func(base value.Base) bool { return base == term.Base })
			}
		}
	}
	return bases
}

// differsByCall reports whether a result or an output of an API is worth telling apart by the calls of its wrapper.
func (p *Program) differsByCall(term value.Value) bool {
	inner := term
	for wrappers, wrapped := 0, true; wrapped; wrappers++ {
		if inner, _, wrapped = p.Values.Unwrap(inner); wrappers == maxWrappers {
			return false
		}
	}
	o := p.Values.Origin(term)
	e := p.effectsOf(o.API)
	if p.IsHandle(term) {
		return e.Opens
	}
	return o.Kind == value.Output && o.Word == 0 && p.Values.Alias(term) == "" && e.Fills(int(o.Index))
}

// isNew reports whether a term is a different thing at each call of the procedure that makes it.
func (p *Program) isNew(term value.Value) bool {
	o := p.Values.Origin(term)
	return o.Kind == value.Fresh || o.Kind == value.Result && o.API.Role == winapi.Allocates
}

// applySummary does what a procedure does, with the return address on top of the stack.
// It returns the handles that the procedure has made.
func (r *run) applySummary(s *state, callee *Procedure) (handles []value.Value) {
	r.guard.Spend(8 * len(callee.writes))
	t := translator{r.Program, s, callee, r.at}
	var room [maxFieldStores + maxGlobalStores]cell
	writes := room[:0]
	var textRoom [maxTextStores]cell
	texts, names := textRoom[:0], []cell(nil) // by pointer, and by handle
	for _, c := range callee.writes {
		if r.Values.Kind(c.address) == value.Behind {
			own := r.Values.Pointer(c.address)
			if pointer := t.value(own); r.IsHandle(own) {
				names = append(names, cell{pointer, t.value(c.content)})
			} else if pointer != value.Unknown && !r.isCharacters(callee.stringMethod, own) {
				texts = append(texts, cell{pointer, t.value(c.content)})
			}
		} else if address := t.value(c.address); address != value.Unknown {
			writes = append(writes, cell{address, t.value(c.content)})
		}
	}
	for _, base := range callee.made {
		if term := (value.Value{Base: base}); r.IsHandle(term) {
			handles = append(handles, t.value(term))
		}
	}
	r.noteOpened(handles...)
	regs := s.regs
	for reg, v := range callee.regs {
		if r.volatile().Has(cpu.Reg(reg)) {
			regs[reg] = t.value(v)
		}
	}
	if regs[cpu.Result] == value.Unknown {
		regs[cpu.Result] = r.Values.From(value.Origin{Kind: value.Fresh, Site: r.at})
	}
	r.clobberVolatile(s)
	s.regs = regs
	r.release(s, r.word)
	if callee.changed != (globalSet{}) {
		s.changed.addAll(&callee.changed)
		s.cells = slices.DeleteFunc(s.cells, func(c cell) bool {
			return r.Values.IsGlobal(c.address) && callee.changed.has(r.globalNumber(c.address))
		})
	}
	for _, c := range writes {
		r.write(s, c.address, c.content, sizeOf(c.content))
	}
	for _, c := range texts {
		r.putText(s, c.address, c.content)
	}
	for _, c := range names {
		r.setText(s, c.address, c.content)
	}
	return handles
}
