package flow

import (
	"github.com/bcaret/bcaret/internal/read/pe/cpu"
	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/value"
)

// execute applies an instruction that does not transfer control.
func (r *run) execute(s *state, at image.RVA, inst *cpu.Inst) {
	r.at = at
	a, b := &inst.A, &inst.B
	if m := inst.Merge; m.Size > 0 {
		vectors := value.Value{Base: value.VectorBase}
		r.copyBlock(s, vectors.Plus(int32(m.To)*cpu.VectorSize), vectors.Plus(int32(m.From)*cpu.VectorSize), int32(m.Size))
	}
	switch inst.Op {
	case cpu.Move:
		r.move(s, inst)
	case cpu.MoveIf:
		r.set(s, a, r.Values.Union(r.get(s, a), r.get(s, b)))
	case cpu.Exchange:
		first, second := r.get(s, a), r.get(s, b)
		r.set(s, a, second)
		r.set(s, b, first)
	case cpu.Address:
		address := r.address(s, b)
		r.noteAddress(address)
		r.set(s, a, address)
	case cpu.Interleave:
		r.interleave(s, a, b)
	case cpu.Add, cpu.Subtract, cpu.Multiply, cpu.And, cpu.Or, cpu.Xor:
		r.calculate(s, inst)
	case cpu.Compare, cpu.Test:
		r.compare(s, inst)
	case cpu.SetIf:
		r.set(s, a, r.outcome(s.tested))
	case cpu.CopyString, cpu.FillString:
		r.stringOp(s, inst)
	case cpu.Other:
		r.set(s, a, value.Unknown)
		if a.Form != cpu.Vector {
			s.tested = value.Unknown
		}
	case cpu.Push, cpu.Pop, cpu.PushAll, cpu.PopAll, cpu.Enter, cpu.Leave:
		r.stackOp(s, inst)
	}
	s.clobber(inst.Clobbers)
	s.begun = s.begun || !opensFrame(inst)
}

func (s *state) clobber(set cpu.RegSet) {
	for reg := cpu.Result; set>>reg != 0; reg++ {
		if set.Has(reg) && reg != cpu.StackPointer {
			s.regs[reg] = value.Unknown
		}
	}
}

func number(o *cpu.Operand) value.Value {
	if o.InImage {
		return value.At(image.RVA(o.Number))
	}
	return value.Int(o.Number)
}

// address returns where an operand in memory or in a vector register lies.
func (r *run) address(s *state, o *cpu.Operand) value.Value {
	switch {
	case o.Form == cpu.Vector:
		return value.Value{Base: value.VectorBase, Offset: o.Number}
	case o.Form == cpu.Thread && o.Index == cpu.NoReg && o.Reg == cpu.NoReg:
		return r.threadBlock().Plus(o.Number)
	case o.Form != cpu.Memory:
		return value.Unknown
	case o.Index == cpu.NoReg && o.Reg == cpu.NoReg:
		return number(o)
	case o.Index == cpu.NoReg:
		return r.Values.Sum(s.regs[o.Reg], number(o))
	}
	sum := r.times(s.regs[o.Index], int32(o.Scale))
	if r.Values.IsLength(sum) && (o.Reg == cpu.StackPointer || o.Reg == cpu.FramePointer && r.isOnStack(s.regs[cpu.FramePointer]) || o.Reg == cpu.NoReg) {
		// The buffer is a part of the displacement.
		place := number(o)
		if o.Reg != cpu.NoReg {
			place = s.regs[o.Reg].Plus(o.Number)
		}
		buffer := r.bufferBefore(s, place)
		return r.Values.Sum(buffer, sum).Plus(place.Offset - buffer.Offset)
	}
	if o.Reg != cpu.NoReg {
		sum = r.sum(s.regs[o.Reg], sum)
	}
	return r.Values.Sum(sum, number(o))
}

func (r *run) times(v value.Value, factor int32) value.Value {
	r.noteScaled(v, factor)
	if n, ok := v.Int(); ok {
		return value.Int(n * factor)
	} else if factor == 1 || factor == 2 && r.isSize(v) {
		return v
	}
	return value.Unknown
}

// get returns the value of an operand. Of a byte or a half word, only an outcome is followed.
func (r *run) get(s *state, o *cpu.Operand) value.Value {
	whole := r.whole(s, o)
	if o.Size < narrowest && o.Form != cpu.Immediate && r.Values.Kind(whole) != value.Outcome {
		return value.Unknown
	}
	if r.Values.Kind(whole) == value.Long && o.Size == narrowest {
		return value.Int(whole.Offset)
	}
	return whole
}

// whole returns the word that an operand is, or is a part of.
func (r *run) whole(s *state, o *cpu.Operand) value.Value {
	switch o.Form {
	case cpu.Register:
		return s.regs[o.Reg]
	case cpu.Immediate:
		return number(o)
	case cpu.Memory, cpu.Vector, cpu.Thread:
		address := r.address(s, o)
		isElement := r.Values.Kind(address) == value.Element
		if isElement && r.Values.IsGlobal(address) {
			r.noteRow(address)
		}
		if isElement && o.Index != cpu.NoReg && int32(o.Scale) == r.word {
			return r.readStackTable(s, address, r.readElement(s, address))
		} else if (isElement || address.IsSet()) && int32(o.Size) == r.word {
			return r.readStackTable(s, address, r.read(s, address))
		}
		return r.read(s, address)
	}
	return value.Unknown
}

func (r *run) set(s *state, o *cpu.Operand, v value.Value) {
	size := int32(o.Size)
	if size < narrowest {
		if r.Values.Kind(v) == value.Outcome {
			size = narrowest
		} else if sizeOf(v) != size || o.Form != cpu.Memory {
			v = value.Unknown
		}
	}
	switch o.Form {
	case cpu.Register:
		if o.Reg == cpu.StackPointer {
			r.setStackPointer(s, v)
		} else {
			s.regs[o.Reg] = v
		}
		if s.letter.in == o.Reg {
			s.letter.in = cpu.NoReg
		}
	case cpu.Memory, cpu.Vector:
		address := r.placeOfLetters(s, o, v)
		if r.firstPlaces != nil && r.storeLookedUp(s, address, v) {
			return
		}
		if r.write(s, address, v, size); o.Form == cpu.Memory {
			r.noteWrite(s, address)
		}
	case cpu.Opaque, cpu.Thread:
		if kind := r.Values.Kind(v); kind == value.Frame {
			s.arguments = arguments{} // what was pushed is an exception record, now linked to fs:[0]
		}
	}
}

func (r *run) noteWrite(s *state, address value.Value) {
	if address == s.sp() && !s.stored {
		s.arguments = arguments{stored: true}
	}
	r.notePatch(address)
}

func (r *run) move(s *state, inst *cpu.Inst) {
	to, from := &inst.A, &inst.B
	size := int32(min(to.Size, from.Size))
	switch {
	case from.Form == cpu.Immediate || from.Form == cpu.Opaque:
		v := r.get(s, from)
		if inst.High != 0 && to.Size == 8 && !from.InImage {
			v = r.long(from.Number, inst.High)
		}
		r.set(s, to, narrowed(v, int32(to.Size)))
	case int32(from.Size) > r.word:
		target := r.placeOfLetters(s, to, r.read(s, r.address(s, from)))
		r.copyBlock(s, target, r.address(s, from), int32(from.Size))
		r.noteWrite(s, target)
	case size < narrowest:
		r.moveNarrow(s, to, from, size)
	default:
		v := r.get(s, from)
		if size == 8 && from.InImage && v.Base == value.IntegerBase {
			if long, ok := r.longAt(r.address(s, from)); ok {
				v = long
			}
		}
		r.set(s, to, v)
	}
}

func (r *run) moveNarrow(s *state, to, from *cpu.Operand, size int32) {
	if r.storeLetter(s, to, from) {
		return
	}
	v, letter := r.get(s, from), letter{r.address(s, from), to.Reg}
	if from.Form == cpu.Register && v == value.Unknown {
		v, letter.from = narrowed(s.regs[from.Reg], size), s.letter.from
	}
	r.set(s, to, v)
	if to.Form != cpu.Register || from.Form != cpu.Memory && s.letter.in != from.Reg {
		return
	}
	s.letter = letter
	// The last letters of a constant string go through a register too.
	if at, ok := letter.from.RVA(); ok && from.Form == cpu.Memory && !r.isVariable(at) && !r.inLoop() {
		if number, ok := r.Image.Uint(at, size); ok && number&0x8080 == 0 && to.Reg != cpu.StackPointer {
			s.regs[to.Reg] = value.Int(int32(number))
		}
	}
}

// narrowed returns a value as a store of so many bytes leaves it.
func narrowed(v value.Value, size int32) value.Value {
	if size >= narrowest {
		return v
	}
	return cutTo(v, size)
}

func (r *run) interleave(s *state, a, b *cpu.Operand) {
	const half = 8
	to, from, size := r.address(s, a), r.address(s, b), int32(b.Size)
	if size < half {
		r.copyBlock(s, to.Plus(half+size), r.Values.Offset(from, size), size)
		r.copyBlock(s, to.Plus(half), to.Plus(size), size)
	}
	r.copyBlock(s, to.Plus(size), from, size)
}

func (r *run) calculate(s *state, inst *cpu.Inst) {
	a, b := r.get(s, &inst.A), r.get(s, &inst.B)
	x, aIsInt := a.Int()
	y, bIsInt := b.Int()
	same := inst.A == inst.B && inst.A.Form != cpu.Opaque
	result := value.Unknown
	switch op := inst.Op; {
	case op == cpu.Multiply:
		result = r.times(b, inst.Factor)
	case same && (op == cpu.Xor || op == cpu.Subtract), op == cpu.And && b == value.Int(0):
		result = value.Int(0)
	case same && (op != cpu.Add || r.isSize(a)):
		result = a
	case op == cpu.Add:
		result = r.sum(a, b)
	case op == cpu.Subtract && bIsInt:
		result = r.Values.Offset(a, -y)
	case op == cpu.Subtract && a.Base == b.Base && !a.IsSet() && a != value.Unknown && r.Values.Kind(a) != value.Element:
		result = value.Int(a.Offset - b.Offset)
	case op == cpu.Subtract && r.Values.Kind(a) != value.Element && r.Values.Kind(b) != value.Element && r.precedesLoop():
		result = r.Values.Difference(a, b)
	case op == cpu.Subtract:
	case op == cpu.Or && b == value.Int(-1):
		result = b
	case aIsInt && bIsInt:
		result = value.Int(map[cpu.Op]int32{cpu.And: x & y, cpu.Or: x | y, cpu.Xor: x ^ y}[op])
	case b == value.Int(1) && op != cpu.Or && r.Values.Kind(a) == value.Outcome:
		result = a
	}
	if inst.Op == cpu.And && bIsInt && y > 0 {
		s.indexes = y + 1
	}
	if inst.A.Form == cpu.Vector && result == value.Int(0) {
		for offset := int32(0); offset < int32(inst.A.Size); offset += r.word {
			r.write(s, r.address(s, &inst.A).Plus(offset), result, r.word)
		}
		return
	}
	if s.tested = value.Unknown; inst.Op != cpu.Multiply && result != value.Int(0) {
		s.tested, s.against = r.subjectOf(a), b
	}
	r.set(s, &inst.A, result)
}

func (r *run) compare(s *state, inst *cpu.Inst) {
	a, b := r.whole(s, &inst.A), r.whole(s, &inst.B)
	if c, ok := b.Int(); ok && inst.A.Size < narrowest && (c == '\\' || c == '/' || c == '.') {
		r.seeksSeparator = true
	}
	s.tested, s.against = r.Values.Union(r.subjectOf(a), r.subjectOf(b)), b
	if inst.A == inst.B {
		s.against = value.Int(0)
	} else if _, isNumber := a.Int(); isNumber {
		s.against = a
	}
}

// subjectOf returns the results and outputs of APIs that a test of a value is a test of.
func (r *run) subjectOf(v value.Value) value.Value {
	return r.Values.Map(v, func(term value.Value) value.Value {
		switch r.Values.Kind(term) {
		case value.Result, value.Output:
			return value.Value{Base: term.Base}
		case value.Outcome:
			return r.Values.Origin(term).Of
		}
		return value.Unknown
	})
}

// outcome returns the truth value of a test, if the test has one subject.
func (r *run) outcome(tested value.Value) value.Value {
	outcome := value.Unknown
	for term := range r.Values.Terms(tested) {
		if term != value.Unknown {
			outcome = r.Values.From(value.Origin{Kind: value.Outcome, Of: term})
		}
	}
	return outcome
}

func (r *run) stringOp(s *state, inst *cpu.Inst) {
	count, known := int32(1), true
	if inst.Repeats {
		count, known = s.regs[cpu.Counter].Int()
		s.regs[cpu.Counter] = value.Int(0)
	}
	const sensible = 1 << 20
	size := count * int32(inst.A.Size)
	if known = known && count > 0 && count < sensible; !known {
		size = 0
	}
	advance := func(reg cpu.Reg) {
		if known {
			s.regs[reg] = r.Values.Offset(s.regs[reg], size)
		} else {
			s.regs[reg] = value.Unknown
		}
	}
	r.noteWrite(s, s.regs[cpu.Destination])
	if inst.Op == cpu.CopyString {
		if known && !inst.Repeats {
			r.copyBlock(s, s.regs[cpu.Destination], s.regs[cpu.Source], size)
		} else if inst.Repeats {
			r.copyMemory(s, s.regs[cpu.Destination], s.regs[cpu.Source], size)
		}
		advance(cpu.Source)
	} else if known && count == 1 {
		r.write(s, s.regs[cpu.Destination], narrowed(s.regs[cpu.Result], size), size)
	} else if known {
		r.fillMemory(s, s.regs[cpu.Destination], s.regs[cpu.Result], size)
	}
	advance(cpu.Destination)
}
