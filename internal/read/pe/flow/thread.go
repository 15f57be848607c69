package flow

import (
	"github.com/bcaret/bcaret/internal/read/pe/cpu"
	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/value"
	"github.com/bcaret/bcaret/internal/read/pe/winapi"
)

// Some APIs only read a field of the thread's or the process's environment block, and code may do that itself.

// beingDebugged is the offset of that field in the process's block.
const beingDebugged = 2

// loaderData is the word of that block which leads to the list of modules.
const loaderData = 3

func (p *Program) threadBlock() value.Value { return p.Values.From(value.Origin{Kind: value.Thread}) }

func (p *Program) processBlock() value.Value {
	return p.Values.From(value.Origin{Kind: value.Thread, Index: 1})
}

// inThreadBlock returns the word at an address of the kind Thread.
func (p *Program) inThreadBlock(address value.Value) value.Value {
	switch teb := winapi.Teb(p.word); address {
	case p.threadBlock().Plus(teb.Self):
		return p.threadBlock()
	case p.threadBlock().Plus(teb.Process):
		return p.processBlock()
	}
	return value.Unknown
}

// callInlined takes an instruction for a call of an API if it reads what that would return, and reports whether it did.
func (r *run) callInlined(s *state, inst *cpu.Inst) bool {
	o := &inst.B
	if inst.Op == cpu.Compare && o.Form != cpu.Memory && o.Form != cpu.Thread {
		o = &inst.A
	}
	if inst.Op != cpu.Move && inst.Op != cpu.Compare || o.Form != cpu.Thread && (o.Form != cpu.Memory || o.Reg == cpu.NoReg || r.Values.Kind(s.regs[o.Reg]) != value.Thread) {
		return false
	}
	var name string
	address := r.address(s, o)
	switch address {
	case r.threadBlock().Plus(winapi.Teb(r.word).LastError):
		name = "GetLastError"
	case r.processBlock().Plus(beingDebugged):
		name = "IsDebuggerPresent"
	case r.processBlock().Plus(loaderData * r.word):
		r.procedure.readsModules = true
		return false
	default:
		return false
	}
	api := r.describe(image.Import{DLL: "kernel32.dll", Name: name})
	result := r.Values.From(value.Origin{Kind: value.Result, Site: r.at, API: api})
	if inst.Op == cpu.Move {
		r.set(s, &inst.A, result)
	} else if s.tested, s.against = result, r.whole(s, &inst.B); o == &inst.B {
		s.against = r.whole(s, &inst.A)
	}
	r.block.Call = &Call{back: r.block.End, Callees: []Callee{{API: api, Returns: true, Result: result}}}
	r.finishTexts(s)
	r.follow(blockKey{start: r.block.End}, s)
	return true
}
