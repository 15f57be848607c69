package flow

import (
	"slices"
	"strconv"

	"github.com/bcaret/bcaret/internal/read/pe/cpu"
	"github.com/bcaret/bcaret/internal/read/pe/effects"
	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/value"
	"github.com/bcaret/bcaret/internal/read/pe/winapi"
)

// This file answers questions about a finished analysis.

// Imports returns how many functions the program imports, and of how many of them a call was seen.
func (p *Program) Imports() (all, called int) {
	seen := map[string]bool{}
	for _, procedure := range p.Procedures {
		for _, b := range procedure.Blocks {
			if b.Call == nil {
				continue
			}
			for _, c := range b.Call.Callees {
				if c.API != nil {
					seen[c.API.Name] = true
				}
			}
		}
	}
	distinct := map[image.Import]bool{}
	for _, function := range p.Image.Imports {
		if !distinct[function] && seen[p.describe(function).Name] {
			called++
		}
		distinct[function] = true
	}
	return len(distinct), called
}

// Unread returns how many instructions were stepped over, and at how many places none could be read.
func (p *Program) Unread() (skipped, unreadable int) {
	seen := map[image.RVA]bool{}
	for _, procedure := range p.Procedures {
		for _, at := range procedure.unread {
			if seen[at] {
				continue
			}
			if seen[at] = true; p.Code.At(at).Op == cpu.Invalid {
				unreadable++
			} else {
				skipped++
			}
		}
	}
	return skipped, unreadable
}

// MakerOf returns the API whose result or output a term is, perhaps under a caller's name for it, or nil.
func (p *Program) MakerOf(term value.Value) *winapi.API {
	o := p.maker(term)
	if o.Kind == value.Result || o.Kind == value.Output {
		return o.API
	}
	return nil
}

// PlaceOf returns the argument, or the field, through which an API wrote a term of the kind Output.
func (p *Program) PlaceOf(term value.Value) string {
	o := p.Values.Origin(term)
	place := strconv.Itoa(int(o.Index))
	if o.Word >= value.FirstField {
		place += "." + p.effectsOf(o.API).Filled[o.Word-value.FirstField].Name
	}
	return place
}

// HasSoleCaller reports whether the procedures that an instruction calls are called from nowhere else.
func (p *Program) HasSoleCaller(site image.RVA) bool {
	if p.sharedCallees == nil {
		p.sharedCallees = map[image.RVA]bool{}
		for _, sites := range p.links.callers {
			for _, s := range sites {
				if len(sites) > 1 {
					p.sharedCallees[s.block.Last] = true
				}
			}
		}
	}
	return !p.sharedCallees[site]
}

// PassesOn reports whether what an API is given can still be of use afterwards, and is more than a string that it works on.
func (p *Program) PassesOn(api *winapi.API) bool {
	return !p.effectsOf(api).Routine && !effects.Releases(api)
}

// MayBeHandle reports whether one of a value's own terms is a handle.
func (p *Program) MayBeHandle(v value.Value) bool {
	for term := range p.Values.Terms(v) {
		if p.IsHandle(term) {
			return true
		}
	}
	return false
}

func (p *Program) passesOnAt(b *Block) bool {
	return b.Call != nil && slices.ContainsFunc(b.Call.Callees, func(c Callee) bool {
		if c.API == nil {
			return c.Procedure.passesOn && c.Returns
		}
		return c.Returns && p.PassesOn(c.API) && c.API.Declared && len(c.API.Params) > 0
	})
}
