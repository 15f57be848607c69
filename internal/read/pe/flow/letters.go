package flow

import (
	"encoding/binary"
	"slices"

	"github.com/bcaret/bcaret/internal/read/pe/cpu"
	"github.com/bcaret/bcaret/internal/read/pe/effects"
	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/value"
)

// This file reads the string operations that a compiler has inlined, or that a
// program has written out: stores of constants, loops that copy, and cuts.

func isLetter(b byte) bool { return b >= ' ' && b < 0x7f || b == '\t' || b == '\r' || b == '\n' }

// appendBytes appends the bytes of a constant, if a value is one that could be a part of a string.
func (p *Program) appendBytes(raw []byte, v value.Value) (_ []byte, ok bool) {
	switch v.Base {
	case value.ByteBase:
		return append(raw, byte(v.Offset)), true
	case value.HalfBase:
		return binary.LittleEndian.AppendUint16(raw, uint16(v.Offset)), true
	case value.IntegerBase:
		return binary.LittleEndian.AppendUint32(raw, uint32(v.Offset)), true
	case value.ImageBase: // two wide characters can look like an address
		word := uint32(p.Image.Address(image.RVA(v.Offset)))
		return binary.LittleEndian.AppendUint32(raw, word), p.word == 4 && (word&0xff00ff00 == 0 || len(raw) > 0)
	}
	return raw, false
}

// storedText returns the string that stores of constants have left at an address.
func (p *Program) storedText(s *state, pointer value.Value, reading effects.Reading) (_ value.Value, ok bool) {
	place, exact := s.find(pointer)
	if !exact {
		return value.Unknown, false
	}
	var room [128]byte
	raw, open := room[:0], false
	for _, c := range s.cells[place:] {
		offset := int(c.address.Offset - pointer.Offset)
		if c.address.Base != pointer.Base || offset > len(raw) || len(raw) > 2*image.MaxText {
			break
		}
		if c.content == value.Unknown && offset < len(raw) {
			continue // what is left of an earlier store
		}
		longer, isConstant := p.appendBytes(raw[:offset], c.content)
		if open = !isConstant; open {
			raw = raw[:offset]
			break
		}
		if raw = longer; offset > 0 && slices.Equal(raw[len(raw)-2:], []byte{0, 0}) {
			break
		}
	}
	if len(raw) == 0 {
		return value.Unknown, false
	}
	rest := value.Unknown
	if slot, ok := p.Values.BehindIfEver(pointer); ok {
		if first, end := s.span(slot.Plus(1), int32(len(raw))); first < end {
			if offset := s.cells[first].address.Offset - slot.Offset; !hasEnd(raw[:offset], reading) {
				raw, rest, open = raw[:offset], p.continued(s, first, reading), true
			}
		}
	}
	letters, ok := decode(raw, reading)
	if !ok || !open || hasEnd(raw, reading) {
		return p.Values.Literal(letters), ok
	}
	return p.Values.Join(p.Values.Literal(letters), rest), true
}

func widthOf(raw []byte, reading effects.Reading) int {
	if reading == effects.Wide || reading != effects.Narrow && len(raw) > 1 && raw[1] == 0 && (len(raw) == 2 || raw[2] != 0) {
		return 2
	}
	return 1
}

func hasEnd(raw []byte, reading effects.Reading) bool {
	for i, width := 0, widthOf(raw, reading); i < len(raw); i += width {
		if raw[i] == 0 {
			return true
		}
	}
	return false
}

// decode is not ok if some bytes are no string of ASCII characters.
func decode(raw []byte, reading effects.Reading) (text string, ok bool) {
	var letters []byte
	for i, width := 0, widthOf(raw, reading); i < len(raw) && raw[i] != 0; i += width {
		if !isLetter(raw[i]) || width == 2 && i+1 < len(raw) && raw[i+1] != 0 {
			return "", false
		}
		letters = append(letters, raw[i])
	}
	return string(letters), true
}

// spellsLetters reports whether a constant could be two or more characters of a string.
func (p *Program) spellsLetters(v value.Value) bool {
	if p.Values.Kind(v) == value.Long {
		v = value.Int(v.Offset)
	}
	var room [4]byte
	raw, ok := p.appendBytes(room[:0], v)
	if !ok || len(raw) < 2 || !isLetter(raw[0]) || !isLetter(raw[1]) && !(len(raw) == 4 && raw[1] == 0 && isLetter(raw[2])) {
		return false
	}
	_, ok = decode(raw, effects.Data)
	return ok
}

// placeOfLetters returns where a store goes. If it puts letters at an unknown place in a text, that is taken to be its end.
func (r *run) placeOfLetters(s *state, o *cpu.Operand, v value.Value) value.Value {
	address := r.address(s, o)
	if kind := r.Values.Kind(address); o.Form != cpu.Memory || !address.IsSet() && kind != value.Element {
		return address
	}
	for term := range r.Values.Terms(address) {
		if r.Values.Kind(term) != value.Element {
			continue
		}
		n, isNumber := v.Number()
		if !r.spellsLetters(v) && !(isNumber && o.Size < narrowest && (len(r.ends) > 0 || n == 0 && r.seeksSeparator)) {
			break
		}
		shift := int32(0)
		if o.Index == cpu.NoReg && !o.InImage {
			shift = o.Number
		}
		buffer := r.bufferAround(s, term.Plus(-shift))
		if n == 0 && isNumber && len(r.ends) == 0 {
			if !r.copiedTo[buffer] {
				return r.Values.Inside(buffer, value.Origin{Site: r.block.Start}, '\\').Plus(shift)
			}
		} else if _, known := s.find(r.Values.Behind(buffer)); known || r.Values.IsInherited(buffer) {
			return r.Values.Inside(buffer, value.Origin{Site: r.block.Start}, 0).Plus(shift)
		}
	}
	return address
}

// finishTexts appends to texts what the current block has stored at their ends.
func (r *run) finishTexts(s *state) {
	const longest = 4 * image.MaxText
	for _, end := range r.ends {
		first, last := s.span(value.Value{Base: end, Offset: -longest}, 2*longest)
		if first == last {
			continue
		}
		pointer := s.cells[first].address
		text, _ := r.storedText(s, pointer, effects.Data)
		s.cells = slices.Delete(s.cells, first, last)
		if r.Values.Origin(pointer).Index != 0 || text != value.Unknown && text != r.Values.Literal("") {
			r.putText(s, pointer, text)
		}
	}
	r.ends, r.letters = r.ends[:0], value.Unknown
}

// keepLetters makes a text of the string that the current block has stored among
// the locals. Where paths meet, the words of two strings would be mixed up.
func (r *run) keepLetters(s *state) {
	const shortest = 5
	if r.letters == value.Unknown {
		return
	}
	if text, _ := r.storedText(s, r.letters, effects.Data); len(r.Values.Spelling(text)) >= shortest {
		r.setCell(s, r.Values.Behind(r.letters), text)
	}
}

// A letter is a character that was just read into a register.
type letter struct {
	from value.Value
	in   cpu.Reg
}

// A copyLoop is what the store in a loop that copies a string did the first time.
type copyLoop struct{ buffer, text value.Value }

// storeLetter follows a move of one or two bytes if it is the store of a loop that copies a string, and reports whether it is.
func (r *run) storeLetter(s *state, to, from *cpu.Operand) bool {
	if from.Form != cpu.Register || to.Form != cpu.Memory {
		return false
	}
	loop, known := r.copyLoops[r.at]
	if !known {
		if s.letter.in != from.Reg || r.inputs[r.block.index].visits > 1 || !r.inLoop() || !r.isPlace(s.letter.from) {
			return false
		}
		target := r.address(s, to)
		for term := range r.Values.Terms(target) {
			if r.Values.Kind(term) == value.Element {
				target = term // an earlier loop has walked to the end
			}
		}
		if target.IsSet() || !r.isBuffer(target) {
			return false
		}
		loop.buffer, loop.text = r.wholeText(s, target, r.textAt(s, s.letter.from, [...]effects.Reading{1: effects.Narrow, 2: effects.Wide, 3: effects.Data}[from.Size]))
		r.copyLoops[r.at], r.copiedTo[loop.buffer] = loop, true
	}
	r.setText(s, loop.buffer, loop.text)
	return true
}

// isPlace reports whether a value is one address, without an unknown index.
func (r *run) isPlace(v value.Value) bool {
	kind := r.Values.Kind(v)
	return kind != value.Nothing && kind != value.Element && kind != value.Integer
}

// inLoop reports whether the current instruction lies in a short loop without a call.
func (r *run) inLoop() bool {
	const longest = 24
	at := r.at
	for range longest {
		inst := r.Code.At(at)
		if target, direct := inst.A.Target(); direct && (inst.Op == cpu.Branch || inst.Op == cpu.Jump) && target <= r.at {
			return r.at-target < 4*longest
		}
		if !inst.Op.GoesOn() || inst.Op == cpu.Call {
			break
		}
		at += image.RVA(inst.Len)
	}
	return false
}

// precedesLoop reports whether a short loop that moves letters starts within a few instructions.
func (r *run) precedesLoop() bool {
	const near = 12
	at := r.at
	for range near {
		inst := r.Code.At(at)
		if inst.Op == cpu.Move && inst.B.Form == cpu.Memory && inst.B.Size < narrowest {
			return true
		}
		if !inst.Op.GoesOn() || inst.Op == cpu.Call {
			break
		}
		at += image.RVA(inst.Len)
	}
	return false
}
