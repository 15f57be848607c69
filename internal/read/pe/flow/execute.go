package flow

import (
	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/value"
	"github.com/bcaret/bcaret/internal/read/pe/x86"
)

// execute applies an instruction that does not transfer control.
func (r *run) execute(s *state, at image.RVA, inst *x86.Inst) {
	r.at = at
	a, b := &inst.A, &inst.B
	if m := inst.Merge; m.Size > 0 {
		vectors := value.Value{Base: value.VectorBase}
		r.copyBlock(s, vectors.Plus(int32(m.To)*x86.VectorSize), vectors.Plus(int32(m.From)*x86.VectorSize), int32(m.Size))
	}
	switch inst.Op {
	case x86.Move:
		r.move(s, inst)
	case x86.MoveIf:
		r.set(s, a, r.Values.Union(r.get(s, a), r.get(s, b)))
	case x86.Exchange:
		first, second := r.get(s, a), r.get(s, b)
		r.set(s, a, second)
		r.set(s, b, first)
	case x86.Address:
		address := r.address(s, b)
		r.noteAddress(address)
		r.set(s, a, address)
	case x86.Interleave:
		r.interleave(s, a, b)
	case x86.Add, x86.Subtract, x86.Multiply, x86.And, x86.Or, x86.Xor:
		r.calculate(s, inst)
	case x86.Compare, x86.Test:
		r.compare(s, inst)
	case x86.SetIf:
		r.set(s, a, r.outcome(s.tested))
	case x86.CopyString, x86.FillString:
		r.stringOp(s, inst)
	case x86.Other:
		r.set(s, a, value.Unknown)
		if a.Form != x86.Vector {
			s.tested = value.Unknown
		}
	case x86.Push, x86.Pop, x86.PushAll, x86.PopAll, x86.Enter, x86.Leave:
		r.stackOp(s, inst)
	}
	s.clobber(inst.Clobbers)
	s.begun = s.begun || !opensFrame(inst)
}

func (s *state) clobber(set x86.RegSet) {
	for reg := x86.AX; set>>reg != 0; reg++ {
		if set.Has(reg) && reg != x86.SP {
			s.regs[reg] = value.Unknown
		}
	}
}

func number(o *x86.Operand) value.Value {
	if o.InImage {
		return value.At(image.RVA(o.Number))
	}
	return value.Int(o.Number)
}

// address returns where an operand in memory or in a vector register lies.
func (r *run) address(s *state, o *x86.Operand) value.Value {
	switch {
	case o.Form == x86.Vector:
		return value.Value{Base: value.VectorBase, Offset: o.Number}
	case o.Form == x86.Thread && o.Index == x86.NoReg && o.Reg == x86.NoReg:
		return r.threadBlock().Plus(o.Number)
	case o.Form != x86.Memory:
		return value.Unknown
	case o.Index == x86.NoReg && o.Reg == x86.NoReg:
		return number(o)
	case o.Index == x86.NoReg:
		return r.Values.Sum(s.regs[o.Reg], number(o))
	}
	sum := r.times(s.regs[o.Index], int32(o.Scale))
	if r.Values.IsLength(sum) && (o.Reg == x86.SP || o.Reg == x86.BP && r.isOnStack(s.regs[x86.BP]) || o.Reg == x86.NoReg) {
		// The buffer is a part of the displacement.
		place := number(o)
		if o.Reg != x86.NoReg {
			place = s.regs[o.Reg].Plus(o.Number)
		}
		buffer := r.bufferBefore(s, place)
		return r.Values.Sum(buffer, sum).Plus(place.Offset - buffer.Offset)
	}
	if o.Reg != x86.NoReg {
		sum = r.sum(s.regs[o.Reg], sum)
	}
	return r.Values.Sum(sum, number(o))
}

func (r *run) times(v value.Value, factor int32) value.Value {
	if n, ok := v.Int(); ok {
		return value.Int(n * factor)
	} else if factor == 1 || factor == 2 && r.isSize(v) {
		return v
	}
	return value.Unknown
}

// get returns the value of an operand. Of a byte or a half word, only an outcome is followed.
func (r *run) get(s *state, o *x86.Operand) value.Value {
	whole := r.whole(s, o)
	if o.Size < narrowest && o.Form != x86.Immediate && r.Values.Kind(whole) != value.Outcome {
		return value.Unknown
	}
	if r.Values.Kind(whole) == value.Long && o.Size == narrowest {
		return value.Int(whole.Offset)
	}
	return whole
}

// whole returns the word that an operand is, or is a part of.
func (r *run) whole(s *state, o *x86.Operand) value.Value {
	switch o.Form {
	case x86.Register:
		return s.regs[o.Reg]
	case x86.Immediate:
		return number(o)
	case x86.Memory, x86.Vector, x86.Thread:
		address := r.address(s, o)
		isElement := r.Values.Kind(address) == value.Element
		if isElement && o.Index != x86.NoReg && int32(o.Scale) == r.word {
			return r.readStackTable(s, address, r.readElement(s, address))
		} else if (isElement || address.IsSet()) && int32(o.Size) == r.word {
			return r.readStackTable(s, address, r.read(s, address))
		}
		return r.read(s, address)
	}
	return value.Unknown
}

func (r *run) set(s *state, o *x86.Operand, v value.Value) {
	size := int32(o.Size)
	if size < narrowest {
		if r.Values.Kind(v) == value.Outcome {
			size = narrowest
		} else if sizeOf(v) != size || o.Form != x86.Memory {
			v = value.Unknown
		}
	}
	switch o.Form {
	case x86.Register:
		if o.Reg == x86.SP {
			r.setStackPointer(s, v)
		} else {
			s.regs[o.Reg] = v
		}
		if s.letter.in == o.Reg {
			s.letter.in = x86.NoReg
		}
	case x86.Memory, x86.Vector:
		address := r.placeOfLetters(s, o, v)
		if r.firstPlaces != nil && r.storeLookedUp(s, address, v) {
			return
		}
		if r.write(s, address, v, size); o.Form == x86.Memory {
			r.noteWrite(s, address)
		}
	case x86.Opaque, x86.Thread:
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

func (r *run) move(s *state, inst *x86.Inst) {
	to, from := &inst.A, &inst.B
	size := int32(min(to.Size, from.Size))
	switch {
	case from.Form == x86.Immediate || from.Form == x86.Opaque:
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

func (r *run) moveNarrow(s *state, to, from *x86.Operand, size int32) {
	if r.storeLetter(s, to, from) {
		return
	}
	v, letter := r.get(s, from), letter{r.address(s, from), to.Reg}
	if from.Form == x86.Register && v == value.Unknown {
		v, letter.from = narrowed(s.regs[from.Reg], size), s.letter.from
	}
	r.set(s, to, v)
	if to.Form != x86.Register || from.Form != x86.Memory && s.letter.in != from.Reg {
		return
	}
	s.letter = letter
	// The last letters of a constant string go through a register too.
	if at, ok := letter.from.RVA(); ok && from.Form == x86.Memory && !r.isVariable(at) && !r.inLoop() {
		if number, ok := r.Image.Uint(at, size); ok && number&0x8080 == 0 && to.Reg != x86.SP {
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

func (r *run) interleave(s *state, a, b *x86.Operand) {
	const half = 8
	to, from, size := r.address(s, a), r.address(s, b), int32(b.Size)
	if size < half {
		r.copyBlock(s, to.Plus(half+size), r.Values.Offset(from, size), size)
		r.copyBlock(s, to.Plus(half), to.Plus(size), size)
	}
	r.copyBlock(s, to.Plus(size), from, size)
}

func (r *run) calculate(s *state, inst *x86.Inst) {
	a, b := r.get(s, &inst.A), r.get(s, &inst.B)
	x, aIsInt := a.Int()
	y, bIsInt := b.Int()
	same := inst.A == inst.B && inst.A.Form != x86.Opaque
	result := value.Unknown
	switch op := inst.Op; {
	case op == x86.Multiply:
		result = r.times(b, inst.Factor)
	case same && (op == x86.Xor || op == x86.Subtract), op == x86.And && b == value.Int(0):
		result = value.Int(0)
	case same && (op != x86.Add || r.isSize(a)):
		result = a
	case op == x86.Add:
		result = r.sum(a, b)
	case op == x86.Subtract && bIsInt:
		result = r.Values.Offset(a, -y)
	case op == x86.Subtract && a.Base == b.Base && !a.IsSet() && a != value.Unknown && r.Values.Kind(a) != value.Element:
		result = value.Int(a.Offset - b.Offset)
	case op == x86.Subtract && r.Values.Kind(a) != value.Element && r.Values.Kind(b) != value.Element && r.precedesLoop():
		result = r.Values.Difference(a, b)
	case op == x86.Subtract:
	case op == x86.Or && b == value.Int(-1):
		result = b
	case aIsInt && bIsInt:
		result = value.Int(map[x86.Op]int32{x86.And: x & y, x86.Or: x | y, x86.Xor: x ^ y}[op])
	case b == value.Int(1) && op != x86.Or && r.Values.Kind(a) == value.Outcome:
		result = a
	}
	if inst.Op == x86.And && bIsInt && y > 0 {
		s.indexes = y + 1
	}
	if inst.A.Form == x86.Vector && result == value.Int(0) {
		for offset := int32(0); offset < int32(inst.A.Size); offset += r.word {
			r.write(s, r.address(s, &inst.A).Plus(offset), result, r.word)
		}
		return
	}
	if s.tested = value.Unknown; inst.Op != x86.Multiply && result != value.Int(0) {
		s.tested, s.against = r.subjectOf(a), b
	}
	r.set(s, &inst.A, result)
}

func (r *run) compare(s *state, inst *x86.Inst) {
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

func (r *run) stringOp(s *state, inst *x86.Inst) {
	count, known := int32(1), true
	if inst.Repeats {
		count, known = s.regs[x86.CX].Int()
		s.regs[x86.CX] = value.Int(0)
	}
	const sensible = 1 << 20
	size := count * int32(inst.A.Size)
	if known = known && count > 0 && count < sensible; !known {
		size = 0
	}
	advance := func(reg x86.Reg) {
		if known {
			s.regs[reg] = r.Values.Offset(s.regs[reg], size)
		} else {
			s.regs[reg] = value.Unknown
		}
	}
	r.noteWrite(s, s.regs[x86.DI])
	if inst.Op == x86.CopyString {
		if known && !inst.Repeats {
			r.copyBlock(s, s.regs[x86.DI], s.regs[x86.SI], size)
		} else if inst.Repeats {
			r.copyMemory(s, s.regs[x86.DI], s.regs[x86.SI], size)
		}
		advance(x86.SI)
	} else if known && count == 1 {
		r.write(s, s.regs[x86.DI], narrowed(s.regs[x86.AX], size), size)
	} else if known {
		r.fillMemory(s, s.regs[x86.DI], s.regs[x86.AX], size)
	}
	advance(x86.DI)
}
