package x86

import (
	"cmp"
	"encoding/binary"

	"github.com/bcaret/bcaret/internal/read/pe/cpu"
)

// This file takes an instruction apart without knowing what it does, by the opcode maps in
// appendix A of volume 2 of Intel's Software Developer's Manual, and in volume 3 of AMD's.

const maxLen = 15

// A scheme is a way to encode instructions.
type scheme uint8

const (
	legacy scheme = iota
	vex
	evex
	xop
)

// The opcode maps, as VEX numbers them.
const (
	mapPlain = iota
	map0F
	map0F38
	map0F3A
	mapHalf  = 5 // EVEX's counterpart of map0F for 16-bit floating point
	mapHalf2 = 6
	mapXOP8  = 8
	mapXOP9  = 9
	mapXOPA  = 10
)

// An encoding has the fields of an instruction.
type encoding struct {
	length int
	scheme scheme
	page   uint8 // the opcode map
	opcode byte

	prefix       byte  // the one that selects the operation: 0, 0x66, 0xf3 or 0xf2
	segment      byte  // its prefix, or 0
	shortAddress bool  // by the prefix 0x67
	wide         bool  // REX.W
	vectorSize   uint8 // by VEX.L
	masked       bool  // EVEX writes only some elements, or broadcasts one

	hasModRM, inMemory bool
	reg, rm, extra     uint8 // registers by number; extra is VEX.vvvv
	base, index        cpu.Reg
	scale              uint8
	relative           bool // to the next instruction
	displacement       int32
	compressed         bool // EVEX scales the displacement by a size that depends on the operation
	last               byte // the immediate byte, if there is one
}

// What follows an opcode:
//
//	.  nothing     b  a byte     w  two bytes     e  three bytes     z  two or four, by the operand size
//	m  ModRM       B  ModRM and a byte            Z  ModRM and z     r  ModRM that is never memory
//	j  a distance  v  as z, or eight bytes        o  an address      p  a far pointer
//	t  ModRM, and for a test a byte               T  ModRM, and for a test z
//	x  no such instruction, or a prefix
var shapes = [...]string{
	mapPlain: "" +
		"mmmmbz..mmmmbz.x" + "mmmmbz..mmmmbz.." + "mmmmbzx.mmmmbzx." + "mmmmbzx.mmmmbzx." +
		"................" + "................" + "..mmxxxxzZbB...." + "bbbbbbbbbbbbbbbb" +
		"BZBBmmmmmmmmmmmm" + "..........p....." + "oooo....bz......" + "bbbbbbbbvvvvvvvv" +
		"BBw.mmBZe.w..b.." + "mmmmbb..mmmmmmmm" + "bbbbbbbbjjpb...." + "x.xx..tT......mm",
	map0F: "" +
		"mmmmx.....x.xm.B" + "mmmmmmmmmmmmmmmm" + "rrrrxxxxmmmmmmmm" + "......x.xxxxxxxx" +
		"mmmmmmmmmmmmmmmm" + "mmmmmmmmmmmmmmmm" + "mmmmmmmmmmmmmmmm" + "BBBBmmm.mmxxmmmm" +
		"jjjjjjjjjjjjjjjj" + "mmmmmmmmmmmmmmmm" + "...mBmrr...mBmmm" + "mmmmmmmmmmBmmmmm" +
		"mmBmBBBm........" + "mmmmmmmmmmmmmmmm" + "mmmmmmmmmmmmmmmm" + "mmmmmmmmmmmmmmmm",
}

// A splitter reads an encoding. Past the end of its data it reads zeros.
type splitter struct {
	encoding
	data       []byte
	is64       bool
	shortData  bool  // by the prefix 0x66
	extensions uint8 // the bits R, X and B, as in REX
}

// split takes an instruction apart. It is not ok if the data ends first, or if the opcode maps have no such instruction.
func split(data []byte, is64 bool) (_ encoding, ok bool) {
	s := splitter{data: data, is64: is64}
	s.readPrefixes()
	shape := s.readOpcode()
	switch shape {
	case 'x':
		return encoding{}, false
	case 'm', 'B', 'Z', 'r', 't', 'T':
		s.readModRM(shape == 'r')
	}
	s.length += s.immediateSize(shape)
	if s.length > min(len(data), maxLen) {
		return encoding{}, false
	}
	s.last = data[s.length-1]
	return s.encoding, true
}

func (s *splitter) peek() byte {
	if s.length < len(s.data) {
		return s.data[s.length]
	}
	return 0
}

func (s *splitter) next() byte {
	b := s.peek()
	s.length++
	return b
}

func (s *splitter) readPrefixes() {
	for ; s.length < maxLen; s.length++ {
		b := s.peek()
		switch b {
		case 0x66:
			s.shortData, s.prefix = true, cmp.Or(s.prefix, b)
		case 0xf2, 0xf3:
			s.prefix = b
		case 0x67:
			s.shortAddress = true
		case 0x64, 0x65:
			s.segment = b
		case 0x26, 0x2e, 0x36, 0x3e, 0xf0:
		default:
			if !s.is64 || b&0xf0 != 0x40 {
				return
			}
			s.wide, s.extensions = b&8 != 0, b&7
			continue
		}
		s.wide, s.extensions = false, 0 // REX counts only as the last prefix
	}
}

// readOpcode returns the opcode's shape.
func (s *splitter) readOpcode() byte {
	s.opcode = s.next()
	// In 32-bit code, these are other instructions unless what would be their ModRM is one that they cannot have.
	switch escapes := s.is64 || s.peek() >= 0xc0; {
	case escapes && (s.opcode == 0xc4 || s.opcode == 0xc5):
		return s.readVector(vex)
	case escapes && s.opcode == 0x62:
		return s.readVector(evex)
	case s.opcode == 0x8f && s.peek()&0x1f >= mapXOP8:
		return s.readVector(xop)
	case s.opcode != 0x0f:
		return shapes[mapPlain][s.opcode]
	}
	switch s.opcode = s.next(); s.opcode {
	case 0x38:
		s.page, s.opcode = map0F38, s.next()
		return 'm'
	case 0x3a:
		s.page, s.opcode = map0F3A, s.next()
		return 'B'
	}
	s.page = map0F
	return shapes[map0F][s.opcode]
}

func (s *splitter) readVector(scheme scheme) (shape byte) {
	if s.prefix != 0 || s.wide || s.extensions != 0 {
		return 'x'
	}
	first := s.next()
	second := first &^ 0x80
	if s.opcode == 0xc5 {
		first = first&0x80 | 0x60 | map0F
	} else {
		second = s.next()
	}
	s.scheme, s.page, s.extensions = scheme, first&0x1f, ^first>>5
	s.wide, s.extra, s.vectorSize, s.prefix = second&0x80 != 0, ^second>>3&15, 16<<(second>>2&1), "\x00\x66\xf3\xf2"[second&3]
	if scheme == evex {
		third := s.next()
		s.page, s.vectorSize, s.masked = first&15, 16<<min(third>>5&3, 2), third&0x17 != 0
		s.reg, s.extra = ^first&16, s.extra|^third&8<<1
	}
	if !s.is64 {
		s.extensions, s.reg, s.extra = 0, 0, s.extra&7
	}
	s.opcode = s.next()
	switch page := s.page; {
	case scheme == xop:
		if page <= mapXOPA {
			return "BmZ"[page-mapXOP8]
		}
	case page == map0F && s.opcode == 0x77:
		return '.'
	case page == map0F3A, page == map0F && s.opcode >= 0x70 && s.opcode != 0xa4 && shapes[map0F][s.opcode] == 'B':
		return 'B'
	case page == map0F, page == map0F38, scheme == evex && (page == mapHalf || page == mapHalf2):
		return 'm'
	}
	return 'x'
}

func (s *splitter) readModRM(neverMemory bool) {
	const extendsBase, extendsIndex, extendsReg = 1, 2, 4
	extended := func(number, bit uint8) uint8 { return number&7 | min(s.extensions&bit, 1)<<3 }
	modRM := s.next()
	mode, low := modRM>>6, modRM&7
	s.hasModRM, s.inMemory = true, mode != 3 && !neverMemory
	s.reg, s.rm = s.reg|extended(modRM>>3, extendsReg), extended(low, extendsBase)
	s.base, s.index = cpu.Reg(s.rm), cpu.NoReg
	switch {
	case !s.inMemory:
		if s.scheme == evex {
			s.rm |= s.extensions & extendsIndex << 3
		}
		return
	case s.shortAddress && !s.is64:
		s.length += int(mode)
		if mode == 0 && low == 6 {
			s.length += 2
		}
		return
	case low == 4:
		sib := s.next()
		low = sib & 7
		s.base = cpu.Reg(extended(sib, extendsBase))
		if index := cpu.Reg(extended(sib>>3, extendsIndex)); index != SP {
			s.index, s.scale = index, 1<<(sib>>6)
		}
	default:
		s.relative = s.is64 && mode == 0 && low == 5
	}
	if mode == 0 && low == 5 {
		s.base, mode = cpu.NoReg, 2
	}
	switch mode {
	case 1:
		s.displacement = int32(int8(s.next()))
		s.compressed = s.scheme == evex && s.displacement != 0
	case 2:
		s.displacement = int32(binary.LittleEndian.Uint32([]byte{s.next(), s.next(), s.next(), s.next()}))
	}
}

func (s *splitter) immediateSize(shape byte) int {
	operand := 4
	if s.shortData && !s.wide {
		operand = 2
	}
	switch isTest := s.reg&7 < 2; {
	case shape == 'b', shape == 'B', shape == 't' && isTest:
		return 1
	case shape == 'w', s.scheme == legacy && s.page == map0F && s.opcode == 0x78 && s.prefix != 0: // extrq, insertq
		return 2
	case shape == 'e':
		return 3
	case shape == 'v' && s.wide, shape == 'o' && s.is64 && !s.shortAddress:
		return 8
	case shape == 'o' && !s.is64 && s.shortAddress:
		return 2
	case shape == 'o', shape == 'j' && s.is64:
		return 4
	case shape == 'z', shape == 'Z', shape == 'v', shape == 'j', shape == 'T' && isTest:
		return operand
	case shape == 'p':
		return operand + 2
	}
	return 0
}
