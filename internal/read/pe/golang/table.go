package golang

import (
	"bytes"
	"encoding/binary"
	"strings"

	"github.com/bcaret/bcaret/internal/read/pe/image"
)

// This file reads the function table (pclntab) that Go's linker leaves in every program, stripped
// or not. debug/gosym reads it too, and a test compares the two, but it leaves out
// the sizes of the arguments, and puts no bound on the memory that a hostile table takes.

// A format is a version of the table, by the first Go release that has it.
type format uint8

const (
	go2 format = iota
	go16
	go18
)

var formats = map[byte]format{0xfb: go2, 0xfa: go16, 0xf0: go18, 0xf1: go18}

const maxName = 512

type table struct {
	*reader
	format format
	data   []byte
}

// readFunctions returns nil if there is no table.
func (r *reader) readFunctions() (_ []Function, _ format) {
	// The first byte tells the version.
	rest := []byte{0xff, 0xff, 0xff, 0, 0, 1, byte(r.WordSize)}
	for _, s := range r.Sections {
		r.guard.Spend(len(s.Data) / 64)
		for offset := 0; offset < len(s.Data); offset++ {
			found := bytes.Index(s.Data[offset+1:], rest)
			if found < 0 {
				break
			}
			offset += found
			format, ok := formats[s.Data[offset]]
			if !ok {
				continue
			}
			t := table{r, format, s.Data[offset:]}
			if functions := t.functions(s.Start + image.RVA(offset)); functions != nil {
				return functions, format
			}
		}
	}
	return nil, 0
}

// number is 0 past the end of the table.
func (t table) number(offset uint64, size int32) uint64 {
	if offset > uint64(len(t.data)) || uint64(len(t.data))-offset < uint64(size) {
		return 0
	}
	if size == 4 {
		return uint64(binary.LittleEndian.Uint32(t.data[offset:]))
	}
	return binary.LittleEndian.Uint64(t.data[offset:])
}

func (t table) header(word uint64) uint64 { return t.number(8+word*uint64(t.WordSize), t.WordSize) }

func (t table) functions(at image.RVA) (functions []Function) {
	count, size := t.header(0), t.WordSize
	if count == 0 || count > uint64(len(t.data))/8 {
		return nil
	}
	var names, records, index, text uint64
	var last image.RVA
	switch t.format {
	case go2:
		index = 8 + uint64(t.WordSize)
	case go16:
		names, records, index = t.header(2), t.header(6), t.header(6)
	case go18:
		names, records, index, size = t.header(3), t.header(7), t.header(7), 4
		text, last = t.textRange(at)
	}
	step := uint64(size)
	for i := range count {
		t.guard.Reserve(256)
		start, _ := t.RVA(text + t.number(index+2*i*step, size))
		end, _ := t.RVA(text + t.number(index+2*(i+1)*step, size))
		if end < start || !t.IsCode(start) || end > t.SectionAt(start).End {
			return nil
		}
		record := records + t.number(index+(2*i+1)*step, size) + step
		arguments := min(max(int32(t.number(record+4, 4)), 0), maxArgumentBytes)
		if end > start {
			functions = append(functions, Function{Range: image.Range{Start: start, End: end}, Name: t.name(names + t.number(record, 4)), ArgumentBytes: arguments})
		}
	}
	// The runtime does not heed the header's count, so a program could hide functions by it.
	if len(functions) == 0 || t.format == go18 && functions[len(functions)-1].End != last {
		return nil
	}
	return functions
}

const maxArgumentBytes = 1 << 20

func (t table) name(offset uint64) string {
	data := t.data[min(offset, uint64(len(t.data))):]
	name, _, _ := bytes.Cut(data[:min(len(data), maxName)], []byte{0})
	return strings.ToValidUTF8(string(name), "?")
}

// textRange returns the address that the table's offsets count from, and the end of its last
// function. They stand in the runtime's moduledata, whose first field points to the table.
func (t table) textRange(header image.RVA) (start uint64, end image.RVA) {
	const maxPCField, textField = 21, 22
	word := image.RVA(t.WordSize)
	for at, target := range t.pointers() {
		if target != header {
			continue
		}
		if text, ok := t.pointerAt(at + textField*word); ok && t.IsCode(text) {
			end, _ = t.pointerAt(at + maxPCField*word)
			return t.Address(text), end
		}
	}
	return 0, 0
}
