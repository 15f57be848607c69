package pe

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/read/pe/flow"
	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/value"
)

// A builder writes the model. The control state is the instruction. The stack
// has a return point for each open call and, on top, the word on top of the
// machine's stack: at a call its first argument, and elsewhere an unknown word.
//
//	0x401020<handle> -call-> "in API"<"(FindNextFileA)" "(after 0x401020)"> as FindNextFileA, FindNextFile
//	"in API"<"(FindNextFileA)"> -ret-> returned<>
//	returned<"(after 0x401020)"> -int-> 0x401031<"(unknown)">
type builder struct {
	*atoms
	guard    *limit.Guard
	program  *flow.Program
	focus    Focus
	contexts *flow.Contexts

	*facts
	siteAt          map[pds.State]int32
	functionNumbers map[*flow.Procedure]function

	outlines map[*flow.Procedure]*outline
	copyFor  map[*flow.Context]*procedureCopy
	pending  []*procedureCopy
	apis     map[apiEntry]pds.Symbol
	statesAt map[image.RVA]int

	sequels

	unknown, end    pds.Symbol
	leaving         point // where every procedure returns from
	inAPI, returned pds.State
}

// A point is a state of an instruction, and the way to step to it.
type point struct {
	state pds.State
	top   pds.Symbol // or pds.Any, if there are several

	entry  pds.State // state, or one that chooses among the tops
	pushed pds.Symbol
}

func (b *builder) plainPoint(state pds.State) point { return point{state, b.unknown, state, b.unknown} }

// A procedureCopy is a procedure in one context.
type procedureCopy struct {
	*outline
	id      copyID
	context *flow.Context
	names   []string // for the atom call
	points  []point  // beside outline.blocks
}

type apiEntry struct {
	name    string
	returns bool
}

func buildModel(guard *limit.Guard, p *flow.Program, focus Focus) (*pds.Model, *facts) {
	m := &pds.Model{Undeclared: pds.UndeclaredIsQuietlyFalse}
	start := m.States.Intern("start")
	b := &builder{
		atoms: newAtoms(m, p), guard: guard, program: p, focus: focus, contexts: flow.NewContexts(p),
		facts:  &facts{siteOf: map[pds.RuleID]int32{}, called: map[string]bool{}},
		siteAt: map[pds.State]int32{}, functionNumbers: map[*flow.Procedure]function{},
		outlines: map[*flow.Procedure]*outline{},
		copyFor:  map[*flow.Context]*procedureCopy{},
		apis:     map[apiEntry]pds.Symbol{},
		statesAt: map[image.RVA]int{},
		unknown:  m.Symbols.Intern("(unknown)"),
		inAPI:    m.States.Intern("in API"), returned: m.States.Intern("returned"),
	}
	b.leaving = b.plainPoint(m.States.Intern("ret"))
	m.Init = []pds.Config{{State: start, Stack: []pds.Symbol{b.unknown}}}
	m.AddRule(pds.Rule{From: b.leaving.state, Top: b.unknown, To: b.returned, Kind: pds.Ret})
	b.end = m.Symbols.Intern("(end of the run)")
	for _, root := range p.Roots {
		if root.InFocus {
			b.callProcedure(b.plainPoint(start), b.contexts.Root(root), b.end)
			b.noteSequel(root)
		}
	}
	for ; len(b.pending) > 0; b.pending = b.pending[1:] {
		b.writeCopy(b.pending[0])
	}
	b.finish()
	b.constants, b.facts.byName = b.all, b.namer.byName
	return m, b.facts
}

// newState makes a state for an instruction. Further ones for the same instruction are numbered.
func (b *builder) newState(c *procedureCopy, at image.RVA) pds.State {
	b.guard.Reserve(256)
	name := hex(b.program.Image.Address(at))
	if b.statesAt[at]++; b.statesAt[at] > 1 {
		name += "." + strconv.Itoa(b.statesAt[at])
	}
	state := b.model.States.Intern(name)
	b.instructions = append(b.instructions, make([]instruction, int(state)+1-len(b.instructions))...)
	b.instructions[state] = instruction{b.program.Image.Address(at), c.id}
	return state
}

func (b *builder) copyOf(context *flow.Context) *procedureCopy {
	if c := b.copyFor[context]; c != nil {
		return c
	}
	if b.outlines[context.Procedure] == nil {
		b.outlines[context.Procedure] = outlineOf(b.guard, context.Procedure, b.focus)
	}
	c := &procedureCopy{outline: b.outlines[context.Procedure], context: context, names: []string{b.procedureName(context.Procedure.Entry)}}
	c.id, b.copies = copyID(len(b.copies)), append(b.copies, b.functionOf(context.Procedure))
	c.points = make([]point, len(c.blocks))
	for i, block := range c.blocks {
		if hasOneCallee(block) {
			c.points[i] = b.callPoint(c, block, block.Call.Callees[0])
		} else {
			c.points[i] = b.plainPoint(b.newState(c, block.Last))
		}
	}
	b.copyFor[context], b.pending = c, append(b.pending, c)
	return c
}

// hasOneCallee reports whether a block needs no choice before its call.
func hasOneCallee(b *flow.Block) bool {
	return b.Call != nil && len(b.Call.Callees) == 1 && !b.Call.Others && b.Call.Callees[0].IsVisible()
}

func (b *builder) point(c *procedureCopy, s step) point {
	if s == leaving {
		return b.leaving
	}
	return c.points[s]
}

func (b *builder) writeCopy(c *procedureCopy) {
	for i, block := range c.blocks {
		var next []point
		for _, s := range c.next[i] {
			next = append(next, b.point(c, s))
		}
		switch from := c.points[i]; {
		case hasOneCallee(block):
			b.call(c, from, block, block.Call.Callees[0], next)
		case block.Call != nil:
			b.chooseCallee(c, from.state, block, next)
		default:
			if block.Tested != value.Unknown {
				b.recordTest(c, from.state, block)
			}
			b.steps(from.state, b.unknown, next...)
		}
	}
}

func (b *builder) steps(from pds.State, top pds.Symbol, next ...point) {
	for _, to := range next {
		b.guard.Tick()
		b.model.AddRule(pds.Rule{From: from, Top: top, To: to.entry, Kind: pds.Int}, to.pushed)
	}
}

// chooseCallee steps to a call of each callee, and past the call if that can be of something which the model leaves out.
func (b *builder) chooseCallee(in *procedureCopy, from pds.State, block *flow.Block, next []point) {
	passes, hasAside := block.Call.Others, false
	for _, callee := range b.contexts.Callees(in.context, block) {
		// One call that is out of focus stands for all.
		if isAside := callee.Returns && !b.focus.leadsThere(callee); callee.IsVisible() && !(isAside && hasAside) {
			hasAside = hasAside || isAside
			at := b.callPoint(in, block, callee)
			b.steps(from, b.unknown, at)
			b.call(in, at, block, callee, next)
		} else {
			passes = passes || callee.Returns && !callee.IsVisible()
		}
	}
	if passes {
		b.steps(from, b.unknown, next...)
	}
}

// callPoint makes the state of a call, and declares what holds in it.
func (b *builder) callPoint(in *procedureCopy, block *flow.Block, callee flow.Callee) point {
	state := b.newState(in, block.Last)
	var tops []pds.Symbol
	if first := b.recordCall(in, state, block, callee); b.focus == nil && b.program.Image.WordSize == 4 && (callee.API != nil || len(first) == 1) {
		tops = b.topWords(first)
	}
	switch {
	case b.focus != nil:
		return b.plainPoint(state)
	case len(tops) == 0: // a word of its own, since one unknown does not equal another
		top := b.model.Symbols.Intern("(unknown at " + hex(b.program.Image.Address(block.Last)) + ")")
		return point{state, top, state, top}
	case len(tops) == 1:
		return point{state, tops[0], state, tops[0]}
	}
	choice := b.newState(in, block.Last)
	for _, top := range tops {
		b.model.AddRule(pds.Rule{From: choice, Top: b.unknown, To: state, Kind: pds.Int}, top)
	}
	return point{state, pds.Any, choice, b.unknown}
}

// topWords returns the symbols of a first argument. A run has only one on its
// stack, so those that would only spoil a claim about all runs are left out:
// an unknown beside a known value, and beside a handle the 0 or -1 that stood in for it.
func (b *builder) topWords(terms []value.Value) (tops []pds.Symbol) {
	hasHandle := slices.ContainsFunc(terms, func(term value.Value) bool {
		kind := b.program.Values.Kind(term)
		return kind == value.Result || kind == value.Output
	})
	for _, term := range terms {
		if k := b.value(term); k != nil && !(hasHandle && (term == value.Int(0) || term == value.Int(-1))) {
			tops = append(tops, b.model.Symbols.Intern(k.name))
		}
	}
	slices.Sort(tops)
	return slices.Compact(tops)
}

func (b *builder) call(in *procedureCopy, from point, block *flow.Block, callee flow.Callee, next []point) {
	back := b.model.Symbols.Intern("(after " + b.model.States.Name(from.state) + ")")
	if callee.API == nil && !callee.Procedure.InFocus {
		b.callAside(from, callee, back)
	} else if callee.API == nil {
		entered := b.callProcedure(from, b.contexts.Enter(in.context, block, callee.Procedure), back)
		b.calls = append(b.calls, call{from.state, in.id, entered.id, b.handlesOf(in, callee), block.Started})
	} else {
		rule := b.model.AddRule(pds.Rule{From: from.state, Top: from.top, To: b.inAPI, Kind: pds.Call}, b.apiSymbol(callee), back)
		b.model.SetCallees(rule, callee.API.Names...)
		b.siteOf[rule] = b.siteAt[from.state]
	}
	if callee.Returns {
		if b.focus.has(callee.API) {
			b.onTop(back, atom{name: eaxAtom}, b.contexts.Glance(in.context, callee.Result))
		}
		b.steps(b.returned, back, next...)
		if callee.API != nil {
			b.steps(b.returned, back, b.sequelsOf(in, b.sites[b.siteAt[from.state]])...)
		}
	}
}

func (b *builder) callProcedure(from point, callee *flow.Context, back pds.Symbol) *procedureCopy {
	c := b.copyOf(callee)
	start := b.point(c, c.start)
	rule := b.model.AddRule(pds.Rule{From: from.state, Top: from.top, To: start.entry, Kind: pds.Call}, start.pushed, back)
	b.model.SetCallees(rule, c.names...)
	return c
}

// callAside calls a procedure that is out of focus, as if it had no instructions.
func (b *builder) callAside(from point, callee flow.Callee, back pds.Symbol) {
	to, top := b.leaving.state, b.unknown
	if !callee.Returns {
		to, top = b.inAPI, b.model.Symbols.Intern("(never to return)")
	}
	rule := b.model.AddRule(pds.Rule{From: from.state, Top: from.top, To: to, Kind: pds.Call}, top, back)
	b.model.SetCallees(rule, b.procedureName(callee.Procedure.Entry))
}

// apiSymbol returns the frame of an API. One that never returns has no rule, so the run ends there.
func (b *builder) apiSymbol(callee flow.Callee) pds.Symbol {
	key := apiEntry{callee.API.Name, callee.Returns}
	symbol, ok := b.apis[key]
	if !ok {
		if callee.Returns {
			symbol = b.model.Symbols.Intern(fmt.Sprintf("(%s)", key.name))
			b.model.AddRule(pds.Rule{From: b.inAPI, Top: symbol, To: b.returned, Kind: pds.Ret})
		} else {
			symbol = b.model.Symbols.Intern(fmt.Sprintf("(%s, never to return)", key.name))
		}
		b.apis[key] = symbol
	}
	return symbol
}
