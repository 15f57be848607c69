package native

import (
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
)

// A statementParser fills a document, and a model with the document's rules.
type statementParser struct {
	parser
	doc        *Document
	model      *pds.Model
	checkNames map[string]source.Pos

	anyStateRules []parsedRule

	word             []pds.Symbol // scratch
	breaks, breaksTo int          // so many line breaks lie before that offset
}

var statementWords = []string{"init", "prop", "def", "check", "fair", "automaton", "undeclared"}

func (p *statementParser) statement() {
	first, gap := p.Token, p.text[p.previous:p.Offset]
	startsFile := p.previous == 0
	if p.dialect != nil {
		p.refuseModelStatement()
	}
	if p.Kind == Wildcard && startsRule(p.Lexer) {
		p.Next()
	} else {
		p.Expect(Name, "a rule, or one of init, prop, def, automaton, fair and check")
	}
	switch {
	case p.Kind == Less && p.dialect == nil:
		p.rule(first)
	case first.IsWord("init"):
		p.init(first)
	case first.IsWord("prop"):
		p.doc.props = append(p.doc.props, p.prop())
	case first.IsWord("def"):
		p.doc.defs = append(p.doc.defs, p.def())
	case first.IsWord("automaton"):
		p.doc.automata = append(p.doc.automata, p.automaton())
	case first.IsWord("check"):
		p.check(commentAbove(gap, startsFile))
	case first.IsWord("fair"):
		p.doc.fairness = append(p.doc.fairness, p.fairness())
		p.endOfStatement()
	case first.IsWord("undeclared"):
		if !p.IsWord("false") {
			p.Expected("`false` after `undeclared`")
		}
		p.Next()
		p.doc.undeclaredFalse = true
	default:
		hint := DidYouMean(first.Text, slices.Values(statementWords))
		if hint == "" {
			hint = "; expected a rule such as p<a> --> q<b>, or one of init, prop, def, automaton, fair and check"
		}
		p.failAt(first.Offset, "%s starts no statement%s", Cite(first.Text), hint)
	}
}

// refuseModelStatement fails at a statement that the checks of a model with variables cannot have.
func (p *statementParser) refuseModelStatement() {
	words := []string{"prop", "def", "fair", "check"}
	switch isProgram := p.dialect.isProgram(); {
	case p.Peek().Kind == Less && !p.IsWord("fair"):
		p.Failf("rules belong in a model of rules; a model with variables takes only prop, def, fair and check from here")
	case slices.ContainsFunc(words, p.IsWord):
	case !isProgram && (p.IsWord("automaton") || p.IsWord("undeclared")):
	case p.IsWord("automaton"):
		refusePacked(p.Pos(), "automaton")
	case isProgram && StartsDeclaration(p.Lexer):
		p.Failf("`%s` belongs in the program, which is the first file; this one is read for its checks", p.Text)
	case p.Kind == Name:
		p.Failf("%s starts no statement here; expected one of prop, def, fair and check%s", Cite(p.Text), DidYouMean(p.Text, slices.Values(words)))
	default:
		p.Expected("one of prop, def, fair and check")
	}
}

func (p *statementParser) noteRule(first Token) {
	if p.doc.firstRule.File == nil {
		p.doc.firstRule = p.file.At(first.Offset)
	}
}

func (p *statementParser) init(keyword Token) {
	p.noteRule(keyword)
	state := p.model.States.Intern(p.Expect(Name, "a configuration such as p<main>"))
	p.stack("an initial stack cannot hold the wildcard `_`")
	p.model.Init = append(p.model.Init, pds.Config{State: state, Stack: slices.Clone(p.word)})
}

// stack reads <a b …> into p.word. With an objection, the wildcard is a mistake.
func (p *statementParser) stack(objection string) {
	p.Expect(Less, "`<` and a stack, as in p<a b>")
	p.word = p.word[:0]
	for ; p.Kind == Name || p.Kind == Wildcard; p.Next() {
		if p.Kind == Wildcard && objection != "" {
			p.Failf("%s", objection)
		}
		p.word = append(p.word, p.symbol())
	}
	p.Expect(Greater, "a stack symbol or `>`")
}

func (p *statementParser) symbol() pds.Symbol {
	if p.Kind == Wildcard {
		return pds.Any
	}
	return p.model.Symbols.Intern(p.Text)
}

// rule reads a rule from the "<" after its state.
func (p *statementParser) rule(from Token) {
	p.noteRule(from)
	p.breaks += strings.Count(p.text[p.breaksTo:from.Offset], "\n")
	p.breaksTo = from.Offset
	rule := pds.Rule{From: p.state(from), Line: int32(p.breaks + 1)}

	left := p.Offset
	if p.stack(""); len(p.word) != 1 {
		p.failAt(left, "a rule reads exactly one stack symbol, or `_` for any, but this one reads %d", len(p.word))
	}
	rule.Top = p.word[0]

	arrow := p.Kind
	if arrow < Arrow {
		p.Expected("one of the arrows -call->, -ret->, -int-> and -->")
	}
	p.Next()
	to := p.Token
	if !p.Accept(Wildcard) {
		p.Expect(Name, "the control state that the rule leads to")
	} else if rule.From != anyState {
		p.failAt(to.Offset, "`_` on the right repeats the control state that `_` on the left matched, but this rule has none there")
	}
	rule.To = p.state(to)
	right, objection := p.Offset, ""
	if rule.Top != pds.Any {
		objection = "`_` on the right repeats the symbol that `_` on the left matched, but this rule has none there"
	}
	p.stack(objection)

	switch pushed := len(p.word); {
	case arrow == Arrow:
		rule.Kind = pds.KindByLength(pushed)
	case arrow == CallArrow && pushed != 2:
		p.failAt(right, "a call pushes exactly two symbols, the callee's entry and the return point, but this one pushes %d", pushed)
	case arrow == RetArrow && pushed != 0:
		p.failAt(right, "a ret pushes no symbol, but this one pushes %d", pushed)
	case arrow == CallArrow:
		rule.Kind = pds.Call
	case arrow == RetArrow:
		rule.Kind = pds.Ret
	}
	parsed := parsedRule{Rule: rule, push: p.word, offset: from.Offset}
	if p.IsWord("as") && !startsRule(p.Lexer) {
		if rule.Kind != pds.Call {
			p.Failf("`as` names the callee of a call, but this is a rule of kind %s", rule.Kind)
		}
		parsed.callees = p.callees()
	}
	if rule.From == anyState {
		parsed.push = slices.Clone(p.word)
		p.anyStateRules = append(p.anyStateRules, parsed)
	} else {
		p.addRule(&parsed)
	}
}

func (p *statementParser) callees() (names []string) {
	for p.Next(); len(names) == 0 || p.Accept(Comma); {
		if startsRule(p.Lexer) {
			p.failAt(p.previous, "expected the name of the callee")
		}
		// A copy, so that the model does not keep the file's text alive.
		names = append(names, strings.Clone(p.Expect(Name, "the name of the callee")))
	}
	return names
}

func (p *statementParser) prop() *declaration {
	prop := p.declaration("proposition")
	for _, arg := range prop.params {
		if arg.Variable {
			fail(arg.Pos, "the arguments of a prop are constants; for a formula with parameters, write a def")
		}
	}
	return prop
}

func (p *statementParser) def() *declaration {
	def := p.declaration("def")
	seen := map[param]bool{}
	for _, t := range def.params {
		if seen[paramOf(t)] {
			fail(t.Pos, "%s has two parameters named `%s`", Cite(def.name), t)
		}
		seen[paramOf(t)] = true
	}
	return def
}

func (p *statementParser) declaration(what string) *declaration {
	d := &declaration{pos: p.Pos()}
	d.name = p.Expect(Name, "the name of the "+what)
	if p.Kind == OpenParen {
		d.params = p.terms()
	}
	p.Expect(Equals, "`=` and a formula")
	d.body = p.formula()
	p.endOfStatement()
	return d
}

// NoError is the name of the check that every program has.
const NoError = "no_error"

func (p *statementParser) check(description string) {
	pos := p.Pos()
	name := p.Text
	if !p.Accept(Number) {
		p.Expect(Name, "the name of the check, as in `check safe: AG !error`")
	}
	if first, taken := p.checkNames[name]; taken {
		fail(pos, "there is already a check named %s, %s", Cite(name), placeFrom(pos, first))
	}
	if name == NoError && p.dialect.isProgram() {
		fail(pos, "every program already has the check `%s`; give this one another name", NoError)
	}
	p.checkNames[name] = pos
	p.Expect(Colon, "`:` after the name of the check, as in `check safe: AG !error`")
	c := p.checkBody(name, (*parser).endOfStatement)
	c.Pos, c.Description = pos, description
	p.doc.checks = append(p.doc.checks, c)
}

// endOfStatement blames the formula before for what cannot be a new statement.
func (p *parser) endOfStatement() {
	if p.Kind == End || p.Kind == Semicolon || startsStatement(p.Lexer) || p.IsWord("fair") || p.Kind == Name && p.OnNewLine() && !isUntil(&p.Token) {
		return
	}
	p.unexpectedAfterFormula("an operator such as & or ->, or the next statement")
}

// commentAbove returns the comment lines that end a gap between two tokens, if
// the second token starts its line.
func commentAbove(gap string, startsFile bool) string {
	lines := strings.Split(gap, "\n")
	lines = lines[:len(lines)-1]
	if !startsFile && len(lines) > 0 {
		lines = lines[1:] // the rest of the first token's line
	}
	var comment []string
	for _, line := range slices.Backward(lines) {
		if line = strings.TrimFunc(line, isBlank); line == "" {
			break
		}
		text, hasHash := strings.CutPrefix(line, "#")
		if !hasHash {
			text = strings.TrimPrefix(line, "//")
		}
		comment = append(comment, strings.TrimFunc(text, isBlank))
	}
	slices.Reverse(comment)
	return strings.TrimSpace(strings.Join(comment, "\n"))
}

// A param identifies a parameter or a variable: x and $x are two.
type param struct {
	name     string
	variable bool
}

func paramOf(t logic.Term) param { return param{t.Name, t.Variable} }
