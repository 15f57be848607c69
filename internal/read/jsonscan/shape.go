package jsonscan

import (
	"math/bits"
	"strings"
)

// A Shape lists the keys of a kind of object. The first so many are required.
type Shape struct {
	Keys     []string
	Required int
	Closed   bool // other keys are refused, not skipped
}

// An Object walks the members that its shape knows, in any order.
type Object struct {
	shape *Shape
	Start Place
	seen  uint
	Key   string
}

// Object enters an object.
func (s *Scanner) Object(shape *Shape) Object {
	s.Open('{')
	return Object{shape: shape, Start: s.Start}
}

// Field moves to the value of o's next known key. At o's end it sees that none is missing.
func (s *Scanner) Field(o *Object) bool {
	for s.next('}') {
		switch i := s.findKey(o.shape); {
		case i >= 0 && o.seen&(1<<i) != 0:
			s.Fail(s.Start, "this key comes twice in one object")
		case i >= 0:
			o.seen, o.Key = o.seen|1<<i, o.shape.Keys[i]
			return true
		case o.shape.Closed:
			s.Fail(s.Start, `unknown key; expected "%s"`, strings.Join(o.shape.Keys, `" or "`))
		}
		s.Skip()
	}
	s.Require(o, o.shape.Required)
	return false
}

// Require fails unless o had the first so many keys of its shape.
func (s *Scanner) Require(o *Object, count int) {
	if missing := bits.TrailingZeros(^o.seen); missing < count {
		s.Fail(o.Start, `this object has no "%s"`, o.shape.Keys[missing])
	}
}

// A Tuple walks a list of a fixed length.
type Tuple struct {
	start   Place
	depth   int
	message string
}

// Tuple enters a list. The message is for one that is too long or too short.
func (s *Scanner) Tuple(message string) Tuple {
	s.Open('[')
	return Tuple{s.Start, len(s.path) - 1, message}
}

// Part moves to the next element of t.
func (s *Scanner) Part(t *Tuple) {
	if !s.Element() {
		s.Fail(t.start, "%s", t.message)
	}
}

// Close leaves t, after its last element.
func (s *Scanner) Close(t *Tuple) {
	if s.Element() {
		s.path = s.path[:t.depth]
		s.Fail(t.start, "%s", t.message)
	}
}

// findKey reads a key, and returns its index in a shape, or -1.
func (s *Scanner) findKey(shape *Shape) int {
	// Nearly always it is written "key": and lies in the window, and then need not be scanned or copied.
	s.Begin()
	text := s.window[s.pos:]
	for i, key := range shape.Keys {
		end := 1 + len(key)
		if end+1 < len(text) && text[end] == '"' && text[end+1] == ':' && text[0] == '"' && string(text[1:end]) == key {
			s.path[len(s.path)-1].known = key
			s.pos += end + 2
			return i
		}
	}
	s.readKey()
	for i, key := range shape.Keys {
		if string(s.Key()) == key {
			return i
		}
	}
	return -1
}
