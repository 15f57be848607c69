package native

// This file reads what a Dialect adds to formulas: comparisons and ranges.

import "github.com/bcaret/bcaret/internal/model/logic"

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
