package native

// This file reads the branching temporal operators, in all their spellings.

// unary completes e from after the word of its operator.
func (p *parser) unary(e *expr) *expr {
	p.successor(e)
	e.sub = []*expr{p.within(p.operandSetting(), (*parser).tight)}
	return e
}

// operandSetting is that of the last, tight operand of a branching operator, which a U outside may follow.
func (p *parser) operandSetting() setting {
	if p.untilDue() {
		return beforeUntil
	}
	return branching
}

// successor reads the ^a, ^c or ^g of e's operator, if it has one.
func (p *parser) successor(e *expr) {
	if !p.Accept(Caret) {
		return
	}
	e.abstract, e.caller = p.IsWord("a"), p.IsWord("c")
	switch {
	case e.abstract || p.IsWord("g") || e.caller && e.op.Linear():
		p.Next()
	case e.op.Linear():
		p.Expected("`a` (abstract), `c` (caller) or `g` (global) after `^`")
	case e.caller:
		p.Failf("expected `a` (abstract) or `g` (global) after `^`; `^c` looks back along one run, so it needs braces, as in A{G (a -> F^c b)}")
	default:
		p.Expected("`a` (abstract) or `g` (global) after `^`")
	}
}

// path reads what starts with a lone E or A.
func (p *parser) path() *expr {
	e := &expr{universal: p.Text == "A", pos: p.Pos()}
	if p.Next(); p.Kind == OpenBrace {
		return p.braces(e)
	}
	after := p.Lexer
	if e.op = skipUnary(&after); e.op.Temporal() && startsOperand(after, true) && !p.startsComparison() {
		p.Lexer = after
		return p.unary(e)
	}
	var left *expr
	switch {
	case p.startsComparison():
		left = p.comparison()
	case p.Kind == Caret:
		p.Failf("^a and ^g belong after the temporal operator: EF^a φ, E[φ U^a ψ]")
	case e.op.Temporal() && after.Kind != Name:
		after.Expected("a formula")
	case p.Kind == OpenBracket || p.Kind == OpenParen:
		if left = p.pathInBrackets(e); left == nil {
			return e
		}
	default:
		left = p.within(beforeUntil, (*parser).tight)
	}
	p.until(e, left, p.operandSetting(), (*parser).tight)
	return e
}

// pathInBrackets reads from a bracket that E or A comes before, with at most
// more brackets between. If they enclose the path, as in E((a U b)), it completes
// e and returns nil. If they only group an operand, as in E(a) U b, it returns that.
func (p *parser) pathInBrackets(e *expr) (operand *expr) {
	open, closing, unary := p.Pos(), CloseParen, startsEnclosedUnary(p.Lexer)
	if p.Accept(OpenBracket) {
		closing = CloseBracket
	} else {
		p.openParenthesis()
		defer func() { p.parentheses-- }()
	}
	switch {
	case unary && !p.startsComparison():
		e.op = skipUnary(&p.Lexer)
		if p.unary(e); p.Kind != closing && p.Kind != End {
			p.Failf("X, F and G take one tight operand, so put it in parentheses, as in AG (a & b)")
		}
	case p.Kind == OpenParen && !p.startsComparison():
		if p.alreadyRead = p.pathInBrackets(e); p.alreadyRead == nil {
			break
		}
		fallthrough
	default:
		left := p.within(beforeUntil, (*parser).formula)
		if closing == CloseParen && !isUntil(&p.Token) {
			p.close(closing, open)
			return left
		}
		p.until(e, left, branching, (*parser).formula)
	}
	p.close(closing, open)
	return nil
}

// until completes e from its U, W or R on.
func (p *parser) until(e, left *expr, inside setting, right func(*parser) *expr) {
	if !isUntil(&p.Token) {
		p.Expected("U, W or R, as in E[a U b]")
	}
	e.op = untilOps[p.Text]
	p.Next()
	p.successor(e)
	e.sub = []*expr{left, p.within(inside, right)}
}
