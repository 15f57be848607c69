package x86

import (
	"bytes"
	"math"

	"golang.org/x/arch/x86/x86asm"

	"github.com/bcaret/bcaret/internal/read/pe/cpu"
	"github.com/bcaret/bcaret/internal/read/pe/image"
)

// Decode returns the instruction at an address.
func Decode(m *image.Image, at image.RVA) cpu.Inst {
	data := m.From(at)
	data = data[:min(len(data), maxLen)]
	e, ok := split(data, m.WordSize == 8)
	if !ok {
		return invalid
	}
	d := decoder{encoding: e, image: m, next: at + image.RVA(e.length)}
	var inst cpu.Inst
	var known bool
	d.raw, known = decodeRaw(data, int(8*m.WordSize))
	known = known && d.raw.Len == e.length
	switch {
	case e.scheme != legacy:
		inst = d.decodeVector(known)
	case e.page == map0F && e.opcode == 0x1e: // endbr64 and rdssp, which x86asm takes for others
		inst.Op = cpu.Nop
	case e.page == map0F && e.opcode == 0xc7 && !e.inMemory: // rdrand, rdseed, rdpid
		inst = cpu.Inst{Op: cpu.Other, A: d.general(d.rm)}
	case known:
		inst.A, inst.B = d.operand(0), d.operand(1)
		d.classify(&inst)
	default:
		inst, ok = d.stepOver()
		if !ok {
			return invalid
		}
	}
	inst.Len, inst.Odd = uint8(e.length), inst.Odd || bytes.HasPrefix(data, []byte{0, 0})
	return inst
}

var invalid = cpu.Inst{Op: cpu.Invalid, Len: 1, Odd: true}

func decodeRaw(data []byte, bits int) (raw x86asm.Inst, ok bool) {
	defer func() {
		// x86asm reads past the end of some truncated instructions.
		ok = recover() == nil && ok
	}()
	raw, err := x86asm.Decode(data, bits)
	return raw, err == nil && raw.Op != 0 && raw.Len > 0
}

type decoder struct {
	encoding
	image *image.Image
	raw   x86asm.Inst
	next  image.RVA
}

func (d *decoder) operand(i int) cpu.Operand {
	switch arg := d.raw.Args[i].(type) {
	case nil:
		return cpu.Operand{}
	case x86asm.Reg:
		return register(arg)
	case x86asm.Imm:
		return d.number(cpu.Operand{Form: cpu.Immediate, Size: uint8(d.image.WordSize)}, int64(arg))
	case x86asm.Rel:
		return cpu.Operand{Form: cpu.Immediate, Size: uint8(d.image.WordSize), InImage: true, Number: int32(d.next) + int32(arg)}
	case x86asm.Mem:
		return d.memory(arg)
	}
	return cpu.Operand{Form: cpu.Opaque}
}

func register(r x86asm.Reg) cpu.Operand {
	general := func(number x86asm.Reg, size uint8) cpu.Operand {
		return cpu.Operand{Form: cpu.Register, Reg: cpu.Reg(number), Size: size}
	}
	switch {
	case r >= x86asm.AL && r <= x86asm.BL:
		return general(r-x86asm.AL, 1)
	case r >= x86asm.AH && r <= x86asm.R15B:
		return general(r-x86asm.AH, 1)
	case r >= x86asm.AX && r <= x86asm.R15W:
		return general(r-x86asm.AX, 2)
	case r >= x86asm.EAX && r <= x86asm.R15L:
		return general(r-x86asm.EAX, 4)
	case r >= x86asm.RAX && r <= x86asm.R15:
		return general(r-x86asm.RAX, 8)
	case r >= x86asm.X0 && r <= x86asm.X31:
		return vectorRegister(uint8(r-x86asm.X0), 16)
	}
	return cpu.Operand{Form: cpu.Opaque}
}

// number gives an operand its number, as an address in the image if it can be one.
func (d *decoder) number(o cpu.Operand, number int64) cpu.Operand {
	address := uint64(number)
	if d.image.WordSize == 4 {
		address = uint64(uint32(number))
	}
	if at, ok := d.image.RVA(address); ok && d.image.Base != 0 {
		o.Number, o.InImage = int32(at), true
		return o
	}
	o.Number = int32(number)
	if number < math.MinInt32 || number > math.MaxUint32 {
		o.Form = cpu.Opaque
	}
	return o
}

func (d *decoder) memory(m x86asm.Mem) cpu.Operand {
	o := cpu.Operand{Form: cpu.Memory, Size: uint8(min(d.raw.MemBytes, math.MaxUint8)), Reg: cpu.NoReg, Index: cpu.NoReg}
	if base := register(m.Base); base.Form == cpu.Register {
		o.Reg = base.Reg
	}
	if index := register(m.Index); index.Form == cpu.Register {
		o.Index, o.Scale = index.Reg, m.Scale
	}
	if d.hasModRM {
		return d.place(o, int64(d.displacement))
	}
	return d.place(o, m.Disp)
}

// place completes an operand in memory by its displacement and its segment.
func (d *decoder) place(o cpu.Operand, displacement int64) cpu.Operand {
	const fs, gs = 0x64, 0x65
	switch is64 := d.image.WordSize == 8; {
	case d.shortAddress && !is64, d.relative && (d.shortAddress || d.segment != 0):
		return cpu.Operand{Form: cpu.Opaque, Size: o.Size}
	case d.segment == gs && is64, d.segment == fs && !is64:
		o.Form, o.Number = cpu.Thread, int32(displacement)
	case d.segment != 0:
		return cpu.Operand{Form: cpu.Opaque, Size: o.Size}
	case d.relative:
		o.Number, o.InImage = int32(d.next)+int32(displacement), true
	default:
		return d.number(o, displacement)
	}
	return o
}
