package format

import (
	"math/bits"
	"strings"
)

// A shape lists the keys of a kind of object. The first so many are required.
type shape struct {
	keys     []string
	required int
	closed   bool // other keys are refused, not skipped
}

// An object walks the members that its shape knows, in any order.
type object struct {
	shape *shape
	start place
	seen  uint
	key   string
}

func (s *scanner) object(shape *shape) object {
	s.open('{')
	return object{shape: shape, start: s.start}
}

// field moves to the value of o's next known key. At o's end it sees that none is missing.
func (s *scanner) field(o *object) bool {
	for s.next('}') {
		switch i := s.findKey(o.shape); {
		case i >= 0 && o.seen&(1<<i) != 0:
			s.fail(s.start, "this key comes twice in one object")
		case i >= 0:
			o.seen, o.key = o.seen|1<<i, o.shape.keys[i]
			return true
		case o.shape.closed:
			s.fail(s.start, `unknown key; expected "%s"`, strings.Join(o.shape.keys, `" or "`))
		}
		s.skip()
	}
	s.require(o, o.shape.required)
	return false
}

// require fails unless o had the first so many keys of its shape.
func (s *scanner) require(o *object, count int) {
	if missing := bits.TrailingZeros(^o.seen); missing < count {
		s.fail(o.start, `this object has no "%s"`, o.shape.keys[missing])
	}
}

// findKey reads a key, and returns its index in a shape, or -1.
func (s *scanner) findKey(shape *shape) int {
	// Nearly always it is written "key": and lies in the window, and then need not be scanned or copied.
	s.begin()
	text := s.window[s.pos:]
	for i, key := range shape.keys {
		end := 1 + len(key)
		if end+1 < len(text) && text[end] == '"' && text[end+1] == ':' && text[0] == '"' && string(text[1:end]) == key {
			s.path[len(s.path)-1].known = key
			s.pos += end + 2
			return i
		}
	}
	s.readKey()
	for i, key := range shape.keys {
		if string(s.key()) == key {
			return i
		}
	}
	return -1
}
