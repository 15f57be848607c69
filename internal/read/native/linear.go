package native

// This file reads formulas about whole runs: A{…} and E{…}, and a whole formula that lacks them.

import (
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/source"
)

var linearOps = map[logic.Op]logic.Op{
	logic.Next: logic.LinearNext, logic.Finally: logic.LinearFinally, logic.Globally: logic.LinearGlobally,
	logic.Until: logic.LinearUntil, logic.Weak: logic.LinearWeak, logic.Release: logic.LinearRelease,
}

// braces completes e from the "{" after its A or E.
func (p *parser) braces(e *expr) *expr {
	open := p.Pos()
	p.Next()
	e.op, e.sub = logic.Runs, []*expr{p.within(inBraces, (*parser).formula)}
	p.close(CloseBrace, open)
	aboutRun(e.sub[0])
	return e
}

// untilChain reads an operand of &. In braces, that is tight operands with U, W or R between them.
func (p *parser) untilChain() *expr {
	left := p.tight()
	if p.setting != inBraces || !isUntil(&p.Token) || startsRule(p.Lexer) {
		return left
	}
	e := &expr{op: linearOps[untilOps[p.Text]], pos: left.pos}
	p.Next()
	p.successor(e)
	p.descend()
	e.sub = []*expr{left, p.untilChain()}
	p.depth--
	return e
}

// linearUnary reads X, F or G and its operand.
func (p *parser) linearUnary() *expr {
	e, word := &expr{pos: p.Pos()}, p.Token
	e.op = linearOps[skipUnary(&p.Lexer)]
	if p.successor(e); word.Kind == Name && (isUntil(&p.Token) || !startsOperand(p.Lexer, false)) {
		fail(e.pos, "%s lacks an operand; in a formula about a run, a proposition of that name needs quotes", word.Text)
	}
	e.sub = []*expr{p.tight()}
	return e
}

// aboutRun reports whether e speaks of the run of the braces around it, and refuses a quantifier that does.
func aboutRun(e *expr) bool {
	about := e.op.Linear()
	if e.op == logic.Prop || e.op.Temporal() && !about {
		return false
	}
	for _, sub := range e.sub {
		about = aboutRun(sub) || about
	}
	if about && (e.op == logic.Exists || e.op == logic.Forall) {
		fail(e.pos, "a quantifier cannot reach over X, F, G, U, W or R of the run that it stands in; "+
			"put it first, as in `forall $v: A{…}`, or end its reach with parentheses")
	}
	return about
}

// A reading is a way to understand a text: a formula, or the reason why it is none.
type reading struct {
	formula *expr
	refusal *source.Error
	after   parser
}

func (p parser) try(read func(*parser) *expr) (r reading) {
	r.refusal = attempt(func() { r.formula = read(&p) })
	r.after = p
	return r
}

// wholeFormula reads the formula of a check, and then calls end, which looks at what follows.
//
// A text is read as a branching formula if it can be, and else as if it stood in A{…}.
// Only Bind can tell whether G(a) is a proposition, so such a text gets both readings.
func (p *parser) wholeFormula(end func(*parser)) (body *expr, ifOperators *reading) {
	p.appliedOperator = false
	first := p.try(func(p *parser) *expr {
		e := p.formula()
		end(p)
		return e
	})
	if first.refusal != nil || first.after.appliedOperator {
		linear := p.try(func(p *parser) *expr {
			e := p.within(inBraces, (*parser).formula)
			end(p)
			return onEveryRun(e)
		})
		switch {
		case first.refusal == nil:
			ifOperators = &linear
		case linear.refusal == nil || linear.after.Offset > first.after.Offset:
			first = linear
		}
	}
	*p = first.after
	return first.accepted(), ifOperators
}

func (r *reading) accepted() *expr {
	if r.refusal != nil {
		refuse(r.refusal)
	}
	return r.formula
}

// onEveryRun puts A{…} around e, inside its leading quantifiers.
func onEveryRun(e *expr) *expr {
	switch {
	case e.op == logic.Exists || e.op == logic.Forall:
		e.sub[0] = onEveryRun(e.sub[0])
	case aboutRun(e):
		return &expr{op: logic.Runs, universal: true, sub: []*expr{e}, pos: e.pos}
	}
	return e
}

// appliesOperator reports whether e has an X(…), F(…) or G(…) that is no proposition and no def.
func (n *names) appliesOperator(e *expr) bool {
	if e.looksLikeOperator() && n.defs[e.name] == nil && len(n.model.PropsNamed(e.name)) == 0 {
		return true
	}
	for _, sub := range e.sub {
		if n.appliesOperator(sub) {
			return true
		}
	}
	return false
}

func (e *expr) looksLikeOperator() bool {
	return e.op == logic.Prop && !e.quoted && len(e.sub) == 1 && unaryOps[e.name].Temporal()
}
