package x86

import (
	"bytes"
	"math"

	"golang.org/x/arch/x86/x86asm"

	"github.com/bcaret/bcaret/internal/read/pe/image"
)

const maxLen = 15

func decode(m *image.Image, at image.RVA) Inst {
	data := m.From(at)
	data = data[:min(len(data), maxLen)]
	if length := misreadNop(data); length > 0 {
		return Inst{Op: Nop, Len: length}
	}
	raw, ok := decodeRaw(data, int(8*m.WordSize))
	if !ok {
		return Inst{Op: Invalid, Len: 1, Odd: true}
	}
	d := decoder{m, &raw, at + image.RVA(raw.Len)}
	inst := Inst{Len: uint8(raw.Len), A: d.operand(0), B: d.operand(1)}
	d.classify(&inst)
	inst.Odd = inst.Odd || bytes.HasPrefix(data, []byte{0, 0})
	return inst
}

// misreadNop returns the length of an instruction that x86asm gets wrong, and 0 for any other.
func misreadNop(data []byte) uint8 {
	switch {
	case len(data) >= 4 && string(data[:3]) == "\xf3\x0f\x1e" && data[3] >= 0xc0: // endbr32, endbr64, rdssp
		return 4
	case len(data) >= 5 && string(data[:4]) == "\xf3\x48\x0f\x1e" && data[4] >= 0xc0: // rdsspq
		return 5
	case len(data) >= 3 && data[0] == 0xc5 && data[2] == 0x77 && data[1]&0xfb == 0xf8: // vzeroupper, vzeroall
		return 3
	}
	return 0
}

func decodeRaw(data []byte, bits int) (raw x86asm.Inst, ok bool) {
	defer func() {
		// x86asm reads past the end of some truncated instructions.
		ok = recover() == nil && ok
	}()
	raw, err := x86asm.Decode(data, bits)
	return raw, err == nil && raw.Op != 0 && raw.Len > 0
}

type decoder struct {
	image *image.Image
	raw   *x86asm.Inst
	next  image.RVA
}

func (d decoder) operand(i int) Operand {
	switch arg := d.raw.Args[i].(type) {
	case nil:
		return Operand{}
	case x86asm.Reg:
		return register(arg)
	case x86asm.Imm:
		return d.number(Operand{Form: Immediate, Size: uint8(d.image.WordSize)}, int64(arg))
	case x86asm.Rel:
		return Operand{Form: Immediate, Size: uint8(d.image.WordSize), InImage: true, Number: int32(d.next) + int32(arg)}
	case x86asm.Mem:
		return d.memory(arg)
	}
	return Operand{Form: Opaque}
}

func register(r x86asm.Reg) Operand {
	general := func(number x86asm.Reg, size uint8) Operand {
		return Operand{Form: Register, Reg: Reg(number), Size: size}
	}
	vector := func(number x86asm.Reg, size uint8) Operand {
		return Operand{Form: Vector, Number: int32(number) * VectorSize, Size: size}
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
		return vector(r-x86asm.X0, 16)
	case r >= x86asm.Y0 && r <= x86asm.Y31:
		return vector(r-x86asm.Y0, 32)
	}
	return Operand{Form: Opaque}
}

// number gives an operand its number, as an address in the image if it can be one.
func (d decoder) number(o Operand, number int64) Operand {
	address := uint64(number)
	if d.image.WordSize == 4 {
		address = uint64(uint32(number))
	}
	if at, ok := d.image.RVA(address); ok && d.image.Base != 0 {
		o.Number, o.InImage = int32(at), true
	} else if o.Number = int32(number); number < math.MinInt32 || number > math.MaxUint32 {
		o.Form = Opaque
	}
	return o
}

func (d decoder) memory(m x86asm.Mem) Operand {
	o := Operand{Form: Memory, Size: uint8(min(d.raw.MemBytes, math.MaxUint8)), Reg: NoReg, Index: NoReg, Scale: m.Scale}
	if m.Segment == x86asm.FS || m.Segment == x86asm.GS || d.raw.AddrSize == 16 {
		return Operand{Form: Opaque, Size: o.Size}
	}
	if m.Base == x86asm.RIP {
		o.Number, o.InImage = int32(d.next)+int32(m.Disp), true
		return o
	}
	if base := register(m.Base); base.Form == Register {
		o.Reg = base.Reg
	}
	if index := register(m.Index); index.Form == Register {
		o.Index = index.Reg
	} else if m.Index != 0 {
		return Operand{Form: Opaque, Size: o.Size}
	}
	return d.number(o, m.Disp)
}
