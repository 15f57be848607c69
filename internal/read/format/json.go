package format

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/read/input"
)

// maxJSONDepth bounds the nesting of JSON. The formats need a depth of 7.
const maxJSONDepth = 1000

// A scanner pulls JSON values from a window on the text. It is our own because
// rules need their lines, pasted files their typographic quotes, and large
// files the speed. FuzzScanner holds it against encoding/json.
type scanner struct {
	text  *input.Text
	guard *limit.Guard

	window []byte
	pos    int
	base   int // the offset of the window in the text
	ended  bool

	line      int
	lineStart int // its offset, moved on by the extra bytes of its wide characters

	path    []step
	scratch []byte
	start   place // of the last value or key that was begun
}

// A step leads into an array or an object.
type step struct {
	index    int // of the current element or member; -1 before the first
	key      []byte
	known    string // stands for key, unless it is empty
	isObject bool
}

// A place is a position in the text.
type place struct{ offset, line, column int32 }

func (s *scanner) here() place {
	offset := s.base + s.pos
	return place{int32(offset), int32(s.line), int32(offset - s.lineStart + 1)}
}

// fill reads on until n bytes lie ahead, and reports whether there are so many.
func (s *scanner) fill(n int) bool {
	for len(s.window)-s.pos < n && !s.ended {
		used := max(0, s.pos-excerptBytes)
		s.base, s.pos = s.base+used, s.pos-used
		window, err := s.text.Append(append(s.window[:0], s.window[used:]...))
		if s.window, s.ended = window, err == io.EOF; err != nil && !s.ended {
			limit.Stop(err)
		}
		s.guard.Spend(len(window))
	}
	return len(s.window)-s.pos >= n
}

// peek passes white space and returns the next byte, or 0 at the end.
func (s *scanner) peek() byte {
	if b := s.ahead(); b > ' ' {
		return byte(b)
	}
	return s.peekAfterSpace()
}

// ahead returns the next byte in the window, or 0. Beyond ASCII it is negative.
// Unlike peek it is inlined, so the most used functions try it first.
func (s *scanner) ahead() int8 {
	if uint(s.pos) < uint(len(s.window)) {
		return int8(s.window[s.pos])
	}
	return 0
}

func (s *scanner) peekAfterSpace() byte {
	for s.pos < len(s.window) || s.fill(1) {
		switch b := s.window[s.pos]; {
		case b == ' ' || b == '\t':
			s.pos++
		case b == '\n':
			s.pos++
			s.line, s.lineStart = s.line+1, s.base+s.pos
		case b < utf8.RuneSelf:
			return b
		default:
			r, size := utf8.DecodeRune(s.window[s.pos:])
			if isQuote(r) {
				return '"'
			} else if !IsBlank(r) {
				return b
			}
			s.advance(size)
		}
	}
	return 0
}

// advance passes one character of so many bytes.
func (s *scanner) advance(size int) {
	s.pos += size
	s.lineStart += size - 1
}

// begin marks the start of a value, and returns its first byte.
func (s *scanner) begin() byte {
	b := byte(s.ahead())
	if int8(b) <= ' ' {
		b = s.peekAfterSpace()
	}
	s.start = s.here()
	return b
}

// open enters an array, given '[', or an object, given '{'.
func (s *scanner) open(bracket byte) {
	if s.begin() != bracket {
		if bracket == '[' {
			s.expected("a list in [ ]")
		}
		s.expected("an object in { }")
	}
	depth := len(s.path)
	if depth == maxJSONDepth {
		s.failAt(s.start, "", "the JSON is nested more than %d deep", maxJSONDepth)
	}
	s.pos++
	if depth == cap(s.path) {
		s.path = append(s.path, step{})
	}
	s.path = s.path[:depth+1] // with the key's buffer from the last time at this depth
	s.path[depth].index, s.path[depth].isObject = -1, bracket == '{'
}

// next moves to the next element or member, or else leaves the array or object.
func (s *scanner) next(closing byte) bool {
	depth := len(s.path) - 1
	top, b := &s.path[depth], byte(s.ahead())
	if int8(b) <= ' ' {
		b = s.peekAfterSpace()
	}
	switch {
	case b == closing:
		s.pos++
		s.path = s.path[:depth]
		return false
	case top.index < 0:
	case b == ',':
		if s.pos++; s.ahead() != '"' && s.peek() == closing {
			s.path = s.path[:depth]
			s.fail(s.here(), `JSON allows no comma before this "%c"`, closing)
		}
	default:
		s.path = s.path[:depth]
		s.expected(fmt.Sprintf(`"," or "%c"`, closing))
	}
	top.index++
	return true
}

// element reports whether the open array has another element.
func (s *scanner) element() bool { return s.next(']') }

// member reports whether the open object has another member, and reads its key.
func (s *scanner) member() bool {
	more := s.next('}')
	if more {
		s.readKey()
	}
	return more
}

func (s *scanner) readKey() {
	if s.peek() != '"' {
		s.path = s.path[:len(s.path)-1]
		s.expected("a key in double quotes")
	}
	top := &s.path[len(s.path)-1]
	top.key, top.known = top.key[:0], ""
	top.key = append(top.key, s.string()...)
	if s.peek() != ':' {
		s.expected(`":"`)
	}
	s.pos++
}

// key returns the key of the current member. It is valid until the next one.
func (s *scanner) key() []byte { return s.path[len(s.path)-1].key }

// plainBytes marks the bytes that stand for themselves in a string.
var plainBytes = func() (table [256]bool) {
	for b := ' '; b < utf8.RuneSelf; b++ {
		table[b] = b != '"' && b != '\\'
	}
	return table
}()

// string reads a string. The result is valid until the scanner moves on.
func (s *scanner) string() []byte {
	if s.begin() != '"' {
		s.expected("a name in double quotes")
	}
	window, start := s.window, s.pos+1
	end := start
	for end < len(window) && plainBytes[window[end]] {
		end++
	}
	if end == len(window) || window[end] != '"' {
		return s.unusualString()
	}
	s.pos = end + 1
	return window[start:end]
}

// unusualString reads a string that has escapes or wide characters, or leaves the window.
func (s *scanner) unusualString() []byte {
	opening, size := utf8.DecodeRune(s.window[s.pos:])
	s.advance(size)
	s.scratch = s.scratch[:0]
	for {
		if !s.fill(1) || s.window[s.pos] == '\n' {
			s.fail(s.start, "this string has no closing quote on its line")
		}
		r, size := utf8.DecodeRune(s.window[s.pos:])
		switch {
		case r == '"' || opening != '"' && isQuote(r):
			s.advance(size)
			return norm.NFC.Bytes(s.scratch)
		case r == '\\':
			r = s.escape()
		case r < ' ':
			s.fail(s.here(), "a control character in a string must be escaped")
		default:
			s.advance(size)
		}
		if len(s.scratch)+utf8.UTFMax > cap(s.scratch) {
			s.guard.Reserve(2 * len(s.scratch))
		}
		s.scratch = utf8.AppendRune(s.scratch, r)
	}
}

func (s *scanner) escape() rune {
	at := s.here()
	if s.fill(2) {
		if i := strings.IndexByte(`"\/bfnrt`, s.window[s.pos+1]); i >= 0 {
			s.pos += 2
			return rune("\"\\/\b\f\n\r\t"[i])
		}
	}
	r, ok := s.hexEscape()
	if !ok {
		s.fail(at, `this is no escape of JSON; a backslash is written \\`)
	}
	if utf16.IsSurrogate(r) {
		second, _ := s.hexEscape()
		if r = utf16.DecodeRune(r, second); r == utf8.RuneError {
			s.fail(at, "this escape is half of a character")
		}
	}
	return r
}

func (s *scanner) hexEscape() (rune, bool) {
	const length = len(`\u0000`)
	if !s.fill(length) || string(s.window[s.pos:s.pos+2]) != `\u` {
		return 0, false
	}
	code, err := strconv.ParseUint(string(s.window[s.pos+2:s.pos+length]), 16, 16)
	s.pos += length
	return rune(code), err == nil
}

// maxWord is how much of a number or a literal is looked at. No sensible one is longer.
const maxWord = 400

// word returns the number or the literal that starts here, without passing it.
func (s *scanner) word() []byte {
	if len(s.window)-s.pos < maxWord {
		s.fill(maxWord)
	}
	rest := s.window[s.pos:min(len(s.window), s.pos+maxWord)]
	for i, b := range rest {
		if !isWordByte(b) {
			return rest[:i]
		}
	}
	return rest
}

func isWordByte(b byte) bool {
	return '0' <= b && b <= '9' || 'a' <= b|0x20 && b|0x20 <= 'z' || b == '.' || b == '-' || b == '+' || b == '_'
}

// index reads a whole number that is not negative.
func (s *scanner) index(what string) int32 {
	s.begin()
	s.fill(len("2147483647,"))
	text, digits, value := s.window[s.pos:], 0, int64(0)
	for ; digits < len(text) && '0' <= text[digits] && text[digits] <= '9'; digits++ {
		if value = 10*value + int64(text[digits]-'0'); value >= math.MaxInt32 {
			s.fail(s.start, "this number is too large for %s", what)
		}
	}
	if digits == 0 || digits > 1 && text[0] == '0' || digits < len(text) && isWordByte(text[digits]) {
		s.expected(what)
	}
	s.pos += digits
	return int32(value)
}

func (s *scanner) boolean() bool {
	s.begin()
	word := s.word()
	if string(word) != "true" && string(word) != "false" {
		s.expected("true or false")
	}
	s.pos += len(word)
	return string(word) == "true"
}

// skip passes any value.
func (s *scanner) skip() {
	switch s.peek() {
	case '"':
		s.string()
	case '[':
		for s.open('['); s.element(); {
			s.skip()
		}
	case '{':
		for s.open('{'); s.member(); {
			s.skip()
		}
	default:
		word := s.word()
		if !json.Valid(word) {
			s.expected("a value")
		}
		s.pos += len(word)
	}
}
