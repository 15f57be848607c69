package jsonscan

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/format"
)

// excerptBytes is how much text on each side of a place an excerpt can need.
const excerptBytes = 256

// Expected fails at the next token.
func (s *Scanner) Expected(what string) {
	var found string
	switch s.Begin() {
	case 0:
		found = "the end of the file"
	case '"':
		found = "a string"
	case '/', '#':
		found = "a comment, which JSON does not allow"
	case '[':
		found = "a list"
	case '{':
		found = "an object"
	default:
		if found = string(s.word()); found == "" {
			r, _ := utf8.DecodeRune(s.window[s.pos:])
			found = format.Quote(string(r))
		}
	}
	s.Fail(s.Start, "expected %s, found %s", what, found)
}

// Fail reports a mistake in the value that is being read.
func (s *Scanner) Fail(at Place, message string, args ...any) {
	format.Stop(s.Mistake(at, message, args...))
}

// Mistake returns what Fail would report. Unless the scanner is to stop, the place must be that of its next token.
func (s *Scanner) Mistake(at Place, message string, args ...any) error {
	var path strings.Builder
	for _, step := range s.path {
		switch key := cmp.Or(step.known, string(step.key)); {
		case step.index < 0:
		case !step.isObject:
			fmt.Fprintf(&path, "[%d]", step.index)
		case len(key) < 80 && logic.Quote(key) == key && !strings.Contains(key, "."):
			path.WriteString("." + key)
		default:
			path.WriteString("[" + format.Quote(key) + "]")
		}
	}
	return s.mistakeAt(at, strings.TrimPrefix(path.String(), "."), message, args...)
}

// FailAt reports a mistake in a value that may have been read long ago.
func (s *Scanner) FailAt(at Place, path, message string, args ...any) {
	format.Stop(s.mistakeAt(at, path, message, args...))
}

func (s *Scanner) mistakeAt(at Place, path, message string, args ...any) error {
	message = fmt.Sprintf(message, args...)
	if path != "" {
		message += " (at " + path + ")"
	}
	return &source.Error{File: s.Text.Name, Line: int(at.Line), Column: int(at.Column), Message: message, Excerpt: s.excerpt(at)}
}

// excerpt shows the text at a place. If the window has left that, it reads the
// file again; from a pipe it cannot, and shows nothing.
func (s *Scanner) excerpt(at Place) string {
	offset := int(at.Offset)
	if offset < s.base {
		text, ok := s.Text.Again()
		if !ok {
			return ""
		}
		s = &Scanner{Text: text, Guard: s.Guard}
		for s.base+len(s.window) <= offset && s.fill(1) {
			s.pos = min(len(s.window), offset-s.base)
		}
	}
	defer func(pos int) { s.pos = pos }(s.pos) // FirstKey asks how far it came
	s.pos = min(len(s.window), offset-s.base)
	s.fill(excerptBytes)
	before, after := s.window[max(0, s.pos-excerptBytes):s.pos], s.window[s.pos:min(len(s.window), s.pos+excerptBytes)]
	before = before[bytes.LastIndexByte(before, '\n')+1:]
	after, _, _ = bytes.Cut(after, []byte{'\n'})
	return source.Excerpt(string(before)+string(after), utf8.RuneCount(before)+1)
}
