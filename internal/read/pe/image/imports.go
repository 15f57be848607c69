package image

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"strings"

	"github.com/saferwall/pe"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/read/pe/winapi"
)

const (
	// MaxImports bounds the entries of all import tables. Large programs have some ten thousand.
	MaxImports = 1 << 18
	// maxName is the longest name that Microsoft's compiler makes.
	maxName = 4096
)

func (p *parser) directory(entry pe.ImageDirectoryEntry) RVA {
	return RVA(p.directories[entry].VirtualAddress)
}

// field reads a number of a table that must be whole.
func (p *parser) field(table string, at RVA, size int32) uint64 {
	p.guard.Tick()
	number, ok := p.Uint(at, size)
	if !ok {
		malformed("its %s table leads outside the image, to %#x", table, p.Address(at))
	}
	return number
}

func (p *parser) name(at RVA) string {
	data := p.From(at)
	name, _, _ := bytes.Cut(data[:min(len(data), maxName)], []byte{0})
	if len(name) == 0 {
		malformed("its import table has no name at %#x", p.Address(at))
	}
	p.guard.Reserve(len(name))
	return strings.ToValidUTF8(string(name), "?")
}

func (p *parser) readImports() {
	const descriptorSize = 20
	for at := p.directory(pe.ImageDirectoryEntryImport); at != 0; at += descriptorSize {
		names, dll, slots := RVA(p.field("import", at, 4)), RVA(p.field("import", at+12, 4)), RVA(p.field("import", at+16, 4))
		if dll == 0 || slots == 0 {
			return
		}
		p.readDLL(p.name(dll), cmp.Or(names, slots), slots, 0)
	}
}

const delayDescriptorSize = 32

func (p *parser) readDelayedImports() {
	at := p.directory(pe.ImageDirectoryEntryDelayImport)
	if at == 0 {
		p.findDelayedImports()
		return
	}
	for ; p.field("delayed import", at+4, 4) != 0; at += delayDescriptorSize {
		p.readDelayedDLL(at)
	}
}

func (p *parser) readDelayedDLL(descriptor RVA) {
	field := func(offset RVA) RVA { return RVA(p.field("delayed import", descriptor+offset, 4)) }
	var bias RVA
	if field(0)&1 == 0 && field(4) >= RVA(p.Base) { // the oldest form holds whole addresses
		bias = RVA(p.Base)
	}
	p.readDLL(p.name(field(4)-bias), field(16)-bias, field(12)-bias, bias)
}

// findDelayedImports looks for the descriptors that GNU ld lists in no directory.
func (p *parser) findDelayedImports() {
	for _, s := range p.Sections {
		p.guard.Spend(len(s.Data) / 16)
		for offset := 0; offset+delayDescriptorSize <= len(s.Data); offset += 4 {
			if data := s.Data[offset:]; binary.LittleEndian.Uint32(data) == 1 && p.isDelayDescriptor(data) {
				p.readDelayedDLL(s.Start + RVA(offset))
			}
		}
	}
}

func (p *parser) isDelayDescriptor(data []byte) bool {
	field := func(offset int) RVA { return RVA(binary.LittleEndian.Uint32(data[offset:])) }
	if field(20)|field(24)|field(28) != 0 || field(4) == 0 || field(12) == 0 || field(16) == 0 {
		return false
	}
	slot, _ := p.Uint(field(12), p.WordSize)
	if stub, ok := p.RVA(slot); !ok || !p.IsCode(stub) || p.From(field(16)) == nil {
		return false
	}
	dll, _ := narrowText(p.From(field(4)))
	return strings.HasSuffix(strings.ToLower(dll), ".dll")
}

func (p *parser) readDLL(dll string, names, slots, bias RVA) {
	dll = strings.ToLower(dll)
	for offset := RVA(0); ; offset += RVA(p.WordSize) {
		entry := p.field("import", names+offset, p.WordSize)
		if entry == 0 {
			return
		}
		if _, taken := p.Imports[slots+offset]; taken {
			return // by a DLL that is listed twice
		}
		if len(p.Imports) == MaxImports {
			limit.Exceeded("it has more than %d imports", MaxImports)
		}
		const hintSize = 2
		if ordinal := entry & 0xffff; entry>>(8*p.WordSize-1) != 0 {
			p.Imports[slots+offset] = Import{dll, cmp.Or(winapi.NameOfOrdinal(dll, uint16(ordinal)), fmt.Sprintf("%s#%d", dll, ordinal))}
		} else {
			p.Imports[slots+offset] = Import{dll, p.name(RVA(entry) - bias + hintSize)}
		}
	}
}
