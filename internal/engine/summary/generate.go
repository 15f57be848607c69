package summary

// This file asks a model with variables for its steps, and records them as its rules.

import (
	"slices"

	"github.com/bcaret/bcaret/internal/model/pds"
)

// lowest marks a draft's symbol as the last above the bottom. Where it is
// popped the run goes on in the same region, so that `main` needs no exits: it
// may well end with every valuation that it can reach.
const lowest pds.Symbol = 1 << 30

func (h head) unmarked() head {
	if h.top >= 0 {
		h.top &^= lowest
	}
	return h
}

// fanOut bounds the steps of one head, and the initial configurations, in an
// exploration with a budget. Without it, one wide choice would use all of that.
func (e *explorer) fanOut() int { return max(16, e.Budget/32) }

func (e *explorer) startGenerated() {
	e.record = e.recordStep
	for config := range e.model.Expansion.Initial() {
		if e.Budget > 0 && len(e.roots) == e.fanOut() {
			e.partial, e.someRoots = true, true
			return
		}
		e.guard.Reserve(64)
		e.model.Init = append(e.model.Init, pds.Config{State: config.State, Stack: slices.Clone(config.Stack)})
		e.roots = append(e.roots, e.lowestWord(config.State, config.Stack))
		if len(e.roots) >= e.nextWatch {
			e.watch()
		}
	}
}

func (e *explorer) generatedHead(h head) draftID {
	id := e.met.get(h)
	if id == 0 {
		id = e.add(draft{head: h})
		e.met.add(e.guard, h, id)
	}
	return id
}

// lowestWord returns the node of a configuration's whole stack.
func (e *explorer) lowestWord(state pds.State, symbols []pds.Symbol) draftID {
	last := len(symbols) - 1
	switch last {
	case -1:
		return e.head(state, bottom)
	case 0:
		return e.head(state, symbols[last]|lowest)
	}
	return e.site(e.word(state, symbols[:last], pds.Any), head{state, symbols[last] | lowest})
}

// generate records the steps of a head, and reports whether it did.
func (e *explorer) generate(id draftID) bool {
	h, expansion := e.drafts[id].unmarked(), e.model.Expansion
	at := pds.Head{State: h.state, Top: h.top}
	if e.Budget > 0 && !expansion.OnlyInt(at) && e.hasTooManySteps(at) {
		return false // without all its steps, call() and ret() are not known
	}
	e.current, e.drafts[id].first = id, int32(len(e.targets))
	expansion.Steps(at, e.record)
	return true
}

func (e *explorer) hasTooManySteps(at pds.Head) bool {
	steps := 0
	e.model.Expansion.Steps(at, func(*pds.Step) bool {
		steps++
		return steps <= e.fanOut()
	})
	return steps > e.fanOut()
}

func (e *explorer) recordStep(step *pds.Step) bool {
	d, m := e.drafts[e.current], e.model
	if e.Budget > 0 && len(e.targets)-int(d.first) == e.fanOut() {
		e.partial = true
		return false
	}
	if len(m.Rules) == cap(m.Rules) {
		const bytesPerRule = 28
		e.guard.Reserve(2 * bytesPerRule * len(m.Rules))
		m.Grow(len(m.Rules)+64, 2*len(m.Rules)+64)
	}
	m.AddRule(pds.Rule{From: d.state, Top: d.top &^ lowest, To: step.To, Line: step.Line, Kind: step.Kind}, step.Push...)
	if d.top&lowest != 0 {
		e.addStep(e.current, step.Kind, e.lowestWord(step.To, step.Push))
	} else {
		e.addStep(e.current, step.Kind, e.word(step.To, step.Push, pds.Any))
	}
	return true
}
