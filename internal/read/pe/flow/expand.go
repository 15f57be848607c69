package flow

import (
	"slices"

	"github.com/bcaret/bcaret/internal/read/pe/effects"
	"github.com/bcaret/bcaret/internal/read/pe/value"
)

// An expander turns the values of a procedure into terms that mean the same everywhere.
type expander struct {
	*Program
	in *Procedure // nil for values that depend on globals alone
	// meaning returns what a base stands for that the procedure inherits, or that it made and its callers name.
	meaning func(base value.Value) []value.Value
}

// expand appends the terms of a value.
func (e *expander) expand(terms []value.Value, v value.Value) []value.Value {
	if !v.IsSet() {
		return e.expandTerm(terms, v)
	}
	for term := range e.Values.Terms(v) {
		terms = e.expandTerm(terms, term)
	}
	return terms
}

func (e *expander) expandTerm(terms []value.Value, term value.Value) []value.Value {
	base := value.Value{Base: term.Base}
	var meant []value.Value
	switch o := e.Values.Origin(term); {
	case o.Kind == value.Joined:
		meant = []value.Value{e.Values.Literal("")}
		for _, piece := range e.Values.Pieces(term) {
			meant = e.Values.JoinLists(meant, e.tidy(e.expandTerm(nil, piece)))
		}
	case o.Kind == value.Derived:
		how := *o
		meant = e.each(how.Of, func(text value.Value) value.Value { return e.Values.Derive(how, text) })
	case o.Kind == value.Shared, o.Kind == value.Content && e.Values.IsGlobal(o.Of):
		meant = e.meaning(base)
	case o.Kind == value.Inside:
		meant = onlyUnknown
	case e.in != nil && (e.Values.IsInherited(term) || e.in.makes(term)):
		meant = e.meaning(base)
	case o.Kind == value.Content:
		meant = e.load(base)
	case o.Kind == value.Lookup:
		call := *o
		meant = e.each(call.Of, func(name value.Value) value.Value { return e.lookUp(call, name) })
	case o.Kind == value.Element && e.Values.IsInherited(term):
		meant = e.each(o.Of, e.Values.Indexed)
	case e.Values.IsInherited(term):
		meant = onlyUnknown
	default:
		return append(terms, term)
	}
	e.guard.Spend(len(meant))
	if term.Offset == 0 {
		return append(terms, meant...)
	}
	for _, base := range meant {
		// An integer that was counted on from is not worth a guess, and in a recursion there would be no end of them.
		if base.Base == value.IntegerBase {
			base = value.Unknown
		}
		terms = append(terms, base.Plus(term.Offset))
	}
	return terms
}

func (e *expander) each(v value.Value, f func(term value.Value) value.Value) []value.Value {
	terms := e.tidy(e.expandTerm(nil, v))
	for i, term := range terms {
		terms[i] = f(term)
	}
	return terms
}

// maxLoads bounds the pointers through which one word is read.
const maxLoads = 8

// load returns what a term of the kind Content may be, by all that the program stores there.
func (e *expander) load(content value.Value) (terms []value.Value) {
	address := e.Values.Origin(content).Of
	if key := e.commonKey(address); e.Values.IsInherited(address) && e.links.writers[key] != nil {
		terms = append(terms, e.stored(key)...)
	}
	pointer, isText := e.Values.PointerOfText(content)
	if !isText {
		pointer = address
	}
	pointers := e.tidy(e.expandTerm(nil, pointer))
	others := 0
	for _, term := range pointers {
		// Constants are read at once, while the rest needs a search.
		if at, ok := term.RVA(); (!ok || e.isVariable(at)) && term.Base != value.IntegerBase {
			if others++; others > maxLoads {
				terms = append(terms, value.Unknown)
				continue
			}
		}
		var v value.Value
		if isText {
			v = e.unwrittenText(&e.blank, term, effects.Data)
		} else {
			v = e.initial(&e.blank, term)
		}
		if o := e.Values.Origin(v); o.Kind != value.Content {
			terms = append(terms, v)
		} else if e.Values.IsGlobal(o.Of) {
			terms = append(terms, e.meaning(v)...)
		} else if key, ok := e.links.writtenAs(o.Of); ok {
			terms = append(terms, e.stored(key)...)
		} else if !e.Values.IsInherited(v) {
			terms = append(terms, v)
		} else {
			terms = append(terms, value.Unknown)
		}
	}
	return terms
}

func (e *expander) stored(address value.Value) []value.Value {
	return e.meaning(e.Values.From(value.Origin{Kind: value.Shared, Of: address}))
}

// commonKey spells an address behind a global pointer in one way, whether or not a callee may have changed the pointer.
func (p *Program) commonKey(address value.Value) value.Value {
	switch o := p.Values.Origin(address); {
	case o.Kind == value.Shared && o.Of.Base == value.ImageBase:
		return p.Values.ContentOf(o.Of).Plus(address.Offset)
	case o.Kind == value.Behind && p.Values.Kind(o.Of) == value.Shared:
		return p.Values.Behind(p.commonKey(p.Values.Pointer(address)))
	}
	return address
}

// makes reports whether a term is something that the procedure makes, and that each caller has a name of its own for.
func (p *Procedure) makes(term value.Value) bool { return slices.Contains(p.made, term.Base) }

func (p *Program) tidy(terms []value.Value) []value.Value {
	if len(terms) < 2 {
		return terms
	}
	p.guard.Spend(len(terms))
	return p.Values.Tidy(terms, maxResolved, maxResolvedVague)
}

var onlyUnknown = []value.Value{value.Unknown}
