package image

import (
	"encoding/binary"
	"fmt"
	"io"
	"slices"

	"github.com/saferwall/pe"
	"github.com/saferwall/pe/log"

	"github.com/bcaret/bcaret/internal/base/limit"
)

// A parser fills an Image. It gives up by limit.Stop.
type parser struct {
	*Image
	guard       *limit.Guard
	file        []byte
	entry       RVA
	isDLL       bool
	directories [16]pe.DataDirectory

	sectionStarts []RVA  // in the order of the section table
	storedEnd     int64  // in the file: the end of the last section
	symbols       Extent // without their strings
}

// Parse reads a file that starts with "MZ". The image keeps parts of it. An error
// is a *MalformedError, an *OutOfReachError or what the guard stopped with.
func Parse(guard *limit.Guard, file []byte) (_ *Image, err error) {
	defer limit.Catch(&err)
	p := &parser{Image: &Image{Imports: map[RVA]Import{}, Names: map[RVA]string{}}, guard: guard, file: file}
	p.readHeaders()
	p.refuseManaged()
	p.refusePacked()
	p.readImports()
	p.readDelayedImports()
	p.readEntries()
	p.readFunctions()
	p.readPointers()
	p.readExportNames()
	p.readSymbols()
	p.undecorate()
	p.findOverlay()
	p.noteRuntime()
	return p.Image, nil
}

const (
	dosHeaderSize     = 0x40
	fileHeaderEnd     = 24 // from the PE signature
	sectionHeaderSize = 40
)

func (p *parser) readHeaders() {
	start := p.findSignature()
	refuseOtherProcessors(binary.LittleEndian.Uint16(p.file[start+4:]))

	file, err := pe.NewBytes(p.file, &pe.Options{Fast: true, Logger: log.NewStdLogger(io.Discard)})
	if err == nil {
		file.DOSHeader.AddressOfNewEXEHeader = uint32(start)
		err = file.ParseNTHeader()
	}
	if err != nil {
		malformed("its PE header is cut short or damaged (%v)", err)
	}
	var directories, headerSize, alignment uint32
	switch h := file.NtHeader.OptionalHeader.(type) {
	case pe.ImageOptionalHeader32:
		p.WordSize, p.Base, p.entry, p.directories = 4, uint64(h.ImageBase), RVA(h.AddressOfEntryPoint), h.DataDirectory
		directories, headerSize, alignment = h.NumberOfRvaAndSizes, h.SizeOfHeaders, h.SectionAlignment
	case pe.ImageOptionalHeader64:
		p.WordSize, p.Base, p.entry, p.directories = 8, h.ImageBase, RVA(h.AddressOfEntryPoint), h.DataDirectory
		directories, headerSize, alignment = h.NumberOfRvaAndSizes, h.SizeOfHeaders, h.SectionAlignment
	}
	clear(p.directories[min(directories, 16):])
	header := file.NtHeader.FileHeader
	if (header.Machine == machineX8664) != (p.WordSize == 8) {
		malformed("its headers disagree on whether it has 32 or 64 bits")
	}
	p.isDLL = header.Characteristics&pe.ImageFileDLL != 0
	p.symbols = Extent{int64(header.PointerToSymbolTable), symbolSize * int64(header.NumberOfSymbols)}
	p.readSections(start+fileHeaderEnd+int(header.SizeOfOptionalHeader), int(header.NumberOfSections), alignment)
	// Tables may lie among the headers, which are loaded too.
	headers := p.file[:min(int64(headerSize), int64(len(p.file)), int64(p.Sections[0].Start))]
	p.Sections = slices.Insert(p.Sections, 0, Section{Range: Range{0, RVA(len(headers))}, Data: headers})
}

func (p *parser) findSignature() int {
	if len(p.file) < dosHeaderSize {
		malformed("it is cut short in its DOS header, after %d bytes", len(p.file))
	}
	start := int64(binary.LittleEndian.Uint32(p.file[dosHeaderSize-4:]))
	if start+fileHeaderEnd > int64(len(p.file)) {
		malformed("its PE header, at offset %#x, lies past the end of the file: it is cut short, or a DOS program", start)
	}
	switch signature := string(p.file[start : start+4]); {
	case signature == "PE\x00\x00":
	case signature[:2] == "NE", signature[:2] == "LE", signature[:2] == "LX":
		outOfReach("it is a program for 16-bit Windows or OS/2 (format %s)", signature[:2])
	default:
		malformed("there is no PE signature at offset %#x: it is damaged, or a DOS program", start)
	}
	return int(start)
}

const (
	machineX86   = 0x14c
	machineX8664 = 0x8664
)

func refuseOtherProcessors(machine uint16) {
	switch machine {
	case machineX86, machineX8664:
	case 0x1c0, 0x1c2, 0x1c4:
		outOfReach("it is a program for ARM; only x86 and x86-64 are analysed")
	case 0xaa64, 0xa641, 0xa64e:
		outOfReach("it is a program for ARM64; only x86 and x86-64 are analysed")
	default:
		outOfReach("it is a program for another processor (machine %#x); only x86 and x86-64 are analysed", machine)
	}
}

func malformed(format string, args ...any) {
	limit.Stop(&MalformedError{fmt.Sprintf(format, args...)})
}

func outOfReach(format string, args ...any) {
	limit.Stop(&OutOfReachError{fmt.Sprintf(format, args...)})
}
