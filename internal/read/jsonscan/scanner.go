// Package jsonscan pulls JSON values from a window on a text. It is our own
// because rules need their lines, pasted files their typographic quotes, and
// large files the speed. FuzzScanner holds it against encoding/json.
package jsonscan

import (
	"context"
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
	"github.com/bcaret/bcaret/internal/read/format"
	"github.com/bcaret/bcaret/internal/read/input"
)

// maxJSONDepth bounds the nesting of JSON. The formats need a depth of 7.
const maxJSONDepth = 1000

// A Scanner reads one JSON text. It is valid only within Scan, which its methods
// leave at the first mistake.
type Scanner struct {
	Text  *input.Text
	Guard *limit.Guard
	Start Place // of the last value or key that was begun

	window []byte
	pos    int
	base   int // the offset of the window in the text
	ended  bool

	line      int
	lineStart int // its offset, moved on by the extra bytes of its wide characters

	path    []step
	scratch []byte
}

// Scan calls read, which must read one value, and sees that nothing follows that.
// It returns the first mistake, or the limit that was reached.
func Scan(ctx context.Context, text *input.Text, read func(*Scanner)) (err error) {
	defer limit.Catch(&err)
	defer format.Catch(&err)
	s := &Scanner{Text: text, Guard: limit.NewGuard(ctx), line: 1}
	read(s)
	if s.Peek() != 0 {
		s.Expected("the end of the file")
	}
	return nil
}

// FirstKey returns the first key of the outermost object that is among keys. It
// is empty if there is none, or a mistake before it. The text stays unread.
func FirstKey(ctx context.Context, text *input.Text, keys ...string) (key string, err error) {
	defer limit.Catch(&err)
	for size := 4096; ; size *= 4 {
		s := &Scanner{Text: text, Guard: limit.NewGuard(ctx), window: []byte(text.Peek(size)), ended: true, line: 1}
		s.Guard.Reserve(4 * len(s.window))
		key = s.firstKey(keys)
		if key != "" || len(s.window) < size || s.pos < size-maxWord {
			return key, nil
		}
	}
}

func (s *Scanner) firstKey(keys []string) string {
	var ignored error
	defer format.Catch(&ignored)
	o := s.Object(&Shape{Keys: keys})
	s.Field(&o)
	return o.Key
}

// A step leads into an array or an object.
type step struct {
	index    int // of the current element or member; -1 before the first
	key      []byte
	known    string // stands for key, unless it is empty
	isObject bool
}

// A Place is a position in the text.
type Place struct{ Offset, Line, Column int32 }

func (s *Scanner) here() Place {
	offset := s.base + s.pos
	return Place{int32(offset), int32(s.line), int32(offset - s.lineStart + 1)}
}

// fill reads on until n bytes lie ahead, and reports whether there are so many.
func (s *Scanner) fill(n int) bool {
	for len(s.window)-s.pos < n && !s.ended {
		used := max(0, s.pos-excerptBytes)
		s.base, s.pos = s.base+used, s.pos-used
		window, err := s.Text.Append(append(s.window[:0], s.window[used:]...))
		if s.window, s.ended = window, err == io.EOF; err != nil && !s.ended {
			format.Stop(err)
		}
		s.Guard.Spend(len(window))
	}
	return len(s.window)-s.pos >= n
}

// Peek passes white space and returns the next byte, or 0 at the end.
func (s *Scanner) Peek() byte {
	if b := s.ahead(); b > ' ' {
		return byte(b)
	}
	return s.peekAfterSpace()
}

// ahead returns the next byte in the window, or 0. Beyond ASCII it is negative.
// Unlike peek it is inlined, so the most used functions try it first.
func (s *Scanner) ahead() int8 {
	if uint(s.pos) < uint(len(s.window)) {
		return int8(s.window[s.pos])
	}
	return 0
}

func (s *Scanner) peekAfterSpace() byte {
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
			if format.IsQuote(r) {
				return '"'
			} else if !format.IsBlank(r) {
				return b
			}
			s.advance(size)
		}
	}
	return 0
}

// advance passes one character of so many bytes.
func (s *Scanner) advance(size int) {
	s.pos += size
	s.lineStart += size - 1
}

// Begin marks the start of a value, and returns its first byte.
func (s *Scanner) Begin() byte {
	b := byte(s.ahead())
	if int8(b) <= ' ' {
		b = s.peekAfterSpace()
	}
	s.Start = s.here()
	return b
}

// Open enters an array, given '[', or an object, given '{'.
func (s *Scanner) Open(bracket byte) {
	if s.Begin() != bracket {
		if bracket == '[' {
			s.Expected("a list in [ ]")
		}
		s.Expected("an object in { }")
	}
	depth := len(s.path)
	if depth == maxJSONDepth {
		s.FailAt(s.Start, "", "the JSON is nested more than %d deep", maxJSONDepth)
	}
	s.pos++
	if depth == cap(s.path) {
		s.path = append(s.path, step{})
	}
	s.path = s.path[:depth+1] // with the key's buffer from the last time at this depth
	s.path[depth].index, s.path[depth].isObject = -1, bracket == '{'
}

// next moves to the next element or member, or else leaves the array or object.
func (s *Scanner) next(closing byte) bool {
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
		if s.pos++; s.ahead() != '"' && s.Peek() == closing {
			s.path = s.path[:depth]
			s.Fail(s.here(), `JSON allows no comma before this "%c"`, closing)
		}
	default:
		s.path = s.path[:depth]
		s.Expected(fmt.Sprintf(`"," or "%c"`, closing))
	}
	top.index++
	return true
}

// Element reports whether the open array has another element.
func (s *Scanner) Element() bool { return s.next(']') }

// Member reports whether the open object has another member, and reads its key.
func (s *Scanner) Member() bool {
	more := s.next('}')
	if more {
		s.readKey()
	}
	return more
}

func (s *Scanner) readKey() {
	if s.Peek() != '"' {
		s.path = s.path[:len(s.path)-1]
		s.Expected("a key in double quotes")
	}
	top := &s.path[len(s.path)-1]
	top.key, top.known = top.key[:0], ""
	top.key = append(top.key, s.String()...)
	if s.Peek() != ':' {
		s.Expected(`":"`)
	}
	s.pos++
}

// Key returns the key of the current member. It is valid until the next one.
func (s *Scanner) Key() []byte { return s.path[len(s.path)-1].key }

// plainBytes marks the bytes that stand for themselves in a string.
var plainBytes = func() (table [256]bool) {
	for b := ' '; b < utf8.RuneSelf; b++ {
		table[b] = b != '"' && b != '\\'
	}
	return table
}()

// String reads a string. The result is valid until the scanner moves on.
func (s *Scanner) String() []byte {
	if s.Begin() != '"' {
		s.Expected("a name in double quotes")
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
func (s *Scanner) unusualString() []byte {
	opening, size := utf8.DecodeRune(s.window[s.pos:])
	s.advance(size)
	s.scratch = s.scratch[:0]
	for {
		if !s.fill(1) || s.window[s.pos] == '\n' {
			s.Fail(s.Start, "this string has no closing quote on its line")
		}
		r, size := utf8.DecodeRune(s.window[s.pos:])
		switch {
		case r == '"' || opening != '"' && format.IsQuote(r):
			s.advance(size)
			return norm.NFC.Bytes(s.scratch)
		case r == '\\':
			r = s.escape()
		case r < ' ':
			s.Fail(s.here(), "a control character in a string must be escaped")
		default:
			s.advance(size)
		}
		if len(s.scratch)+utf8.UTFMax > cap(s.scratch) {
			s.Guard.Reserve(2 * len(s.scratch))
		}
		s.scratch = utf8.AppendRune(s.scratch, r)
	}
}

func (s *Scanner) escape() rune {
	at := s.here()
	if s.fill(2) {
		if i := strings.IndexByte(`"\/bfnrt`, s.window[s.pos+1]); i >= 0 {
			s.pos += 2
			return rune("\"\\/\b\f\n\r\t"[i])
		}
	}
	r, ok := s.hexEscape()
	if !ok {
		s.Fail(at, `this is no escape of JSON; a backslash is written \\`)
	}
	if utf16.IsSurrogate(r) {
		second, _ := s.hexEscape()
		if r = utf16.DecodeRune(r, second); r == utf8.RuneError {
			s.Fail(at, "this escape is half of a character")
		}
	}
	return r
}

func (s *Scanner) hexEscape() (rune, bool) {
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
func (s *Scanner) word() []byte {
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

// Index reads a whole number that is not negative.
func (s *Scanner) Index(what string) int32 {
	s.Begin()
	s.fill(len("2147483647,"))
	text, digits, value := s.window[s.pos:], 0, int64(0)
	for ; digits < len(text) && '0' <= text[digits] && text[digits] <= '9'; digits++ {
		if value = 10*value + int64(text[digits]-'0'); value >= math.MaxInt32 {
			s.Fail(s.Start, "this number is too large for %s", what)
		}
	}
	if digits == 0 || digits > 1 && text[0] == '0' || digits < len(text) && isWordByte(text[digits]) {
		s.Expected(what)
	}
	s.pos += digits
	return int32(value)
}

// Integer returns the next value, without passing it, if it is a whole number that fits.
func (s *Scanner) Integer() (value int64, ok bool) {
	s.Begin()
	value, err := strconv.ParseInt(string(s.word()), 10, 64)
	return value, err == nil
}

func (s *Scanner) Boolean() bool {
	s.Begin()
	word := s.word()
	if string(word) != "true" && string(word) != "false" {
		s.Expected("true or false")
	}
	s.pos += len(word)
	return string(word) == "true"
}

// Skip passes any value.
func (s *Scanner) Skip() {
	switch s.Peek() {
	case '"':
		s.String()
	case '[':
		for s.Open('['); s.Element(); {
			s.Skip()
		}
	case '{':
		for s.Open('{'); s.Member(); {
			s.Skip()
		}
	default:
		word := s.word()
		if !json.Valid(word) {
			s.Expected("a value")
		}
		s.pos += len(word)
	}
}
