package image

import (
	"math"
	"strings"

	"github.com/saferwall/pe"
)

// refuseManaged stops at a program whose code is not for the processor that its header names.
func (p *parser) refuseManaged() {
	if header := p.directory(pe.ImageDirectoryEntryCLR); header != 0 {
		const flagsOffset, onlyIL = 16, 1
		if flags, _ := p.Uint(header+flagsOffset, 4); flags&onlyIL != 0 || flags == 0 && p.entry == 0 {
			outOfReach("it is a .NET program, whose code is not x86")
		}
		p.Partial = "it is a .NET program; only its native code was analysed"
	}
	if config := p.directory(pe.ImageDirectoryEntryLoadConfig); config != 0 && p.WordSize == 8 {
		const hybridOffset = 0xc8 // of CHPEMetadataPointer
		size, _ := p.Uint(config, 4)
		if hybrid, _ := p.Uint(config+hybridOffset, 8); size >= hybridOffset+8 && hybrid != 0 {
			outOfReach("it is a program for ARM64 (ARM64EC); only x86 and x86-64 are analysed")
		}
	}
}

// packers maps the start of a section's name, in lower case, to the packer that leaves it.
var packers = map[string]string{
	"upx": "UPX", ".upx": "UPX", ".aspack": "ASPack", ".mpress": "MPRESS", ".petite": "Petite",
	".themida": "Themida", ".winlice": "WinLicense", ".vmp": "VMProtect", ".enigma": "Enigma",
	".nsp": "NsPack", "pec2": "PECompact", ".upack": "Upack", "kkrunchy": "kkrunchy",
}

const (
	// Compiled code has up to about 6.8 bits of entropy a byte, compressed data close to 8.
	packedEntropy = 7.4
	// Below this size, neither entropy nor an empty section means much.
	packedSize = 1024
)

func (p *parser) refusePacked() {
	for _, s := range p.Sections {
		for prefix, packer := range packers {
			if strings.HasPrefix(strings.ToLower(s.Name), prefix) {
				outOfReach("it is packed with %s (section %q); unpack it first", packer, s.Name)
			}
		}
	}
	if s := p.SectionAt(p.entry); p.entry != 0 && s != nil && !p.IsCode(p.entry) {
		outOfReach("it seems packed: its entry point, %#x, is not in its code", p.Address(p.entry))
	}
	for _, s := range p.Sections {
		p.guard.Spend(len(s.Data) / 16)
		switch {
		case !s.Executable:
		case len(s.Data) == 0 && s.declared >= packedSize && s.Name != ".textbss": // which incremental linking leaves
			outOfReach("it seems packed: its code section %q is empty in the file; unpack it first", s.Name)
		case len(s.Data)-s.Padding >= packedSize && entropy(s.Data[:len(s.Data)-s.Padding]) > packedEntropy:
			p.Partial = "it seems packed: its code section \"" + strings.ToValidUTF8(s.Name, "?") + "\" looks compressed or encrypted"
		}
	}
}

// entropy returns the bits of information in a byte of data.
func entropy(data []byte) (bits float64) {
	var counts [256]int
	for _, b := range data {
		counts[b]++
	}
	for _, count := range counts {
		if share := float64(count) / float64(len(data)); count > 0 {
			bits -= share * math.Log2(share)
		}
	}
	return bits
}
