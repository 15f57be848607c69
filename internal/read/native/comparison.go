package native

// This file reads and binds what a Dialect adds to formulas.

import (
	"maps"
	"strings"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/source"
)

// startsComparison reports whether an atom starts here that is more than a name.
func (p *parser) startsComparison() bool {
	if p.dialect == nil {
		return false
	}
	switch p.Kind {
	case Number, Minus:
		return true
	case OpenParen:
		return p.opensOperand()
	case Variable:
		return continuesExpression(p.Peek())
	case Name:
		next, kind := p.Peek(), p.dialect.kind(p.Text)
		isOperator := !p.Quoted && (p.Text == "A" || p.Text == "E" || unaryOps[p.Text].Temporal() || operatorWord.MatchString(p.Text))
		switch {
		case next.Kind == OpenBracket:
			return (kind == ArrayName || !isOperator) && !startsUnary(next)
		case next.Kind == Minus:
			return kind == ValueName || !isOperator
		case isOperator && startsUnary(next):
			return false
		}
		return next.Kind == Dot || continuesExpression(next)
	}
	return false
}

// continuesExpression reports whether l stands on a sign that joins values, and no formulas.
func continuesExpression(l Lexer) bool { return infixes[l.Kind].level >= comparisonLevel }

// opensOperand tells the parenthesis of (a + 1) < b from that of (a & b), by what follows its match.
// It notes the answers for those inside as well, so that deep nesting takes linear time.
func (p *parser) opensOperand() bool {
	if answer, known := p.operandParens[p.Offset]; known {
		return answer
	}
	p.operandParens = map[int]bool{p.Offset: false}
	open := []int{p.Offset}
	for l := p.Peek(); len(open) > 0 && l.Kind != End; {
		kind, offset := l.Kind, l.Offset
		l.Next()
		switch kind {
		case OpenParen:
			open, p.operandParens[offset] = append(open, offset), false
		case CloseParen:
			open, p.operandParens[open[len(open)-1]] = open[:len(open)-1], continuesExpression(l)
		}
	}
	return p.operandParens[p.Offset]
}

func (p *parser) comparison() *expr {
	e := &expr{op: logic.Test, pos: p.Pos()}
	e.value = p.infix(comparisonLevel, 0)
	return e
}

// A bounds is the lo..hi of a quantifier, or the name of a type in low alone.
type bounds struct{ low, high *Expression }

// bounds reads what follows `in`.
func (p *parser) bounds() *bounds {
	r := &bounds{low: p.Sum()}
	if r.low.Form != Named || p.Kind == DotDot {
		p.Expect(DotDot, "`..`, as in `forall $v in 0..3:`")
		r.high = p.Sum()
	}
	return r
}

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

// valueSigns are the signs of a Dialect, by their first byte.
var valueSigns = func() (table [256][]Token) {
	for _, sign := range []Token{
		{Kind: Iff, Text: "<=>"}, {Kind: Iff, Text: "<->"}, {Kind: Arrow, Text: "-->"}, {Kind: Implies, Text: "->"}, {Kind: And, Text: `/\`},
		{Kind: EqualEqual, Text: "=="}, {Kind: NotEqual, Text: "!="}, {Kind: LessEqual, Text: "<="}, {Kind: GreaterEqual, Text: ">="},
		{Kind: NotEqual, Text: "≠"}, {Kind: LessEqual, Text: "≤"}, {Kind: GreaterEqual, Text: "≥"},
		{Kind: DotDot, Text: ".."}, {Kind: Dot, Text: "."}, {Kind: Semicolon, Text: ";"},
		{Kind: Minus, Text: "-"}, {Kind: Slash, Text: "/"}, {Kind: Percent, Text: "%"},
	} {
		table[sign.Text[0]] = append(table[sign.Text[0]], sign)
	}
	return table
}()

// valueToken reads the token at an offset, if only a Dialect has it.
func (l *Lexer) valueToken(at int) bool {
	rest := l.text[at:]
	if '0' <= rest[0] && rest[0] <= '9' {
		l.name(at)
		l.Kind = Number
		return true
	}
	if strings.HasPrefix(rest, "/*") {
		l.failAt(at, "a comment starts with `#` or `//`, and ends with its line")
	}
	for _, sign := range valueSigns[rest[0]] {
		if strings.HasPrefix(rest, sign.Text) {
			l.Kind, l.Text, l.end = sign.Kind, sign.Text, at+len(sign.Text)
			return true
		}
	}
	return false
}
