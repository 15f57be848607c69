package program

import (
	"github.com/bcaret/bcaret/internal/base/limit"
	typed "github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/native"
)

var statementWords = map[string]bool{
	"var": true, "if": true, "while": true, "break": true, "continue": true, "skip": true,
	"assert": true, "assume": true, "return": true, "throw": true, "try": true,
}

// block reads { … }, and returns the place of its end too.
func (p *parser) block() (body []*statement, end source.Pos) {
	open := p.Pos()
	if p.Kind == native.Colon {
		p.Failf(blockHint)
	}
	p.ExpectAfterExpression(native.OpenBrace, "`{`")
	p.descend()
	for p.Kind != native.CloseBrace {
		switch {
		case p.Accept(native.Semicolon):
		case p.Kind == native.End:
			fail(open, "this `{` is never closed")
		case native.StartsDeclaration(*p.Lexer) && !p.IsWord("var") && p.Peek().Kind != native.Colon:
			p.Failf("`%s` cannot stand in a procedure; is the `{` on line %d never closed?", p.Text, open.Line())
		default:
			body = append(body, p.statement())
		}
	}
	p.depth--
	end = p.Pos()
	p.Next()
	return body, end
}

func (p *parser) statement() *statement {
	s := &statement{}
	for p.startsLabel() {
		s.labels = append(s.labels, p.name("a label").text)
		p.Next()
	}
	start := *p.Lexer
	s.pos = p.Pos()
	switch {
	case p.Kind == native.OpenBrace:
		s.kind = typed.Block
		s.body, _ = p.block()
	case p.acceptWord("if"):
		s.kind, s.cond = typed.If, p.condition()
		s.text = p.TextSince(start)
		s.body, _ = p.block()
		s.rest = p.elseBlock()
	case p.acceptWord("while"):
		s.kind, s.cond = typed.While, p.condition()
		s.text = p.TextSince(start)
		s.body, _ = p.block()
	case p.acceptWord("try"):
		s.kind, s.text = typed.Try, "try"
		s.body, _ = p.block()
		s.rest = p.catchBlock()
	default:
		p.simple(s)
		s.text = p.TextSince(start)
	}
	return s
}

func (p *parser) startsLabel() bool {
	if p.Kind != native.Name || p.IsWord("try") || p.IsWord("else") {
		return false
	}
	next := p.Peek()
	return next.Accept(native.Colon) && next.Kind != native.Equals
}

func (p *parser) condition() *native.Expression {
	if p.Kind == native.OpenBrace {
		p.Expected("a condition, such as `n < 3`, `true`, or `*` for either way")
	}
	return p.Expression()
}

func (p *parser) elseBlock() (body []*statement) {
	if !p.acceptWord("else") {
		return nil
	}
	if !p.IsWord("if") {
		body, _ = p.block()
		return body
	}
	p.descend()
	body = append(body, p.statement())
	p.depth--
	return body
}

func (p *parser) catchBlock() []*statement {
	if !p.acceptWord("catch") {
		p.Expected("`catch { … }` after the block of `try`")
	}
	if p.Kind == native.OpenParen || p.Kind == native.Name {
		p.Failf("an exception has no value or type, so a block comes right after `catch`")
	}
	body, _ := p.block()
	return body
}

// simple completes a statement that has no block.
func (p *parser) simple(s *statement) {
	switch {
	case p.acceptWord("var"):
		s.kind, s.declared = typed.Declare, p.initialised()
	case p.acceptWord("skip"):
		s.kind = typed.Skip
	case p.acceptWord("break"):
		s.kind = typed.Break
	case p.acceptWord("continue"):
		s.kind = typed.Continue
	case p.acceptWord("assert"):
		s.kind, s.cond = typed.Assert, p.Expression()
	case p.acceptWord("assume"):
		s.kind, s.cond = typed.Assume, p.Expression()
	case p.acceptWord("throw"):
		s.kind = typed.Throw
		p.refuseValue("throw", "an exception has no value, so `throw` stands alone; store what went wrong in a variable first")
	case p.acceptWord("return"):
		s.kind, s.values = typed.Return, p.result(s.pos)
	case p.IsWord("else") || p.IsWord("catch"):
		p.Failf("this `%s` does not follow the block of an `if` or a `try` that it could belong to", p.Text)
	case p.IsWord("bool"):
		p.Failf("a variable is declared with `var`, as in `var done: bool`")
	case p.Kind != native.Name || p.Quoted || reserved[p.Text]:
		p.Expected("a statement")
	default:
		hint := statementHint(p.Text)
		mistake := p.Try(func() { p.assignmentOrCall(s) })
		if mistake != nil && hint != "" {
			fail(s.pos, "%s", hint)
		} else if mistake != nil {
			limit.Stop(mistake)
		}
	}
	if s.kind != typed.Call && p.continuesForeignExpression() {
		p.ExpectAfterExpression(native.CloseBrace, "the next statement")
	}
}

// result reads what follows `return`.
func (p *parser) result(at source.Pos) []*native.Expression {
	if !p.hasResult {
		p.refuseValue("return", "this procedure has no result, so `return` takes no value; declare one as in `proc f(): bool`")
		return nil
	}
	if p.Kind == native.CloseBrace || p.Kind == native.Semicolon || p.Kind == native.Name && statementWords[p.Text] {
		fail(at, "this procedure has a result, so `return` needs a value")
	}
	value := p.Expression()
	if p.Kind == native.Comma {
		p.Failf("a procedure has one result; leave others in global variables")
	}
	return []*native.Expression{value}
}

// refuseValue fails if a value follows a word that takes none. A call there is a statement of its own.
func (p *parser) refuseValue(word, objection string) {
	if p.OnNewLine() || p.Kind == native.CloseBrace || p.Kind == native.Semicolon || p.Kind == native.End || p.Kind == native.OpenBrace {
		return
	}
	switch next := p.Peek(); {
	case p.Kind != native.Name:
	case statementWords[p.Text], next.Kind == native.Equals, next.Kind == native.Comma, next.Kind == native.Colon, next.Kind == native.OpenBracket:
		return
	case next.Kind == native.OpenParen:
		p.warnings = append(p.warnings, native.Warningf(p.Pos(), "`%s` takes no value here, so the call after it is a statement of its own, and never runs", word))
		return
	}
	p.Failf("%s", objection)
}

func (p *parser) assignmentOrCall(s *statement) {
	first := p.Operand()
	if first.Form == native.Applied {
		s.kind, s.values = typed.Call, []*native.Expression{first}
		return
	}
	s.kind, s.targets = typed.Assign, []*native.Expression{first}
	for p.Accept(native.Comma) {
		s.targets = append(s.targets, p.Operand())
	}
	if p.Kind != native.Equals {
		p.refuseAssignment(first)
	}
	for p.Next(); len(s.values) == 0 || p.Accept(native.Comma); {
		s.values = append(s.values, p.Expression())
	}
	if p.acceptWord("where") {
		s.cond = p.Expression()
	}
}
