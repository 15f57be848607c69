package relation

import (
	"fmt"
	"strings"

	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/program"
)

// This file spells states and symbols, and names the variables that grew.

// StateName implements pds.Expansion: "q n=2 a=[0,1]". A dropped value shows as 0 or false.
func (x *expansion) StateName(state pds.State) string {
	return x.Outline.States.Name(x.Location(state)) + x.spell(x.Globals, x.states.Key(state))
}

// SymbolName implements pds.Expansion, as StateName does.
func (x *expansion) SymbolName(symbol pds.Symbol) string {
	frame := x.Frame(symbol)
	return x.Outline.Symbols.Name(frame) + x.spell(x.frames[frame].locals, x.wordsOf(symbol))
}

// wordsOf returns words in which the fields of a symbol's locals can be read.
func (x *expansion) wordsOf(symbol pds.Symbol) []uint64 {
	return append(make([]uint64, x.stateWords, x.words), x.symbols.Key(symbol)...)
}

func (g *generator) spell(variables []*program.Var, words []uint64) string {
	var text strings.Builder
	for _, v := range variables {
		var values []int64
		for _, field := range g.layout.Fields(v) {
			values = append(values, field.Get(words))
		}
		fmt.Fprintf(&text, " %s=%s", v.Name, strings.ReplaceAll(v.Type.Format(values...), " ", ""))
	}
	return text.String()
}

// Growth implements pds.Expansion.
func (x *expansion) Growth() string {
	census := x.layout.NewCensus(x.stride)
	for id := range census.Sample(x.states.Len()) {
		for _, v := range x.Globals {
			census.Count("", v, x.states.Key(pds.State(id)))
		}
	}
	for id := range census.Sample(x.symbols.Len()) {
		frame, words := x.frames[x.Frame(pds.Symbol(id))], x.wordsOf(pds.Symbol(id))
		for _, v := range frame.locals {
			census.Count(frame.block.Name, v, words)
		}
	}
	return census.String()
}
