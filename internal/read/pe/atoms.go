package pe

import (
	"strconv"

	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/read/pe/flow"
	"github.com/bcaret/bcaret/internal/read/pe/value"
)

const (
	eaxAtom    = "eax"
	argAtom    = "arg"
	outAtom    = "out"
	branchAtom = "branch"
)

// Vocabulary returns the propositions that a program can have, and how many arguments each takes.
func Vocabulary() map[string]int {
	return map[string]int{eaxAtom: 1, argAtom: 2, outAtom: 2, branchAtom: 1}
}

// An atom is a proposition but for its value.
type atom struct {
	name     string
	argument int // 0 if it takes no such number
}

// atoms declares a model's propositions.
type atoms struct {
	*namer
	model   *pds.Model
	props   map[propKey]*pds.Prop
	outputs []output
}

type propKey struct {
	atom
	term value.Value
}

type output struct {
	at   pds.State
	term value.Value
}

func newAtoms(m *pds.Model, p *flow.Program) *atoms {
	return &atoms{namer: newNamer(p), model: m, props: map[propKey]*pds.Prop{}}
}

// prop returns the proposition of an atom and a term, or nil if the term is unknown.
func (a *atoms) prop(of atom, term value.Value) *pds.Prop {
	key := propKey{of, term}
	prop, seen := a.props[key]
	if seen {
		return prop
	}
	if name, ok := a.name(term); ok && of.argument > 0 {
		prop = a.model.Declare(of.name, strconv.Itoa(of.argument), name)
	} else if ok {
		prop = a.model.Declare(of.name, name)
	}
	a.props[key] = prop
	return prop
}

func (a *atoms) inState(state pds.State, of atom, terms []value.Value) {
	for _, term := range terms {
		if prop := a.prop(of, term); prop != nil {
			prop.States = append(prop.States, state)
		}
	}
}

func (a *atoms) onTop(symbol pds.Symbol, of atom, terms []value.Value) {
	for _, term := range terms {
		if prop := a.prop(of, term); prop != nil {
			prop.Symbols = append(prop.Symbols, symbol)
		}
	}
}

func (a *atoms) output(at pds.State, term value.Value) {
	a.outputs = append(a.outputs, output{at, term})
}

// finish declares the outputs that are certain or that the program uses: most of the others are just buffers.
func (a *atoms) finish() {
	for _, o := range a.outputs {
		origin := a.program.Values.Origin(o.term)
		if _, used := a.names[o.term]; used || origin.API.Outputs != nil {
			a.inState(o.at, atom{outAtom, int(origin.Index)}, []value.Value{o.term})
		}
	}
}
