package moped

import (
	"bytes"
	"context"
	"errors"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/format"
)

// MopedVariables is the refusal of a model with variables.
const MopedVariables = "this is a Moped model with variables, which bcaret does not read; put their values into the control states or the stack symbols"

// A parser reads statements: the initial configuration, rules, which may
// span or share lines, and ATOMS lines. It can be used for one text after another.
type parser struct {
	text  []byte
	end   int // where the statements of the next chunk start
	model pds.Model
	atoms atomLines

	file  string
	guard *limit.Guard
	pos   int
	line  int32
	word  []pds.Symbol

	closesAt int // the last closing bracket that was looked for, so that a row of "#" looks once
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

func (p *parser) parse(ctx context.Context, file string, first bool) (err error) {
	defer limit.Catch(&err)
	defer catch(&err)
	p.file, p.guard, p.pos, p.line, p.closesAt = file, limit.NewGuard(ctx), 0, 1, 0
	p.model.Reset()
	p.atoms.reset()
	if first {
		p.initial()
	}
	for p.skip(); p.pos != p.end && p.pos < len(p.text); p.skip() {
		p.guard.Tick()
		p.statement()
	}
	return nil
}

// initial reads (p <a>) or (p a).
func (p *parser) initial() {
	p.expect('(', "the initial configuration, such as (p <a>)")
	config := pds.Config{State: p.state()}
	if p.skipInside(')'); p.peek() == '<' {
		p.stack()
		config.Stack = append(config.Stack, p.word...)
	} else {
		config.Stack = append(config.Stack, p.model.Symbols.InternBytes(p.needName("a stack symbol")))
	}
	p.expect(')', `")" after the initial configuration`)
	p.model.Init = append(p.model.Init, config)
}

func (p *parser) statement() {
	line := p.line
	name := p.needName("a rule, such as p <a> --> q <b>")
	if len(name) == len("ATOMS") && bytes.EqualFold(name, []byte("ATOMS")) {
		if p.skipInLine(); p.peek() != '<' {
			p.atomLine()
			return
		}
	}
	rule := pds.Rule{From: p.model.States.InternBytes(name), Line: line}
	if open := p.stack(); len(p.word) != 1 {
		p.fail(open, "a rule reads exactly one stack symbol, and this one reads %d", len(p.word))
	}
	rule.Top = p.word[0]
	if p.skip(); !bytes.HasPrefix(p.text[p.pos:], []byte("-->")) {
		p.expected(`"-->"`)
	}
	p.pos += len("-->")
	rule.To = p.state()
	p.stack()
	rule.Kind = pds.KindByLength(len(p.word))
	p.model.AddRule(rule, p.word...)
	if p.skip(); p.peek() == '"' || p.peek() >= utf8.RuneSelf {
		p.label()
	}
	if p.peek() == '(' {
		p.parenthesis()
	}
}

func (p *parser) state() pds.State {
	p.skip()
	return p.model.States.InternBytes(p.needName("a control state"))
}

// stack reads <a b> into p.word, and returns where it starts.
func (p *parser) stack() (open int) {
	p.expect('<', `"<" and a stack`)
	open, line := p.pos-1, p.line
	p.word = p.word[:0]
	for p.skipInside('>'); p.peek() != '>'; p.skipInside('>') {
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

// label skips a rule's label, if it has one.
func (p *parser) label() {
	opening, size := utf8.DecodeRune(p.text[p.pos:])
	if !format.IsQuote(opening) {
		return
	}
	rest := p.text[p.pos+size:]
	length := bytes.IndexFunc(rest, func(r rune) bool { return r == '"' || r == '\n' || opening != '"' && format.IsQuote(r) })
	if length < 0 || rest[length] == '\n' {
		p.fail(p.pos, "this label has no closing quote on its line")
	}
	_, closingSize := utf8.DecodeRune(rest[length:])
	p.pos += size + length + closingSize
	p.skip()
}

var initialConfig = regexp.MustCompile(`^\(\s*[\w.]+(\s*<[^<>]*>|\s+[\w.#]+)\s*\)`)

// parenthesis refuses what Moped would take for the condition of a rule.
func (p *parser) parenthesis() {
	if initialConfig.Match(p.text[p.pos:]) {
		p.fail(p.pos, "a Moped model has only one initial configuration")
	}
	p.fail(p.pos, MopedVariables)
}

// atomLine reads what follows ATOMS: a name, and a list with commas.
func (p *parser) atomLine() {
	p.atoms.start(p.needName("a name after ATOMS"), p.line)
	for p.skipInLine(); !p.atLineEnd(); {
		p.guard.Tick()
		p.atoms.add(p.needName("a name"))
		if p.skipInLine(); p.atLineEnd() {
			break
		}
		if p.peek() != ',' {
			p.expected(`"," or the end of the ATOMS line`)
		}
		p.pos++
		p.skipInLine()
	}
}

func (p *parser) atLineEnd() bool { return p.peek() == '\n' || p.peek() == '%' || p.peek() == 0 }

// peek returns the next byte, or 0 at the end.
func (p *parser) peek() byte {
	if p.pos < len(p.text) {
		return p.text[p.pos]
	}
	return 0
}

func (p *parser) expect(sign byte, what string) {
	if p.skip(); p.peek() != sign {
		p.expected(what)
	}
	p.pos++
}

// nameBytes marks the ASCII characters of names: Moped's own, and what generators for PuMoC add.
var nameBytes = func() (table [256]bool) {
	for b := range rune(utf8.RuneSelf) {
		table[b] = logic.IsNameRune(b) || strings.ContainsRune("#$@':", b)
	}
	return table
}()

// name reads a name, which is empty if there is none.
func (p *parser) name() []byte {
	text, start, end := p.text, p.pos, p.pos
	for {
		for end < len(text) && nameBytes[text[end]] {
			end++
		}
		if end == len(text) || text[end] < utf8.RuneSelf {
			break
		}
		r, size := utf8.DecodeRune(text[end:])
		if !logic.IsNameRune(r) {
			break
		}
		end += size
	}
	p.pos = end
	return text[start:end]
}

func (p *parser) needName(what string) []byte {
	name := p.name()
	if len(name) == 0 {
		p.expected(what)
	}
	return name
}

// skip passes white space and comments.
func (p *parser) skip() { p.skipInside(0) }

// skipInside is skip within brackets, where "#" is a symbol if they close on its line.
func (p *parser) skipInside(closing byte) {
	for p.pos < len(p.text) {
		switch b := p.text[p.pos]; {
		case b == ' ':
			p.pos++
		case '%' < b && b < utf8.RuneSelf:
			return
		case b == '\n':
			p.pos++
			p.line++
		case b == '%' || b == '#' && (closing == 0 || !p.closesInLine(closing)):
			comment, _, _ := bytes.Cut(p.text[p.pos:], []byte{'\n'})
			p.pos += len(comment)
		default:
			before := p.pos
			if p.skipInLine(); p.pos == before {
				return
			}
		}
	}
}

func (p *parser) closesInLine(closing byte) bool {
	if p.pos > p.closesAt {
		length := bytes.IndexFunc(p.text[p.pos:], func(r rune) bool { return r == '\n' || r == rune(closing) })
		if length < 0 || p.text[p.pos+length] == '\n' {
			return false
		}
		p.closesAt = p.pos + length
	}
	return true
}

// skipInLine passes white space up to the end of the line.
func (p *parser) skipInLine() {
	for p.pos < len(p.text) {
		r, size := utf8.DecodeRune(p.text[p.pos:])
		if r == '\n' || !format.IsBlank(r) {
			return
		}
		p.pos += size
	}
}

func (p *parser) expected(what string) {
	at, found := p.pos, "the end of the file"
	if name := p.name(); len(name) > 0 {
		found = format.Quote(string(name))
	} else if r, size := utf8.DecodeRune(p.text[at:]); r == '\n' {
		found = "the end of the line"
	} else if size > 0 {
		found = format.Quote(string(r))
	} else {
		at = len(bytes.TrimRightFunc(p.text, format.IsBlank))
	}
	p.fail(at, "expected %s, found %s", what, found)
}

func (p *parser) fail(offset int, message string, args ...any) {
	panic(mistake{(&source.File{Name: p.file, Text: string(p.text)}).At(offset).Errorf(message, args...)})
}

// A mistake unwinds the parser up to catch.
type mistake struct{ err *source.Error }

func catch(err *error) {
	switch caught := recover().(type) {
	case nil:
	case mistake:
		*err = caught.err
	default:
		panic(caught)
	}
}

// shiftLines moves the place of an error in a chunk to its place in the file.
func shiftLines(err error, lines int) error {
	if mistake, ok := errors.AsType[*source.Error](err); ok {
		mistake.Line += lines
	}
	return err
}
