package native

import (
	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/source"
)

// A fairness is a logic.Fairness that still lacks its formulas.
type fairness struct {
	logic.Fairness
	premise, often *expr
}

// ParseFairness reads a file that is one `fair` statement without its keyword: φ, or φ then χ.
func (d *Dialect) ParseFairness(file *source.File) (_ *Document, err error) {
	defer limit.Catch(&err)
	p := parser{Lexer: d.wholeLexer(file)}
	doc := &Document{file: file, fairness: []fairness{p.fairness()}}
	p.endOfFairness()
	return doc, nil
}

func (p *parser) fairness() fairness {
	start := p.Lexer
	f := fairness{often: p.within(inFairness, (*parser).formula)}
	if p.IsWord("then") && !startsRule(p.Lexer) {
		p.Next()
		f.premise, f.often = f.often, p.within(inFairness, (*parser).formula)
	}
	f.Text, f.Pos = p.TextSince(start), start.Pos()
	return f
}

func (p *parser) endOfFairness() {
	if p.Kind != End {
		p.unexpectedAfterFormula("an operator such as & or |, `then`, or the end of the formula")
	}
}

// startsFairness reports whether l, at the start of a line of a list, stands on
// the keyword fair, and not on a proposition of that name.
func startsFairness(l Lexer) bool {
	if !l.IsWord("fair") || touchesParen(l) {
		return false
	}
	if l.Next(); l.OnNewLine() {
		return false
	}
	after := l
	return !skipTerms(&after) && !isUntil(&l.Token) && startsOperand(l, false) || after.IsWord("then")
}

const temporalInFairness = "`fair` takes no temporal operator: `fair φ` already says that φ holds again and again, " +
	"and `fair φ then χ` that χ does if φ does"

func (b *binder) fairness(written fairness) logic.Fairness {
	bind := func(e *expr) *logic.Formula {
		if b.appliesOperator(e) {
			fail(e.pos, temporalInFairness)
		}
		result := b.closed(e)
		if result.temporal != nil {
			fail(e.pos, temporalInFairness)
		}
		for _, r := range b.remarksOn(result.Formula) {
			b.doubt("fair "+r.message, r.pos, func() string { return r.message })
		}
		return result.Formula
	}
	f := written.Fairness
	if written.premise != nil {
		f.Premise = bind(written.premise)
	}
	f.Often = bind(written.often)
	return f
}
