package pe

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/read/pe/flow"
	"github.com/bcaret/bcaret/internal/read/pe/value"
)

// This file declares what holds at calls and tests, and keeps the facts of them.

func (b *builder) functionOf(procedure *flow.Procedure) function {
	f, ok := b.functionNumbers[procedure]
	if !ok {
		f = function(len(b.functions))
		b.functionNumbers[procedure], b.functions = f, append(b.functions, Function{
			Address: b.program.Image.Address(procedure.Entry),
			Name:    cmp.Or(b.program.Image.Names[procedure.Entry], b.procedureName(procedure.Entry)),
			Runtime: procedure.Runtime, Reached: procedure.Reached, Start: procedure.Start,
		})
	}
	return f
}

// recordCall returns the terms of the first argument.
func (b *builder) recordCall(c *procedureCopy, state pds.State, block *flow.Block, callee flow.Callee) (first []value.Value) {
	if !b.focus.has(callee.API) {
		if callee.API != nil {
			b.addSite(site{state: state, api: callee.API, gives: b.handlesOf(c, callee)})
		}
		return nil
	}
	var operands []operand
	for i, terms := range b.contexts.Arguments(c.context, block, callee) {
		o := operand{place: strconv.Itoa(i + 1)}
		if callee.API != nil {
			b.expectText(terms, callee.API)
			o.name = callee.API.Param(i + 1).Name
		}
		o.values, o.open = b.inState(state, atom{argAtom, o.place}, terms), slices.Contains(terms, value.Unknown)
		if operands = append(operands, o); i == 0 {
			first = terms
		}
	}
	b.inState(state, atom{name: eaxAtom}, b.contexts.Glance(c.context, block.Eax))
	if callee.API == nil {
		return first
	}
	for _, output := range callee.Outputs {
		for _, term := range b.contexts.Resolve(c.context, output) {
			b.output(state, term)
		}
	}
	b.addSite(site{state, callee.API, b.withContents(c, state, callee, operands), b.handlesOf(c, callee)})
	return first
}

func (b *builder) addSite(s site) {
	b.siteAt[s.state], b.sites = int32(len(b.sites)), append(b.sites, s)
	for _, name := range s.api.Names {
		b.called[name] = true
	}
}

// withContents adds texts and fields to the arguments of an API, and leaves out those of which nothing is known.
func (b *builder) withContents(c *procedureCopy, state pds.State, callee flow.Callee, operands []operand) []operand {
	for _, content := range callee.Contents {
		i := content.Argument - 1
		if field := content.Field; field != nil {
			o := operand{place: strconv.Itoa(content.Argument) + "." + field.Name, name: field.Name}
			terms := field.Numbers(b.contexts.Resolve(c.context, content.Value))
			o.values, o.open = b.inState(state, atom{argAtom, o.place}, terms), !field.InPlace && slices.Contains(terms, value.Unknown)
			i, operands = len(operands), append(operands, o)
		}
		texts := b.contexts.Text(c.context, callee, content.Text)
		if operands[i].texts = constantsOf(texts, b.text); operands[i].texts != nil {
			operands[i].open = slices.Contains(texts, value.Unknown)
		}
		b.noteNames(operands[i])
	}
	for i, o := range operands {
		for _, k := range o.values {
			// A string is its own text, even where no header says that the argument is one.
			if k.pieces != nil && o.texts == nil {
				operands[i].texts = append(operands[i].texts, k)
			}
		}
	}
	return slices.Clone(slices.DeleteFunc(operands, func(o operand) bool { return o.values == nil && o.texts == nil }))
}

// noteNames keeps the name that a handle was opened with.
func (b *builder) noteNames(o operand) {
	if len(o.texts) != 1 || o.texts[0].isOpaque() {
		return
	}
	for _, k := range o.values {
		if k.api != nil && k.opened == nil && !slices.Contains(o.texts[0].sources, k) {
			k.opened = o.texts[0]
		}
	}
}

// handlesOf returns the results and outputs of APIs that a call gives to its caller.
func (b *builder) handlesOf(c *procedureCopy, callee flow.Callee) []*constant {
	var handles []value.Value
	for _, v := range append([]value.Value{callee.Result}, callee.Outputs...) {
		if !b.program.MayBeHandle(v) {
			continue
		}
		for _, term := range b.contexts.Glance(c.context, v) {
			if b.program.IsHandle(term) {
				handles = append(handles, term)
			}
		}
	}
	return constantsOf(handles, b.value)
}

func (b *builder) recordTest(c *procedureCopy, state pds.State, block *flow.Block) {
	t := test{state: state, values: b.inState(state, atom{name: branchAtom}, b.contexts.Glance(c.context, block.Tested))}
	for term := range b.program.Values.Terms(block.Against) {
		if n, ok := term.Int(); ok {
			t.against = append(t.against, uint32(n))
		}
	}
	b.tests = append(b.tests, t)
	if b.focus == nil {
		b.inState(state, atom{name: eaxAtom}, b.contexts.Glance(c.context, block.Eax))
	}
}
