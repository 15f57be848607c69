package flow

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/bcaret/bcaret/internal/read/pe/cpu"
	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/winapi"
)

// findProcedures interprets what Windows starts, and then sweeps the code that
// is left for procedures that are only pointed at, or that nothing is seen to call.
func (p *Program) findProcedures() {
	for _, at := range p.Image.Entries {
		p.Code.Mark(at, cpu.Entry)
		p.Code.Survey(at)
	}
	for _, f := range p.Image.Functions {
		p.Code.Mark(f.Start, cpu.Entry)
		p.Code.Survey(f.Start)
	}
	for _, at := range p.Image.Pointers {
		p.Code.Mark(at, cpu.Taken)
	}
	for _, at := range p.Image.Entries {
		p.accept(p.procedureAt(at))
	}
	// In the order of addresses, a procedure is met before the cases of its jump tables.
	for _, code := range p.Code.Ranges() {
		for at := code.Start; at < code.End; {
			at += p.sweep(at)
		}
	}
}

// sweep tries an address as a procedure's entry, and returns how far to go on.
func (p *Program) sweep(at image.RVA) image.RVA {
	pointedAt := p.Code.Has(at, cpu.Taken|cpu.Entry)
	if p.Code.Has(at, cpu.Covered) || !pointedAt && (p.Code.Has(at, cpu.Rejected) && !p.hasPrologue(at) || p.Image.InFunction(at)) {
		return 1
	}
	if p.Image.From(at)[0] == 0 || p.delphi != nil && !p.delphi.MayStart(at, pointedAt) && !p.hasPrologue(at) {
		return 1
	}
	inst := p.Code.At(at)
	if !pointedAt && (inst.Op == cpu.Nop && !p.hasPrologue(at) || inst.Op == cpu.Halt) {
		return image.RVA(inst.Len)
	}
	if p.isImportThunk(at) {
		p.Code.MarkRange(image.Range{Start: at, End: at + image.RVA(inst.Len)}, cpu.Covered)
		return 1
	}
	if size := p.dataAt(at); size > 0 {
		return size
	}
	if candidate := p.procedureAt(at); p.isPlausible(candidate) {
		p.accept(candidate)
	} else {
		for _, b := range candidate.Blocks {
			p.Code.MarkRange(b.Range, cpu.Rejected)
		}
	}
	return 1
}

// dataAt returns the size of the text, the import's slot or the address that lies among the code, or 0.
func (p *Program) dataAt(at image.RVA) image.RVA {
	if p.hasPrologue(at) {
		return 0
	}
	if _, imported := p.Image.Imports[at]; imported {
		return image.RVA(p.word)
	}
	// Several pushes in a row read as text too, but seldom end like it.
	const shortestText = 8
	if text, ok := p.Image.Text(at, image.Either); ok && len(text) >= shortestText && image.IsASCII(text) {
		return image.RVA(len(text))
	}
	if target, ok := p.constant(at).RVA(); ok && at%image.RVA(p.word) == 0 && p.Image.IsCode(target) && !p.Code.Has(at, cpu.Entry) {
		return image.RVA(p.word)
	}
	return 0
}

func (p *Program) looksLikeData(at image.RVA) bool {
	for _, inst := range p.straightRun(at) {
		if inst.Odd {
			return true
		}
		if inst.Op.Transfers() {
			break
		}
	}
	return p.dataAt(at) > 0
}

func (p *Program) hasPrologue(at image.RVA) bool {
	code := p.Image.From(at)
	return slices.ContainsFunc(p.convention.Prologues, func(prologue []byte) bool { return bytes.HasPrefix(code, prologue) })
}

// isPlausible tells a procedure from data, and from the dead code after a call that never returns.
func (p *Program) isPlausible(candidate *Procedure) bool {
	at := candidate.Entry
	switch {
	case p.hasPrologue(at), p.Code.Has(at, cpu.Entry) && len(p.Image.Functions) > 0:
		return true
	case candidate.odd:
		return false
	case p.Code.Has(at, cpu.Taken):
		return true
	case p.Code.Has(at, cpu.AfterCall) && !p.Code.Has(at, cpu.Entry):
		first := p.Code.At(at)
		opens := first.Op == cpu.Push && first.A.Form == cpu.Register || first.Op == cpu.Subtract && first.A.Is(cpu.StackPointer)
		return candidate.balanced && opens
	}
	return !candidate.StackLost
}

// accept counts a procedure, and all that it calls, as parts of the program.
func (p *Program) accept(first *Procedure) {
	for pending := []*Procedure{first}; len(pending) > 0; pending = pending[1:] {
		if procedure := pending[0]; !procedure.accepted {
			procedure.accepted, p.Procedures = true, append(p.Procedures, procedure)
			pending = p.cover(p.procedureAt(procedure.Entry), pending)
		}
	}
}

// cover marks a procedure's code and the addresses that it takes, and appends its callees.
func (p *Program) cover(procedure *Procedure, callees []*Procedure) []*Procedure {
	for _, b := range procedure.Blocks {
		back := tail
		if b.Call != nil {
			back = b.Call.back
			p.Code.Mark(back, cpu.AfterCall)
		}
		for at := b.Start; at < b.End; {
			inst := p.Code.At(at)
			if inst.Op != cpu.Invalid {
				p.Code.MarkRange(image.Range{Start: at, End: at + image.RVA(inst.Len)}, cpu.Covered)
			}
			at += image.RVA(inst.Len)
			for _, o := range [...]*cpu.Operand{&inst.A, &inst.B} {
				if o.InImage && image.RVA(o.Number) != back && !inst.Op.Transfers() && (o.Form == cpu.Immediate || inst.Op == cpu.Address) {
					p.Code.Mark(image.RVA(o.Number), cpu.Taken)
				}
			}
		}
	}
	for _, callee := range procedure.callees {
		callees = append(callees, callee)
	}
	return callees
}

// chooseRoots takes the image's entries, the procedures that are pointed at or
// have no caller, and one of each circle of procedures that only call each other.
func (p *Program) chooseRoots() {
	slices.SortFunc(p.Procedures, byEntry)
	reached := map[*Procedure]bool{}
	add := func(root *Procedure, start Start) {
		if root.Start == NoStart {
			root.Start, p.Roots = start, append(p.Roots, root)
			p.reachFrom(root, reached)
		}
	}
	for _, at := range p.Image.Entries {
		if at == p.Image.EntryPoint {
			add(p.byEntry[at], EntryPoint)
		}
		add(p.byEntry[at], Export)
	}
	for _, procedure := range p.Procedures {
		if p.Code.Has(procedure.Entry, cpu.Taken) {
			add(procedure, Callback)
		}
	}
	var pending []*Procedure
	for _, procedure := range p.Procedures {
		if procedure.Reached = reached[procedure]; len(p.links.callers[procedure]) == 0 {
			pending = append(pending, procedure)
		}
	}
	for _, procedure := range append(pending, p.Procedures...) {
		if !reached[procedure] {
			add(procedure, Uncalled)
		}
	}
	slices.SortFunc(p.Roots, byEntry)
}

func byEntry(a, b *Procedure) int { return cmp.Compare(a.Entry, b.Entry) }

func (p *Program) reachFrom(root *Procedure, reached map[*Procedure]bool) {
	for pending := []*Procedure{root}; len(pending) > 0; pending = pending[1:] {
		if procedure := pending[0]; !reached[procedure] {
			reached[procedure] = true
			for _, callee := range procedure.callees {
				p.guard.Tick()
				pending = append(pending, callee)
			}
		}
	}
}

// markActive marks the procedures that can call an API, and those that can call one in focus.
func (p *Program) markActive() {
	p.markCallers(func(procedure *Procedure) *bool { return &procedure.Active }, func(*winapi.API) bool { return true })
	p.markCallers(func(procedure *Procedure) *bool { return &procedure.InFocus }, p.inFocus)
}

func (p *Program) markCallers(mark func(*Procedure) *bool, counts func(*winapi.API) bool) {
	callsOne := func(b *Block) bool {
		return b.Call != nil && slices.ContainsFunc(b.Call.Callees, func(c Callee) bool { return c.API != nil && counts(c.API) })
	}
	var pending []*Procedure
	for _, procedure := range p.Procedures {
		if slices.ContainsFunc(procedure.Blocks, callsOne) {
			pending = append(pending, procedure)
		}
	}
	for ; len(pending) > 0; pending = pending[1:] {
		if marked := mark(pending[0]); !*marked {
			*marked = true
			for _, site := range p.links.callers[pending[0]] {
				pending = append(pending, site.procedure)
			}
		}
	}
}
