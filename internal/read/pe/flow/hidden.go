package flow

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/read/pe/cpu"
	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/value"
	"github.com/bcaret/bcaret/internal/read/pe/winapi"
)

// MemoryAPI is the callee of a call into memory that the program got at run time. Its one argument is that address.
const MemoryAPI = "(memory)"

// HiddenCode says why the program runs code that is not in its file, or returns "".
// It heeds only what a run can reach, since the rest may be data taken for code.
func (p *Program) HiddenCode() string {
	fromEntries := map[*Procedure]bool{}
	for _, at := range p.Image.Entries {
		entry := p.byEntry[at]
		if first := entry.Blocks[0]; len(entry.Blocks) == 1 && p.Code.At(first.Last).Op == cpu.Invalid {
			return fmt.Sprintf("the code at its entry %#x cannot be decoded; it may be packed or damaged", p.Image.Address(at))
		}
		p.reachFrom(entry, fromEntries)
	}
	for _, procedure := range p.Procedures {
		for _, by := range slices.Sorted(maps.Keys(procedure.patches)) {
			if fromEntries[procedure] && p.Code.Has(procedure.patches[by], cpu.Covered|cpu.Label|cpu.Entry) {
				return fmt.Sprintf("it is self-modifying: the instruction at %#x writes to its code", p.Image.Address(by))
			}
		}
		for _, b := range procedure.Blocks {
			if fromEntries[procedure] && p.entersData(b) || procedure.Reached && p.entersMemory(b) {
				return fmt.Sprintf("it seems packed or self-modifying: it runs code that is not in its file, at %#x", p.Image.Address(b.Last))
			}
		}
	}
	return p.hiddenCalls()
}

// hiddenCalls says why most of the program's calls must have been missed, or returns "".
func (p *Program) hiddenCalls() string {
	const several = 8
	imports, called := p.Imports()
	if imports >= several && 4*called < imports && p.golang == nil {
		return fmt.Sprintf("it hides its calls in some way: one was seen of only %d of its %d imports", called, imports)
	}
	if called < several && len(p.Image.Entries) < several && slices.ContainsFunc(p.Procedures, func(q *Procedure) bool { return q.readsModules && q.Reached }) {
		return "it seems to find its APIs by itself: it imports hardly any, and reads the loader's list of modules"
	}
	return ""
}

// entersData reports whether a block jumps into the image's data, or calls it.
func (p *Program) entersData(b *Block) bool {
	if at, direct := p.Code.At(b.Last).A.Target(); direct && p.Code.At(b.Last).Op == cpu.Jump && !b.Started {
		return p.isData(at)
	}
	at, ok := b.goesTo.RVA()
	return b.Call != nil && ok && p.isData(at)
}

func (p *Program) entersMemory(b *Block) bool {
	return b.Call != nil && slices.ContainsFunc(b.Call.Callees, func(c Callee) bool { return c.API == p.memory })
}

// isData is false for the image's start, where linkers point the calls of a missing weak symbol.
func (p *Program) isData(at image.RVA) bool {
	return at != 0 && !p.Image.IsCode(at) && p.Image.SectionAt(at) != nil
}

// givesExecutable reports whether a call may return memory in which code can run.
func (r *run) givesExecutable(c *Callee) bool {
	const pagesExecute, viewExecute, heapExecute = 0xf0, 0x20, 0x40000
	mayHave := func(parameter string, flags int32) bool {
		for term := range r.Values.Terms(c.argument(c.API.Position(parameter))) {
			if n, ok := term.Int(); !ok && term.Base != value.ImageBase || n&flags != 0 {
				return true
			}
		}
		return false
	}
	switch {
	case c.API.Role == winapi.MapsMemory:
		return mayHave("flProtect", pagesExecute)
	case c.API.Family == "MapViewOfFile":
		return c.argument(2).Base == value.IntegerBase && mayHave("dwDesiredAccess", viewExecute)
	case c.API.Name == "HeapCreate":
		return c.argument(1).Base == value.IntegerBase && mayHave("flOptions", heapExecute)
	case c.API.Role == winapi.Allocates && strings.Contains(c.API.Name, "Heap"):
		return r.isExecutable(c.argument(1))
	}
	return false
}

// maker returns the origin of a term, without the names that callers have given it.
func (p *Program) maker(term value.Value) *value.Origin {
	o := p.Values.Origin(term)
	for o.Kind == value.Fresh || o.Kind == value.Element {
		o = p.Values.Origin(o.Of)
	}
	return o
}

func (p *Program) isExecutable(v value.Value) bool {
	for term := range p.Values.Terms(v) {
		if o := p.maker(term); o.Kind == value.Result && o.Word == value.Executable {
			return true
		}
	}
	return false
}

// isNewMemory reports whether a term is an address in memory that an API gave.
func (p *Program) isNewMemory(term value.Value) bool {
	switch o := p.maker(term); o.Kind {
	case value.Result:
		return o.API.Role == winapi.MapsMemory || o.API.Role == winapi.Allocates || o.API.Family == "MapViewOfFile" || o.API.Name == "LockResource"
	case value.Output:
		return o.API.Family == "VirtualAlloc" || o.API.Family == "MapViewOfFile"
	}
	return false
}

// codeInMemory returns those targets of a call that lie in new memory. Where a target may
// also be something else, as the fields of a union may, it counts only if it was made executable.
func (p *Program) codeInMemory(targets []value.Value) (inMemory []value.Value) {
	others := slices.ContainsFunc(targets, func(term value.Value) bool { return term.Base != value.IntegerBase && !p.isNewMemory(term) })
	for _, term := range targets {
		if p.isNewMemory(term) && (!others || p.isExecutable(term)) {
			inMemory = append(inMemory, term)
		}
	}
	return inMemory
}

// notePatch notes a store into code. If that cannot be written to as it is
// mapped, the store counts only if it cannot go anywhere else.
func (r *run) notePatch(address value.Value) {
	var target image.RVA
	exact, others := false, false
	for term := range r.Values.Terms(address) {
		if at := image.RVA(term.Offset); r.Values.IsGlobal(term) && r.Image.IsCode(at) {
			target, exact = at, exact || term.Base == value.ImageBase
		} else {
			others = true
		}
	}
	if target != 0 && (r.isVariable(target) || exact && !others) {
		r.patches[r.at] = target
	} else if len(r.patches) > 0 {
		delete(r.patches, r.at)
	}
}
