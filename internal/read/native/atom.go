package native

import "github.com/bcaret/bcaret/internal/model/logic"

func (p *parser) atom() *expr {
	e := &expr{op: logic.Prop, name: p.Text, quoted: p.Quoted, pos: p.Pos()}
	if p.Accept(Variable) {
		e.variable = true
		return e
	}
	if startsStatement(p.Lexer) {
		p.failAt(p.previous, "expected a formula before the next statement")
	}
	start := p.Lexer
	p.Expect(Name, "a formula")
	builtIn, isBuiltIn := atomOps[e.name]
	switch applied := p.Kind == OpenParen; {
	case applied && isBuiltIn && !e.quoted:
		e.op = builtIn
		p.builtInArguments(e)
	case applied:
		p.appliedOperator = p.appliedOperator || startsUnary(start)
		e.sub = p.arguments()
	case startsUnary(start) && !isUntil(&p.Token) && startsOperand(p.Lexer, false):
		p.refuseUnquantified(start)
	case !e.quoted && !mayFollowFormula(&p.Token) && startsOperand(p.Lexer, false) && misspeltOperator(e.name) != "":
		fail(e.pos, "%s", misspeltOperator(e.name))
	case e.name == "true" && !e.quoted:
		e.op = logic.True
	case e.name == "false" && !e.quoted:
		e.op = logic.False
	}
	return e
}

var narrowingHints = map[logic.Op]string{
	logic.Ret:  "; for one procedure, write ret() & top(…)",
	logic.Hang: "; for one procedure, write hang() & call(…)",
}

func (p *parser) builtInArguments(e *expr) {
	if e.op == logic.State && p.dialect.isProgram() {
		refusePacked(e.pos, "state(…)")
	}
	if e.op == logic.Stack {
		e.pattern = p.stackPattern()
		return
	}
	e.terms = p.terms()
	switch {
	case (e.op == logic.Ret || e.op == logic.Hang) && len(e.terms) > 0:
		fail(e.terms[0].Pos, "%s() takes no argument%s", e.name, narrowingHints[e.op])
	case (e.op == logic.State || e.op == logic.Top) && len(e.terms) == 0:
		fail(e.pos, "%s(…) needs at least one name", e.name)
	}
}

// arguments reads (φ, ψ, …).
func (p *parser) arguments() (args []*expr) {
	open := p.Pos()
	if p.Next(); p.Kind != CloseParen {
		for len(args) == 0 || p.Accept(Comma) {
			args = append(args, p.within(branching, (*parser).formula))
		}
	}
	p.close(CloseParen, open)
	return args
}

// terms reads (a, $b, …).
func (p *parser) terms() (terms []logic.Term) {
	if p.Next(); p.Kind != CloseParen {
		for len(terms) == 0 || p.Accept(Comma) {
			terms = append(terms, p.term())
		}
	}
	p.Expect(CloseParen, "`,` or `)`")
	return terms
}

func (p *parser) term() logic.Term {
	t := logic.Term{Name: p.Text, Variable: p.Kind == Variable, Pos: p.Pos()}
	if p.Accept(Minus) {
		t.Name += p.Expect(Number, "a number")
	} else if !p.Accept(Variable) && !p.Accept(Number) {
		p.Expect(Name, "a name")
	}
	return t
}
