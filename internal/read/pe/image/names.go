package image

import (
	"bytes"
	"encoding/binary"
	"strings"
	"unicode"

	"github.com/saferwall/pe"
)

// Names are only shown, and the loader needs none, so a damaged one is passed over.

const symbolSize = 18

// addName keeps the first name of an address.
func (p *parser) addName(at RVA, data []byte) {
	data, _, _ = bytes.Cut(data[:min(len(data), maxName)], []byte{0})
	p.guard.Spend(1 + len(data)/16)
	isOdd := func(r rune) bool { return r > unicode.MaxASCII || !unicode.IsPrint(r) }
	if _, taken := p.Names[at]; !taken && len(data) > 0 && p.IsCode(at) && !bytes.ContainsFunc(data, isOdd) {
		p.guard.Reserve(64 + len(data))
		p.Names[at] = string(data)
	}
}

func (p *parser) readExportNames() {
	table := p.directory(pe.ImageDirectoryEntryExport)
	if table == 0 {
		return
	}
	field := func(at RVA) RVA {
		number, _ := p.Uint(at, 4)
		return RVA(number)
	}
	addresses, names, indexes := field(table+28), field(table+32), field(table+36)
	for i := range min(field(table+24), RVA(len(p.From(names))/4)) {
		index, _ := p.Uint(indexes+2*i, 2)
		p.addName(field(addresses+4*RVA(index)), p.From(field(names+4*i)))
	}
}

// symbolTable returns the COFF symbols with the strings that follow them, which GCC and Go leave unless told to strip.
func (p *parser) symbolTable() Extent {
	end := p.symbols.Offset + p.symbols.Size
	if p.symbols.Offset == 0 || end+4 > int64(len(p.file)) {
		return Extent{}
	}
	stringsSize := int64(binary.LittleEndian.Uint32(p.file[end:]))
	return Extent{p.symbols.Offset, p.symbols.Size + min(max(stringsSize, 4), int64(len(p.file))-end)}
}

func (p *parser) readSymbols() {
	const function = 0x20
	whole := p.symbolTable()
	if whole.Size == 0 {
		return
	}
	le, table := binary.LittleEndian, p.file[whole.Offset:][:whole.Size]
	symbols, texts := table[:p.symbols.Size], table[p.symbols.Size:]
	for at := 0; at < len(symbols); at += symbolSize * (1 + int(symbols[at+17])) {
		p.guard.Tick()
		symbol := symbols[at:]
		section := int(le.Uint16(symbol[12:])) - 1
		if le.Uint16(symbol[14:]) != function || section < 0 || section >= len(p.sectionStarts) {
			continue
		}
		name := symbol[:8]
		if le.Uint32(name) == 0 {
			name = texts[min(int64(le.Uint32(name[4:])), int64(len(texts))):]
		}
		if p.WordSize == 4 {
			name = bytes.TrimPrefix(name, []byte("_"))
		}
		p.addName(p.sectionStarts[section]+RVA(le.Uint32(symbol[8:])), name)
	}
}

// undecorate takes the size of the arguments off the names of stdcall and fastcall functions.
func (p *parser) undecorate() {
	for at, name := range p.Names {
		if stem, ok := strings.CutSuffix(strings.TrimRight(name, "0123456789"), "@"); ok && len(stem) > 1 && name[0] != '?' {
			p.Names[at] = strings.TrimPrefix(stem, "@")
		}
	}
}
