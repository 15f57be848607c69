package value

import (
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/read/pe/image"
)

// A text is the string or the data behind a pointer, or the name of a handle. It is
// a Value too: a Literal, a Joined, a Derived, or another term, which stands for a
// text of which only the origin is known.

const (
	// Separator stands in a Literal for a backslash that is there only if it is needed.
	Separator = "\x01"
	// maxPieces bounds a Joined. What lies beyond is one unknown piece.
	maxPieces = 12
	// maxJoins bounds the alternatives of a text that is joined from several sets.
	maxJoins = 32
	// maxJoinsOfSets likewise, within a procedure.
	maxJoinsOfSets = 8
)

type texts struct {
	literals  []string
	joins     [][]Value
	byContent map[string]Base // by a byte for the kind, and the content
	key       []byte
	empty     Value
	joined    [1 << unionBits]union // those that were asked for lately
}

// Literal returns a known text.
func (t *Table) Literal(text string) Value {
	if text == "" && t.empty != Unknown {
		return t.empty
	}
	t.key = append(append(t.key[:0], byte(Literal)), text[:min(len(text), 2*image.MaxText)]...)
	base, ok := t.byContent[string(t.key)]
	if !ok {
		key := string(t.key)
		base = t.add(Origin{Kind: Literal, Site: image.RVA(len(t.literals))}).Base
		t.literals, t.byContent[key] = append(t.literals, key[1:]), base
	}
	return Value{Base: base}
}

// Spelling returns the content of a Literal, and "" for any other value.
func (t *Table) Spelling(v Value) string {
	if t.Kind(v) != Literal {
		return ""
	}
	return t.literals[t.Origin(v).Site]
}

// Pieces returns the pieces of a Joined. Any other term is its own only piece.
func (t *Table) Pieces(term Value) []Value {
	if t.Kind(term) == Joined {
		return t.joins[t.Origin(term).Site]
	}
	return []Value{term}
}

// IsComposed reports whether a term is a text that is made from others.
func (t *Table) IsComposed(term Value) bool {
	return t.Kind(term) == Joined || t.Kind(term) == Derived
}

// Join returns some texts in a row.
func (t *Table) Join(parts ...Value) Value {
	whole := parts[0]
	for _, part := range parts[1:] {
		if whole.IsSet() && part.IsSet() {
			part = t.Fewer(part, maxJoinsOfSets/2)
			whole = t.Fewer(whole, max(2, maxJoinsOfSets/t.Count(part)))
		}
		whole = t.Map(whole, func(a Value) Value {
			return t.Map(part, func(b Value) Value { return t.joinTerms(a, b) })
		})
	}
	return whole
}

// JoinLists returns each of some terms followed by each of others, as far as there is room.
func (t *Table) JoinLists(firsts, seconds []Value) (joined []Value) {
	if len(firsts) > 1 && len(seconds) > 1 && len(firsts)*len(seconds) > maxJoins {
		// The last part of a name says the most.
		firsts = []Value{Unknown}
	}
	for _, a := range firsts {
		for _, b := range seconds {
			joined = append(joined, t.joinTerms(a, b))
		}
	}
	return joined
}

func (t *Table) joinTerms(a, b Value) Value {
	if a == t.empty {
		return b
	} else if b == t.empty {
		return a
	}
	known := &t.joined[mix(mix(0, a), b)>>(64-unionBits)]
	if known.a != a || known.b != b {
		*known = union{a, b, t.joinPieces(a, b)}
	}
	return known.both
}

func (t *Table) joinPieces(a, b Value) Value {
	var room [2 * maxPieces]Value
	pieces := room[:0]
	for _, part := range [...]Value{a, b} {
		for _, piece := range t.Pieces(part) {
			last := len(pieces) - 1
			switch literal := t.Kind(piece) == Literal; {
			case literal && t.Spelling(piece) == "", piece == Unknown && last >= 0 && pieces[last] == Unknown:
			case literal && last >= 0 && t.Kind(pieces[last]) == Literal:
				pieces[last] = t.Literal(t.Spelling(pieces[last]) + t.Spelling(piece))
			default:
				pieces = append(pieces, piece)
			}
		}
	}
	if len(pieces) > maxPieces {
		pieces = append(pieces[:maxPieces-1], Unknown)
	}
	return t.ofPieces(pieces)
}

func (t *Table) ofPieces(pieces []Value) Value {
	switch len(pieces) {
	case 0:
		return t.Literal("")
	case 1:
		return pieces[0]
	}
	t.key = AppendKey(append(t.key[:0], byte(Joined)), pieces)
	base, ok := t.byContent[string(t.key)]
	if !ok {
		base = t.add(Origin{Kind: Joined, Site: image.RVA(len(t.joins))}).Base
		t.origins[base].inherited = slices.ContainsFunc(pieces, t.IsInherited)
		t.joins, t.byContent[string(t.key)] = append(t.joins, slices.Clone(pieces)), base
	}
	return Value{Base: base}
}

// A Derivation is a way to get a text from another.
type Derivation uint8

const (
	Folder   Derivation = iota // a path without its last part
	Name                       // that last part
	Stem                       // a path without its extension
	Module                     // the file of the module with this name
	Variable                   // the value of the environment variable with this name
)

// OwnFile is how the program's own path is spelt in a text.
const OwnFile = "%SELF%"

// Derive applies the Derivation in the Index of an origin. For a Module or a
// Variable, its API wrote the text at Site through the argument Word, or else returned it.
func (t *Table) Derive(how Origin, text Value) Value {
	return t.Map(text, func(term Value) Value {
		if known, ok := t.derive(how, term); ok {
			return known
		}
		if term == Unknown || t.nesting(term) == MaxDepth {
			return Unknown
		}
		how.Kind, how.Of = Derived, term
		return t.From(how)
	})
}

func (t *Table) derive(how Origin, term Value) (_ Value, ok bool) {
	derivation := Derivation(how.Index)
	if derivation >= Module {
		own := Origin{Kind: Output, API: how.API, Site: how.Site, Index: how.Word}
		if how.Word == 0 {
			own.Kind = Result
		}
		switch name := t.Spelling(term); {
		case t.Kind(term) != Literal:
		case derivation == Module && name == "":
			own.Of = t.Literal(OwnFile)
		case derivation == Variable && name != "":
			own.Of = t.Literal("%" + name + "%")
		}
		return t.From(own), !t.IsInherited(term)
	}
	pieces := t.Pieces(term)
	last := len(pieces) - 1
	spelling := t.Spelling(pieces[last])
	cut := strings.LastIndexAny(spelling, `\/`+Separator)
	if dot := strings.LastIndexByte(spelling, '.'); derivation == Stem && dot > cut {
		cut = dot
	} else if derivation == Stem {
		return term, cut >= 0 || t.Kind(term) == Literal
	}
	switch {
	case cut < 0 && t.Kind(term) != Literal:
		return Unknown, false
	case derivation == Name:
		return t.Literal(spelling[cut+1:]), true
	}
	return t.joinTerms(t.ofPieces(pieces[:last]), t.Literal(spelling[:max(cut, 0)])), true
}

// nesting returns how deep the Derived parts of a text are nested.
func (t *Table) nesting(term Value) (depth int) {
	for _, piece := range t.Pieces(term) {
		if t.Kind(piece) == Derived {
			depth = max(depth, 1+t.nesting(t.Origin(piece).Of))
		}
	}
	return depth
}

// Inside returns a pointer to the end of the text behind a term, or to the last place of a character in it.
func (t *Table) Inside(pointer Value, call Origin, character byte) Value {
	switch t.Kind(pointer) {
	case Nothing, Integer, Byte, Half, Long, Outcome, Import, Distance:
		return Unknown
	case Element:
		return pointer
	case Inside:
		pointer = t.Origin(pointer).Of
	}
	return t.From(Origin{Kind: Inside, Of: pointer, API: call.API, Site: call.Site, Index: character})
}

// Behind returns the address of the cell that has the text behind a pointer, which is a term.
func (t *Table) Behind(pointer Value) Value {
	if slot, ok := t.BehindIfEver(pointer); ok {
		return slot
	}
	return t.add(Origin{Kind: Behind, Of: Value{Base: pointer.Base}}).Plus(pointer.Offset)
}

// BehindIfEver is Behind, but not ok if no text behind the term's base has been asked for so far.
func (t *Table) BehindIfEver(pointer Value) (Value, bool) {
	behind := t.origins[max(pointer.Base, unknownBase)].behind
	return Value{behind, pointer.Offset}, behind != unknownBase
}

// Pointer is the inverse of Behind.
func (t *Table) Pointer(slot Value) Value { return t.Origin(slot).Of.Plus(slot.Offset) }

// PointerOfText returns the pointer, if a term is the text that lay behind it when the procedure was entered.
func (t *Table) PointerOfText(term Value) (Value, bool) {
	if o := t.Origin(term); (o.Kind == Content || o.Kind == Shared) && t.Kind(o.Of) == Behind {
		return t.Pointer(o.Of), true
	}
	return Unknown, false
}

// Alias returns how an API's result or output is spelt in a text, such as %TEMP%, if it is the same at each call.
func (t *Table) Alias(term Value) string {
	if o := t.Origin(term); o.Kind == Result || o.Kind == Output {
		return t.Spelling(o.Of)
	}
	return ""
}

// Via returns an API's result or output as it comes out of the call of a wrapper at a site.
func (t *Table) Via(term Value, site image.RVA) Value {
	o := *t.Origin(term)
	o.Of = t.From(Origin{Kind: Fresh, Site: site, Of: Value{Base: term.Base}})
	return t.From(o).Plus(term.Offset)
}

// Unwrap is the inverse of Via.
func (t *Table) Unwrap(term Value) (inner Value, site image.RVA, ok bool) {
	if o := t.Origin(term); (o.Kind == Result || o.Kind == Output) && t.Kind(o.Of) == Fresh {
		return t.Origin(o.Of).Of, t.Origin(o.Of).Site, true
	}
	return term, 0, false
}
