package flow

import (
	"cmp"
	"slices"

	"github.com/bcaret/bcaret/internal/read/pe/value"
	"github.com/bcaret/bcaret/internal/read/pe/winapi"
	"github.com/bcaret/bcaret/internal/read/pe/x86"
)

// The most stores that a summary keeps: those of the most worth.
const maxFieldStores, maxGlobalStores = 12, 8

// A summary is what a call of a procedure does, in terms of what it was given.
type summary struct {
	returns  bool
	balanced bool  // it returns, and always with the stack at the height of its entry
	pops     int32 // bytes of arguments, or winapi.Unknown
	helper   helper
	regs     [x86.Registers]value.Value // the volatile ones
	stirred  globalSet
	writes   []cell
	// named has the new memory that the procedure hands to an API, and which must therefore keep its name in callers.
	named []value.Base
}

// differs reports whether a new summary is worth interpreting the callers again.
func (p *Program) differs(old, new *summary) bool {
	notable := func(s *summary) (cells []cell) {
		for _, c := range append([]cell{{content: s.regs[x86.AX]}}, s.writes...) {
			if p.worth(c.content) >= given {
				cells = append(cells, c)
			}
		}
		return cells
	}
	return old.returns != new.returns || old.pops != new.pops || old.helper != new.helper || !slices.Equal(notable(old), notable(new))
}

// An exit is a way out of a procedure. Its state is nil if nothing is known of it.
type exit struct {
	state *state
	pops  int32
}

func (r *run) leave(s *state, pops int32) {
	if r.block.Returns = true; s != nil {
		s = r.clone(s)
	}
	r.inputs[r.block.index].exit = &exit{s, pops}
}

func (r *run) summarise() summary {
	made := summary{pops: winapi.Unknown, balanced: true}
	var all *state
	for _, b := range r.procedure.Blocks {
		in := r.inputs[b.index]
		if in.exit == nil {
			continue
		}
		made.returns, made.balanced = true, made.balanced && !in.misfit && in.exit.state != nil
		if made.pops == winapi.Unknown {
			made.pops = in.exit.pops
		}
		if all == nil {
			all = in.exit.state
		} else if in.exit.state != nil {
			r.join(all, in.exit.state)
		}
	}
	if made.balanced = made.balanced && made.returns; all == nil {
		return made
	}
	for reg := range all.regs {
		if r.volatile().Has(x86.Reg(reg)) {
			made.regs[reg] = all.regs[reg]
		}
		// Compilers rely on a volatile register only if it is untouched, or holds a result.
		if reg != int(x86.AX) && made.regs[reg].IsSet() && r.worth(made.regs[reg]) != telling {
			made.regs[reg] = value.Unknown
		}
	}
	made.stirred = all.stirred
	r.keepWrites(&made, all)
	made.named = r.namedMemory()
	return made
}

func (r *run) keepWrites(made *summary, s *state) {
	var fields, globals []cell
	for _, c := range s.cells {
		w := r.worth(c.content)
		if w == worthless && (c.content.IsSet() || c.content.Base != value.IntegerBase) {
			c.content = value.Unknown
		}
		near := r.Values.Depth(c.address) == 0 && r.Values.Kind(c.address) != value.Element
		if r.Values.IsGlobal(c.address) {
			globals = append(globals, c)
		} else if r.outlives(c.address) && (near || w >= given || w == ordinary && !c.content.IsSet()) {
			fields = append(fields, c)
		}
	}
	byWorth := func(a, b cell) int {
		return cmp.Or(cmp.Compare(r.worth(b.content), r.worth(a.content)), cmp.Compare(r.Values.Depth(a.address), r.Values.Depth(b.address)))
	}
	slices.SortStableFunc(fields, byWorth)
	slices.SortStableFunc(globals, byWorth)
	kept := min(len(globals), maxGlobalStores)
	for _, c := range globals[kept:] {
		made.stirred.add(r.globalNumber(c.address))
	}
	made.writes = slices.Concat(fields[:min(len(fields), maxFieldStores)], globals[:kept])
}

// outlives reports whether an address can mean something to the caller.
func (r *run) outlives(address value.Value) bool {
	switch o := r.Values.Origin(address); o.Kind {
	case value.Frame, value.Stack, value.Vectors:
		return false
	case value.Element:
		return r.outlives(o.Of)
	}
	return true
}

func (r *run) namedMemory() (named []value.Base) {
	for _, b := range r.procedure.Blocks {
		if b.Call == nil {
			continue
		}
		for _, c := range b.Call.Callees {
			if c.API == nil || c.API.Role != winapi.Plain {
				continue
			}
			for _, argument := range c.Arguments {
				for term := range r.Values.Terms(argument) {
					if r.isNew(term) {
						named = append(named, term.Base)
					}
				}
			}
		}
	}
	slices.Sort(named)
	return slices.Compact(named)
}

// isNew reports whether a term is a different thing at each call of the procedure that makes it.
func (p *Program) isNew(term value.Value) bool {
	o := p.Values.Origin(term)
	return o.Kind == value.Fresh || o.Kind == value.Result && o.API.Role == winapi.Allocates
}

// applySummary does what a procedure does, with the return address on top of the stack.
func (r *run) applySummary(s *state, callee *Procedure) {
	r.guard.Spend(8 * len(callee.writes))
	t := translator{r.Program, s, callee, r.at}
	var room [maxFieldStores + maxGlobalStores]cell
	writes := room[:0]
	for _, c := range callee.writes {
		if address := t.value(c.address); address != value.Unknown {
			writes = append(writes, cell{address, t.value(c.content)})
		}
	}
	regs := s.regs
	for reg, v := range callee.regs {
		if r.volatile().Has(x86.Reg(reg)) {
			regs[reg] = t.value(v)
		}
	}
	if regs[x86.AX] == value.Unknown {
		regs[x86.AX] = r.Values.From(value.Origin{Kind: value.Fresh, Site: r.at})
	}
	r.clobberVolatile(s)
	s.regs = regs
	r.release(s, r.word)
	if callee.stirred != (globalSet{}) {
		s.stirred.addAll(&callee.stirred)
		s.cells = slices.DeleteFunc(s.cells, func(c cell) bool {
			return r.Values.IsGlobal(c.address) && callee.stirred.has(r.globalNumber(c.address))
		})
	}
	for _, c := range writes {
		r.write(s, c.address, c.content, narrowest)
	}
}
