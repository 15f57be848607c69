package image

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/saferwall/pe"
)

const pageSize, sectorSize = 0x1000, 0x200

func roundUp(n, unit int64) int64 { return (n + unit - 1) / unit * unit }

func (p *parser) readSections(table, count int, alignment uint32) {
	if count == 0 {
		malformed("it has no sections")
	}
	headers := make([]pe.ImageSectionHeader, count)
	if _, err := binary.Decode(p.file[min(table, len(p.file)):], binary.LittleEndian, headers); err != nil {
		malformed("it is cut short in its section table, which should end at offset %#x", table+count*sectionHeaderSize)
	}
	for _, h := range headers {
		p.sectionStarts = append(p.sectionStarts, RVA(h.VirtualAddress))
	}
	headers = slices.DeleteFunc(headers, func(h pe.ImageSectionHeader) bool { return declaredSize(h) == 0 })
	if len(headers) == 0 {
		malformed("all its sections are empty")
	}
	slices.SortStableFunc(headers, func(a, b pe.ImageSectionHeader) int { return cmp.Compare(a.VirtualAddress, b.VirtualAddress) })
	for i, h := range headers {
		end, limit := int64(h.VirtualAddress)+declaredSize(h), int64(math.MaxInt32)
		if end > limit {
			malformed("section %q ends beyond 2 GiB", sectionName(h))
		}
		if i+1 < len(headers) {
			limit = min(limit, int64(headers[i+1].VirtualAddress))
		}
		if end > limit {
			malformed("its sections %q and %q overlap", sectionName(h), sectionName(headers[i+1]))
		}
		p.Sections = append(p.Sections, p.mapSection(h, int64(alignment), limit))
	}
	p.Size = p.Sections[len(p.Sections)-1].End
}

func declaredSize(h pe.ImageSectionHeader) int64 {
	return int64(cmp.Or(h.VirtualSize, h.SizeOfRawData))
}

func sectionName(h pe.ImageSectionHeader) string {
	name, _, _ := bytes.Cut(h.Name[:], []byte{0})
	return string(name)
}

// mapSection does as the loader does. It reads whole sectors into whole pages, so
// a section has more than its header declares, and a program can hide code there.
func (p *parser) mapSection(h pe.ImageSectionHeader, alignment, limit int64) Section {
	s := Section{
		Name:       sectionName(h),
		Executable: h.Characteristics&(pe.ImageSectionMemExecute|pe.ImageSectionCntCode) != 0,
		Writable:   h.Characteristics&pe.ImageSectionMemWrite != 0,
		declared:   declaredSize(h),
	}
	start := int64(h.VirtualAddress)
	size := min(roundUp(s.declared, max(alignment, 1)), limit-start)
	first, last := int64(h.PointerToRawData), int64(h.PointerToRawData)+int64(h.SizeOfRawData)
	isStored := first != 0 && last > first
	if isStored && last > int64(len(p.file)) {
		malformed("it is cut short: section %q should end at offset %#x, but the file has %#x bytes", s.Name, last, len(p.file))
	}
	if isStored {
		p.storedEnd = max(p.storedEnd, last)
	}
	switch {
	case !isStored:
	case alignment >= pageSize:
		first, last = first&^(sectorSize-1), roundUp(last, sectorSize)
	case first == start: // with so small an alignment the file is loaded as it lies, with the gaps between its sections
		size = min(limit-start, max(size, roundUp(last, pageSize)-start))
		last = first + size
	}
	if isStored {
		s.Data = p.file[first:min(last, first+size, int64(len(p.file)))]
		s.Padding = min(len(s.Data)-len(bytes.TrimRight(s.Data, "\x00\xcc")), max(0, len(s.Data)-int(s.declared)))
	}
	s.Range = Range{RVA(start), RVA(start + size)}
	return s
}

// findOverlay finds what follows the sections in the file, but for what the headers account for.
func (p *parser) findOverlay() {
	start, end := p.storedEnd, int64(len(p.file))
	parts := append(p.debugData(), p.symbolTable(), p.signature())
	slices.SortFunc(parts, func(a, b Extent) int { return cmp.Compare(a.Offset, b.Offset) })
	// A part is aligned to a sector at most.
	isGap := func(from, to int64) bool {
		return to <= from || to-from < sectorSize && len(bytes.TrimLeft(p.file[from:to], "\x00")) == 0
	}
	parts = slices.DeleteFunc(parts, func(part Extent) bool { return part.Size == 0 || part.Offset+part.Size > end })
	for _, part := range parts {
		if isGap(start, part.Offset) {
			start = max(start, part.Offset+part.Size)
		}
	}
	for _, part := range slices.Backward(parts) {
		if isGap(part.Offset+part.Size, end) {
			end = min(end, part.Offset)
		}
	}
	if !isGap(start, end) {
		p.Overlay = Extent{start, end - start}
	}
}

// signature returns the certificate table. Its directory has an offset where the others have an address.
func (p *parser) signature() Extent {
	directory := p.directories[pe.ImageDirectoryEntryCertificate]
	return Extent{int64(directory.VirtualAddress), int64(directory.Size)}
}

func (p *parser) debugData() (parts []Extent) {
	const entrySize, maxEntries = 28, 32
	table := p.From(p.directory(pe.ImageDirectoryEntryDebug))
	table = table[:min(int64(len(table)), int64(p.directories[pe.ImageDirectoryEntryDebug].Size), maxEntries*entrySize)]
	for ; len(table) >= entrySize; table = table[entrySize:] {
		parts = append(parts, Extent{Offset: int64(binary.LittleEndian.Uint32(table[24:])), Size: int64(binary.LittleEndian.Uint32(table[16:]))})
	}
	return parts
}
