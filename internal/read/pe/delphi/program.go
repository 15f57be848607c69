// Package delphi knows what Delphi's compiler for x86 leaves in a program: data
// about types among the code, frames for exceptions, and calls of its runtime for each use of a string.
package delphi

import (
	"bytes"
	"encoding/binary"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/read/pe/image"
)

// A Program is an image that Delphi has compiled. It serves one goroutine.
type Program struct {
	image    *image.Image
	routines map[image.RVA]Routine
	pointed  map[image.RVA]bool // by something among the code
}

// Read returns nil unless an image has Delphi's root class. It adds the virtual
// methods, whose tables lie among the code, to the image's Pointers.
func Read(guard *limit.Guard, m *image.Image) *Program {
	hasRoot := func(s image.Section) bool { return s.Executable && bytes.Contains(s.Data, []byte("\x07TObject")) }
	if m.WordSize != 4 || !slices.ContainsFunc(m.Sections, hasRoot) {
		return nil
	}
	p := &Program{image: m, routines: map[image.RVA]Routine{}, pointed: map[image.RVA]bool{}}
	for _, s := range m.Sections {
		if s.Executable {
			guard.Spend(len(s.Data) / 4)
			p.findPointers(s)
		}
	}
	return p
}

func (p *Program) findPointers(s image.Section) {
	procedureAt := func(offset int) (image.RVA, bool) {
		if offset < 0 || offset+4 > len(s.Data) {
			return 0, false
		}
		at, ok := p.image.RVA(uint64(binary.LittleEndian.Uint32(s.Data[offset:])))
		return at, ok && p.looksLikeCode(at)
	}
	for offset := range s.Data {
		at, ok := procedureAt(offset)
		if !ok {
			continue
		}
		p.pointed[at] = true
		_, before := procedureAt(offset - 4)
		_, after := procedureAt(offset + 4)
		if offset%4 == 0 && (before || after) {
			p.image.Pointers = append(p.image.Pointers, at)
		}
	}
}

// looksLikeCode tells a procedure from the three things that most pointers into the code lead
// to: a pointer, a type's description, which starts with a small number, and a string.
func (p *Program) looksLikeCode(at image.RVA) bool {
	const lastTypeKind, constantString = 0x17, 0xffffffff
	if !p.image.IsCode(at) {
		return false
	}
	word, _ := p.image.Uint(at, 4)
	references, _ := p.image.Uint(at-8, 4)
	_, isPointer := p.image.RVA(word)
	isType := byte(word) <= lastTypeKind && byte(word) != 0x0f && byte(word) != 0x05 // also movzx, and the add of an interface's method
	return !isPointer && !isType && references != constantString
}

// MayStart reports whether a procedure may start at an address, given whether code or data
// has that as a value. The linker keeps no procedure to which nothing leads.
func (p *Program) MayStart(at image.RVA, isTaken bool) bool {
	return p.pointed[at] || isTaken && p.looksLikeCode(at)
}
