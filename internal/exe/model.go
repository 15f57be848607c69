package exe

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/bcaret/bcaret/internal/exe/flow"
	"github.com/bcaret/bcaret/internal/exe/image"
	"github.com/bcaret/bcaret/internal/exe/value"
	"github.com/bcaret/bcaret/internal/limit"
	"github.com/bcaret/bcaret/internal/pds"
)

// A builder writes the model. The control state is the instruction. The stack
// has a return point for each open call and, on top, the word on top of the
// machine's stack: an API's first argument, or else the unknown word.
//
//	0x401020<?> -int->  "0x401020 call"<handle>
//	"0x401020 call"<handle> -call-> api<FindNextFileA() "after 0x401020"> as FindNextFileA
//	api<FindNextFileA()> -ret-> return<>
//	return<"after 0x401020"> -int-> 0x401031<?>
type builder struct {
	*atoms
	guard    *limit.Guard
	program  *flow.Program
	contexts *flow.Contexts
	sites    map[pds.RuleID]CallSite

	outlines map[*flow.Procedure]*outline
	copies   map[*flow.Context]*procedureCopy
	pending  []*procedureCopy
	apis     map[apiEntry]pds.Symbol

	unknown                  pds.Symbol
	inAPI, leaving, returned pds.State
}

// A procedureCopy is the states of a procedure in one context.
type procedureCopy struct {
	*outline
	context *flow.Context
	states  []pds.State // beside outline.blocks
}

type apiEntry struct {
	name    string
	returns bool
}

func buildModel(guard *limit.Guard, p *flow.Program) (*pds.Model, map[pds.RuleID]CallSite) {
	m := &pds.Model{Undeclared: pds.UndeclaredIsQuietlyFalse}
	start := m.States.Intern("start")
	b := &builder{
		atoms: newAtoms(m, p), guard: guard, program: p, contexts: flow.NewContexts(p),
		sites:    map[pds.RuleID]CallSite{},
		outlines: map[*flow.Procedure]*outline{},
		copies:   map[*flow.Context]*procedureCopy{},
		apis:     map[apiEntry]pds.Symbol{},
		unknown:  m.Symbols.Intern(unknownWord),
		inAPI:    m.States.Intern("in API"), leaving: m.States.Intern("ret"), returned: m.States.Intern("returned"),
	}
	m.Init = []pds.Config{{State: start, Stack: []pds.Symbol{b.unknown}}}
	m.AddRule(pds.Rule{From: b.leaving, Top: b.unknown, To: b.returned, Kind: pds.Ret})
	end := m.Symbols.Intern("(end of the run)")
	for _, root := range p.Roots {
		if root.Active {
			b.callProcedure(start, b.contexts.Root(root), end)
		}
	}
	for ; len(b.pending) > 0; b.pending = b.pending[1:] {
		b.writeCopy(b.pending[0])
	}
	b.finish()
	return m, b.sites
}

// newState makes a state for an instruction. Further ones for the same instruction are numbered.
func (b *builder) newState(at image.RVA, c *flow.Context, role string) pds.State {
	b.guard.Reserve(256)
	name := "0x" + strconv.FormatUint(b.program.Image.Address(at), 16) + role
	for n, plain := c.Number+1, name; b.model.States.Has(name); n += 1 + n/8 {
		name = plain + " #" + strconv.Itoa(n+1)
	}
	return b.model.States.Intern(name)
}

func (b *builder) copyOf(context *flow.Context) *procedureCopy {
	if c := b.copies[context]; c != nil {
		return c
	}
	if b.outlines[context.Procedure] == nil {
		b.outlines[context.Procedure] = outlineOf(b.guard, context.Procedure)
	}
	c := &procedureCopy{outline: b.outlines[context.Procedure], context: context}
	for _, block := range c.blocks {
		c.states = append(c.states, b.newState(block.Last, context, ""))
	}
	b.copies[context], b.pending = c, append(b.pending, c)
	return c
}

func (b *builder) state(c *procedureCopy, s step) pds.State {
	if s == leaving {
		return b.leaving
	}
	return c.states[s]
}

func (b *builder) writeCopy(c *procedureCopy) {
	for i, block := range c.blocks {
		var next []pds.State
		for _, s := range c.next[i] {
			next = append(next, b.state(c, s))
		}
		goesOn := true
		if block.Call != nil {
			goesOn = b.writeCall(c.context, c.states[i], block, next)
		} else if block.Tested != value.Unknown {
			b.inState(c.states[i], atom{name: branchAtom}, b.contexts.Glance(c.context, block.Tested))
			b.inState(c.states[i], atom{name: eaxAtom}, b.contexts.Glance(c.context, block.Eax))
		}
		if goesOn {
			b.steps(c.states[i], b.unknown, next)
		}
	}
}

func (b *builder) steps(from pds.State, top pds.Symbol, to []pds.State) {
	for _, state := range to {
		b.model.AddRule(pds.Rule{From: from, Top: top, To: state, Kind: pds.Int}, b.unknown)
	}
}

// writeCall writes a block's call, and reports whether it may also be one that the model passes over.
func (b *builder) writeCall(in *flow.Context, from pds.State, block *flow.Block, next []pds.State) (passedOver bool) {
	passedOver = block.Call.Others
	for _, callee := range block.Call.Callees {
		if !isVisibleCallee(callee) {
			passedOver = passedOver || callee.Returns
			continue
		}
		if !b.contexts.MayCall(in, block, callee) {
			continue
		}
		// With several callees, each has a state of its own, in which its arguments hold.
		at := from
		if callee.API != nil && b.program.Image.WordSize == 4 || len(block.Call.Callees) > 1 || block.Call.Others {
			at = b.newState(block.Last, in, " call")
		}
		back := b.model.Symbols.Intern("(after " + b.model.States.Name(at) + ")")
		if callee.API != nil {
			b.callAPI(in, from, at, block, callee, back)
		} else {
			if at != from {
				b.steps(from, b.unknown, []pds.State{at})
			}
			b.callProcedure(at, b.contexts.Enter(in, block, callee.Procedure), back)
		}
		if callee.Returns {
			b.onTop(back, atom{name: eaxAtom}, b.contexts.Glance(in, callee.Result))
			b.steps(b.returned, back, next)
		}
	}
	return passedOver
}

func (b *builder) callProcedure(from pds.State, callee *flow.Context, back pds.Symbol) {
	c := b.copyOf(callee)
	rule := b.model.AddRule(pds.Rule{From: from, Top: b.unknown, To: b.state(c, c.start), Kind: pds.Call}, b.unknown, back)
	b.model.SetCallees(rule, b.procedureName(callee.Procedure.Entry))
}

func (b *builder) callAPI(in *flow.Context, from, at pds.State, block *flow.Block, callee flow.Callee, back pds.Symbol) {
	tops, resolve := []pds.Symbol{b.unknown}, b.contexts.Resolve
	if callee.API.Chore {
		resolve = b.contexts.Glance
	}
	for i, argument := range callee.Arguments {
		terms := resolve(in, argument)
		b.expectText(terms, callee.API)
		b.inState(at, atom{argAtom, i + 1}, terms)
		if i == 0 && b.program.Image.WordSize == 4 {
			tops = b.topWords(terms)
		}
	}
	for _, output := range callee.Outputs {
		b.output(at, output)
	}
	b.inState(at, atom{name: eaxAtom}, b.contexts.Glance(in, block.Eax))
	for _, top := range tops {
		if at != from {
			b.model.AddRule(pds.Rule{From: from, Top: b.unknown, To: at, Kind: pds.Int}, top)
		}
		rule := b.model.AddRule(pds.Rule{From: at, Top: top, To: b.inAPI, Kind: pds.Call}, b.apiSymbol(callee), back)
		b.model.SetCallees(rule, callee.API.Names()...)
		b.sites[rule] = CallSite{b.program.Image.Address(block.Last), callee.API.Name}
	}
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
		if name, ok := b.name(term); ok && !(hasHandle && (term == value.Int(0) || term == value.Int(-1))) {
			tops = append(tops, b.model.Symbols.Intern(name))
		}
	}
	if slices.Sort(tops); len(tops) == 0 {
		return []pds.Symbol{b.unknown}
	}
	return slices.Compact(tops)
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
