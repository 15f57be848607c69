package native

import (
	"context"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/source"
)

// A Kind is a class of tokens. Keywords are of kind Name: their place tells them apart.
type Kind uint8

const (
	End      Kind = iota
	Name          // bare or in quotes
	Variable      // $name
	Wildcard      // _

	Less
	Greater
	OpenParen
	CloseParen
	OpenBracket
	CloseBracket
	OpenBrace
	CloseBrace
	Comma
	Colon
	Equals
	Caret
	Star
	Plus
	Question

	Not
	And
	Or
	Implies
	Iff
	Exists
	Forall

	// Only a Dialect has these.
	Number
	Dot
	DotDot
	Semicolon
	Minus
	Slash
	Percent
	EqualEqual
	NotEqual
	LessEqual
	GreaterEqual

	Arrow // -->, between the sides of a rule or as an implication
	CallArrow
	RetArrow
	IntArrow
)

// A Token is a name or a sign.
type Token struct {
	Kind   Kind
	Quoted bool
	Text   string // of a name or a variable, without quotes and "$"; of a sign, its spelling
	Offset int
}

// IsWord reports whether the token is this word, written without quotes.
func (t *Token) IsWord(word string) bool { return t.Kind == Name && !t.Quoted && t.Text == word }

// A Lexer stands on one token of a file. A copy moves on by itself, which is
// the way to look ahead. At a mistake, its methods unwind with a *source.Error
// up to Scan.
type Lexer struct {
	Token
	file     *source.File
	text     string // the file's, up to where this lexer stops
	end      int    // of Token
	previous int    // the end of the token before
	guard    *limit.Guard
	dialect  *Dialect

	sawInvisible bool // in a name in quotes

	// The last name in quotes that held a line break; it may lack its closing quote.
	longQuoteStart, longQuoteEnd int
}

// wholeLexer returns a lexer that stands on the first token of a file.
func (d *Dialect) wholeLexer(file *source.File) Lexer {
	return d.lexer(file, 0, len(file.Text), limit.NewGuard(context.Background()))
}

func (d *Dialect) lexer(file *source.File, start, end int, guard *limit.Guard) Lexer {
	l := Lexer{file: file, text: file.Text[:end], end: start, guard: guard, dialect: d}
	l.Next()
	return l
}

// Pos returns the place of the token. That of End is just after the last token.
func (l *Lexer) Pos() source.Pos {
	if l.Kind == End {
		return l.file.At(l.previous)
	}
	return l.file.At(l.Offset)
}

// OnNewLine reports whether a line break lies before the token.
func (l *Lexer) OnNewLine() bool { return strings.Contains(l.text[l.previous:l.Offset], "\n") }

// TextSince returns what lies from an earlier lexer up to the token, with one space for each gap.
func (l *Lexer) TextSince(start Lexer) string {
	var line strings.Builder
	for ; start.Offset < l.previous; start.Next() {
		if line.Len() > 0 && start.previous < start.Offset {
			line.WriteByte(' ')
		}
		line.WriteString(l.text[start.Offset:start.end])
	}
	return line.String()
}

// Peek returns a lexer that stands on the next token.
func (l *Lexer) Peek() Lexer {
	ahead := *l
	ahead.Next()
	return ahead
}

// Accept steps over the token if it is of this kind, and reports whether it was.
func (l *Lexer) Accept(kind Kind) bool {
	if l.Kind != kind {
		return false
	}
	l.Next()
	return true
}

// Expect steps over a token of this kind and returns its Text. Any other is a
// mistake, and wanted tells the user what should stand there.
func (l *Lexer) Expect(kind Kind, wanted string) string {
	if l.Kind != kind {
		l.Expected(wanted)
	}
	text := l.Text
	l.Next()
	return text
}

// Expected fails with "expected …, found …".
func (l *Lexer) Expected(wanted string) {
	if l.Kind == End {
		l.Failf("expected %s, but the text ends here", wanted)
	}
	l.Failf("expected %s, found `%s`%s", wanted, Shorten(l.text[l.Offset:l.end]), l.quotingHint())
}

// Failf fails at the token.
func (l *Lexer) Failf(format string, args ...any) { l.failAt(l.Pos().Offset, format, args...) }

func (l *Lexer) failAt(offset int, format string, args ...any) {
	if l.longQuoteEnd > 0 && !strings.Contains(l.text[min(l.longQuoteEnd, offset):offset], "\n") {
		fail(l.file.At(l.longQuoteStart), "this quote is not closed on its line")
	}
	fail(l.file.At(offset), format, args...)
}

// quotingHint is for a token that the user seems to mean as part of a name, such as Outer$Inner.
func (l *Lexer) quotingHint() string {
	before, _ := utf8.DecodeLastRuneInString(l.text[:l.Offset])
	if l.Kind == Variable && logic.IsNameRune(before) {
		return "; a name with `$` in it needs double quotes"
	}
	return ""
}

// Next moves on to the next token.
func (l *Lexer) Next() {
	l.guard.Tick()
	l.previous = l.end
	at := l.skipSpace(l.end)
	l.Offset, l.Quoted = at, false
	switch {
	case at == len(l.text):
		l.Kind, l.Text, l.end = End, "", at
	case l.dialect != nil && l.valueToken(at):
	case l.name(at):
		if l.Kind = Name; l.Text == "_" && !l.Quoted {
			l.Kind = Wildcard
		}
	case l.startsNegativeArgument(at):
		l.name(at + 1)
		l.Kind, l.Text = Name, l.text[at:l.end]
	case l.text[at] == '$':
		if l.Kind = Variable; !l.name(at + 1) {
			l.failAt(at, "expected the name of a variable right after `$`")
		}
	default:
		l.sign(at)
	}
}

// startsNegativeArgument tells the -1 of eax(-1) from an arrow. The current token is still the one before.
func (l *Lexer) startsNegativeArgument(at int) bool {
	return l.text[at] == '-' && l.dialect == nil && (l.Kind == OpenParen || l.Kind == Comma) &&
		at+1 < len(l.text) && '0' <= l.text[at+1] && l.text[at+1] <= '9'
}

func (l *Lexer) skipSpace(at int) int {
	for at < len(l.text) {
		switch c := l.text[at]; {
		case c == ' ' || '\t' <= c && c <= '\r':
			at++
		case c == '#' || c == '/' && l.dialect != nil && strings.HasPrefix(l.text[at:], "//"):
			comment, _, _ := strings.Cut(l.text[at:], "\n")
			at += len(comment)
		case c < utf8.RuneSelf:
			return at
		default:
			r, size := utf8.DecodeRuneInString(l.text[at:])
			if !isBlank(r) || hasNoWidth(r) && splitsName(l.text, at) {
				return at
			}
			at += size
		}
	}
	return at
}

var asciiInName, asciiInIdentifier = func() (names, identifiers [256]bool) {
	for c := range rune(utf8.RuneSelf) {
		names[c], identifiers[c] = logic.IsNameRune(c), logic.IsNameRune(c) && c != '.'
	}
	return names, identifiers
}()

// escapedName reads \"…", in which a backslash starts an escape as in Go.
func (l *Lexer) escapedName(start int) {
	literal, err := strconv.QuotedPrefix(l.text[start+1:])
	if err == nil {
		l.Text, err = strconv.Unquote(literal)
	}
	if err != nil {
		l.failAt(start, `a name in \"…" ends on its line, and has only escapes such as \n, \x1b, \u200b, \" and \\`)
	}
	l.Quoted, l.end = true, start+1+len(literal)
}

// name reads the name that starts at an offset, if one does.
func (l *Lexer) name(start int) bool {
	text, at, inName := l.text, start, &asciiInName
	if l.dialect != nil {
		inName = &asciiInIdentifier
	}
	for at < len(text) {
		if inName[text[at]] {
			at++
			continue
		}
		if text[at] == '\\' && at == start && strings.HasPrefix(text[at:], `\"`) {
			l.escapedName(start)
			return true
		}
		if text[at] < utf8.RuneSelf && text[at] != '"' {
			break
		}
		r, size := utf8.DecodeRuneInString(text[at:])
		if at == start && (r == '"' || strings.ContainsRune(typographicQuotes, r)) {
			l.quotedName(start, start+size)
			return true
		}
		if !logic.IsNameRune(r) {
			break
		}
		at += size
	}
	l.Text, l.end = text[start:at], at
	return at > start
}
