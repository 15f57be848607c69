package source

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// An Error is a mistake in the input, with its place.
type Error struct {
	File    string
	Line    int // from 1; 0 if the mistake has no line
	Column  int // in characters, from 1
	Message string
	Excerpt string // two lines: the text near the place, and a caret under it; may be empty
	Cause   error  // of a file that cannot be read
}

// Unwrap returns the Cause.
func (e *Error) Unwrap() error { return e.Cause }

// Error returns "file:line:column: message", without the excerpt.
func (e *Error) Error() string {
	switch {
	case e.File == "":
		return Printable(e.Message)
	case e.Line == 0:
		return Printable(e.File + ": " + e.Message)
	}
	return Printable(fmt.Sprintf("%s:%d:%d: %s", e.File, e.Line, e.Column, e.Message))
}

// Errorf returns an error at p.
func (p Pos) Errorf(format string, args ...any) *Error {
	e := &Error{Message: fmt.Sprintf(format, args...)}
	if p.File != nil {
		line, column := p.lineAndColumn()
		e.File, e.Line, e.Column, e.Excerpt = p.File.Name, p.Line(), column, Excerpt(line, column)
	}
	return e
}

// excerptReach is how many characters an excerpt shows on each side of its caret.
const excerptReach = 50

// Excerpt returns the part of line around a column, and below it a caret.
func Excerpt(line string, column int) string {
	var text strings.Builder
	indent, at := 0, 0
	if column > excerptReach+1 {
		text.WriteString("…")
		indent++
	}
	for _, r := range line {
		if at++; at < column-excerptReach {
			continue
		}
		if at > column+excerptReach {
			text.WriteString("…")
			break
		}
		if r == '\t' {
			r = ' '
		}
		shown := Printable(string(r))
		text.WriteString(shown)
		if at < column {
			indent += Width(shown)
		}
	}
	return text.String() + "\n" + strings.Repeat(" ", indent) + "^"
}

// Width returns how many terminal cells printable text takes.
func Width(text string) int {
	cells := 0
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.In(r, unicode.Mn, unicode.Me):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			cells += 2
		default:
			cells++
		}
	}
	return cells
}

// Printable escapes whatever could steer a terminal: control characters, line
// breaks, changes of writing direction and bytes that are not UTF-8.
func Printable(text string) string {
	hidden := func(r rune) bool { return r == utf8.RuneError || !unicode.IsGraphic(r) }
	if !strings.ContainsFunc(text, hidden) {
		return text
	}
	var out strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		switch {
		case !hidden(r):
			out.WriteRune(r)
		case size == 1:
			fmt.Fprintf(&out, `\x%02x`, text[0])
		default:
			fmt.Fprintf(&out, `\u%04x`, r)
		}
		text = text[size:]
	}
	return out.String()
}
