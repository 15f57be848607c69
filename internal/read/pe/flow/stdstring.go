package flow

import (
	"github.com/bcaret/bcaret/internal/read/pe/cpu"
	"github.com/bcaret/bcaret/internal/read/pe/effects"
	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/value"
)

// A string of C++ has a pointer to its characters, and its size. Its methods take
// many paths, for short strings and for growth, whose summary would be a blur of texts. So
// we recognise what such a method is for, and let each call make one new buffer with one text.

// msvcSize is the offset of the size in a string of Microsoft's library. In GCC's it follows the pointer.
const msvcSize = 16

// A stringMethod gives the string at this a text. All are terms of the method.
type stringMethod struct {
	this, text value.Value
	// If it replaces a part, these are where that starts and its length, and text is only the new part.
	start, length value.Value
}

// endOfString returns the end of a string's characters, if the sum of two values is that.
func (r *run) endOfString(characters, size value.Value) (_ value.Value, ok bool) {
	if r.Values.Kind(size) != value.Content || size.Offset != 0 {
		return value.Unknown, false
	}
	field := r.Values.Origin(size).Of
	if field.Offset != r.word && field.Offset != msvcSize || r.Values.Depth(size) != 1 || !r.Values.IsInherited(field) {
		return value.Unknown, false
	}
	pointer := r.Values.ContentOf(value.Value{Base: field.Base})
	return r.Values.Inside(pointer, value.Origin{}, 0), r.Values.Has(characters, pointer)
}

// sum is Table.Sum, and knows the end of a string.
func (r *run) sum(a, b value.Value) value.Value {
	if end, ok := r.endOfString(a, b); ok {
		return end
	}
	if end, ok := r.endOfString(b, a); ok {
		return end
	}
	return r.Values.Sum(a, b)
}

// noteStringCopy notes a copy of a text that the procedure was given to the characters of a string that it was given.
func (r *run) noteStringCopy(to, text value.Value) {
	var source value.Value
	for term := range r.Values.Terms(text) {
		if pointer, ok := r.Values.PointerOfText(term); ok && r.Values.IsInherited(pointer) && r.Values.Depth(pointer) <= 1 && !r.Values.Has(to, pointer) {
			source = text
		}
	}
	if source == value.Unknown || r.stringMethod.start != value.Unknown {
		return
	}
	for term := range r.Values.Terms(to) {
		whole := source
		if o := *r.Values.Origin(term); o.Kind == value.Inside && o.Index == 0 {
			term, whole = o.Of, r.Values.Join(r.Values.ContentOf(r.Values.Behind(o.Of)), source)
		}
		if o := r.Values.Origin(term); o.Kind == value.Content && term.Offset == 0 && o.Of.Offset == 0 && r.Values.Depth(term) == 1 && r.Values.IsInherited(o.Of) {
			r.stringMethod = stringMethod{this: o.Of, text: whole}
		}
	}
}

// noteStringError knows the method by which GCC's strings are assigned and inserted into, by the error that it can throw.
func (r *run) noteStringError(s *state) {
	message, ok := r.argumentAtCall(s, 0).RVA()
	if !ok || r.Values.Spelling(r.constantText(message, effects.Narrow)) != "basic_string::_M_replace" {
		return
	}
	var words [4]value.Value
	for i := range words {
		words[i] = r.argumentAtCall(&r.entry, i)
	}
	if r.word == 4 { // the object is in a register
		words = [4]value.Value{r.entry.regs[cpu.Counter], words[0], words[1], words[2]}
	}
	r.stringMethod = stringMethod{words[0], r.textAt(&r.entry, words[3], effects.Data), words[1], words[2]}
}

// keepStringMethod returns what the procedure does to a string, if it also sets the size of that.
func (r *run) keepStringMethod(exit *state) stringMethod {
	for _, offset := range [...]int32{r.word, msvcSize} {
		if _, written := exit.find(r.stringMethod.this.Plus(offset)); written {
			return r.stringMethod
		}
	}
	return stringMethod{}
}

// callString returns the string that a call of a method changes, and its new text.
func (r *run) callString(s *state, callee *Procedure) (this, text value.Value, ok bool) {
	m := callee.stringMethod
	if m.this == value.Unknown {
		return this, text, false
	}
	t := translator{r.Program, s, nil, r.at}
	this, text = t.value(m.this), t.value(m.text)
	if m.start != value.Unknown {
		before := r.textAt(s, r.read(s, this), effects.Data)
		if t.value(m.start) != value.Int(0) {
			text = r.extended(before, text)
		} else if t.value(m.length) == value.Int(0) {
			text = r.extended(text, before)
		}
	}
	return this, text, this != value.Unknown
}

// setString gives a string a new buffer with a text.
func (r *run) setString(s *state, this, text value.Value) {
	buffer := r.Values.From(value.Origin{Kind: value.Fresh, Site: r.at, Index: 3})
	r.write(s, this, buffer, r.word)
	r.setText(s, buffer, text)
	length := r.Values.From(value.Origin{Kind: value.Result, Site: r.at, API: r.describe(image.Import{DLL: "msvcrt.dll", Name: "strlen"}), Word: value.Length})
	for _, offset := range [...]int32{r.word, msvcSize} {
		if place, written := s.find(this.Plus(offset)); written && r.worth(s.cells[place].content) < given {
			s.cells[place].content = length
		}
	}
}

// isSize reports whether a value is the length of a text, or lies where a string has its size.
func (r *run) isSize(v value.Value) bool {
	if r.Values.Kind(v) == value.Content && r.Values.Depth(v) == 1 && v.Offset == 0 {
		field := r.Values.Origin(v).Of
		return field.Offset == r.word || field.Offset == msvcSize
	}
	return r.Values.IsLength(v)
}

// isCharacters reports whether a pointer of a method leads to the old or the new characters of its string, of which setString takes care.
func (p *Program) isCharacters(m stringMethod, pointer value.Value) bool {
	return m.this != value.Unknown && (p.isNew(pointer) || pointer.Base == p.Values.ContentOf(m.this).Base)
}
