package flow

import (
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/read/pe/effects"
	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/value"
	"github.com/bcaret/bcaret/internal/read/pe/winapi"
)

// The text behind a pointer, or the name of a handle, lies in a cell of its own:
// Table.Behind. So it is joined, summarised and inherited like any word.

// textAt returns the text behind a pointer, or the name of a handle.
func (p *Program) textAt(s *state, pointer value.Value, reading effects.Reading) value.Value {
	switch reading {
	case effects.Counted:
		return p.textAt(s, p.read(s, p.Values.Shift(pointer, p.word)), effects.Data)
	case effects.Attributes:
		root, name := p.read(s, p.Values.Shift(pointer, p.word)), p.read(s, p.Values.Shift(pointer, 2*p.word))
		return p.Values.Join(p.textAt(s, root, effects.Name), p.Values.Literal(value.Separator), p.textAt(s, name, effects.Counted))
	}
	return p.Values.Map(p.withoutGoNil(pointer), func(term value.Value) value.Value {
		if slot, ok := p.Values.BehindIfEver(term); ok {
			if place, ok := s.find(slot); ok {
				return p.continued(s, place, reading)
			}
		}
		return p.unwrittenText(s, term, reading)
	})
}

// continued returns the text in a cell, and what was written just at its end.
func (p *Program) continued(s *state, place int, reading effects.Reading) value.Value {
	c := s.cells[place]
	if next := place + 1; next < len(s.cells) && s.cells[next].address.Base == c.address.Base {
		length := int32(len(p.Values.Spelling(c.content)))
		if gap := s.cells[next].address.Offset - c.address.Offset; gap == length && reading != effects.Wide || gap == 2*length && reading != effects.Narrow {
			return p.Values.Join(c.content, p.continued(s, next, reading))
		}
	}
	return c.content
}

// unwrittenText is textAt for a term whose text has no cell.
func (p *Program) unwrittenText(s *state, pointer value.Value, reading effects.Reading) value.Value {
	switch o := *p.Values.Origin(pointer); o.Kind {
	case value.Integer:
		return p.Values.Literal(effects.RootKey(uint32(pointer.Offset)))
	case value.Import:
		return p.Values.Literal(o.API.Name)
	case value.Lookup:
		return o.Of
	case value.Inside:
		if o.Index == 0 {
			return value.Unknown
		}
		return p.part(value.Name, p.textAt(s, o.Of, reading))
	case value.Image:
		if at := image.RVA(pointer.Offset); !p.isVariable(at) {
			return p.constantText(at, reading)
		}
	case value.Nothing, value.Byte, value.Half, value.Long, value.Outcome, value.Element, value.Distance, value.Thread, value.Vectors:
		return value.Unknown
	}
	if text, ok := p.storedText(s, pointer, reading); ok {
		return text
	}
	slot := p.Values.Behind(pointer)
	if p.Values.IsGlobal(slot) && s.changed.has(p.globalNumber(slot)) {
		return p.Values.From(value.Origin{Kind: value.Shared, Of: slot})
	}
	return p.Values.ContentOf(slot)
}

func (p *Program) part(which value.Derivation, path value.Value) value.Value {
	return p.Values.Derive(value.Origin{Index: uint8(which)}, path)
}

type textKey struct {
	at      image.RVA
	reading effects.Reading
}

// constantText returns the text that the file has at an address. For data that is no string, it is one that stands for that address.
func (p *Program) constantText(at image.RVA, reading effects.Reading) value.Value {
	key := textKey{at, reading}
	text, ok := p.constantTexts[key]
	if !ok {
		if spelling, ok := p.spellingAt(at, reading); ok {
			text = p.Values.Literal(spelling)
		} else {
			text = p.Values.From(value.Origin{Kind: value.Object, Of: value.At(at)})
		}
		p.constantTexts[key] = text
	}
	return text
}

func (p *Program) spellingAt(at image.RVA, reading effects.Reading) (string, bool) {
	data := p.Image.From(at)
	if section := p.Image.SectionAt(at); section == nil || section.Start == 0 {
		return "", true // the image's start, which stands for the program, or a number that looks like an address
	}
	if len(data) >= 16 && reading != effects.Narrow && reading != effects.Wide {
		if name, ok := winapi.GUIDName([16]byte(data)); ok && (reading == effects.GUID || data[0] != 0) {
			return name, true
		} else if reading == effects.GUID {
			return effects.SpellGUID([16]byte(data)), true
		}
	}
	if len(data) > 0 && data[0] == 0 && (reading == effects.Narrow || len(data) > 1 && data[1] == 0) {
		return "", true
	}
	text, ok := p.Image.Text(at, charsetOf(reading))
	return strings.ReplaceAll(text, value.Separator, ""), ok
}

func charsetOf(reading effects.Reading) image.Charset {
	switch reading {
	case effects.Narrow:
		return image.Narrow
	case effects.Wide:
		return image.Wide
	}
	return image.Either
}

// putText writes a text to a buffer. If the pointer may be one of several, each may keep what it had.
func (r *run) putText(s *state, pointer, text value.Value) {
	buffers := 0
	for term := range r.Values.Terms(pointer) {
		if r.isBuffer(term) {
			buffers++
		}
	}
	for term := range r.Values.Terms(pointer) {
		if !r.isBuffer(term) {
			continue
		}
		buffer, whole := r.wholeText(s, term, text)
		if buffers > 1 {
			whole = r.Values.Union(whole, r.textAt(s, buffer, effects.Data))
		}
		r.setText(s, buffer, whole)
	}
}

// isBuffer reports whether a text can be written to a term.
func (r *run) isBuffer(term value.Value) bool {
	switch o := r.Values.Origin(term); o.Kind {
	case value.Image:
		return r.isVariable(image.RVA(term.Offset))
	case value.Result, value.Output:
		return !r.IsHandle(term) && !r.Values.IsLength(term)
	case value.Inside:
		return r.isBuffer(o.Of)
	case value.Element:
		return r.isBuffer(o.Of.Plus(term.Offset))
	case value.Register, value.Argument, value.Object, value.Fresh, value.Content, value.Shared, value.Frame, value.Stack:
		return true
	}
	return false
}

// wholeText returns the buffer that a pointer leads into, and its text after another is written there.
func (r *run) wholeText(s *state, pointer, text value.Value) (buffer, whole value.Value) {
	o := *r.Values.Origin(pointer)
	switch o.Kind {
	case value.Element:
		buffer = r.bufferAround(s, pointer)
		return buffer, r.extended(r.textAt(s, buffer, effects.Data), text)
	case value.Inside:
		before := r.textAt(s, o.Of, effects.Data)
		switch {
		case o.Index == 0 && (pointer.Offset >= 0 || len(r.Values.Spelling(text)) == 1):
		case o.Index == 0 && strings.HasPrefix(r.Values.Spelling(text), "."):
			before = r.part(value.Stem, before)
		case o.Index == 0, o.Index == '.' && pointer.Offset > 0: // what is overwritten just before the end is taken for the extension
			before = r.Values.Join(r.part(value.Stem, before), r.Values.Literal("."))
		case o.Index == '.':
			before = r.part(value.Stem, before)
		case pointer.Offset > 0 || o.Index == lastPart:
			before = r.Values.Join(r.part(value.Folder, before), r.Values.Literal(`\`))
		default:
			before = r.part(value.Folder, before)
		}
		return o.Of, r.extended(before, text)
	}
	return pointer, text
}

// lastPart stands for a character in a pointer to the start of a path's last part.
const lastPart = 1

// bufferAround returns the start of the buffer that an unknown index leads into. Compilers fold the 1 of s[i+1] into the address.
func (r *run) bufferAround(s *state, element value.Value) value.Value {
	start := r.Values.Origin(element).Of.Plus(element.Offset)
	if slot, ok := r.Values.BehindIfEver(start); ok {
		for _, shift := range [...]int32{0, -1, 1, -2, 2} {
			if _, ok := s.find(slot.Plus(shift)); ok {
				return start.Plus(shift)
			}
		}
	}
	// Or they count back from the buffer's end.
	if slot, ok := r.Values.BehindIfEver(start); ok {
		if first, end := s.span(slot.Plus(-2*image.MaxText), 2*image.MaxText); first < end && r.copiedTo[r.Values.Pointer(s.cells[end-1].address)] {
			return r.Values.Pointer(s.cells[end-1].address)
		}
	}
	if !r.isOnStack(start) && !r.Values.IsGlobal(start) && start.Offset >= -2 && start.Offset <= 2 {
		return value.Value{Base: start.Base}
	}
	return start
}

// bufferBefore returns the nearest text that starts not far before an address, or just after it, or else that address.
func (r *run) bufferBefore(s *state, address value.Value) value.Value {
	const before, after = 128, 8
	if slot, ok := r.Values.BehindIfEver(address); ok {
		if first, end := s.span(slot.Plus(-before), before+after+1); first < end {
			return r.Values.Pointer(s.cells[end-1].address)
		}
	}
	return address
}

// extended returns a text with another at its end.
func (r *run) extended(text, more value.Value) value.Value {
	return r.Values.Join(r.identified(text), r.identified(more))
}

// identified gives the unknown in a text the name of the current instruction, so that it equals itself.
func (r *run) identified(text value.Value) value.Value {
	return r.Values.Map(text, func(term value.Value) value.Value {
		if term == value.Unknown {
			return r.Values.From(value.Origin{Kind: value.Fresh, Site: r.at, Index: 1})
		}
		return term
	})
}

// maxTexts bounds the alternatives of a text in a cell.
const maxTexts = 6

// setText gives a term a text, or a name.
func (r *run) setText(s *state, pointer, text value.Value) {
	if pointer == value.Unknown || r.procedure.Simplified && len(s.cells) > fewCells {
		return
	}
	slot := r.Values.Behind(pointer)
	text = r.identified(r.Values.Fewer(text, maxTexts))
	if length := int32(len(r.Values.Spelling(text))); length > 0 {
		s.forget(slot.Plus(1), length)
	}
	if first, _ := s.find(pointer); first < len(s.cells) && s.cells[first].address == pointer && r.worth(s.cells[first].content) == worthless {
		r.setCell(s, pointer, value.Unknown)
	}
	r.noteStore(slot, text)
	r.setCell(s, slot, text)
}

// extendsItself reports whether a text has the unknown one of its own cell as a part.
func (p *Program) extendsItself(slot, text value.Value) bool {
	for term := range p.Values.Terms(text) {
		if p.Values.Kind(term) == value.Joined && slices.Contains(p.Values.Pieces(term), p.Values.ContentOf(slot)) {
			return true
		}
	}
	return false
}

// copyText does to texts what a copy of memory does. size is 0 if it is unknown.
func (r *run) copyText(s *state, to, from value.Value, size int32) {
	text := r.textAt(s, from, effects.Data)
	if size > 0 && r.Values.Kind(to) != value.Inside && !r.isKnownText(text) {
		return // most likely a structure
	}
	if spelling := r.Values.Spelling(text); size > 0 && int(size) < len(spelling) {
		text = r.Values.Literal(spelling[:size])
	}
	r.noteStringCopy(to, text)
	for term := range r.Values.Terms(to) {
		r.copiedTo[term] = true
	}
	r.putText(s, to, text)
}

// isKnownText reports whether more is known of a text than where it lies.
func (p *Program) isKnownText(text value.Value) bool {
	for term := range p.Values.Terms(text) {
		switch p.Values.Kind(term) {
		case value.Joined, value.Derived, value.Output, value.Result:
			return true
		case value.Literal:
			if len(p.Values.Spelling(term)) > 1 {
				return true
			}
		}
	}
	return false
}
