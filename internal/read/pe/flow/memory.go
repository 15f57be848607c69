package flow

import (
	"math"
	"slices"

	"github.com/bcaret/bcaret/internal/read/pe/effects"
	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/value"
	"github.com/bcaret/bcaret/internal/read/pe/winapi"
)

// Two addresses are the same word only if they are the same term: pointers
// that came by different ways are taken to lead to different objects.

const (
	// The words that a state follows: past fewCells only those on the stack
	// and vital values get a cell, and past manyCells only the latter.
	fewCells, manyCells, maxCells = 48, 192, 384
	// narrowest is the size of the smallest value that is followed in memory.
	narrowest = 4
	// maxCopy bounds the bytes of a block copy that are followed one word at a time.
	maxCopy = 128
)

// initial returns what an address holds if the procedure has not written to it.
func (p *Program) initial(s *state, address value.Value) value.Value {
	switch p.Values.Kind(address) {
	case value.Register, value.Fresh, value.Result, value.Output, value.Shared, value.Element, value.Argument, value.Object:
	case value.Behind:
		return p.unwrittenText(s, p.Values.Pointer(address), effects.Data)
	case value.Import, value.Lookup:
		if p.golang != nil { // it stands for a LazyProc, and for all that lies behind one
			return value.Value{Base: address.Base}
		}
		return value.Unknown
	case value.Thread:
		return p.inThreadBlock(address)
	case value.Content:
		if method, ok := p.method(address); ok {
			return method
		}
	case value.Frame:
		if address.Offset < 0 {
			return value.Unknown
		}
	case value.Image:
		at := image.RVA(address.Offset)
		if function, ok := p.Image.Imports[at]; ok {
			return p.api(function)
		}
		if !p.isVariable(at) {
			return p.constant(at)
		}
	default:
		return value.Unknown
	}
	if p.Values.IsGlobal(address) && s.changed.has(p.globalNumber(address)) {
		return p.Values.From(value.Origin{Kind: value.Shared, Of: address})
	}
	return p.Values.ContentOf(address)
}

// isVariable reports whether the program can write to an address in its image.
func (p *Program) isVariable(at image.RVA) bool {
	section := p.Image.SectionAt(at)
	if section != nil {
		return section.Writable
	}
	// A stub, such as NSIS's, has variables past its sections, for which room is made later.
	const pageSize, beyond = 0x1000, 1 << 20
	return at >= pageSize && at < p.Image.Size+beyond || at-windowWords < 0x10000
}

// longAt returns the 64 bits that the file has at an address, if they are constant and no pointer.
func (p *Program) longAt(address value.Value) (_ value.Value, ok bool) {
	at, ok := address.RVA()
	if !ok || p.word != 8 || p.isVariable(at) || p.initial(&p.blank, address).Base != value.IntegerBase {
		return value.Unknown, false
	}
	word, _ := p.Image.Uint(at, p.word)
	return p.long(int32(word), int32(word>>32)), true
}

func (p *Program) long(low, high int32) value.Value {
	if high == low>>31 || high == 0 {
		return value.Int(low)
	}
	return p.Values.From(value.Origin{Kind: value.Long, Site: image.RVA(high)}).Plus(low)
}

// constant returns the word that the file has at an address.
func (p *Program) constant(at image.RVA) value.Value {
	word, ok := p.Image.Uint(at, p.word)
	if !ok {
		return value.Unknown
	}
	if target, ok := p.Image.RVA(word); ok && p.Image.Base != 0 {
		return value.At(target)
	}
	return value.Int(int32(word))
}

// globalNumber numbers the globals for a globalSet. Neighbours have different numbers.
func (p *Program) globalNumber(address value.Value) uint32 {
	return uint32(address.Offset)/narrowest + 173*uint32(address.Base)
}

// read returns the word at an address.
func (p *Program) read(s *state, address value.Value) value.Value {
	if address.IsSet() {
		return p.Values.Map(address, func(term value.Value) value.Value { return p.read(s, term) })
	}
	var content value.Value
	if place, ok := s.find(address); ok {
		content = s.cells[place].content
	} else if place > 0 && s.cells[place-1].address == address.Plus(-2) && s.cells[place-1].content.Base == value.IntegerBase {
		content = value.Value{Base: value.HalfBase, Offset: int32(uint32(s.cells[place-1].content.Offset) >> 16)}
	} else {
		content = p.initial(s, address)
	}
	// An array's first element is also written and read by an index.
	twin, hasTwin := p.Values.IndexedIfEver(address)
	if p.Values.Kind(address) == value.Element {
		twin, hasTwin = p.Values.Origin(address).Of.Plus(address.Offset), true
	}
	if hasTwin {
		if place, ok := s.find(twin); ok {
			content = p.Values.Union(content, s.cells[place].content)
		}
	}
	return content
}

// readElement reads from an array of words. Compilers fold the 1 of a[i+1] into the address.
func (p *Program) readElement(s *state, address value.Value) value.Value {
	content := p.read(s, address)
	if _, written := s.find(address); written {
		return content
	}
	for _, neighbour := range [...]int32{-p.word, p.word} {
		if place, ok := s.find(address.Plus(neighbour)); ok {
			content = p.Values.Union(content, s.cells[place].content)
		}
	}
	return content
}

// write stores some bytes. If the address may be one of several, each may keep what it had.
func (r *run) write(s *state, address, content value.Value, size int32) {
	if r.Values.Kind(content) == value.Long && address.Base != value.VectorBase {
		r.write(s, address, value.Int(content.Offset), narrowest)
		r.write(s, r.Values.Shift(address, narrowest), value.Int(int32(r.Values.Origin(content).Site)), narrowest)
		return
	}
	places := 0
	for term := range r.Values.Terms(address) {
		if term.Base != value.IntegerBase && term != value.Unknown {
			places++
		}
	}
	for term := range r.Values.Terms(address) {
		switch kind := r.Values.Kind(term); {
		case kind == value.Nothing || kind == value.Integer:
		case kind == value.Inside:
			// A pointer that may be the end of a text, or something else, is most likely walking back from there.
			if places == 1 || r.Values.Origin(term).Index != 0 {
				r.writeInside(s, term, content, size)
			}
		case places == 1 && kind != value.Element:
			r.overwrite(s, term, content, size)
		case size >= narrowest && size <= r.word:
			r.mayWrite(s, term, content)
		}
	}
}

// mayWrite stores a word at a term that may as well keep what it had.
func (r *run) mayWrite(s *state, address, content value.Value) {
	r.noteStore(address, content)
	before := r.initial(s, address)
	if place, ok := s.find(address); ok {
		before = s.cells[place].content
	}
	r.setCell(s, address, r.Values.Union(before, content))
}

func (r *run) overwrite(s *state, address, content value.Value, size int32) {
	first, end := s.span(address.Plus(1-narrowest), narrowest-1+min(size, math.MaxInt32-narrowest))
	third, keepsThird := int32(0), false
	for i := first; i < end; i++ {
		c := &s.cells[i]
		if c.address == address.Plus(-3) && c.content.Base == value.IntegerBase {
			third, keepsThird = c.content.Offset>>16, true
		}
		c.content = cutTo(c.content, address.Offset-c.address.Offset)
	}
	if keepsThird {
		r.setCell(s, address.Plus(-1), cutTo(value.Int(third), 1))
	}
	if r.isOnStack(address) && r.spellsLetters(content) && (r.letters.Base != address.Base || r.letters.Offset > address.Offset) {
		r.letters = address
	}
	if slot, ok := r.Values.BehindIfEver(address); ok {
		s.forget(slot, min(size, math.MaxInt32-narrowest))
	}
	if size >= narrowest {
		r.noteStore(address, content)
	}
	if size >= narrowest || content != value.Unknown {
		r.setCell(s, address, content)
	} else if address.Offset == 0 && r.Values.IsInherited(address) && r.Values.Depth(address) == 0 {
		r.setText(s, address, value.Unknown) // the caller must know that its buffer is written to
	}
}

// cutTo returns what is left of a cell's content if only so many of its bytes stay.
func cutTo(content value.Value, bytes int32) value.Value {
	switch n, isNumber := content.Number(); {
	case !isNumber || bytes <= 0:
		return value.Unknown
	case bytes == 1 || content.Base == value.ByteBase:
		return value.Value{Base: value.ByteBase, Offset: n & 0xff}
	}
	return value.Value{Base: value.HalfBase, Offset: content.Offset & 0xffff}
}

// writeInside keeps what is stored at a place inside a text, until finishTexts.
func (r *run) writeInside(s *state, address, content value.Value, size int32) {
	if !slices.Contains(r.ends, address.Base) {
		r.ends = append(r.ends, address.Base)
	}
	if place, exists := s.find(address); exists {
		s.cells[place].content = content
	} else if size <= r.word && len(s.cells) < 2*maxCells {
		s.cells = slices.Insert(s.cells, place, cell{address, content})
	}
}

func (r *run) noteStore(address, content value.Value) {
	if !r.Values.IsCommon(address) || !r.Values.IsGlobal(address) && r.worth(content) == worthless {
		return
	}
	if !r.Values.IsGlobal(address) && r.extendsItself(address, content) {
		return
	}
	address = r.commonKey(address)
	if before, ok := r.stores[address]; ok {
		content = r.Values.Union(before, content)
	}
	r.stores[address] = content
}

func (r *run) setCell(s *state, address, content value.Value) {
	place, exists := s.find(address)
	kind := r.Values.Kind(address)
	private := r.isOnStack(address) || kind == value.Vectors
	switch absent := private && content == value.Unknown && (kind != value.Frame || address.Offset < 0); {
	case absent && exists:
		s.cells = slices.Delete(s.cells, place, place+1)
	case absent:
	case exists:
		s.cells[place].content = content
	case r.hasRoom(len(s.cells), private || kind == value.Behind, content) || r.nearTop(s, address) || r.hasGoRoom(s, address, content):
		s.cells = slices.Insert(s.cells, place, cell{address, content})
	case r.Values.IsGlobal(address):
		s.changed.add(r.globalNumber(address))
	}
}

func (p *Program) hasRoom(cells int, onStack bool, content value.Value) bool {
	return cells < fewCells || onStack && cells < manyCells || cells < maxCells && p.worth(content) == vital
}

func (p *Program) isOnStack(address value.Value) bool {
	kind := p.Values.Kind(address)
	return kind == value.Frame || kind == value.Stack
}

// nearTop reports whether an address is where a call's arguments go, for which there is always room.
func (r *run) nearTop(s *state, address value.Value) bool {
	return address.Base == s.sp().Base && uint32(address.Offset-s.sp().Offset) < uint32(maxArguments*r.word) && len(s.cells) < 2*maxCells
}

// A worth says how much it matters to keep a value.
type worth uint8

const (
	worthless worth = iota // unknown, an integer, or read from who knows where
	ordinary               // an address, or a word that lies behind one
	given                  // an argument
	vital                  // from an API, or the address of one
)

func (p *Program) worth(v value.Value) (w worth) {
	for term := range p.Values.Terms(v) {
		switch o := p.Values.Origin(term); o.Kind {
		case value.Result, value.Output, value.Import, value.Lookup:
			if w = max(w, ordinary); o.API.Role != winapi.Allocates && term.Offset == 0 && !p.Values.IsLength(term) {
				return vital
			}
		case value.Register, value.Content:
			if depth := p.Values.Depth(term); term.Offset != 0 && depth > 0 {
				continue // a count
			} else if depth == 0 {
				w = given
			} else if depth == 1 {
				w = max(w, ordinary)
			}
		case value.Literal, value.Joined, value.Derived:
			w = given
		case value.Shared, value.Fresh, value.Frame, value.Stack, value.Image, value.Inside:
			w = max(w, ordinary)
		}
	}
	return w
}

// copyBlock copies the words of a structure.
func (r *run) copyBlock(s *state, to, from value.Value, size int32) {
	var copied []cell // the addresses are offsets
	for offset := int32(0); offset+narrowest <= min(size, maxCopy); offset += r.word {
		content, isConstant := r.longAt(r.Values.Offset(from, offset))
		if !isConstant || offset+r.word > size {
			content = r.read(s, r.Values.Offset(from, offset))
		}
		copied = append(copied, cell{value.Int(offset), content})
	}
	if !from.IsSet() {
		first, end := s.span(from, size)
		for _, c := range s.cells[first:end] {
			if offset := c.address.Offset - from.Offset; offset >= maxCopy || offset%r.word != 0 {
				copied = append(copied, cell{value.Int(offset), c.content})
			}
		}
	}
	r.guard.Spend(len(copied))
	r.write(s, to, value.Unknown, size)
	for _, c := range copied {
		r.write(s, r.Values.Offset(to, c.address.Offset), c.content, sizeOf(c.content))
	}
}

// sizeOf returns the fewest bytes that a value takes in memory.
func sizeOf(content value.Value) int32 {
	switch content.Base {
	case value.ByteBase:
		return 1
	case value.HalfBase:
		return 2
	}
	return narrowest
}

// forget drops the cells within some bytes from a term.
func (s *state) forget(from value.Value, size int32) {
	first, end := s.span(from, size)
	s.cells = slices.Delete(s.cells, first, end)
}

// forgetBelowTop drops what lies beyond the top of the stack.
func (s *state) forgetBelowTop() {
	const far = 1 << 28
	s.forget(s.sp().Plus(-far), far)
}
