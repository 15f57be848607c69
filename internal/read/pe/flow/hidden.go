package flow

import (
	"fmt"
	"maps"
	"slices"

	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/value"
	"github.com/bcaret/bcaret/internal/read/pe/winapi"
	"github.com/bcaret/bcaret/internal/read/pe/x86"
)

// HiddenCode says why the program runs code that is not in its file, or returns "".
// It heeds only what the image's entries reach, since the rest may be data taken for code.
func (p *Program) HiddenCode() string {
	reached := map[*Procedure]bool{}
	for _, at := range p.Image.Entries {
		entry := p.byEntry[at]
		if first := entry.Blocks[0]; len(entry.Blocks) == 1 && p.Code.At(first.Last).Op == x86.Invalid {
			return fmt.Sprintf("the code at its entry %#x cannot be decoded; it may be packed or damaged", p.Image.Address(at))
		}
		p.reachFrom(entry, reached)
	}
	for _, procedure := range p.Procedures {
		if !reached[procedure] {
			continue
		}
		for _, at := range slices.Sorted(maps.Keys(procedure.patches)) {
			if p.Code.Has(at, x86.Covered|x86.Label|x86.Entry) {
				return fmt.Sprintf("it is self-modifying: the instruction at %#x writes to its code", p.Image.Address(procedure.patches[at]))
			}
		}
		for _, b := range procedure.Blocks {
			if p.leavesCode(b) {
				return fmt.Sprintf("it seems packed or self-modifying: it runs code that is not in its file, at %#x", p.Image.Address(b.Last))
			}
		}
	}
	return ""
}

// leavesCode reports whether a block jumps into data, or calls data or new memory.
func (p *Program) leavesCode(b *Block) bool {
	if at, direct := p.Code.At(b.Last).A.Target(); direct && p.Code.At(b.Last).Op == x86.Jump {
		return p.isData(at)
	}
	if b.Call == nil || !b.Open {
		return false
	}
	if at, ok := b.goesTo.RVA(); ok {
		return p.isData(at)
	}
	for term := range p.Values.Terms(b.goesTo) {
		if o := p.Values.Origin(term); o.Kind == value.Result && o.API.Role == winapi.MapsMemory {
			return true
		}
	}
	return false
}

// isData is false for the image's start, where linkers point the calls of a missing weak symbol.
func (p *Program) isData(at image.RVA) bool {
	return at != 0 && !p.Image.IsCode(at) && p.Image.SectionAt(at) != nil
}
