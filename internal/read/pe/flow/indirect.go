package flow

import (
	"slices"

	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/value"
)

type callKey struct {
	procedure *Procedure
	at        image.RVA
	started   bool
}

// A hint is what the inherited terms in a call's target were found to stand for.
type hint struct{ terms []value.Value }

// resolveIndirectCalls gives hints to the calls whose target was passed in or
// lies in a global. It reports whether it found anything new.
func (p *Program) resolveIndirectCalls() (progress bool) {
	for _, procedure := range p.Procedures {
		for _, b := range procedure.Blocks {
			if b.Call == nil {
				continue
			}
			key := callKey{procedure, b.Last, b.Started}
			terms := p.inheritedTargets(procedure, b.goesTo)
			if old := p.hints[key]; old != nil {
				terms = p.tidy(append(terms, old.terms...))
				if slices.Equal(terms, old.terms) {
					continue
				}
			}
			if len(terms) <= maxCallees && slices.ContainsFunc(terms, func(term value.Value) bool { return term != value.Unknown }) {
				p.hints[key], procedure.analysedAt, progress = &hint{terms}, 0, true
			}
		}
	}
	return progress
}

// inheritedTargets returns the code and the APIs that the inherited terms of a value stand for, with Unknown for the rest.
func (p *Program) inheritedTargets(procedure *Procedure, target value.Value) (terms []value.Value) {
	for term := range p.Values.Terms(target) {
		if !p.isDecidedElsewhere(term) {
			continue
		}
		if p.Values.IsTableEntry(term) {
			if targets := p.tableTargets(term, 0); len(targets) > 0 {
				for _, at := range targets {
					terms = append(terms, value.At(at))
				}
				continue
			}
		}
		all := p.links.resolve(procedure, term)
		inMemory := p.codeInMemory(all)
		terms = append(terms, inMemory...)
		if !slices.ContainsFunc(all, func(meant value.Value) bool {
			return meant.Base == value.ImageBase || p.Values.Kind(meant) == value.Import
		}) {
			terms = append(terms, p.links.methodsAt(procedure, term)...)
		}
		for _, meant := range all {
			if at, ok := meant.RVA(); p.Values.Kind(meant) == value.Import || ok && p.isProcedure(at) {
				terms = append(terms, meant)
			} else if meant.Base != value.IntegerBase && !slices.Contains(inMemory, meant) {
				terms = append(terms, value.Unknown)
			}
		}
	}
	return p.tidy(terms)
}

// isDecidedElsewhere reports whether a term is what a caller gave, or what lies in memory that the procedure has not written.
func (p *Program) isDecidedElsewhere(term value.Value) bool {
	return p.Values.IsInherited(term) || p.Values.Kind(term) == value.Content
}

func (p *Program) isProcedure(at image.RVA) bool {
	return p.Image.IsCode(at) && (p.thunkAt(at) != nil || !p.procedureAt(at).odd)
}

// reinterpret interprets the procedures that have new hints, and then those whose callees' summaries changed.
// Once the work that is left has fallen below a floor, a change of a callee no longer counts.
func (p *Program) reinterpret(floor int64) {
	stale := func(procedure *Procedure) bool {
		for _, callee := range procedure.callees {
			if callee.changedAt > procedure.analysedAt && procedure.analysedAt != 0 {
				procedure.Simplified = procedure.Simplified || p.work < floor
				return p.work >= floor
			}
		}
		return procedure.analysedAt == 0
	}
	for _, procedure := range p.finished {
		if procedure.accepted && stale(procedure) {
			p.interpret(procedure)
			for _, callee := range p.cover(procedure, nil) {
				p.accept(callee)
			}
		}
	}
}
