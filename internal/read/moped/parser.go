package moped

import (
	"bytes"
	"context"
	"errors"
	"regexp"
	"slices"
	"unicode/utf8"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/relation"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/format"
)

// A parser reads statements: declarations, the initial configuration, atoms, and
// rules, which may span or share lines. It can be used for one text after another.
type parser struct {
	text []byte
	end  int // where the statements of the next chunk start
	*declarations

	model     pds.Model
	atoms     atomLines
	guards    []*relation.Expr // by rule, in a model with variables
	start     *relation.Expr
	mentioned map[string]bool // the constants that the text declares or uses

	file  string
	guard *limit.Guard
	cursor
	guardState
	top  pds.Symbol // that the current rule reads
	word []pds.Symbol

	lastGuard knownGuard
	closesAt  int // the last closing bracket that was looked for, so that a row of "#" looks once
}

var statementStart = regexp.MustCompile(`^([ \t]*)(?:ATOMS[ \t]+[\w#]|[\w.]+[ \t]*<[^<>]*>[ \t]*-->)`)

// startsStatement reports whether a line surely starts a statement, and after how much indentation.
func startsStatement(line []byte) (indent int, ok bool) {
	match := statementStart.FindSubmatch(line[:min(len(line), 1024)])
	if match == nil {
		return 0, false
	}
	return len(match[1]), true
}

func (p *parser) begin(ctx context.Context, file string) {
	p.file, p.guard, p.cursor, p.closesAt = file, limit.NewGuard(ctx), cursor{line: 1}, -1
	p.mentioned = map[string]bool{}
}

func (p *parser) parse(ctx context.Context, file string, first bool) (err error) {
	defer limit.Catch(&err)
	defer format.Catch(&err)
	p.begin(ctx, file)
	p.model.Reset()
	p.atoms.reset()
	if first {
		if !p.startsWith("(") {
			p.declare()
		}
		p.initial()
	}
	for p.skip(); p.pos != p.end && p.pos < len(p.text); p.skip() {
		p.guard.Tick()
		p.statement()
	}
	return nil
}

// initial reads (p <a>), with a guard after the state or a symbol perhaps; or PuMoC's (p a).
func (p *parser) initial() {
	p.expect('(', "the initial configuration, such as (p <a>)")
	state, open := p.state(), p.pos
	p.word, p.start = p.word[:0], relation.True
	if p.skipInside(')'); p.peek() == '(' {
		p.startGuard()
		p.skip()
	}
	if p.peek() == '<' {
		open = p.stack(p.startGuard)
	} else {
		p.word = append(p.word, p.model.Symbols.InternBytes(p.needName("a stack symbol")))
	}
	if len(p.word) == 0 && !p.None() {
		p.fail(open, "a model with variables starts with a stack symbol")
	}
	p.expect(')', `")" after the initial configuration`)
	p.model.Init = append(p.model.Init, pds.Config{State: state, Stack: slices.Clone(p.word)})
}

func (p *parser) startGuard() {
	at := p.pos
	if p.start = relation.And(p.start, p.parenthesised(p.atStart)); p.start == relation.False {
		p.fail(at, "this guard is false, so the model has no initial configuration")
	}
}

func (p *parser) parenthesised(resolve resolver) *relation.Expr {
	p.expect('(', `"("`)
	condition := p.condition(resolve)
	p.expect(')', `an operator or ")"`)
	return condition
}

func (p *parser) statement() {
	line := p.line
	name := p.needName("a rule, such as p <a> --> q <b>")
	if isAtomsWord(name) && !p.startsWithStack() {
		p.atomLine(line)
		return
	}
	rule := pds.Rule{From: p.model.States.InternBytes(name), Line: line}
	if open := p.stack(nil); len(p.word) != 1 {
		p.fail(open, "a rule reads exactly one stack symbol, and this one reads %d", len(p.word))
	}
	rule.Top, p.top = p.word[0], p.word[0]
	if !p.accept("-->") {
		p.expected(`"-->"`)
	}
	rule.To = p.state()
	p.stack(nil)
	rule.Kind = pds.KindByLength(len(p.word))
	label, guard := "", relation.True
	if p.skip(); p.peek() == '"' || p.peek() >= utf8.RuneSelf {
		label = p.label()
	}
	if p.peek() == '(' {
		guard = p.ruleGuard()
	}
	if guard == relation.False {
		return
	}
	if id := p.model.AddRule(rule, p.word...); label != "" {
		p.model.SetLabel(id, label)
	}
	if !p.None() {
		p.guards = append(p.guards, guard)
	}
}

func (p *parser) state() pds.State {
	p.skip()
	return p.model.States.InternBytes(p.needName("a control state"))
}

// stack reads <a b> into p.word, and returns where it starts. If a symbol may have a guard, readGuard reads that.
func (p *parser) stack(readGuard func()) (open int) {
	p.expect('<', `"<" and a stack`)
	open, line := p.pos-1, p.line
	p.word = p.word[:0]
	for p.skipInside('>'); p.peek() != '>'; p.skipInside('>') {
		if readGuard != nil && len(p.word) > 0 && p.peek() == '(' {
			readGuard()
			continue
		}
		name := p.name()
		if len(name) == 0 && (p.line > line || p.pos == len(p.text)) {
			p.fail(open, `this "<" has no ">"`)
		} else if len(name) == 0 {
			p.expected(`a stack symbol or ">"`)
		}
		p.guard.Tick()
		p.word = append(p.word, p.model.Symbols.InternBytes(name))
	}
	p.pos++
	return open
}

// label reads a rule's label, if it has one. It may span lines, but none that
// starts a statement: a forgotten quote would swallow that.
func (p *parser) label() string {
	opening, size := utf8.DecodeRune(p.text[p.pos:])
	if !format.IsQuote(opening) {
		return ""
	}
	rest := p.text[p.pos+size:]
	length := bytes.IndexFunc(rest, func(r rune) bool { return r == '"' || opening != '"' && format.IsQuote(r) })
	for at := 0; at < length; at++ {
		if rest[at] != '\n' {
			continue
		}
		line, _, _ := bytes.Cut(rest[at+1:], []byte{'\n'})
		if _, starts := startsStatement(line); starts {
			length = -1
		}
		p.line++
	}
	if length < 0 {
		p.fail(p.pos, "this label has no closing quote")
	}
	_, closingSize := utf8.DecodeRune(rest[length:])
	p.pos += size + length + closingSize
	p.skip()
	return string(rest[:length])
}

var initialConfig = regexp.MustCompile(`^\(\s*[\w.]+(\s*<[\w.#\s]*>|\s+[\w.#]+)\s*\)`)

// A knownGuard is one without variables, on one line.
type knownGuard struct {
	text  string
	value *relation.Expr
}

func (p *parser) ruleGuard() *relation.Expr {
	// Tools write the same guard, such as (1 = 1), after a million rules.
	if last := p.lastGuard; last.value != nil && p.accept(last.text) {
		return last.value
	}
	if initialConfig.Match(p.text[p.pos:]) {
		p.fail(p.pos, "a Moped model has only one initial configuration")
	}
	start := p.cursor
	guard := p.parenthesised(p.inRule)
	if p.None() && p.line == start.line {
		p.lastGuard = knownGuard{string(p.text[start.pos:p.pos]), guard}
	}
	return guard
}

func isAtomsWord(name []byte) bool {
	return len(name) == len("atoms") && bytes.EqualFold(name, []byte("atoms"))
}

// startsWithStack reports whether a "<" comes next. Before it, a "#" on this line is a symbol.
func (p *parser) startsWithStack() bool {
	start := p.cursor
	p.skipInLine()
	found := p.peek() != '#' && p.startsWith("<")
	p.cursor = start
	return found
}

// atomLine reads what follows "atoms": a name, and a list with commas. To PuMoC the list ends
// with its line and may be empty, while to Moped line breaks are white space.
func (p *parser) atomLine(line int32) {
	if p.skipInLine(); p.peek() != '#' {
		p.skip()
	}
	p.atoms.start(p.needName("a name after ATOMS"), line)
	for p.startsListed() {
		p.guard.Tick()
		p.atoms.add(p.needName("a name"))
		if line := p.line; !p.accept(",") {
			if p.line == line && !p.endsList() {
				p.expected(`"," or the end of the ATOMS line`)
			}
			return
		}
	}
}

// startsListed goes on to the next name of a list, and reports whether there is one.
func (p *parser) startsListed() bool {
	if p.skipInLine(); p.peek() == '#' || nameBytes[p.peek()] {
		start := p.cursor
		p.name()
		p.skipInLine()
		isLast := p.peek() == ',' || p.peek() == '\n' || p.peek() == '%' || p.peek() == 0
		if p.cursor = start; isLast && (p.peek() == '#' || !p.startsRule()) {
			return true
		}
	}
	return !p.endsList()
}

// endsList goes on to the next word, and reports whether that starts a statement, or there is none.
func (p *parser) endsList() bool {
	p.skip()
	start := p.cursor
	isAtoms := isAtomsWord(p.name()) && !p.startsWith(",")
	p.cursor = start
	return p.peek() == 0 || isAtoms || p.startsRule()
}

func (p *parser) startsRule() bool {
	start := p.cursor
	starts := len(p.name()) > 0 && p.startsWith("<")
	p.cursor = start
	return starts
}

// shiftLines moves the place of an error in a chunk to its place in the file.
func shiftLines(err error, lines int) error {
	if mistake, ok := errors.AsType[*source.Error](err); ok {
		mistake.Line += lines
	}
	return err
}
