package native

// This file deals with what a paste from a word processor or a web page brings in.

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/bcaret/bcaret/internal/model/logic"
)

// hasNoWidth reports whether r is one of the invisible marks that mean nothing between tokens.
func hasNoWidth(r rune) bool { return strings.ContainsRune("\ufeff\u200b\u200e\u200f\u2060", r) }

func isBlank(r rune) bool { return unicode.IsSpace(r) || hasNoWidth(r) }

// splitsName reports whether the marks at an offset stand in what looks like one name.
func splitsName(text string, at int) bool {
	before, _ := utf8.DecodeLastRuneInString(text[:at])
	if !logic.IsNameRune(before) {
		return false
	}
	after, _ := utf8.DecodeRuneInString(strings.TrimLeftFunc(text[at:], hasNoWidth))
	return logic.IsNameRune(after)
}

// looks returns a name as a reader sees it: every space plain, and no invisible marks.
func looks(name string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r < utf8.RuneSelf:
		case hasNoWidth(r):
			return -1
		case unicode.Is(unicode.Zs, r):
			return ' '
		}
		return r
	}, name)
}

const onlyLooksAlike = "one of them has a no-break space or another invisible character, perhaps from a paste"

// refuseLookalikes fails if two names from l on differ only in what cannot be
// seen. Either reading, as one name or as two, could give a wrong verdict.
func refuseLookalikes(l Lexer) {
	first := map[string]Token{}
	for ; l.Kind != End; l.Next() {
		if l.Kind != Name && l.Kind != Variable || strings.HasPrefix(strings.TrimPrefix(l.text[l.Offset:], "$"), `\`) {
			continue
		}
		seenAs := looks(l.Text)
		if other, seen := first[seenAs]; !seen {
			first[seenAs] = l.Token
		} else if other.Text != l.Text {
			l.Failf("%s is not the name on line %d that looks the same: %s", Cite(l.Text), l.file.At(other.Offset).Line(), onlyLooksAlike)
		}
	}
}

// A word processor puts these in place of ". Between plain quotes they are text.
const typographicQuotes = "“”„‟«»"

// quotedName reads a name whose opening quote lies between two offsets.
func (l *Lexer) quotedName(start, inside int) {
	quotes := `"`
	if l.text[start] != '"' {
		quotes += typographicQuotes
	}
	var unescaped strings.Builder
	for at := inside; ; {
		length := strings.IndexAny(l.text[at:], quotes)
		if length < 0 {
			l.failAt(start, "this quote is never closed")
		}
		part := l.text[at : at+length]
		_, size := utf8.DecodeRuneInString(l.text[at+length:])
		at += length + size
		if next, size := utf8.DecodeRuneInString(l.text[at:]); strings.ContainsRune(quotes, next) {
			unescaped.WriteString(part)
			unescaped.WriteByte('"')
			at += size
			continue
		}
		if l.Text, l.Quoted, l.end = part, true, at; unescaped.Len() > 0 {
			l.Text = unescaped.String() + part
		}
		if strings.Contains(l.Text, "\n") {
			l.longQuoteStart, l.longQuoteEnd = start, at
		}
		l.sawInvisible = l.sawInvisible || looks(l.Text) != l.Text
		return
	}
}
