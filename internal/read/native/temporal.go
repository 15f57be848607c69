package native

// This file reads the temporal operators, in all their spellings.

// unary completes e from the word of its operator on.
func (p *parser) unary(e *expr) *expr {
	e.abstract = p.operator()
	e.sub = []*expr{p.tight()}
	return e
}

// operator steps over the word of a temporal operator and its ^a or ^g.
func (p *parser) operator() (abstract bool) {
	if p.Next(); !p.Accept(Caret) {
		return false
	}
	if abstract = p.IsWord("a"); !abstract && !p.IsWord("g") {
		p.Expected("`a` (abstract) or `g` (global) after `^`")
	}
	p.Next()
	return abstract
}

// path reads what starts with a lone E or A.
func (p *parser) path() *expr {
	e := &expr{universal: p.Text == "A", pos: p.Pos()}
	p.Next()
	if e.op = unaryOps[p.Text]; e.op.Temporal() && p.IsWord(p.Text) && startsOperand(p.Peek(), true) {
		return p.unary(e)
	}
	var left *expr
	switch {
	case p.Kind == Caret:
		p.Failf("^a and ^g belong after the temporal operator: EF^a φ, E[φ U^a ψ]")
	case e.op.Temporal() && p.IsWord(p.Text) && p.Peek().Kind != Name:
		p.Next()
		p.Expected("a formula")
	case p.Kind == OpenBracket || p.Kind == OpenParen:
		if left = p.pathInBrackets(e); left == nil {
			return e
		}
	default:
		outside := p.untilDue
		p.untilDue = true
		left = p.tight()
		p.untilDue = outside
	}
	p.until(e, left, p.tight)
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
	case unary:
		e.op = unaryOps[p.Text]
		if p.unary(e); p.Kind != closing && p.Kind != End {
			p.Failf("X, F and G take one tight operand, so put it in parentheses, as in AG (a & b)")
		}
	case p.Kind == OpenParen:
		if p.alreadyRead = p.pathInBrackets(e); p.alreadyRead == nil {
			break
		}
		fallthrough
	default:
		left := p.enclosed(true)
		if closing == CloseParen && !isUntil(&p.Token) {
			p.close(closing, open)
			return left
		}
		p.until(e, left, func() *expr { return p.enclosed(false) })
	}
	p.close(closing, open)
	return nil
}

// until completes e from its U, W or R on.
func (p *parser) until(e, left *expr, right func() *expr) {
	if !isUntil(&p.Token) {
		p.Expected("U, W or R, as in E[a U b]")
	}
	e.op = untilOps[p.Text]
	e.abstract = p.operator()
	e.sub = []*expr{left, right()}
}
