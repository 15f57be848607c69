package value

import (
	"slices"

	"github.com/bcaret/bcaret/internal/read/pe/image"
)

// Offset returns v plus a constant. It sees to it that a loop soon stops
// making new terms: a counter becomes Unknown, and a pointer that walks gets an unknown index.
func (t *Table) Offset(v Value, n int32) Value {
	if n == 0 || !v.IsSet() {
		return v.Plus(n)
	}
	terms := t.sets[^v.Base]
	return t.Map(v, func(term Value) Value {
		if term.Base == IntegerBase {
			return Unknown
		}
		if first := term.Plus(-n); term != Unknown && slices.Contains(terms, first) {
			for range len(terms) {
				if slices.Contains(terms, first.Plus(-n)) {
					first = first.Plus(-n)
				}
			}
			return t.Indexed(first)
		}
		if slices.Contains(terms, term.Plus(n)) {
			return t.Indexed(term)
		}
		return term.Plus(n)
	})
}

// Sum returns a plus b.
func (t *Table) Sum(a, b Value) Value {
	if n, ok := b.Int(); ok {
		return t.Offset(a, n)
	}
	if n, ok := a.Int(); ok {
		return t.Offset(b, n)
	}
	if sum, ok := t.specialSum(a, b); ok {
		return sum
	}
	if sum, ok := t.specialSum(b, a); ok {
		return sum
	}
	if t.pointerRank(b) > t.pointerRank(a) {
		a, b = b, a
	}
	if a.Base == ImageBase && t.IsTableEntry(b) {
		return b.Plus(a.Offset) // a jump table of offsets
	}
	if t.pointerRank(a) == t.pointerRank(b) {
		return Unknown
	}
	return t.Map(a, t.Indexed)
}

// specialSum adds a length or a distance to a value.
func (t *Table) specialSum(a, b Value) (sum Value, ok bool) {
	switch {
	case t.IsLength(b) && t.IsLength(a):
		return b, true
	case t.IsLength(b):
		return t.Map(a, func(term Value) Value { return t.Inside(term, *t.Origin(b), 0).Plus(b.Offset) }), true
	case t.Kind(b) == Distance:
		from, to := Base(t.Origin(b).Site), t.Origin(b).Of
		if a.Base == from {
			return to.Plus(a.Offset + b.Offset), true
		}
		return Unknown, true
	}
	return Unknown, false
}

// IsLength reports whether a value is the length of some text.
func (t *Table) IsLength(v Value) bool { return t.Kind(v) == Result && t.Origin(v).Word == Length }

// Difference returns a minus b, for two pointers. Loops that copy often step only one, and add this.
func (t *Table) Difference(a, b Value) Value {
	if a.IsSet() || b.IsSet() || t.pointerRank(a) == 0 || t.pointerRank(b) == 0 || t.Depth(a) > 0 || t.Depth(b) > 0 {
		return Unknown
	}
	return t.From(Origin{Kind: Distance, Of: a, Site: image.RVA(b.Base)}).Plus(-b.Offset)
}

// pointerRank says how sure it is that a value is a pointer, not an index.
func (t *Table) pointerRank(v Value) (rank int) {
	for term := range t.Terms(v) {
		switch t.Kind(term) {
		case Frame, Stack, Image, Element, Inside:
			return 2
		case Register, Content, Shared, Fresh, Result, Output, Argument, Object:
			rank = 1
		}
	}
	return rank
}

// IsTableEntry reports whether v was read from the image at an unknown index.
// Its Offset is then the address in the image that the entry counts from, if any.
func (t *Table) IsTableEntry(v Value) bool {
	kind := t.Kind(v)
	return (kind == Content || kind == Shared) && t.Kind(t.Origin(v).Of) == Element && t.IsGlobal(t.Origin(v).Of)
}

// Shift adds a constant to each term.
func (t *Table) Shift(v Value, n int32) Value {
	if n == 0 {
		return v
	}
	return t.Map(v, func(term Value) Value { return term.Plus(n) })
}
