package image

import (
	"cmp"
	"encoding/binary"
	"slices"
	"strings"

	"github.com/saferwall/pe"
)

func (p *parser) readEntries() {
	if p.entry != 0 {
		if !p.IsCode(p.entry) {
			malformed("its entry point, %#x, lies outside the image", p.Address(p.entry))
		}
		p.EntryPoint, p.Entries = p.entry, append(p.Entries, p.entry)
	}
	p.readExports()
	p.readCallbacks()
}

func (p *parser) readExports() {
	table := p.directory(pe.ImageDirectoryEntryExport)
	if table == 0 {
		return
	}
	size := RVA(p.directories[pe.ImageDirectoryEntryExport].Size)
	count, addresses := p.field("export", table+20, 4), RVA(p.field("export", table+28, 4))
	if count > uint64(len(p.From(addresses))/4) {
		malformed("its export table is too short for its %d entries", count)
	}
	for i := range RVA(count) {
		// An address inside the table is that of a name: the export is passed on to another DLL.
		if at := RVA(p.field("export", addresses+4*i, 4)); p.IsCode(at) && at-table >= size {
			p.Entries = append(p.Entries, at)
		}
	}
}

func (p *parser) readCallbacks() {
	table := p.directory(pe.ImageDirectoryEntryTLS)
	if table == 0 {
		return
	}
	list, ok := p.RVA(p.field("TLS", table+3*RVA(p.WordSize), p.WordSize))
	for ; ok; list += RVA(p.WordSize) {
		var callback RVA
		if callback, ok = p.RVA(p.field("TLS", list, p.WordSize)); ok && p.IsCode(callback) {
			p.Entries = append(p.Entries, callback)
		}
	}
}

// readFunctions reads the unwind table. A part that continues another function is joined to it.
func (p *parser) readFunctions() {
	const entrySize, chained = 12, 0x20
	if p.WordSize != 8 || p.directory(pe.ImageDirectoryEntryException) == 0 {
		return
	}
	table := p.From(p.directory(pe.ImageDirectoryEntryException))
	table = table[:min(int64(len(table)), int64(p.directories[pe.ImageDirectoryEntryException].Size))]
	for ; len(table) >= entrySize; table = table[entrySize:] {
		p.guard.Tick()
		field := func(offset int) RVA { return RVA(binary.LittleEndian.Uint32(table[offset:])) }
		part, last := Range{field(0), field(4)}, len(p.Functions)-1
		switch unwind := p.From(field(8)); {
		case !p.IsCode(part.Start) || len(unwind) == 0:
		case unwind[0]&chained == 0 && field(8)&1 == 0:
			p.Functions = append(p.Functions, part)
		case last >= 0 && p.Functions[last].End == part.Start:
			p.Functions[last].End = part.End
		}
	}
	slices.SortFunc(p.Functions, func(a, b Range) int { return cmp.Compare(a.Start, b.Start) })
}

// readPointers takes every aligned word of data for a pointer. Relocations would be
// more exact, but many programs have none, and what is not code is weeded out later.
func (p *parser) readPointers() {
	for _, s := range p.Sections[1:] {
		// Names such as "/19" stand for long ones, which only debug information has.
		if s.Executable || s.Name == ".rsrc" || s.Name == ".reloc" || strings.HasPrefix(s.Name, "/") {
			continue
		}
		for data := s.Data; len(data) >= int(p.WordSize); data = data[p.WordSize:] {
			p.guard.Tick()
			word := uint64(binary.LittleEndian.Uint32(data))
			if p.WordSize == 8 {
				word = binary.LittleEndian.Uint64(data)
			}
			if at, ok := p.RVA(word); ok && p.IsCode(at) {
				p.Pointers = append(p.Pointers, at)
			}
		}
	}
}
