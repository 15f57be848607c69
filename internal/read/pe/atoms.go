package pe

import (
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/read/pe/flow"
	"github.com/bcaret/bcaret/internal/read/pe/value"
	"github.com/bcaret/bcaret/internal/read/pe/winapi"
)

// An atom is a proposition but for its value.
type atom struct {
	name  string
	place string // "" if it takes none
}

// atoms declares the propositions that every model of a program has.
type atoms struct {
	*namer
	model   *pds.Model
	props   map[propKey]*pds.Prop
	outputs []output
}

type propKey struct {
	atom
	value *constant
}

type output struct {
	at    pds.State
	term  value.Value
	place string
}

func newAtoms(m *pds.Model, p *flow.Program) *atoms {
	return &atoms{namer: newNamer(p), model: m, props: map[propKey]*pds.Prop{}}
}

func (a *atoms) prop(of atom, k *constant) *pds.Prop {
	key := propKey{of, k}
	prop := a.props[key]
	if prop != nil {
		return prop
	}
	if of.place != "" {
		prop = a.model.Declare(of.name, of.place, k.name)
	} else {
		prop = a.model.Declare(of.name, k.name)
	}
	a.props[key] = prop
	return prop
}

// constantsOf returns the constants of those terms that have one, each once.
func constantsOf(terms []value.Value, of func(value.Value) *constant) (constants []*constant) {
	for _, term := range terms {
		if k := of(term); k != nil && !k.listed {
			k.listed, constants = true, append(constants, k)
		}
	}
	for _, k := range constants {
		k.listed = false
	}
	return constants
}

func (a *atoms) inState(state pds.State, of atom, terms []value.Value) []*constant {
	constants := constantsOf(terms, a.value)
	for _, k := range constants {
		prop := a.prop(of, k)
		prop.States = append(prop.States, state)
	}
	return constants
}

func (a *atoms) onTop(symbol pds.Symbol, of atom, terms []value.Value) {
	for _, k := range constantsOf(terms, a.value) {
		prop := a.prop(of, k)
		prop.Symbols = append(prop.Symbols, symbol)
	}
}

func (a *atoms) output(at pds.State, term value.Value) {
	if a.program.Values.Kind(term) == value.Output {
		a.outputs = append(a.outputs, output{at, term, a.program.PlaceOf(term)})
	}
}

// finish declares the outputs that are certain or that the program uses: most of the others are just buffers.
func (a *atoms) finish() {
	for _, o := range a.outputs {
		origin := a.program.Values.Origin(o.term)
		if used := a.byName[a.spellOutcomeOfCall(o.term)] != nil; used || isCertain(origin.API, int(origin.Index)) {
			a.inState(o.at, atom{outAtom, o.place}, []value.Value{o.term})
		}
	}
}

func isCertain(api *winapi.API, argument int) bool {
	for _, output := range api.Outputs {
		if output.Argument == argument {
			return true
		}
	}
	return false
}
