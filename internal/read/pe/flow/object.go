package flow

import (
	"slices"

	"github.com/bcaret/bcaret/internal/read/pe/cpu"
	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/value"
)

// A method that is called from outside gets an object that we have not seen. One
// term stands for all objects of its class, and its fields hold whatever the
// class's constructors and methods store. A class is known by its tables of
// virtual functions, which a constructor stores in one object.

const (
	// maxClasses bounds the classes that share a method. With more, its object is unknown.
	maxClasses = 4
	// maxMethods bounds a table of virtual functions.
	maxMethods = 512
	// maxBuilt bounds the fields that a constructor is seen to fill.
	maxBuilt = 32
)

// isMethodTable reports whether a value is the address of a pointer to code.
func (p *Program) isMethodTable(v value.Value) bool {
	at, ok := v.RVA()
	if !ok || at%4 != 0 {
		return false
	}
	first, ok := p.constant(at).RVA()
	return ok && p.Image.IsCode(first) || p.isDelphiClass(at)
}

// tablesIn returns the terms of a value that are tables of methods.
func (p *Program) tablesIn(v value.Value) (tables []value.Value) {
	for term := range p.Values.Terms(v) {
		if p.isMethodTable(term) {
			tables = append(tables, term)
		}
	}
	return tables
}

// isDelphiClass knows a table of Delphi by the pointer to itself that lies before it.
func (p *Program) isDelphiClass(at image.RVA) bool {
	for _, words := range [...]int32{19, 22, 25} {
		if p.constant(at-image.RVA(words*p.word)) == value.At(at) {
			return true
		}
	}
	return false
}

// methodsOf returns the procedures in a table of virtual functions.
func (p *Program) methodsOf(table image.RVA) (methods []image.RVA) {
	for at := table; len(methods) < maxMethods && (at == table || !p.Code.Mentions(at)); at += image.RVA(p.word) {
		method, ok := p.constant(at).RVA()
		if !ok || !p.Image.IsCode(method) {
			break
		}
		methods = append(methods, method)
	}
	return methods
}

// builtObjects returns, for each object to which a state has given a table, its notable cells. The first has the table.
func (r *run) builtObjects(s *state) (objects [][]cell) {
	for i, c := range s.cells {
		isNext := len(objects) == 0 || objects[len(objects)-1][0].address.Base != c.address.Base
		if kind := r.Values.Kind(c.address); !isNext || kind == value.Behind || kind == value.Vectors || r.isOnStack(c.address) ||
			r.Values.IsGlobal(c.address) || r.tablesIn(c.content) == nil {
			continue
		}
		const largest = 1 << 20
		_, end := s.span(c.address, largest)
		fields := slices.Clone(s.cells[i:end])
		if slot, ok := r.Values.BehindIfEver(c.address); ok {
			first, end := s.span(slot, largest)
			fields = append(fields, s.cells[first:end]...)
		}
		fields = slices.DeleteFunc(fields, func(c cell) bool { return r.worth(c.content) == worthless })
		objects = append(objects, fields[:min(len(fields), maxBuilt)])
	}
	return objects
}

// anyObject stands for whatever an export is given a pointer to.
func (p *Program) anyObject() value.Value { return p.Values.From(value.Origin{Kind: value.Object}) }

// findClasses gives each method its objects, and notes what is stored in those.
func (l *links) findClasses() {
	seen := map[cell]bool{}
	for _, procedure := range l.Procedures {
		for _, fields := range procedure.built {
			object := l.Values.From(value.Origin{Kind: value.Object, Site: image.RVA(l.tablesIn(fields[0].content)[0].Offset)})
			for _, c := range fields {
				address := object.Plus(c.address.Offset - fields[0].address.Offset)
				if l.Values.Kind(c.address) == value.Behind {
					address = l.Values.Behind(address)
				}
				tables := l.tablesIn(c.content)
				if tables == nil {
					l.addWriter(address, procedure, c.content)
				}
				for _, table := range tables {
					if key := (cell{address, table}); !seen[key] {
						seen[key] = true
						l.addMethods(address, image.RVA(table.Offset))
						l.addWriter(address, procedure, table)
					}
				}
			}
		}
	}
	for _, procedure := range l.Procedures {
		if l.objects[procedure] != nil || l.entries[procedure.Entry] {
			l.noteFields(procedure)
		}
	}
}

// methodsAt returns the targets of a virtual call on an object of an unknown class: all
// that the program's classes have in that place of their tables, if those are few.
func (l *links) methodsAt(procedure *Procedure, target value.Value) []value.Value {
	const few = 4
	slot := l.Values.Origin(target).Of
	table := l.Values.Origin(slot)
	if l.Values.Kind(target) != value.Content || table.Kind != value.Content || table.Of.Offset != 0 || l.Values.Kind(table.Of) == value.Image {
		return nil
	}
	methods := l.bySlot[slot.Offset]
	if len(methods) == 0 || len(methods) > few {
		return nil
	}
	// What an API has given is an object of Windows.
	for _, object := range l.resolve(procedure, table.Of) {
		if l.Values.Kind(object) == value.Output {
			return nil
		}
	}
	return methods
}

func (l *links) addMethods(object value.Value, table image.RVA) {
	for i, at := range l.methodsOf(table) {
		offset := int32(i) * l.word
		// Only methods that can matter count, which leaves out those of the runtime's exceptions.
		if method := l.byEntry[at]; method != nil && method.passesOn && !slices.Contains(l.bySlot[offset], value.At(at)) && len(l.bySlot[offset]) <= maxCallees {
			l.bySlot[offset] = append(l.bySlot[offset], value.At(at))
		}
		if method := l.byEntry[at]; method != nil && len(l.objects[method]) <= maxClasses && !slices.Contains(l.objects[method], object) {
			l.objects[method] = append(l.objects[method], object)
		}
	}
}

// noteFields notes what a method stores in its object, and the handles that an export stores in any.
func (l *links) noteFields(procedure *Procedure) {
	t := translator{Program: l.Program, caller: l.startState(procedure)}
	for _, c := range procedure.writes {
		if l.Values.IsGlobal(c.address) || l.worth(c.content) == worthless {
			continue
		}
		isText, pointer := l.Values.Kind(c.address) == value.Behind, c.address
		if isText {
			pointer = l.Values.Pointer(c.address)
		}
		for term := range l.Values.Terms(t.value(pointer)) {
			key := term
			if isText && term != value.Unknown {
				key = l.Values.Behind(term)
			}
			if l.isInObject(term) {
				l.addWriter(key, procedure, c.content)
			} else if kind := l.Values.Kind(term); !isText && l.entries[procedure.Entry] && l.worth(c.content) == vital && (kind == value.Argument || l.isNew(term)) {
				l.addWriter(l.anyObject().Plus(term.Offset), procedure, c.content)
			}
		}
	}
}

func (l *links) isInObject(address value.Value) bool {
	o := l.Values.Origin(address)
	return o.Kind == value.Object || o.Kind == value.Content && l.Values.Kind(o.Of) == value.Object
}

// startState returns the state in which a run starts at a procedure.
func (l *links) startState(procedure *Procedure) *state {
	const parameters = 8
	objects := l.objects[procedure]
	if len(objects) > maxClasses {
		objects = nil
	}
	if objects == nil && !l.entries[procedure.Entry] {
		return &l.blank
	}
	if s := l.startStates[procedure]; s != nil {
		return s
	}
	s := &state{}
	l.startStates[procedure] = s
	s.regs[cpu.StackPointer] = l.Values.From(value.Origin{Kind: value.Stack})
	var arguments [parameters]value.Value
	for i := range arguments {
		arguments[i] = l.Values.From(value.Origin{Kind: value.Argument, Site: procedure.Entry, Index: uint8(i + 1)})
	}
	if procedure.Entry == l.Image.EntryPoint {
		arguments = [parameters]value.Value{value.At(0)} // a library is told its own address
	}
	if objects != nil {
		this := objects[0]
		for _, object := range objects[1:] {
			this = l.Values.Union(this, object)
		}
		if reg := l.receiverOf(procedure); reg == cpu.NoReg {
			arguments[0] = this
		} else {
			s.regs[reg] = this
		}
	}
	for i, argument := range arguments {
		if i < len(l.convention.Arguments) {
			s.regs[l.convention.Arguments[i]] = argument
		} else {
			s.cells = append(s.cells, cell{s.sp().Plus(int32(i+1) * l.word), argument})
		}
	}
	return s
}

// receiverOf returns the register in which a 32-bit method gets its object: the first that it
// reads of those of C++ and Delphi. It is NoReg if the object is the first argument.
func (p *Program) receiverOf(method *Procedure) cpu.Reg {
	if p.word == 8 {
		return cpu.NoReg
	}
	unset := cpu.RegSet(1<<cpu.Result | 1<<cpu.Counter)
	for _, inst := range p.straightRun(method.Entry) {
		for _, reg := range [...]cpu.Reg{cpu.Result, cpu.Counter} {
			reads := inst.B.Is(reg) && inst.A != inst.B || inst.B.Form == cpu.Memory && inst.B.Reg == reg || inst.A.Form == cpu.Memory && inst.A.Reg == reg
			if reads && unset.Has(reg) {
				return reg
			}
			if inst.A.Is(reg) && inst.Op != cpu.Push {
				unset &^= 1 << reg
			}
		}
		if inst.Op == cpu.Call {
			break
		}
	}
	return cpu.NoReg
}

// construct does what a constructor of Delphi does before its body, if a call is that of one:
// given a class in place of an object, it makes the object, which it also returns.
func (r *run) construct(s *state, callee *Procedure) (object value.Value, ok bool) {
	receiver := cpu.Result
	if r.word == 8 {
		receiver = cpu.Counter
	}
	class, ok := s.regs[receiver].RVA()
	if !ok || !r.isDelphiClass(class) || !r.testsFlagFirst(callee.Entry) {
		return value.Unknown, false
	}
	object = r.Values.From(value.Origin{Kind: value.Fresh, Site: r.at})
	r.write(s, object, value.At(class), r.word)
	s.regs[receiver] = object
	return object, true
}

// testsFlagFirst reports whether a procedure starts by testing the low byte of its second argument.
func (p *Program) testsFlagFirst(entry image.RVA) bool {
	for _, inst := range p.straightRun(entry) {
		if inst.Op == cpu.Test || inst.Op == cpu.Compare {
			return inst.A.Size == 1 && (inst.A.Is(cpu.Scratch) || p.word == 8)
		}
		if inst.Op == cpu.Call {
			break
		}
	}
	return false
}
