package flat

// This file translates formulas. Quantifiers are spelt out, since the flat model has other constants.

import (
	"slices"
	"strconv"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

type instance struct {
	*logic.Formula
	env *logic.Bindings
}

// formulaBytes is about what a node of a formula takes, with its entry in a map.
const formulaBytes = 256

func (f *flattener) translate(formula *logic.Formula, env *logic.Bindings) *logic.Formula {
	key := instance{formula, env}
	if f.formulas[key] == nil {
		f.guard.Reserve(formulaBytes)
		f.formulas[key] = f.translateAnew(formula, env)
	}
	return f.formulas[key]
}

func (f *flattener) translateAnew(formula *logic.Formula, env *logic.Bindings) *logic.Formula {
	result := *formula
	result.Args = constants(formula.Args, env)
	switch formula.Op {
	case logic.Exists, logic.Forall:
		return f.spellOut(formula, env)
	case logic.Prop, logic.Test, logic.State, logic.Top:
		return f.proposition(&result)
	case logic.Contains:
		return truth(logic.NameContains(result.Args[0].Name, result.Args[1].Name))
	case logic.Stack:
		if result.Pattern = f.pattern(formula.Pattern, env); result.Pattern == nil {
			return truth(false)
		}
	case logic.Call:
		result.Args = slices.DeleteFunc(result.Args, func(t logic.Term) bool { return !f.called[t.Name] })
		if len(result.Args) == 0 && len(formula.Args) > 0 {
			return truth(false)
		}
	}
	result.Sub = make([]*logic.Formula, len(formula.Sub))
	for i, sub := range formula.Sub {
		result.Sub[i] = f.translate(sub, env)
	}
	return &result
}

func (f *flattener) spellOut(quantifier *logic.Formula, env *logic.Bindings) *logic.Formula {
	var cases []*logic.Formula
	add := func(value string) {
		cases = append(cases, f.translate(quantifier.Sub[0], env.With(quantifier.Name, value)))
	}
	if r := quantifier.Range; r != nil {
		for value := r.Low; value <= r.High; value++ {
			add(strconv.FormatInt(value, 10))
		}
	} else {
		for _, value := range f.explored.Domain(logic.UsesOf(quantifier)) {
			add(value)
		}
	}
	switch {
	case len(cases) == 0:
		return truth(quantifier.Op == logic.Forall)
	case len(cases) == 1:
		return cases[0]
	case quantifier.Op == logic.Forall:
		return &logic.Formula{Op: logic.And, Sub: cases, Pos: quantifier.Pos}
	}
	return &logic.Formula{Op: logic.Or, Sub: cases, Pos: quantifier.Pos}
}

func truth(value bool) *logic.Formula {
	if value {
		return &logic.Formula{Op: logic.True}
	}
	return &logic.Formula{Op: logic.False}
}

func constants(terms []logic.Term, env *logic.Bindings) (resolved []logic.Term) {
	for _, t := range terms {
		name, _ := env.Resolve(t)
		resolved = append(resolved, logic.Term{Name: name, Pos: t.Pos})
	}
	return resolved
}

// pattern returns nil for one that no stack of the flat model matches: the language cannot spell an empty set.
func (f *flattener) pattern(p *logic.Pattern, env *logic.Bindings) *logic.Pattern {
	result := &logic.Pattern{Op: p.Op}
	result.Terms = termsOf(&f.flat.Symbols, lift(f.symbols, lookUp(&f.explored.Symbols, constants(p.Terms, env))))
	f.guard.Reserve(formulaBytes * len(result.Terms))
	for _, sub := range p.Sub {
		if translated := f.pattern(sub, env); translated != nil {
			result.Sub = append(result.Sub, translated)
		}
	}
	complete := len(result.Sub) == len(p.Sub)
	switch {
	case p.Op == logic.OneOf && len(result.Terms) == 0, p.Op == logic.Choice && len(result.Sub) == 0:
		return nil
	case !complete && (p.Op == logic.Sequence || p.Op == logic.Plus):
		return nil
	case !complete && (p.Op == logic.Star || p.Op == logic.Optional):
		return emptyStack.Pattern
	}
	return result
}

var emptyStack = &logic.Formula{Op: logic.Stack, Pattern: &logic.Pattern{Op: logic.Sequence}}

func lookUp[ID ~int32](names *pds.Names[ID], terms []logic.Term) (ids []ID) {
	for _, t := range terms {
		if id, ok := names.Lookup(t.Name); ok {
			ids = append(ids, id)
		}
	}
	return ids
}

// lift returns the flat states or symbols of some kinds.
func lift[ID ~int32](byKind [][]ID, kinds []ID) (ids []ID) {
	for _, kind := range kinds {
		ids = append(ids, byKind[kind]...)
	}
	return ids
}

func termsOf[ID ~int32](names *pds.Names[ID], ids []ID) (terms []logic.Term) {
	for _, id := range ids {
		terms = append(terms, logic.Term{Name: names.Name(id)})
	}
	return terms
}
