package flow

import (
	"slices"

	"github.com/bcaret/bcaret/internal/read/pe/cpu"
	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/value"
	"github.com/bcaret/bcaret/internal/read/pe/winapi"
)

const (
	// maxCallees bounds the targets of one call. With more, it is left open.
	maxCallees = 32
	// maxApplied bounds those whose summaries are applied.
	maxApplied = 6
	// maxThunks bounds a chain of jumps that stands for its last target.
	maxThunks = 4
)

// call follows a call, with the return address on top of the stack.
func (r *run) call(s *state, target value.Value, back image.RVA) {
	if r.delphi != nil && r.callDelphi(s, target, back) {
		return
	}
	if r.inGo != nil {
		var done bool
		if target, done = r.beginGoCall(s, target, back); done {
			return
		}
	}
	b, site := r.block, r.at
	b.goesTo = r.pastThunks(s, target, maxThunks)
	b.Call = &Call{back: back}
	b.Call.Callees, b.Call.Others = r.calleesOf(s, b.goesTo, callKey{r.procedure, site, false})
	r.recogniseFprintf(s, b.Call.Callees)
	b.Open = len(b.Call.Callees) == 0
	b.Indirect = b.Open || b.Indirect && r.Values.Kind(b.goesTo) != value.Import

	s.forgetBelowTop()
	s.tested, s.indexes, s.letter.in = value.Unknown, 0, cpu.NoReg
	if back == tail {
		r.checkLeaving(s)
	}
	var after *state
	pops := int32(winapi.Unknown)
	for i := range max(1, len(b.Call.Callees)) {
		one := s
		if i < len(b.Call.Callees)-1 {
			one = r.clone(s)
		}
		r.at = site
		returns, popped := true, int32(winapi.Unknown)
		if b.Open {
			r.callUnknown(one)
		} else if len(b.Call.Callees) > maxApplied && b.Call.Callees[i].Procedure != nil {
			returns, popped = r.callOneOfMany(one, &b.Call.Callees[i])
		} else {
			returns, popped = r.callOne(one, &b.Call.Callees[i])
		}
		if !returns {
			continue
		}
		if pops == winapi.Unknown {
			pops = popped
		}
		if after == nil {
			after = one
		} else {
			r.join(after, one)
			if one != s {
				r.recycle(one)
			}
		}
	}
	if after != nil {
		r.finishTexts(after)
	}
	if after != nil && r.inGo != nil {
		r.endGoCall(after)
		pops = 0
	}
	switch {
	case after == nil:
		r.inputs[b.index].mismatch = false
	case back == tail:
		r.leave(after, pops)
	default:
		r.resume(after, back, pops)
	}
}

// callOneOfMany is callOne for a procedure of which nothing counts but that it is called.
func (r *run) callOneOfMany(s *state, c *Callee) (returns bool, pops int32) {
	if in := &r.inputs[r.block.index]; in.beforeCall == nil {
		in.beforeCall = r.clone(s)
	}
	r.callUnknown(s)
	c.Returns, c.Result = c.Procedure.phase != done || c.Procedure.returns, s.regs[cpu.Result]
	if c.Procedure.phase != done {
		return true, winapi.Unknown
	}
	return c.Returns, c.Procedure.pops
}

// callOne applies a call, but for the bytes of arguments that it takes off the stack, which it returns.
func (r *run) callOne(s *state, c *Callee) (returns bool, pops int32) {
	switch {
	case c.API != nil && c.API.Role == winapi.ProbesStack:
		c.Returns = true
		r.probeStack(s)
	case c.API != nil && c.API.Role == winapi.OpensFrame:
		c.Returns = true
		r.openFrame(s)
	case c.API != nil:
		if r.callAPI(s, c); r.word == 4 {
			pops = c.API.Pops
		}
	default:
		object, constructs := r.construct(s, c.Procedure)
		if in := &r.inputs[r.block.index]; in.beforeCall == nil {
			in.beforeCall = r.clone(s)
		}
		buffer, text, prints := r.ownFormat(s, c.Procedure)
		if pops = r.callProcedure(s, c); prints {
			r.putText(s, buffer, text)
		} else if constructs {
			s.regs[cpu.Result] = object
		}
	}
	c.Result = s.regs[cpu.Result]
	return c.Returns, pops
}

func (r *run) callProcedure(s *state, c *Callee) (pops int32) {
	callee := c.Procedure
	switch {
	case callee.phase != done:
		c.Returns = true
		r.callUnknown(s)
		return r.declaredPops(callee.Entry)
	case callee.helper != noHelper:
		c.Returns = true
		r.runHelper(s, callee)
		return 0
	}
	if c.Returns = callee.returns; c.Returns {
		this, text, changesString := r.callString(s, callee)
		if c.Outputs = r.applySummary(s, callee); changesString {
			r.setString(s, this, text)
		}
	} else {
		r.noteStringError(s)
	}
	return callee.pops
}

// skipCall stands for a call of a runtime's procedure that leads to no API.
func (r *run) skipCall(s *state, back image.RVA) {
	r.block.Call, r.block.Indirect = &Call{back: back, Others: true}, false
	s.tested, s.indexes = value.Unknown, 0
	r.callUnknown(s)
}

func (r *run) returnFromCall(s *state, back image.RVA, pops int32) {
	if back == tail {
		r.leave(s, pops)
	} else {
		r.resume(s, back, pops)
	}
}

func (r *run) callUnknown(s *state) {
	r.release(s, r.word)
	r.clobberVolatile(s)
	s.regs[cpu.Result] = r.Values.From(value.Origin{Kind: value.Fresh, Site: r.at})
}

func (r *run) clobberVolatile(s *state) {
	const volatileVectors = 6
	s.clobber(r.volatile())
	s.forget(value.Value{Base: value.VectorBase}, volatileVectors*cpu.VectorSize)
}

func (r *run) resume(s *state, back image.RVA, pops int32) {
	if r.startsProcedure(back) {
		// The compiler knew that this call does not return.
		for i := range r.block.Call.Callees {
			r.block.Call.Callees[i].Returns = false
		}
		return
	}
	if pops == winapi.Unknown {
		pops = r.guessPops(s, back)
	}
	r.release(s, pops)
	s.recent, s.stored = 0, false
	s.forgetBelowTop()
	r.Code.Survey(back)
	r.follow(blockKey{start: back}, s)
}

// startsProcedure reports whether only padding lies between an address and a procedure's entry.
func (p *Program) startsProcedure(at image.RVA) bool {
	for range maxHelperLen {
		inst := p.Code.At(at)
		if entry := p.Code.Has(at, cpu.Entry); entry || inst.Op != cpu.Nop {
			return entry && inst.Op != cpu.Pop
		}
		at += image.RVA(inst.Len)
	}
	return false
}

// declaredPops returns the operand of a procedure's nearest ret, for a call that cannot wait for its summary.
func (p *Program) declaredPops(entry image.RVA) int32 {
	const patience = 4096
	seen := map[image.RVA]bool{}
	for pending := []image.RVA{entry}; len(pending) > 0 && len(seen) < patience; pending = pending[1:] {
		for at := pending[0]; !seen[at] && (at == entry || !p.Code.Has(at, cpu.Entry)); {
			inst := p.Code.At(at)
			seen[at], at = true, at+image.RVA(inst.Len)
			if inst.Op == cpu.Return {
				return inst.A.Number
			}
			if target, direct := inst.A.Target(); direct && (inst.Op == cpu.Jump || inst.Op == cpu.Branch) {
				pending = append(pending, target)
			}
			if !inst.Op.GoesOn() {
				break
			}
		}
	}
	return winapi.Unknown
}

// thunkAt returns the operand of the jump at an address, if that is all there is to call.
func (p *Program) thunkAt(at image.RVA) *cpu.Operand {
	inst := p.Code.At(at)
	if inst.Op == cpu.Nop { // endbr, or room for a patch
		inst = p.Code.At(at + image.RVA(inst.Len))
	}
	o := &inst.A
	if inst.Op != cpu.Jump || o.Form == cpu.Memory && (o.Reg != cpu.NoReg || o.Index != cpu.NoReg) {
		return nil
	}
	return o
}

func (p *Program) isImportThunk(at image.RVA) bool {
	o := p.thunkAt(at)
	if o == nil || o.Form != cpu.Memory || !o.InImage {
		return false
	}
	_, imported := p.Image.Imports[image.RVA(o.Number)]
	return imported
}

func (r *run) pastThunks(s *state, target value.Value, patience int) value.Value {
	return r.Values.Map(target, func(term value.Value) value.Value {
		at, ok := term.RVA()
		if !ok || patience == 0 || r.thunkAt(at) == nil {
			return term
		}
		r.Code.MarkRange(image.Range{Start: at, End: at + image.RVA(r.Code.At(at).Len)}, cpu.Covered)
		return r.pastThunks(s, r.get(s, r.thunkAt(at)), patience-1)
	})
}

// calleesOf returns what a call of a value can call, and whether it can also call something else.
func (r *run) calleesOf(s *state, target value.Value, key callKey) (callees []Callee, others bool) {
	var terms []value.Value
	for term := range r.Values.Terms(target) {
		terms = append(terms, term)
	}
	if h := r.hints[key]; h != nil {
		terms = slices.DeleteFunc(terms, r.isDecidedElsewhere)
		for _, term := range h.terms {
			terms = slices.AppendSeq(terms, r.Values.Terms(r.pastThunks(s, term, maxThunks)))
		}
	}
	if inMemory := r.codeInMemory(terms); inMemory != nil {
		address := inMemory[0]
		for _, term := range inMemory[1:] {
			address = r.Values.Union(address, term)
		}
		if r.hints[key] != nil {
			address = target
		}
		callees = append(callees, Callee{API: r.memory, Arguments: []value.Value{address}})
	}
	add := func(c Callee) {
		if !slices.ContainsFunc(callees, func(d Callee) bool { return d.API == c.API && d.Procedure == c.Procedure }) {
			callees = append(callees, c)
		}
	}
	for _, term := range terms {
		switch at, inImage := term.RVA(); {
		case r.Values.Kind(term) == value.Import:
			add(Callee{API: r.Values.Origin(term).API})
		case inImage && r.Image.IsCode(at):
			add(Callee{Procedure: r.procedureAt(at)})
		case term.Base != value.IntegerBase: // a null pointer is not called
			others = true
		}
	}
	return callees, others || len(callees) == 0
}
