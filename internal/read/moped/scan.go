package moped

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"
	"unsafe"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/format"
)

// This file reads the words and signs of a text. Which of them may come next is the parser's business.

// A cursor is a place in the text.
type cursor struct {
	pos  int
	line int32
}

// peek returns the next byte, or 0 at the end.
func (p *parser) peek() byte {
	if p.pos < len(p.text) {
		return p.text[p.pos]
	}
	return 0
}

// startsWith reports whether a sign comes next.
func (p *parser) startsWith(sign string) bool {
	p.skip()
	return p.peek() == sign[0] && strings.HasPrefix(p.source()[p.pos:], sign)
}

// accept passes a sign, if it comes next.
func (p *parser) accept(sign string) bool {
	if !p.startsWith(sign) {
		return false
	}
	p.pos += len(sign)
	return true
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

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

// identifier reads the name of a variable or a constant, which is empty if there is none.
func (p *parser) identifier() string {
	p.skip()
	rest := p.source()[p.pos:]
	length := len(rest) - len(strings.TrimLeftFunc(rest, func(r rune) bool { return r == '_' || r == '.' || unicode.IsLetter(r) || unicode.IsDigit(r) }))
	if length == 0 || isDigit(rest[0]) || rest[0] == '.' {
		return ""
	}
	p.pos += length
	return string(p.text[p.pos-length : p.pos])
}

func (p *parser) needIdentifier(what string) (name string, at int) {
	if name = p.identifier(); name == "" {
		p.expected(what)
	}
	return name, p.pos - len(name)
}

// keyword passes a whole word, if it comes next.
func (p *parser) keyword(word string) bool {
	if !p.startsWith(word) {
		return false
	}
	start := p.cursor
	if p.identifier() == word {
		return true
	}
	p.cursor = start
	return false
}

// skip passes white space and comments.
func (p *parser) skip() { p.skipInside(0) }

func isCommentSign(b byte) bool { return b == '#' || b == '%' || b == '{' || b == '}' }

// skipInside is skip within brackets, where "#" may be PuMoC's bottom symbol.
func (p *parser) skipInside(closing byte) {
	for p.pos < len(p.text) {
		switch b := p.text[p.pos]; {
		case b == ' ':
			p.pos++
		case '%' < b && b < '{':
			return
		case b == '\n':
			p.pos++
			p.line++
		case isCommentSign(b) && (b != '#' || closing == 0 || !p.closesInLine(closing)):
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

// closesInLine reports whether only names come before a closing bracket on this line, and no other such bracket after it.
func (p *parser) closesInLine(closing byte) bool {
	if p.pos <= p.closesAt {
		return true
	}
	start := p.cursor
	defer func() { p.cursor = start }()
	for len(p.name()) > 0 {
		p.skipInLine()
	}
	at := p.pos
	if p.peek() != closing {
		return false
	}
	p.pos++
	if p.skip(); p.peek() == closing {
		return false
	}
	p.closesAt = at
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
	format.Fail((&source.File{Name: p.file, Text: p.source()}).At(offset), message, args...)
}

// source returns the text without a copy, for use until the next text is read.
func (p *parser) source() string { return unsafe.String(unsafe.SliceData(p.text), len(p.text)) }
