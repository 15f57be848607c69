package x86

import (
	"encoding/binary"
	"iter"

	"github.com/bcaret/bcaret/internal/read/pe/image"
)

// A Use is what an instruction does with an address or a number.
type Use uint8

const (
	Calls       Use = iota + 1 // or jumps to it, from afar
	Takes                      // it as a value
	Stores                     // a register there
	Accesses                   // it in any other way
	MovesNumber                // which is no address
	CallsSystem
)

// A Mention is an address or a number in an instruction.
type Mention struct {
	At, Target image.RVA
	Use        Use
}

// Skim yields what some code mentions, if it has no data among its instructions. It is many times as fast as Decode.
func Skim(m *image.Image, code image.Range) iter.Seq[Mention] {
	return func(yield func(Mention) bool) {
		data := m.From(code.Start)
		for at := code.Start; at < code.End && len(data) > 0; {
			e, ok := split(data[:min(len(data), maxLen)], m.WordSize == 8)
			if !ok {
				at, data = at+1, data[1:]
				continue
			}
			next := at + image.RVA(e.length)
			if use, target := e.mention(m, data[:e.length], next); use != 0 && !yield(Mention{at, target, use}) {
				return
			}
			at, data = next, data[e.length:]
		}
	}
}

func (e *encoding) mention(m *image.Image, bytes []byte, next image.RVA) (Use, image.RVA) {
	const call, jump, lea, store, storeEax, moveNumber, storeNumber, syscall = 0xe8, 0xe9, 0x8d, 0x89, 0xa3, 0xb8, 0xc7, 0x05
	isPlain, is32 := e.scheme == legacy && e.page == mapPlain, m.WordSize == 4
	var last uint32
	if len(bytes) > 4 {
		last = binary.LittleEndian.Uint32(bytes[len(bytes)-4:])
	}
	address, inImage := next+image.RVA(e.displacement), e.relative
	if is32 && e.inMemory {
		address, inImage = m.RVA(uint64(uint32(e.displacement)))
	} else if is32 && isPlain && e.opcode&0xfc == 0xa0 {
		address, inImage = m.RVA(uint64(last))
	}
	switch op := e.opcode; {
	case inImage && isPlain && op == lea:
		return Takes, address
	case inImage && isPlain && (op == store || op == storeEax):
		return Stores, address
	case !isPlain && e.scheme == legacy && e.page == map0F && op == syscall:
		return CallsSystem, 0
	case isPlain && (op == call || op == jump):
		return Calls, next + image.RVA(last)
	case isPlain && (op&0xf8 == moveNumber && !e.wide || op == storeNumber) && e.prefix == 0:
		if at, ok := m.RVA(uint64(last)); ok && is32 {
			return Takes, at
		}
		return MovesNumber, image.RVA(last)
	case inImage:
		return Accesses, address
	}
	return 0, 0
}
