// Package flat writes out the reachable part of a model with variables as a
// model of rules, and translates formulas so that they have the same verdicts there.
package flat

import (
	"context"
	"fmt"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// A flattener fills a flat model, whose states and symbols have the ids of the expansion.
type flattener struct {
	guard    *limit.Guard
	explored *pds.Model
	flat     *pds.Model

	heads []pds.Head // all that are reachable, and perhaps some more with an empty stack
	// By the id that formulas know them by:
	states  [][]pds.State
	symbols [][]pds.Symbol
	called  map[string]bool

	formulas map[instance]*logic.Formula
	props    map[string]*logic.Formula // by the text of an atom with constant arguments
	names    map[string]string         // of the proposition for a test, by its text
}

// Model returns the flat form of a model that an engine has explored in full
// for some formulas, and of those formulas. Stuck lists its heads without a step.
func Model(ctx context.Context, explored *pds.Model, stuck []pds.Config, formulas []*logic.Formula) (_ *pds.Model, _ []*logic.Formula, err error) {
	defer limit.Catch(&err)
	f := &flattener{
		guard: limit.NewGuard(ctx), explored: explored, flat: &pds.Model{File: explored.File, Init: explored.Init},
		called: map[string]bool{}, formulas: map[instance]*logic.Formula{}, props: map[string]*logic.Formula{}, names: map[string]string{},
	}
	states, symbols := explored.Size()
	f.states = addNames(f.guard, &f.flat.States, states, explored.StateName, explored.Location, explored.States.Len())
	f.symbols = addNames(f.guard, &f.flat.Symbols, symbols, explored.SymbolName, explored.Frame, explored.Symbols.Len())
	f.addRules()
	for _, config := range stuck {
		f.heads = append(f.heads, config.Head())
	}
	translated := make([]*logic.Formula, len(formulas))
	for i, formula := range formulas {
		translated[i] = f.translate(formula, nil)
	}
	return f.flat, translated, nil
}

// addNames names the ids up to count, and returns them by their kind.
func addNames[ID ~int32](guard *limit.Guard, names *pds.Names[ID], count int, nameOf func(ID) string, kindOf func(ID) ID, kinds int) [][]ID {
	byKind := make([][]ID, kinds)
	for id := range ID(count) {
		name := nameOf(id)
		guard.Reserve(2*len(name) + 64)
		if names.Has(name) {
			name = fmt.Sprintf("%s #%d", name, id)
		}
		names.Intern(name)
		byKind[kindOf(id)] = append(byKind[kindOf(id)], id)
	}
	return byKind
}

// addRules copies the steps. The engine records those of a head in a row, and may do so twice.
func (f *flattener) addRules() {
	m, seen := f.explored, map[pds.Head]bool{}
	var head pds.Head
	repeated := false
	note := func(h pds.Head) (known bool) {
		if known = seen[h]; !known {
			f.guard.Reserve(64)
			seen[h], f.heads = true, append(f.heads, h)
		}
		return known
	}
	for i, rule := range m.Rules {
		id := pds.RuleID(i)
		if at := (pds.Head{State: rule.From, Top: rule.Top}); i == 0 || at != head {
			head, repeated = at, note(at)
		}
		if repeated {
			continue
		}
		f.guard.Reserve(64)
		added := f.flat.AddRule(rule, m.Push(id)...)
		if label := m.Label(id); label != "" {
			f.flat.SetLabel(added, label)
		}
		if rule.Kind == pds.Call {
			callee := m.Symbols.Name(m.Frame(m.Push(id)[0]))
			f.flat.SetCallees(added, callee)
			f.called[callee] = true
		}
		if len(m.Push(id)) == 0 {
			note(pds.Head{State: rule.To, Top: pds.Bottom})
		}
	}
	for _, config := range m.Init {
		if len(config.Stack) == 0 {
			note(config.Head())
		}
	}
}
