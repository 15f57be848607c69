package format

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/source"
)

// excerptBytes is how much text on each side of a place an excerpt can need.
const excerptBytes = 256

// expected fails at the next token.
func (s *scanner) expected(what string) {
	var found string
	switch s.begin() {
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
			found = quote(string(r))
		}
	}
	s.fail(s.start, "expected %s, found %s", what, found)
}

// fail reports a mistake in the value that is being read.
func (s *scanner) fail(at place, format string, args ...any) {
	var path strings.Builder
	for _, step := range s.path {
		switch key := cmp.Or(step.known, string(step.key)); {
		case step.index < 0:
		case !step.isObject:
			fmt.Fprintf(&path, "[%d]", step.index)
		case len(key) < 80 && logic.Quote(key) == key && !strings.Contains(key, "."):
			path.WriteString("." + key)
		default:
			path.WriteString("[" + quote(key) + "]")
		}
	}
	s.failAt(at, strings.TrimPrefix(path.String(), "."), format, args...)
}

// failAt reports a mistake in a value that may have been read long ago.
func (s *scanner) failAt(at place, path, format string, args ...any) {
	message := fmt.Sprintf(format, args...)
	if path != "" {
		message += " (at " + path + ")"
	}
	limit.Stop(&source.Error{File: s.text.Name, Line: int(at.line), Column: int(at.column), Message: message, Excerpt: s.excerpt(at)})
}

// excerpt shows the text at a place. If the window has left that, it reads the
// file again; from a pipe it cannot, and shows nothing.
func (s *scanner) excerpt(at place) string {
	offset := int(at.offset)
	if offset < s.base {
		text, ok := s.text.Again()
		if !ok {
			return ""
		}
		s = &scanner{text: text, guard: s.guard}
		for s.base+len(s.window) <= offset && s.fill(1) {
			s.pos = min(len(s.window), offset-s.base)
		}
	}
	s.pos = min(len(s.window), offset-s.base)
	s.fill(excerptBytes)
	before, after := s.window[max(0, s.pos-excerptBytes):s.pos], s.window[s.pos:min(len(s.window), s.pos+excerptBytes)]
	before = before[bytes.LastIndexByte(before, '\n')+1:]
	after, _, _ = bytes.Cut(after, []byte{'\n'})
	return source.Excerpt(string(before)+string(after), utf8.RuneCount(before)+1)
}
