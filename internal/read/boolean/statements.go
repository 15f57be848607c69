package boolean

import (
	"slices"

	"github.com/dustin/go-humanize/english"

	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/read/format"
)

// A procedure is what the parser knows within one body.
type procedure struct {
	proc    *program.Proc
	locals  map[string]*program.Expr
	labels  map[string]bool
	targets []int         // the tokens that gotos name
	sink    *program.Expr // takes the values that are thrown away
	started bool          // there has been more than declarations
}

// body reads what follows "begin".
func (p *parser) body(proc *program.Proc) {
	p.procedure = procedure{proc: proc, locals: map[string]*program.Expr{}, labels: map[string]bool{}}
	for _, v := range proc.Params {
		p.locals[v.Name] = program.Use(v)
	}
	proc.Body = p.block()
	proc.End = p.pos(p.next)
	p.expect(endWord, `a statement or "end"`)
	if len(proc.Results) > 0 {
		proc.Body = append(proc.Body, &program.Stmt{Kind: program.Return, Values: anyValues(len(proc.Results)), Text: "end", Pos: proc.End})
	}
	for _, at := range p.targets {
		if !p.labels[p.textOf(at)] {
			p.fail(at, "the procedure %s has no label %s", format.Quote(proc.Name), format.Quote(p.textOf(at)))
		}
	}
	for _, s := range proc.Body {
		p.widen(s)
	}
}

func endsBlock(k kind) bool {
	return k == endWord || k == fiWord || k == elseWord || k == elsifWord || k == odWord || k == endOfFile
}

// block reads statements up to the word that ends them.
func (p *parser) block() (block []*program.Stmt) {
	p.enter()
	defer p.leave()
	for !endsBlock(p.peek()) {
		if p.peek() == enforceWord {
			return append(block, p.enforce()...)
		}
		if s := p.labelled(); s != nil {
			block = append(block, s)
		}
		p.separator()
	}
	return block
}

// separator reads the ";" that ends a statement to Moped, and stands between two to SATABS.
func (p *parser) separator() {
	last := p.tokens[p.next-1].kind
	switch isCompound, found := last == fiWord || last == odWord, p.accept(semicolon); {
	case isCompound && found, !isCompound && !found && endsBlock(p.peek()):
		p.only |= satabsDialect
	case isCompound && !endsBlock(p.peek()):
		p.only |= mopedDialect
	case !isCompound && !found:
		p.expected(`";"`)
	}
}

// labelled reads a statement with its labels. It returns nil for one that takes no step.
func (p *parser) labelled() *program.Stmt {
	var labels []string
	for p.refuseThreads(); p.peek() == name && p.peekSecond() == colon; p.refuseThreads() {
		label := p.textOf(p.next)
		if p.labels[label] {
			p.fail(p.next, "the procedure %s has the label %s already", format.Quote(p.proc.Name), format.Quote(label))
		}
		p.labels[label], labels, p.next = true, append(labels, label), p.next+2
	}
	if len(labels) > 1 {
		p.only |= satabsDialect
	}
	if p.peek() == declWord && !p.started && labels == nil {
		p.declareLocals()
		return nil
	}
	p.guard.Reserve(512)
	p.started = true
	first, s := p.next, &program.Stmt{Labels: labels, Pos: p.pos(p.next)}
	if p.statement(s); s.Text == "" {
		s.Text = p.spelling(first)
	}
	if p.MopedSteps && s.Kind == program.Call && len(s.Callee.Results) > 0 {
		return &program.Stmt{Kind: program.Block, Body: []*program.Stmt{s, {Kind: program.Skip, Text: "after " + s.Text, Pos: s.Pos}}}
	}
	return s
}

func (p *parser) declareLocals() (uses []*program.Expr) {
	p.next++
	for _, v := range p.variables(p.locals) {
		p.proc.Locals, uses = append(p.proc.Locals, v), append(uses, p.locals[v.Name])
	}
	return uses
}

// statement reads a statement into s, without its ";".
func (p *parser) statement(s *program.Stmt) {
	switch p.peek() {
	case skipWord:
		p.next++
	case declWord:
		p.only |= satabsDialect
		s.Kind, s.Targets = program.Assign, p.declareLocals()
		s.Values = anyValues(len(s.Targets))
	case ifWord:
		p.conditional(s)
		p.expect(fiWord, `a statement or "fi"`)
	case whileWord:
		s.Kind = program.While
		p.test(s, doWord, `"do"`)
		p.expect(odWord, `a statement or "od"`)
	case gotoWord:
		p.jump(s)
	case returnWord:
		p.returning(s)
	case constrainWord: // its targets are all variables, which widen fills in
		p.next, p.only = p.next+1, p.only|mopedDialect
		s.Kind, s.Cond = program.Assign, p.constraint()
	case name:
		p.named(s)
	default:
		p.expected("a statement")
	}
}

// widen gives Moped's constrain statement its targets, once all locals are known.
func (p *parser) widen(s *program.Stmt) {
	if s.Kind == program.Assign && s.Targets == nil {
		p.guard.Reserve(128 * (len(p.globals) + len(p.locals)))
		for _, v := range slices.Concat(p.program.Globals, p.proc.Params, p.proc.Locals) {
			s.Targets = append(s.Targets, program.Use(v))
		}
		s.Values = anyValues(len(s.Targets))
	}
	for _, inner := range s.Body {
		p.widen(inner)
	}
	for _, inner := range s.Else {
		p.widen(inner)
	}
}

// conditional reads from "if" or "elsif" up to "fi".
func (p *parser) conditional(s *program.Stmt) {
	p.enter()
	defer p.leave()
	s.Kind = program.If
	p.test(s, thenWord, `"then"`)
	if p.peek() == elsifWord {
		s.Else = []*program.Stmt{{Pos: p.pos(p.next)}}
		p.conditional(s.Else[0])
	} else if p.accept(elseWord) {
		s.Else = p.block()
	}
}

// test reads a keyword, a condition, the word after it, and a body.
func (p *parser) test(s *program.Stmt, word kind, spelt string) {
	first := p.next
	p.next++
	s.Cond = p.condition()
	s.Text = p.spelling(first)
	p.expect(word, "an operator or "+spelt)
	s.Body = p.block()
}

func (p *parser) jump(s *program.Stmt) {
	s.Kind = program.Goto
	p.next++
	for more := true; more; more = p.accept(comma) {
		p.targets = append(p.targets, p.next)
		s.To = append(s.To, p.expect(name, "a label"))
	}
	if len(s.To) > 1 {
		p.only |= satabsDialect
	}
}

func (p *parser) returning(s *program.Stmt) {
	at, results := p.next, len(p.proc.Results)
	p.next++
	s.Kind, s.Values = program.Return, anyValues(results)
	if p.peek() != semicolon && !endsBlock(p.peek()) {
		s.Values = p.values()
	}
	if len(s.Values) != results {
		p.fail(at, "%s has %s, not %d", format.Quote(p.proc.Name), english.Plural(results, "result", ""), len(s.Values))
	}
}

// named reads a statement that starts with a name.
func (p *parser) named(s *program.Stmt) {
	word, after := p.textOf(p.next), p.peekSecond()
	switch {
	case after == assignSign || after == comma:
		p.assignment(s)
	case p.procs[word] != nil:
		p.call(s)
	case word == "assert":
		p.next++
		s.Kind, s.Cond = program.Assert, p.condition()
	case word == "assume":
		p.next++
		s.Kind, s.Cond = program.Assume, p.condition()
	case word == "abortif":
		p.next, p.only = p.next+1, p.only|satabsDialect
		s.Kind, s.Cond = program.Assume, program.Unary(program.Not, p.value())
	case word == "dead": // only a hint, to SATABS too
		p.next, p.only = p.next+1, p.only|satabsDialect
		p.values()
	case word == "print":
		p.next, p.only = p.next+1, p.only|mopedDialect
		p.arguments()
	case after == openParen:
		p.call(s)
	default:
		p.next++
		p.expected(`":=", "(" or ":"`)
	}
}

func (p *parser) call(s *program.Stmt) {
	at := p.next
	if s.Kind, s.Callee = program.Call, p.procs[p.textOf(at)]; s.Callee == nil {
		p.fail(at, "there is no procedure %s", format.Quote(p.textOf(at)))
	}
	p.next++
	if s.Values = p.arguments(); len(s.Values) != len(s.Callee.Params) {
		p.fail(at, "%s takes %s, not %d", format.Quote(s.Callee.Name), english.Plural(len(s.Callee.Params), "argument", ""), len(s.Values))
	}
}

func (p *parser) arguments() (values []*program.Expr) {
	if p.expect(openParen, `"("`); p.peek() != closeParen {
		values = p.values()
	}
	p.expect(closeParen, `an operator, "," or ")"`)
	return values
}

func (p *parser) assignment(s *program.Stmt) {
	first := p.next
	for more := true; more; more = p.accept(comma) {
		s.Targets = append(s.Targets, p.target(s.Targets))
	}
	p.expect(assignSign, `"," or ":="`)
	var values int
	if p.peek() == name && p.peekSecond() == openParen {
		p.call(s)
		values = len(s.Callee.Results)
	} else {
		s.Kind, s.Values = program.Assign, p.values()
		values = len(s.Values)
		if p.accept(constrainWord) {
			p.only |= satabsDialect
			s.Cond = p.constraint()
		}
	}
	if values != len(s.Targets) {
		p.fail(first, "this assigns %s to %s", english.Plural(values, "value", ""), english.Plural(len(s.Targets), "variable", ""))
	}
	p.discard(s)
}

// target reads a variable to assign to. It returns nil for "_", and for one among the
// earlier targets, since in Moped the first of its values counts.
func (p *parser) target(earlier []*program.Expr) *program.Expr {
	at := p.next
	text := p.expect(name, "the name of a variable")
	p.guard.Spend(len(earlier))
	switch use := p.lookUp(text); {
	case text == "_" || use != nil && slices.Contains(earlier, use):
		return nil
	case use != nil:
		return use
	case text == "T" || text == "F":
		p.fail(at, "%s is a truth value, not a variable", text)
	}
	p.only |= mopedDialect // to which this declares a local
	p.proc.Locals = append(p.proc.Locals, p.newVariable(p.locals, at))
	return p.locals[text]
}

// discard puts a local named "_", which nothing reads, in place of each nil target.
func (p *parser) discard(s *program.Stmt) {
	for i, target := range s.Targets {
		if target != nil {
			continue
		}
		if p.sink == nil {
			p.sink = program.Use(&program.Var{Name: "_", Type: program.Boolean, Pos: s.Pos})
			p.proc.Locals = append(p.proc.Locals, p.sink.Var)
		}
		s.Targets[i] = p.sink
	}
}
