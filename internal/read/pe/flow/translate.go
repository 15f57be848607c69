package flow

import (
	"github.com/bcaret/bcaret/internal/read/pe/effects"
	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/value"
)

// A translator puts a callee's values in the terms of its caller.
type translator struct {
	*Program
	caller *state     // as the callee finds it
	callee *Procedure // nil if what it makes is to keep its name
	site   image.RVA
}

// translate puts a callee's term in the terms of the procedure that calls it from a block.
func (p *Program) translate(from *Block, callee *Procedure, term value.Value) value.Value {
	t := translator{p, from.Call.before, callee, from.Last}
	return t.value(term)
}

func (t *translator) value(v value.Value) value.Value {
	if v.IsSet() {
		return t.Values.Map(v, t.value)
	}
	t.guard.Tick()
	var base value.Value
	switch o := t.Values.Origin(v); o.Kind {
	case value.Register:
		base = t.caller.regs[o.Index]
	case value.Frame:
		if v.Offset < 0 {
			return value.Unknown
		}
		base = t.caller.sp()
	case value.Stack, value.Distance:
		return value.Unknown
	case value.Content:
		if pointer, isText := t.Values.PointerOfText(v); isText {
			return t.textAt(t.caller, t.value(pointer), effects.Data)
		}
		base = t.read(t.caller, t.value(o.Of))
	case value.Element:
		if address, ok := t.row(v); ok {
			return address
		}
		if t.Values.Kind(o.Of) == value.Frame && v.Offset < 0 {
			return value.Unknown
		}
		base = t.Values.Map(t.value(o.Of), t.Values.Indexed)
	case value.Inside:
		call := *o
		base = t.Values.Map(t.value(call.Of), func(term value.Value) value.Value { return t.Values.Inside(term, call, call.Index) })
	case value.Lookup:
		base = t.lookUp(*o, t.value(o.Of))
	case value.Joined:
		return t.joined(v)
	case value.Derived:
		return t.Values.Derive(*o, t.value(o.Of))
	case value.Result, value.Output, value.Fresh:
		if t.callee == nil || !t.callee.makes(v) {
			return v
		}
		if t.isNew(v) {
			return t.Values.From(value.Origin{Kind: value.Fresh, Site: t.site, Of: value.Value{Base: v.Base}}).Plus(v.Offset)
		}
		return t.Values.Via(v, t.site)
	default:
		return v
	}
	return t.Values.Shift(base, v.Offset)
}

func (t *translator) joined(text value.Value) value.Value {
	whole := t.Values.Literal("")
	for _, piece := range t.Values.Pieces(text) {
		whole = t.Values.Join(whole, t.value(piece))
	}
	return whole
}
