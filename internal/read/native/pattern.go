package native

import "github.com/bcaret/bcaret/internal/model/logic"

var repeatOps = map[Kind]logic.PatternOp{Star: logic.Star, Plus: logic.Plus, Question: logic.Optional}

// stackPattern reads the brackets of stack(…).
func (p *parser) stackPattern() *logic.Pattern {
	p.places = 0
	return p.group()
}

// group reads a pattern in parentheses; () is the empty word.
func (p *parser) group() *logic.Pattern {
	open := p.Pos()
	p.openParenthesis()
	defer func() { p.parentheses-- }()
	if p.Kind == CloseParen {
		p.countPlace()
		p.Next()
		return &logic.Pattern{Op: logic.Sequence}
	}
	choices := []*logic.Pattern{p.sequence()}
	for p.Accept(Or) {
		choices = append(choices, p.sequence())
	}
	if p.Kind == End || startsStatement(p.Lexer) {
		p.close(CloseParen, open)
	}
	p.Expect(CloseParen, "more of the pattern, or `)`")
	return joined(logic.Choice, choices)
}

func joined(op logic.PatternOp, parts []*logic.Pattern) *logic.Pattern {
	if len(parts) == 1 {
		return parts[0]
	}
	return &logic.Pattern{Op: op, Sub: parts}
}

func (p *parser) sequence() *logic.Pattern {
	var parts []*logic.Pattern
	for part := p.patternAtom(); part != nil; part = p.patternAtom() {
		for op, repeats := repeatOps[p.Kind]; repeats; op, repeats = repeatOps[p.Kind] {
			part = repeated(op, part)
			p.Next()
		}
		parts = append(parts, part)
	}
	if len(parts) == 0 {
		p.Expected("a pattern: a symbol, `_`, a set such as [a b], or `(`")
	}
	return joined(logic.Sequence, parts)
}

// repeated folds a repetition of a repetition into one, so that they never nest.
func repeated(op logic.PatternOp, part *logic.Pattern) *logic.Pattern {
	switch part.Op {
	case op:
		return part
	case logic.Star, logic.Plus, logic.Optional:
		return &logic.Pattern{Op: logic.Star, Sub: part.Sub}
	}
	return &logic.Pattern{Op: op, Sub: []*logic.Pattern{part}}
}

// patternAtom returns nil if none starts here.
func (p *parser) patternAtom() *logic.Pattern {
	switch p.Kind {
	case OpenParen:
		return p.group()
	case Wildcard:
		if startsRule(p.Lexer) {
			return nil
		}
		p.countPlace()
		p.Next()
		return &logic.Pattern{Op: logic.NoneOf}
	case Name, Variable:
		if startsStatement(p.Lexer) {
			return nil
		}
		p.countPlace()
		return &logic.Pattern{Op: logic.OneOf, Terms: []logic.Term{p.term()}}
	case OpenBracket:
		p.countPlace()
		return p.symbolSet()
	}
	return nil
}

func (p *parser) symbolSet() *logic.Pattern {
	set := &logic.Pattern{Op: logic.OneOf}
	if p.Next(); p.Accept(Not) {
		set.Op = logic.NoneOf
	} else if p.Kind == Caret {
		p.Failf("the set of all other symbols is written [!a b]")
	}
	for len(set.Terms) == 0 || p.Kind == Name || p.Kind == Variable {
		set.Terms = append(set.Terms, p.term())
	}
	p.Expect(CloseBracket, "a symbol or `]`")
	return set
}

func (p *parser) countPlace() {
	if p.places++; p.places > MaxPattern {
		p.Failf("the pattern has more than %d places, which is the limit; a set such as [a b c] counts as one", MaxPattern)
	}
}
