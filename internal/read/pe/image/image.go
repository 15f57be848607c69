// Package image reads a PE file as the loader would lay it out in memory.
//
// The headers are read by saferwall/pe. The tables are read here, because that
// library passes over a damaged one in silence, and a program whose imports
// went missing would look clean.
package image

import (
	"encoding/binary"
	"sort"
)

// An RVA is an address, counted from the start of the image.
type RVA uint32

// An Image is a program for x86 or x86-64.
type Image struct {
	Base     uint64 // where it prefers to be loaded
	Size     RVA
	WordSize int32     // 4 or 8
	Sections []Section // by address; they do not overlap

	EntryPoint RVA            // 0 if there is none
	Entries    []RVA          // where Windows starts it: the entry point, the exports and the TLS callbacks
	Imports    map[RVA]Import // by the slot that receives the address
	Functions  []Range        // from the unwind table, by address
	Pointers   []RVA          // the addresses in code that the data mentions
	Names      map[RVA]string // of procedures, from the exports and the symbol table
	// Strings has, by address, those that have a length in place of a terminator. Package golang finds them.
	Strings []Range

	// Overlay is what the file has after its sections, a signature and debug information
	// aside. It is not loaded. Installers keep their files there.
	Overlay Extent

	// Partial, unless empty, says why some of the code is not x86 or not in plain sight.
	Partial string
}

// A Section is a part of an image. What lies beyond Data is zero.
type Section struct {
	Name string
	Range
	Data                 []byte
	Padding              int // the bytes at the end of Data that only fill the last sector
	Executable, Writable bool

	declared int64 // its size, before the loader rounds it up
}

// An Extent is a part of a file.
type Extent struct{ Offset, Size int64 }

// A Range includes Start but not End.
type Range struct{ Start, End RVA }

// An Import is a function of a DLL.
type Import struct {
	DLL  string // in lower case
	Name string // "comctl32.dll#17" for an ordinal without a known name
}

// Address returns the address that a disassembler shows.
func (m *Image) Address(at RVA) uint64 { return m.Base + uint64(at) }

// RVA is the inverse of Address. It is not ok outside the image.
func (m *Image) RVA(address uint64) (RVA, bool) {
	return RVA(address - m.Base), address >= m.Base && address-m.Base < uint64(m.Size)
}

// SectionAt returns the section around an address, or nil.
func (m *Image) SectionAt(at RVA) *Section {
	i := sort.Search(len(m.Sections), func(i int) bool { return m.Sections[i].End > at })
	if i == len(m.Sections) || m.Sections[i].Start > at {
		return nil
	}
	return &m.Sections[i]
}

// From returns what the file holds from an address to the end of its section.
func (m *Image) From(at RVA) []byte {
	if s := m.SectionAt(at); s != nil && int(at-s.Start) < len(s.Data) {
		return s.Data[at-s.Start:]
	}
	return nil
}

// IsCode reports whether the file holds an executable byte for an address.
func (m *Image) IsCode(at RVA) bool {
	s := m.SectionAt(at)
	return s != nil && s.Executable && int(at-s.Start) < len(s.Data)
}

// Uint reads a number of 2, 4 or 8 bytes. It is not ok outside the sections.
func (m *Image) Uint(at RVA, size int32) (uint64, bool) {
	s := m.SectionAt(at)
	if s == nil || s.End-at < RVA(size) {
		return 0, false
	}
	var word [8]byte
	if offset := int(at - s.Start); offset < len(s.Data) {
		copy(word[:size], s.Data[offset:])
	}
	return binary.LittleEndian.Uint64(word[:]), true
}

// InFunction reports whether the unwind table puts an address inside a function, past its start.
func (m *Image) InFunction(at RVA) bool {
	i := sort.Search(len(m.Functions), func(i int) bool { return m.Functions[i].Start > at })
	return i > 0 && m.Functions[i-1].Start < at && at < m.Functions[i-1].End
}
