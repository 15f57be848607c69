package boolean

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/bcaret/bcaret/internal/base/bulk"
	"github.com/bcaret/bcaret/internal/read/format"
)

// A kind is that of a token. The words that only one dialect reserves are names.
type kind uint8

const (
	endOfFile kind = iota
	name
	number

	assignSign
	colon
	comma
	semicolon
	openParen
	closeParen
	openBracket
	closeBracket
	less
	greater
	star
	question
	prime
	notSign

	andSign
	orSign
	xorSign
	equalSign
	notEqualSign
	impliesSign

	beginWord
	endWord
	declWord
	voidWord
	boolWord
	enforceWord
	ifWord
	thenWord
	elsifWord
	elseWord
	fiWord
	whileWord
	doWord
	odWord
	gotoWord
	returnWord
	skipWord
	schooseWord
	constrainWord
)

var keywords = map[string]kind{
	"begin": beginWord, "end": endWord, "decl": declWord, "void": voidWord, "bool": boolWord, "enforce": enforceWord,
	"if": ifWord, "then": thenWord, "elsif": elsifWord, "else": elseWord, "fi": fiWord,
	"while": whileWord, "do": doWord, "od": odWord, "goto": gotoWord, "return": returnWord, "skip": skipWord,
	"schoose": schooseWord, "constrain": constrainWord,
}

var signs = [utf8.RuneSelf]kind{
	':': colon, ',': comma, ';': semicolon, '(': openParen, ')': closeParen, '[': openBracket, ']': closeBracket,
	'<': less, '>': greater, '*': star, '?': question, '\'': prime, '!': notSign, '~': notSign,
	'&': andSign, '|': orSign, '^': xorSign, '=': equalSign,
}

// longSign returns the kind of a sign of two characters at the start of text, or endOfFile.
func longSign(text string) kind {
	switch text[:min(2, len(text))] {
	case ":=":
		return assignSign
	case "!=":
		return notEqualSign
	case "=>":
		return impliesSign
	case "&&":
		return andSign
	case "||":
		return orSign
	}
	return endOfFile
}

type token struct {
	start, end int32
	kind       kind
}

// tokenize fills p.tokens. The last is endOfFile.
func (p *parser) tokenize() {
	text := p.file.Text
	p.guard.Reserve(6 * len(text))
	p.tokens = bulk.Make[token](len(text)/2 + 1)[:0]
	for at := p.skipBlanks(0); at < len(text); {
		p.guard.Tick()
		k, end := p.scan(at)
		p.tokens = format.AppendWithin(p.guard, p.tokens, token{int32(at), int32(end), k})
		at = p.skipBlanks(end)
	}
	end := int32(len(strings.TrimRightFunc(text, format.IsBlank)))
	p.tokens = append(p.tokens, token{end, end, endOfFile})
}

// skipBlanks passes white space and comments.
func (p *parser) skipBlanks(at int) int {
	for text := p.file.Text; at < len(text); {
		switch b, rest := text[at], text[at:]; {
		case b == ' ' || b == '\n':
			at++
		case b > '/' && b < utf8.RuneSelf:
			return at
		case strings.HasPrefix(rest, "//"):
			line, _, _ := strings.Cut(rest, "\n")
			at += len(line)
		case strings.HasPrefix(rest, "/*"):
			comment, _, closed := strings.Cut(rest[2:], "*/")
			if !closed {
				p.failAt(at, `this comment has no "*/"`)
			}
			p.only |= satabsDialect
			at += len(comment) + len("/**/")
		default:
			r, size := utf8.DecodeRuneInString(rest)
			if !format.IsBlank(r) {
				return at
			}
			at += size
		}
	}
	return at
}

// scan returns the kind and the end of the token at an offset.
func (p *parser) scan(at int) (kind, int) {
	rest := p.file.Text[at:]
	r, size := utf8.DecodeRuneInString(rest)
	switch {
	case r < utf8.RuneSelf && signs[r] != endOfFile:
		if k := longSign(rest); k != endOfFile {
			return k, at + 2
		}
		return signs[r], at + 1
	case r == '’':
		return prime, at + size
	case '0' <= r && r <= '9':
		return number, at + len(rest) - len(strings.TrimLeft(rest, "0123456789"))
	case r == '{': // SLAM names a variable by the predicate that it stands for
		length := strings.IndexAny(rest, "}\n")
		if length < 0 || rest[length] != '}' {
			p.failAt(at, `this name has no "}" on its line`)
		}
		p.only |= mopedDialect
		return name, at + length + 1
	case r != '_' && r != '$' && !unicode.IsLetter(r):
		p.failAt(at, "%s means nothing in a Boolean program", format.Quote(string(r)))
	}
	word := rest[:p.nameLength(rest)]
	if k, ok := keywords[word]; ok {
		return k, at + len(word)
	}
	return name, at + len(word)
}

func (p *parser) nameLength(text string) int {
	for i, r := range text {
		switch {
		case 'a' <= r && r <= 'z':
		case r == '$' || r == '#' || r == '-':
			p.only |= satabsDialect
		case r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r):
			return i
		}
	}
	return len(text)
}

func (p *parser) peek() kind { return p.tokens[p.next].kind }

// peekSecond returns the kind of the token after the next.
func (p *parser) peekSecond() kind { return p.tokens[min(p.next+1, len(p.tokens)-1)].kind }

func (p *parser) textOf(index int) string {
	return p.file.Text[p.tokens[index].start:p.tokens[index].end]
}

func (p *parser) accept(k kind) bool {
	if p.peek() != k {
		return false
	}
	p.next++
	return true
}

// expect passes a token of a kind, and returns its text.
func (p *parser) expect(k kind, what string) string {
	if !p.accept(k) {
		p.expected(what)
	}
	return p.textOf(p.next - 1)
}

// spelling returns the text from a token up to the next one, on one line and without comments.
func (p *parser) spelling(first int) string {
	text := p.file.Text[p.tokens[first].start:p.tokens[p.next-1].end]
	if !strings.ContainsAny(text, "\n\t/") {
		return text
	}
	var line strings.Builder
	for i := first; i < p.next; i++ {
		if i > first && p.tokens[i].start > p.tokens[i-1].end {
			line.WriteByte(' ')
		}
		line.WriteString(p.textOf(i))
	}
	return line.String()
}

func (p *parser) expected(what string) {
	found := "the end of the file"
	if p.peek() != endOfFile {
		found = format.Quote(p.textOf(p.next))
	}
	p.fail(p.next, "expected %s, found %s", what, found)
}

// fail stops at a token.
func (p *parser) fail(index int, message string, args ...any) {
	p.failAt(int(p.tokens[index].start), message, args...)
}

func (p *parser) failAt(offset int, message string, args ...any) {
	format.Fail(p.file.At(offset), message, args...)
}
