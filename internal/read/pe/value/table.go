package value

import (
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"slices"
)

const (
	// MaxTerms bounds a set. Beyond it the terms of the later kinds give way to Unknown.
	MaxTerms = 12
	// MaxDepth bounds the pointers that are followed to reach a value, as in a->b->c.
	MaxDepth = 3
	// maxVague bounds those terms of a set whose kinds multiply at each call.
	maxVague = 3
	// maxOrigins lets a term fit in 64 bits with its kind.
	maxOrigins = 1 << 27
)

// A Table numbers origins and sets. It serves one goroutine.
type Table struct {
	origins []entry
	bases   index
	sets    [][]Value
	byTerms index
	room    []Value // for more sets
	unions  [1 << unionBits]union

	texts

	sortKeys []uint64
}

// A union is one that was asked for lately.
type union struct{ a, b, both Value }

const unionBits = 12

type entry struct {
	Origin
	depth     int8
	inherited bool
	global    bool
	common    bool
	elements  Base // the Element of this base, once there is one
	behind    Base // likewise
}

// NewTable returns a table that has the fixed bases.
func NewTable() *Table {
	t := &Table{}
	for _, kind := range []Kind{Nothing, Integer, Image, Vectors, Byte, Half} {
		t.origins = append(t.origins, entry{Origin: Origin{Kind: kind}, global: kind == Image, common: kind == Image})
	}
	t.byContent = map[string]Base{}
	t.empty = t.Literal("")
	return t
}

// From returns the term of an origin.
func (t *Table) From(o Origin) Value {
	if len(t.origins) == maxOrigins {
		return Unknown
	}
	hash := mix(mix(0, o.Of), Value{Base(o.Kind)<<16 | Base(o.Index)<<8 | Base(o.Word), int32(o.Site)})
	if o.API != nil {
		hash = mix(hash, Value{Offset: int32(maphash.String(seed, o.API.Name))})
	}
	base, found := t.bases.find(hash, func(n int32) bool { return t.origins[n].Origin == o }, int32(len(t.origins)))
	if !found {
		t.add(o)
	}
	return Value{Base: Base(base)}
}

var seed = maphash.MakeSeed()

// ContentOf returns the term of the kind Content for an address, or Unknown if it lies too deep.
func (t *Table) ContentOf(address Value) Value {
	if of := &t.origins[address.Base]; of.depth == MaxDepth && of.Kind != Behind {
		return Unknown
	}
	return t.From(Origin{Kind: Content, Of: address})
}

func (t *Table) add(o Origin) Value {
	of := &t.origins[o.Of.Base]
	e := entry{Origin: o, depth: of.depth}
	switch o.Kind {
	case Register, Lookup:
		e.inherited = true
	case Shared:
		e.inherited, e.common = true, of.Kind == Image
	case Result, Output, Fresh, Object:
		e.common, e.depth = true, 0
	case Content:
		if of.Kind != Frame && of.Kind != Behind { // an argument is no deeper on the stack than in a register
			e.depth++
		}
		e.inherited = of.inherited || of.Kind == Frame || of.global
		e.common = of.Kind == Image
	case Element, Behind:
		e.inherited, e.global, e.common = of.inherited, of.global, of.common
	case Derived, Inside:
		e.inherited = of.inherited
	}
	if len(t.origins) == maxOrigins {
		return Unknown
	}
	base := Base(len(t.origins))
	t.origins = append(doubled(t.origins), e)
	switch o.Kind {
	case Element:
		t.origins[o.Of.Base].elements = base
	case Behind:
		t.origins[o.Of.Base].behind = base
	}
	return Value{Base: base}
}

// Origin returns the origin of a term. Do not change it.
func (t *Table) Origin(term Value) *Origin { return &t.origins[term.Base].Origin }

// Kind returns the kind of a term's origin, and Nothing for a set.
func (t *Table) Kind(v Value) Kind { return t.origins[max(v.Base, unknownBase)].Kind }

// Depth returns how many pointers were followed to reach a term.
func (t *Table) Depth(term Value) int { return int(t.origins[term.Base].depth) }

// IsInherited reports whether a term stands for something that is decided outside its procedure.
func (t *Table) IsInherited(term Value) bool { return t.origins[term.Base].inherited }

// IsGlobal reports whether a term is an address in the image, perhaps with an unknown index, or the text behind one.
func (t *Table) IsGlobal(term Value) bool { return t.origins[max(term.Base, unknownBase)].global }

// IsCommon reports whether an address means the same in every procedure: it lies
// in the image, behind a global pointer, or in something that a call has made.
func (t *Table) IsCommon(term Value) bool { return t.origins[max(term.Base, unknownBase)].common }

// Indexed returns a term plus an unknown index.
func (t *Table) Indexed(term Value) Value {
	switch t.Kind(term) {
	case Nothing, Integer, Byte, Half, Long, Outcome, Import, Distance, Thread:
		return Unknown
	case Inside:
		return t.Indexed(t.Origin(term).Of)
	case Element:
		return term
	case Result:
		if t.IsLength(term) {
			return Unknown
		}
	}
	if indexed, ok := t.IndexedIfEver(term); ok {
		return indexed
	}
	return t.add(Origin{Kind: Element, Of: Value{Base: term.Base}}).Plus(term.Offset)
}

// IndexedIfEver is Indexed, but not ok if the term's base has not been indexed so far.
func (t *Table) IndexedIfEver(term Value) (Value, bool) {
	elements := t.origins[term.Base].elements
	return Value{elements, term.Offset}, elements != unknownBase
}

// Terms yields the terms of a value.
func (t *Table) Terms(v Value) func(yield func(Value) bool) {
	return func(yield func(Value) bool) {
		terms := []Value{v}
		if v.IsSet() {
			terms = t.sets[^v.Base]
		}
		for _, term := range terms {
			if !yield(term) {
				return
			}
		}
	}
}

// Count returns how many terms a value has.
func (t *Table) Count(v Value) int {
	if v.IsSet() {
		return len(t.sets[^v.Base])
	}
	return 1
}

// Map returns the union of what a function makes of each term.
func (t *Table) Map(v Value, f func(term Value) Value) Value {
	if !v.IsSet() {
		return f(v)
	}
	var room [2 * MaxTerms]Value
	terms := room[:0]
	for _, term := range t.sets[^v.Base] {
		terms = t.appendTerms(terms, f(term))
	}
	return t.setOf(terms)
}

func (t *Table) appendTerms(terms []Value, v Value) []Value {
	if v.IsSet() {
		return append(terms, t.sets[^v.Base]...)
	}
	return append(terms, v)
}

// Union returns the value that may be a or b.
func (t *Table) Union(a, b Value) Value {
	if a == b {
		return a
	}
	known := &t.unions[mix(mix(0, a), b)>>(64-unionBits)]
	if known.a != a || known.b != b {
		var room [2 * MaxTerms]Value
		*known = union{a, b, t.setOf(t.appendTerms(t.appendTerms(room[:0], a), b))}
	}
	return known.both
}

func mix(hash uint64, v Value) uint64 {
	const odd = 0x9e3779b97f4a7c15
	return (bits.RotateLeft64(hash, 23) ^ uint64(v.Key())) * odd
}

const (
	// multiplying has the kinds of which each call makes more.
	multiplying = 1<<Content | 1<<Element | 1<<Fresh | 1<<Shared | 1<<Distance
	// plentiful has those of which a long list says little.
	plentiful = 1<<Argument | 1<<Derived | 1<<Object | 1<<Frame | 1<<Stack | 1<<Inside | 1<<Outcome | 1<<Byte | 1<<Half | 1<<Long
)

// Fewer returns a value of at most so many terms. Those of the later kinds give way to Unknown.
func (t *Table) Fewer(v Value, most int) Value {
	if !v.IsSet() || len(t.sets[^v.Base]) <= most {
		return v
	}
	return t.setOf(t.Tidy(slices.Clone(t.sets[^v.Base]), most, maxVague))
}

// Tidy sorts terms, by kind, and drops the copies. If more than
// most are left, or more than mostVague that were read from memory or are new, the rest give way to Unknown.
func (t *Table) Tidy(terms []Value, most, mostVague int) []Value {
	const kindShift, baseShift = 59, 32
	keys := t.sortKeys[:0]
	for _, term := range terms {
		keys = append(keys, uint64(t.Kind(term))<<kindShift|uint64(term.Base)<<baseShift|uint64(uint32(term.Offset)))
	}
	slices.Sort(keys)
	keys = slices.Compact(keys)
	t.sortKeys, terms = keys, terms[:0]
	vague, last, ofKind := 0, Nothing, 0
	for _, key := range keys {
		term := Value{Base(key >> baseShift & (maxOrigins - 1)), int32(key)}
		kind := Kind(key >> kindShift)
		if kind != last {
			last, ofKind = kind, 0
		}
		if ofKind++; ofKind > MaxTerms && plentiful&(1<<kind) != 0 {
			continue
		}
		if multiplying&(1<<kind) != 0 {
			if vague++; vague > mostVague {
				continue
			}
		}
		if len(terms) < most {
			terms = append(terms, term)
		}
	}
	if len(terms) < len(keys) && terms[0] != Unknown {
		terms = slices.Insert(terms[:min(len(terms), most-1)], 0, Unknown)
	}
	return terms
}

func (t *Table) setOf(terms []Value) Value {
	if terms = t.Tidy(terms, MaxTerms, maxVague); len(terms) == 1 {
		return terms[0]
	}
	var hash uint64
	for _, term := range terms {
		hash = mix(hash, term)
	}
	n, found := t.byTerms.find(hash, func(n int32) bool { return slices.Equal(t.sets[n], terms) }, int32(len(t.sets)))
	if !found {
		if len(t.room) < len(terms) {
			t.room = make([]Value, min(64+len(t.sets), 1<<13))
		}
		set := t.room[:copy(t.room, terms)]
		t.sets, t.room = append(doubled(t.sets), set), t.room[len(terms):]
	}
	return Value{Base: ^Base(n)}
}

// doubled makes room for one more element. Plain append grows a long slice by a quarter, and so copies it often.
func doubled[E any](s []E) []E {
	if len(s) < cap(s) {
		return s
	}
	return slices.Grow(s, len(s))
}

// AppendKey appends bytes that tell a list of terms from every other.
func AppendKey(key []byte, terms []Value) []byte {
	key = binary.AppendUvarint(key, uint64(len(terms)))
	for _, term := range terms {
		key = binary.LittleEndian.AppendUint64(key, uint64(term.Key()))
	}
	return key
}

// Has reports whether a term is among those of a value.
func (t *Table) Has(v, term Value) bool {
	return v == term || v.IsSet() && slices.Contains(t.sets[^v.Base], term)
}
