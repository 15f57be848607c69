package flow

import (
	"slices"

	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/value"
)

// A translator puts a callee's values in the terms of its caller.
type translator struct {
	*Program
	caller *state // as the callee finds it
	callee *Procedure
	site   image.RVA
}

func (t *translator) value(v value.Value) value.Value {
	if v.IsSet() {
		return t.Values.Map(v, t.value)
	}
	t.guard.Tick()
	var base value.Value
	switch o := *t.Values.Origin(v); {
	case o.Kind == value.Register:
		base = t.caller.regs[o.Index]
	case o.Kind == value.Frame && v.Offset >= 0:
		base = t.caller.sp()
	case o.Kind == value.Frame, o.Kind == value.Stack:
		return value.Unknown
	case o.Kind == value.Content:
		base = t.read(t.caller, t.value(o.Of))
	case o.Kind == value.Element:
		if t.Values.Kind(o.Of) == value.Frame && v.Offset < 0 {
			return value.Unknown
		}
		base = t.Values.Map(t.value(o.Of), t.Values.Indexed)
	case o.Kind == value.Lookup:
		base = t.lookUp(o, t.value(o.Of))
	case t.isNew(v) && !slices.Contains(t.callee.named, v.Base):
		base = t.Values.From(value.Origin{Kind: value.Fresh, Site: t.site, Of: value.Value{Base: v.Base}})
	default:
		return v
	}
	return t.Values.Shift(base, v.Offset)
}
