package flow

import (
	"slices"

	"github.com/bcaret/bcaret/internal/read/pe/cpu"
	"github.com/bcaret/bcaret/internal/read/pe/golang"
	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/value"
)

// This file has Go's calling conventions.

// goRun is what a run keeps if its procedure is written in Go.
type goRun struct {
	outgoing int32 // the most bytes that one of its calls has had on the stack

	// Of the current call, if that is of a gate or another model of an API:
	modelled  *golang.Function
	arguments []value.Value
}

// findGoProcedures interprets the functions that reach a gate, and keeps the sweep away from the rest.
func (p *Program) findGoProcedures() {
	p.Code.Simplify = p.golang.Simplify
	for _, f := range p.golang.Functions {
		p.Code.Mark(f.Start, cpu.Entry)
		if f.Need == golang.Needless {
			p.Code.Mark(f.Start, cpu.Surveyed)
		}
	}
	for _, f := range p.golang.Functions {
		if f.Need == golang.Caller {
			p.accept(p.procedureAt(f.Start))
		}
		p.Code.MarkRange(f.Range, cpu.Covered)
	}
}

// Skipped returns how many functions of a Go program were not interpreted.
func (p *Program) Skipped() (count int) {
	if p.golang != nil {
		for _, f := range p.golang.Functions {
			if !p.IsEntry(f.Start) {
				count++
			}
		}
	}
	return count
}

// enterGo prepares a run, if its procedure is written in Go.
func (r *run) enterGo() {
	if r.golang == nil || r.golang.Around(r.procedure.Entry) == nil {
		return
	}
	r.inGo = &goRun{}
	if r.golang.InRegisters {
		zero := value.Value{Base: value.VectorBase, Offset: golang.ZeroVector * cpu.VectorSize}
		r.write(&r.entry, zero, value.Int(0), r.word)
		r.write(&r.entry, zero.Plus(r.word), value.Int(0), r.word)
	}
}

// isGoResult reports whether an address is one at which a Go function may leave a result.
func (r *run) isGoResult(address value.Value) bool {
	return r.inGo != nil && !r.golang.InRegisters && address.Base == r.procedure.frame.Base && address.Offset > 0
}

// hasGoRoom makes room for what a Go function puts in new memory, where it keeps all locals whose address it passes on.
func (r *run) hasGoRoom(s *state, address, content value.Value) bool {
	kind := r.Values.Kind(address)
	return r.inGo != nil && len(s.cells) < maxCells && content != value.Unknown &&
		(kind == value.Fresh || kind == value.Behind || content != value.Int(0) && r.isOnStack(address))
}

// withoutGoNil drops the nil from a pointer that may be something else, since that stands only beside an error.
func (p *Program) withoutGoNil(pointer value.Value) value.Value {
	if p.golang == nil || !pointer.IsSet() {
		return pointer
	}
	terms := slices.Collect(p.Values.Terms(pointer))
	other := terms[slices.IndexFunc(terms, func(term value.Value) bool { return term != value.Int(0) })]
	return p.Values.Map(pointer, func(term value.Value) value.Value {
		if term == value.Int(0) {
			return other
		}
		return term
	})
}

// goWord returns a word of a call's arguments, from 0, with the return address on top of the stack.
func (r *run) goWord(s *state, n int) value.Value {
	if r.golang.InRegisters {
		if n < len(golang.Registers) {
			return s.regs[golang.Registers[n]]
		}
		n -= len(golang.Registers)
	}
	return r.read(s, s.sp().Plus(int32(1+n)*r.word))
}

// beginGoCall looks at a call, with the return address on top of the stack. It returns what
// is really called, which for a gate is an API. If nothing is, it does all and is done.
func (r *run) beginGoCall(s *state, target value.Value, back image.RVA) (_ value.Value, done bool) {
	r.inGo.modelled, r.inGo.arguments = nil, nil
	at, ok := target.RVA()
	f := r.golang.Around(at)
	if !ok || f == nil {
		return target, false
	}
	r.inGo.outgoing = max(r.inGo.outgoing, f.ArgumentBytes)
	result := value.Unknown
	switch {
	case f.Model != nil:
		if api, arguments := r.goAPI(s, f.Model); arguments != nil {
			r.inGo.modelled, r.inGo.arguments = f, arguments
			return api, false
		}
		result = r.goResult(s, f)
	case f.Need != golang.Needless:
		return target, false
	}
	r.skipCall(s, back)
	r.placeGoResults(s, f, result)
	r.returnFromCall(s, back, 0)
	return target, true
}

// endGoCall puts the results of a call that has returned where Go has them.
func (r *run) endGoCall(s *state) {
	switch b := r.block; {
	case r.inGo.modelled != nil:
		result := s.regs[cpu.Result]
		if i := slices.Index(r.inGo.modelled.Model.Arguments, golang.Buffer); i >= 0 {
			result = r.inGo.arguments[i]
		}
		r.placeGoResults(s, r.inGo.modelled, result)
		r.placeGoError(s)
	case b.Call.Others || slices.ContainsFunc(b.Call.Callees, func(c Callee) bool { return c.Procedure == nil || c.Procedure.phase != done }):
		r.placeGoResults(s, &golang.Function{ArgumentBytes: r.inGo.outgoing}, value.Unknown)
	}
	r.inGo.modelled, r.inGo.arguments = nil, nil
}

// placeGoError follows the GetLastError that gives a gate its third result. That
// is only worth a step after the APIs which tell something by it when they succeed.
func (r *run) placeGoError(s *state) {
	const third = 2
	f, callees := r.inGo.modelled, r.block.Call.Callees
	if f.Model.Effect != golang.Gate || len(callees) != 1 || callees[0].API == nil || callees[0].API.Family != "CreateMutex" {
		return
	}
	api := r.describe(importOf("GetLastError"))
	code := r.Values.From(value.Origin{Kind: value.Result, Site: r.at, API: api})
	r.inputs[r.block.index].started = &Block{
		Range: image.Range{Start: r.at, End: r.at}, Last: r.at, Started: true, Call: &Call{Callees: []Callee{{API: api, Returns: true, Result: code}}},
	}
	if r.golang.InRegisters {
		s.regs[golang.Registers[third]] = code
	} else {
		r.write(s, s.sp().Plus(int32(f.ResultsAt(r.word)+third)*r.word), code, r.word)
	}
}

// placeGoResults leaves a function's first result, if that is known, and new values for the others.
func (r *run) placeGoResults(s *state, f *golang.Function, first value.Value) {
	const mostResults = 6
	r.write(s, s.sp(), value.Unknown, f.ArgumentBytes)
	switch {
	case r.golang.InRegisters && first != value.Unknown:
		s.regs[cpu.Result] = first
	case r.golang.InRegisters:
	case first != value.Unknown:
		r.write(s, s.sp().Plus(int32(f.ResultsAt(r.word))*r.word), first, r.word)
	default:
		for i := int32(1); i <= min(mostResults, f.ArgumentBytes/r.word); i++ {
			r.write(s, s.sp().Plus(f.ArgumentBytes-i*r.word), r.Values.From(value.Origin{Kind: value.Fresh, Site: r.at, Word: uint8(i)}), r.word)
		}
	}
}
