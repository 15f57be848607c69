package native

// This file binds what a Dialect adds to formulas: it fills the arguments of defs
// into comparisons and ranges, and then asks the Scope what they mean.

import (
	"maps"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/source"
)

// rangeOf works out the integers or the names that a quantifier ranges over, if it says so.
func (b *binder) rangeOf(e *expr, in *frame) (*logic.Range, []string) {
	if e.bounds == nil {
		if b.dialect.isProgram() {
			fail(e.pos, "a quantifier over a program needs a range, as in `$%s in 0..3`", logic.Quote(e.name))
		}
		return nil, nil
	}
	low, high := b.substitute(e.bounds.low, in), b.substitute(e.bounds.high, in)
	if low == placeholder || high == placeholder {
		return nil, []string{""}
	}
	r, names, err := b.dialect.Scope.Range(low, high)
	if err != nil {
		limit.Stop(err)
	}
	if r.High-r.Low >= MaxQuantified {
		fail(e.bounds.low.Pos, "the quantifier ranges over more than %d values, which is the limit", MaxQuantified)
	}
	return &r, names
}

// overNames writes out a quantifier over an enumeration, as the & or the | of its body for each value.
// An empty name stands for the values of a type that is the argument of an unused def.
func (b *binder) overNames(e *expr, names []string, in *frame) expansion {
	inside := &frame{def: in.def, caller: in.caller, args: maps.Clone(in.args), variables: maps.Clone(in.variables)}
	if inside.copies = max(in.copies, 1) * len(names); inside.copies > MaxQuantified {
		fail(e.pos, "the quantifiers over enumerations come to more than %d combinations of values, which is the limit", MaxQuantified)
	}
	if inside.args == nil {
		inside.args = map[param]*argument{}
	}
	delete(inside.variables, e.name)
	result := expansion{Formula: &logic.Formula{Op: logic.And, Pos: e.pos}, size: 1, depth: 1}
	if e.op == logic.Exists {
		result.Op = logic.Or
	}
	for _, name := range names {
		value := &argument{frame: &frame{}, term: logic.Term{Name: name, Pos: e.pos}, isTerm: true}
		if name != "" {
			value.written = &expr{op: logic.Test, value: &Expression{Form: Named, Text: name, Pos: e.pos}, pos: e.pos}
		}
		inside.args[param{name: e.name, variable: true}] = value
		body := b.expand(e.sub[0], inside)
		if len(names) == 1 {
			return body
		}
		b.addOperand(&result, body)
	}
	b.refuseDeep(result.depth)
	return result
}

// placeholder stands for an expression with an argument of an unused def in it.
var placeholder = &Expression{}

// substitute fills in the parameters and the variables of a frame.
func (b *binder) substitute(e *Expression, in *frame) *Expression {
	switch {
	case e == nil:
		return nil
	case e.Form == Named || e.Form == Quantified:
		return b.valueOf(logic.Term{Name: e.Text, Variable: e.Form == Quantified, Pos: e.Pos}, in)
	}
	b.count(1, in)
	sub := make([]*Expression, len(e.Sub))
	for i, operand := range e.Sub {
		sub[i] = b.substitute(operand, in)
		if sub[i] == placeholder {
			return placeholder
		}
		if e.Form == Member && sub[i].Form != Named {
			fail(sub[i].Pos, "this argument must be a name, as it stands beside a `.`")
		}
	}
	result := compose(*e, sub...)
	b.refuseLarge(result.size)
	return result
}

// valueOf returns what a name or a variable in an expression stands for.
func (b *binder) valueOf(t logic.Term, in *frame) *Expression {
	switch arg := in.argument(t); {
	case arg == nil:
	case arg.written == nil:
		return placeholder
	case arg.value != nil:
		return arg.value
	case !arg.isTerm:
		fail(arg.written.pos, "this argument must be a value, as %s uses its parameter `%s` in a comparison", Cite(in.def.name), t)
	}
	t = b.term(t, in)
	if !t.Variable {
		return &Expression{Form: Named, Text: t.Name, Pos: t.Pos}
	}
	if !b.ranged[t.Name] {
		fail(t.Pos, "`%s` is used as a number, so its quantifier needs a range, as in `%[1]s in 0..3`", t)
	}
	return &Expression{Form: Quantified, Text: t.Name, Pos: t.Pos}
}

// test makes an atom of an expression that has been through substitute.
func (b *binder) test(value *Expression, in *frame) expansion {
	if value == placeholder {
		return anyFormula()
	}
	b.count(1+value.size, in)
	atom, err := b.dialect.Scope.Test(value)
	if err != nil {
		limit.Stop(err)
	}
	return expansion{Formula: atom, size: 1 + value.size, depth: 1}
}

// asInteger returns 3 or -3 as a term, so that it can be the argument of a proposition.
func (e *Expression) asInteger() (_ logic.Term, ok bool) {
	switch {
	case e.Form == Literal:
		return logic.Term{Name: e.Text, Pos: e.Pos}, true
	case e.Form == Prefix && e.Sign == Minus && e.Sub[0].Form == Literal:
		return logic.Term{Name: "-" + e.Sub[0].Text, Pos: e.Pos}, true
	}
	return logic.Term{}, false
}

// refusePacked fails at what would show how a program's values are packed.
func refusePacked(pos source.Pos, what string) {
	fail(pos, "a program has no control states, so there is no %s here; compare variables, or use a label, top(…) or stack(…)", what)
}
