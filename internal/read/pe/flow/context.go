package flow

import (
	"slices"

	"github.com/bcaret/bcaret/internal/read/pe/cpu"
	"github.com/bcaret/bcaret/internal/read/pe/value"
	"github.com/bcaret/bcaret/internal/read/pe/winapi"
)

const (
	// maxNeeds bounds the inherited terms of a procedure that its contexts tell
	// apart. The others are resolved over all callers at once.
	maxNeeds = 32
	// A procedure has as many contexts as fit in blocksInContexts, within
	// minContexts and maxContexts. All further calls share one.
	minContexts, maxContexts, blocksInContexts = 2, 32, 512
	// All procedures together have a budget of blocks, by the size of the code.
	freeBlocks, bytesPerBlock = 8000, 64
)

// A Context is a procedure, with what it was given by one or more chains of calls.
type Context struct {
	Procedure *Procedure

	given [][]value.Value // beside the procedure's needs; nil if it stands for all callers
}

// Contexts makes the contexts of a program as they are asked for.
type Contexts struct {
	program *Program
	needs   map[*Procedure][]value.Base
	known   map[*Procedure]map[string]*Context
	callers map[*Procedure]map[*Procedure]bool // for Reaches
	// The blocks in further contexts of procedures. Past the budget, contexts are simplified.
	spent, budget int
	pending       []subject // the needs that have not been passed on to callers
}

// NewContexts finds out, for each procedure, what its API calls and those of its callees depend on.
func NewContexts(p *Program) *Contexts {
	c := &Contexts{program: p, needs: map[*Procedure][]value.Base{}, known: map[*Procedure]map[string]*Context{}, callers: map[*Procedure]map[*Procedure]bool{}}
	c.budget = freeBlocks + p.Code.Size()/bytesPerBlock
	// There is room for only so many needs, so handles come first.
	for _, ofHandles := range []bool{true, false} {
		for _, procedure := range p.Procedures {
			for _, b := range procedure.Blocks {
				if b.Call != nil {
					c.needForCall(procedure, b, ofHandles)
				}
			}
		}
		for ; len(c.pending) > 0; c.pending = c.pending[1:] {
			needed := c.pending[0]
			for _, site := range p.links.callers[needed.procedure] {
				if len(c.needs[site.procedure]) < maxNeeds {
					c.need(site.procedure, p.translate(site.block, needed.procedure, needed.term))
				}
			}
		}
	}
	return c
}

func (c *Contexts) needForCall(procedure *Procedure, b *Block, ofHandles bool) {
	if len(b.Call.Callees) > 1 && ofHandles && slices.ContainsFunc(b.Call.Callees, Callee.IsVisible) {
		c.need(procedure, b.goesTo)
	}
	for _, callee := range b.Call.Callees {
		if callee.API == nil || callee.API.Ubiquitous || !c.program.inFocus(callee.API) {
			continue
		}
		e := c.program.effectsOf(callee.API)
		for i, argument := range callee.Arguments {
			if isHandle := callee.API.Param(i+1).Kind == winapi.Handle; isHandle == ofHandles {
				c.need(procedure, argument)
			}
		}
		if ofHandles {
			c.need(procedure, callee.Result)
			for _, output := range callee.Outputs {
				c.need(procedure, output)
			}
		} else if !e.Routine {
			for _, content := range callee.Contents {
				c.need(procedure, content.Value)
				c.need(procedure, content.Text)
			}
		}
	}
}

func (c *Contexts) need(procedure *Procedure, v value.Value) {
	values := c.program.Values
	for term := range values.Terms(v) {
		switch o, needs := values.Origin(term), c.needs[procedure]; {
		case len(needs) == maxNeeds, o.Kind == value.Shared, o.Kind == value.Inside, values.Depth(term) > 1 && len(needs) >= maxNeeds/2:
		case o.Kind == value.Joined:
			for _, piece := range values.Pieces(term) {
				c.need(procedure, piece)
			}
		case o.Kind == value.Derived:
			c.need(procedure, o.Of)
		case (values.IsInherited(term) || procedure.makes(term)) && !slices.Contains(needs, term.Base):
			c.needs[procedure], c.pending = append(needs, term.Base), append(c.pending, subject{procedure, value.Value{Base: term.Base}})
		}
	}
}

// Root returns the context in which a run starts.
func (c *Contexts) Root(root *Procedure) *Context {
	given := c.atStart(root)
	for i, base := range c.needs[root] {
		term := value.Value{Base: base}
		if _, isText := c.program.Values.PointerOfText(term); !isText && !root.makes(term) {
			given[i] = c.program.fromEarlierRuns(given[i])
		}
	}
	return c.intern(root, given)
}

func (c *Contexts) atStart(root *Procedure) [][]value.Value {
	l := c.program.links
	given := make([][]value.Value, len(c.needs[root]))
	for i, base := range c.needs[root] {
		given[i] = l.settled(l.resolve(nil, l.atStart(root, value.Value{Base: base})))
	}
	return given
}

// fromEarlierRuns tells the handles that other runs left behind from those that the same calls give in this one.
func (p *Program) fromEarlierRuns(terms []value.Value) []value.Value {
	for i, term := range terms {
		if o := *p.Values.Origin(term); o.Kind == value.Result || o.Kind == value.Output {
			terms[i] = p.Values.From(value.Origin{Kind: value.Fresh, Site: o.Site, Of: value.Value{Base: term.Base}}).Plus(term.Offset)
		}
	}
	return p.tidy(terms)
}

// Enter returns the context of a callee, for the call that ends a block.
func (c *Contexts) Enter(caller *Context, from *Block, callee *Procedure) *Context {
	if known := c.known[callee]; known[""] != nil && len(known) > c.room(callee) && len(from.Call.Callees) > maxApplied {
		return known[""]
	}
	given := make([][]value.Value, len(c.needs[callee]))
	for i, v := range c.passed(from, callee) {
		given[i] = c.Resolve(caller, v)
	}
	if c.spent > c.budget {
		c.simplify(callee, given)
	}
	return c.intern(callee, given)
}

// simplify keeps of a context only what tells rules the most, so that more calls can share it.
func (c *Contexts) simplify(procedure *Procedure, given [][]value.Value) {
	p := c.program
	for i, terms := range given {
		kept := make([]value.Value, len(terms))
		for j, term := range terms {
			if kind := p.Values.Kind(term); kind == value.Integer || kind == value.Image || kind == value.Import || p.isKnownText(term) {
				kept[j] = term
			} else if term != value.Unknown {
				procedure.Simplified = true
			}
		}
		given[i] = p.tidy(kept)
	}
}

// passed returns what a call gives for each need of its callee, in the terms of the caller.
func (c *Contexts) passed(from *Block, callee *Procedure) []value.Value {
	values := make([]value.Value, len(c.needs[callee]))
	for i, base := range c.needs[callee] {
		values[i] = c.program.translate(from, callee, value.Value{Base: base})
	}
	return values
}

func (c *Contexts) room(procedure *Procedure) int {
	blocks := blocksInContexts
	if c.spent > 2*c.budget {
		blocks /= 4
	}
	return min(max(blocks/len(procedure.Blocks), minContexts), maxContexts)
}

func (c *Contexts) intern(procedure *Procedure, given [][]value.Value) *Context {
	var key []byte
	for _, terms := range given {
		key = value.AppendKey(key, terms)
	}
	known := c.known[procedure]
	if known == nil {
		known = map[string]*Context{}
		c.known[procedure] = known
	}
	if known[string(key)] == nil && len(known) >= c.room(procedure) {
		key, given, procedure.Merged = nil, nil, true
	}
	if known[string(key)] == nil {
		known[string(key)] = &Context{procedure, given}
		if len(known) > 1 {
			c.spent += len(procedure.Blocks)
		}
	}
	return known[string(key)]
}

// Resolve returns the terms that a value can be in a context, by kind. None is inherited.
func (c *Contexts) Resolve(in *Context, v value.Value) []value.Value {
	return c.resolve(in, v, func(base value.Value) []value.Value { return c.program.links.resolve(in.Procedure, base) })
}

// Glance is Resolve, but takes for unknown what the context does not have at hand.
func (c *Contexts) Glance(in *Context, v value.Value) []value.Value {
	return c.resolve(in, v, func(value.Value) []value.Value { return onlyUnknown })
}

func (c *Contexts) resolve(in *Context, v value.Value, otherwise func(base value.Value) []value.Value) []value.Value {
	p := c.program
	e := expander{p, in.Procedure, func(base value.Value) []value.Value {
		if i := slices.Index(c.needs[in.Procedure], base.Base); i >= 0 && in.given != nil {
			return in.given[i]
		} else if in.Procedure.makes(base) {
			return p.links.resolve(in.Procedure, base)
		}
		return otherwise(base)
	}}
	return p.settled(e.expand(nil, v))
}

// settled takes for unknown the terms that stand for no particular value or text.
func (p *Program) settled(terms []value.Value) []value.Value {
	for i, term := range terms {
		switch p.Values.Kind(term) {
		case value.Content:
			if _, isText := p.Values.PointerOfText(term); !isText {
				terms[i] = value.Unknown
			}
		case value.Element, value.Outcome, value.Inside, value.Distance, value.Thread:
			terms[i] = value.Unknown
		case value.Byte, value.Half, value.Long:
			terms[i] = value.Int(term.Offset)
		}
	}
	return p.tidy(terms)
}

// Callees returns those callees of a block's call that it can have in a context.
func (c *Contexts) Callees(in *Context, b *Block) []Callee {
	all, p := b.Call.Callees, c.program
	if len(all) < 2 {
		return all
	}
	var some []Callee
	for _, term := range c.Resolve(in, b.goesTo) {
		i := slices.IndexFunc(all, func(callee Callee) bool {
			if callee.API != nil {
				return p.Values.Kind(term) == value.Import && p.Values.Origin(term).API == callee.API
			}
			return term == value.At(callee.Procedure.Entry)
		})
		if i >= 0 {
			some = append(some, all[i])
		} else if term.Base != value.IntegerBase {
			return all
		}
	}
	if some == nil {
		return all
	}
	return some
}

// Arguments returns the terms of each argument of a block's call. Of a procedure's, only those
// are known that it passes on to an API, or through which it reads what it passes on.
func (c *Contexts) Arguments(in *Context, b *Block, callee Callee) (arguments [][]value.Value) {
	p := c.program
	if callee.API != nil {
		for _, argument := range callee.Arguments {
			if callee.API.Ubiquitous {
				arguments = append(arguments, c.Glance(in, argument))
			} else {
				arguments = append(arguments, c.Resolve(in, argument))
			}
		}
		return arguments
	}
	for _, base := range c.needs[callee.Procedure] {
		term := value.Value{Base: base}
		for _, isText := p.Values.PointerOfText(term); isText || p.Values.Depth(term) > 0 || p.Values.Kind(term) == value.Behind; isText = false {
			term = value.Value{Base: p.Values.Origin(term).Of.Base}
		}
		if n, ok := p.argumentIndex(term); ok {
			arguments = append(arguments, make([][]value.Value, max(0, n+1-len(arguments)))...)
			arguments[n] = c.Glance(in, p.translate(b, callee.Procedure, term))
		}
	}
	return arguments
}

// argumentIndex says which argument of its procedure a term is, from 0.
func (p *Program) argumentIndex(term value.Value) (n int, ok bool) {
	switch o := p.Values.Origin(term); {
	case o.Kind == value.Register && p.word == 8:
		n = slices.Index(p.convention.Arguments, cpu.Reg(o.Index))
	case o.Kind == value.Content && p.Values.Kind(o.Of) == value.Frame && o.Of.Offset%p.word == 0:
		n = int(o.Of.Offset/p.word) - 1
	default:
		return 0, false
	}
	return n, n >= 0 && n < maxArguments
}

// Text returns the terms that a text of an API's call can be in a context.
func (c *Contexts) Text(in *Context, callee Callee, text value.Value) []value.Value {
	if c.program.effectsOf(callee.API).Routine {
		return c.Glance(in, text)
	}
	return c.Resolve(in, text)
}
