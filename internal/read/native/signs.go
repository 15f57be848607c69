package native

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// signs lists the signs by their first byte, each before those that it starts with.
var signs = func() (table [256][]Token) {
	add := func(kind Kind, spellings ...string) {
		for _, text := range spellings {
			table[text[0]] = append(table[text[0]], Token{Kind: kind, Text: text})
		}
	}
	add(IntArrow, "-int->")
	add(CallArrow, "-call->")
	add(RetArrow, "-ret->")
	add(Arrow, "-->")
	add(Iff, "<->", "<=>", "↔")
	add(Implies, "->", "=>", "→")
	add(Or, "||", "|", "∨", `\/`)
	add(And, "&&", "&", "∧", `/\`)
	add(Not, "!", "~", "¬")
	add(Exists, "∃")
	add(Forall, "∀")
	for text, kind := range map[string]Kind{
		"<": Less, ">": Greater, "(": OpenParen, ")": CloseParen, "[": OpenBracket, "]": CloseBracket,
		"{": OpenBrace, "}": CloseBrace, ",": Comma, ":": Colon, "=": Equals,
		"^": Caret, "*": Star, "+": Plus, "?": Question,
	} {
		add(kind, text)
	}
	return table
}()

func (l *Lexer) sign(at int) {
	rest := l.text[at:]
	for _, sign := range signs[rest[0]] {
		if len(sign.Text) == 1 || strings.HasPrefix(rest, sign.Text) {
			l.Kind, l.Text, l.end = sign.Kind, sign.Text, at+len(sign.Text)
			return
		}
	}
	if r, _ := utf8.DecodeRuneInString(rest); l.dialect.isProgram() && unicode.IsGraphic(r) && r != utf8.RuneError {
		l.failAt(at, "unexpected `%c`%s", r, strayInProgram(r))
	}
	l.failAt(at, "%s", strayCharacter(rest))
}

func strayInProgram(r rune) string {
	switch {
	case r == '−' || unicode.Is(unicode.Pd, r):
		return fmt.Sprintf(", a typographic dash (%U); write a plain hyphen", r)
	case r == '\'':
		return "; there are no characters (use an enumeration) and no primed variables (name an old value with `forall $v in …`)"
	}
	return ""
}

// strayCharacter says what is wrong with the first character of text, which starts no token.
func strayCharacter(text string) string {
	r, _ := utf8.DecodeRuneInString(text)
	switch {
	case strings.HasPrefix(text, "//") || strings.HasPrefix(text, "/*"):
		return "a comment starts with `#`"
	case r == '-':
		return "`-` starts no arrow here: the arrows are -call->, -ret->, -int->, --> and ->, and a name with `-` in it needs double quotes"
	case r == '−' || unicode.Is(unicode.Pd, r):
		return fmt.Sprintf("`%c` is a typographic dash (%U); write arrows with plain hyphens, as in -->", r, r)
	case strings.ContainsRune("'‘’`", r):
		return "a name is quoted with double quotes, not single ones"
	case r == ';':
		return "unexpected `;`: statements need nothing between them"
	case r == utf8.RuneError || !unicode.IsGraphic(r):
		return fmt.Sprintf("unexpected invisible character %U", r)
	}
	return fmt.Sprintf("unexpected `%c`; a name with it needs double quotes", r)
}

// valueSigns are the signs of a Dialect, by their first byte.
var valueSigns = func() (table [256][]Token) {
	for _, sign := range []Token{
		{Kind: Iff, Text: "<=>"}, {Kind: Iff, Text: "<->"}, {Kind: Arrow, Text: "-->"}, {Kind: Implies, Text: "->"}, {Kind: And, Text: `/\`},
		{Kind: EqualEqual, Text: "=="}, {Kind: NotEqual, Text: "!="}, {Kind: LessEqual, Text: "<="}, {Kind: GreaterEqual, Text: ">="},
		{Kind: NotEqual, Text: "≠"}, {Kind: LessEqual, Text: "≤"}, {Kind: GreaterEqual, Text: "≥"},
		{Kind: DotDot, Text: ".."}, {Kind: Dot, Text: "."}, {Kind: Semicolon, Text: ";"},
		{Kind: Minus, Text: "-"}, {Kind: Slash, Text: "/"}, {Kind: Percent, Text: "%"},
	} {
		table[sign.Text[0]] = append(table[sign.Text[0]], sign)
	}
	return table
}()

// valueToken reads the token at an offset, if only a Dialect has it.
func (l *Lexer) valueToken(at int) bool {
	rest := l.text[at:]
	if '0' <= rest[0] && rest[0] <= '9' {
		l.name(at)
		l.Kind = Number
		return true
	}
	if strings.HasPrefix(rest, "/*") {
		l.failAt(at, "a comment starts with `#` or `//`, and ends with its line")
	}
	for _, sign := range valueSigns[rest[0]] {
		if strings.HasPrefix(rest, sign.Text) {
			l.Kind, l.Text, l.end = sign.Kind, sign.Text, at+len(sign.Text)
			return true
		}
	}
	return false
}
