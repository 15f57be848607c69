package relation

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/program/packed"
)

// A generator is the pds.Generator of a System.
//
// Its words hold a control state and the globals, which make a state of the
// expansion; then a stack symbol and its locals, which make a symbol.
type generator struct {
	*System
	model      *pds.Model // with the propositions
	rules      []rule     // those of the outline, then the start
	rulesOf    map[pds.Head][]*rule
	mentioning [][]int32 // by symbol: the rules that read it or push it

	layout            packed.Layout
	stateWords, words int
	location, symbol  packed.Field
	frames            []*frameLayout // by symbol
	bare              *frameLayout   // of a symbol without locals, and of the empty stack

	lastLiveness atomic.Pointer[liveness]
}

// A rule is one of the outline's or, with Bottom on top, stands for the initial configuration.
type rule struct {
	pds.Rule
	id    pds.RuleID
	push  []pds.Symbol
	guard *Expr
}

// A frameLayout is what the symbols of one block share.
type frameLayout struct {
	block  *Block // nil without locals
	locals []*program.Var
	fields []packed.Field // by cell: the globals, then the locals
}

func newGenerator(s *System, model *pds.Model) *generator {
	g := &generator{System: s, model: model, rulesOf: map[pds.Head][]*rule{}, mentioning: make([][]int32, s.Outline.Symbols.Len())}
	g.placeVariables()
	for id, r := range s.Outline.Rules {
		g.rules = append(g.rules, rule{r, pds.RuleID(id), s.Outline.Push(pds.RuleID(id)), s.Guards[id]})
	}
	init := s.Outline.Init[0]
	g.rules = append(g.rules, rule{pds.Rule{Top: pds.Bottom, To: init.State}, pds.RuleID(len(g.rules)), init.Stack, s.Start})
	for id := range g.rules {
		r := &g.rules[id]
		if r.Top != pds.Bottom {
			head := pds.Head{State: r.From, Top: r.Top}
			g.rulesOf[head], g.mentioning[r.Top] = append(g.rulesOf[head], r), append(g.mentioning[r.Top], int32(id))
		}
		for _, symbol := range r.push {
			g.mentioning[symbol] = append(g.mentioning[symbol], int32(id))
		}
	}
	return g
}

func (g *generator) start() *rule { return &g.rules[len(g.rules)-1] }

func (g *generator) placeVariables() {
	g.bare = &frameLayout{}
	at := g.placeName(&g.location, g.Outline.States.Len(), 0)
	at = g.placeIn(g.bare, g.Globals, at)
	g.stateWords = max(1, at.Words())
	at = g.placeName(&g.symbol, g.Outline.Symbols.Len(), packed.Offset(64*g.stateWords))
	g.words = g.stateWords + 1
	layouts := map[*Block]*frameLayout{nil: g.bare}
	for _, block := range g.Blocks {
		layouts[block] = &frameLayout{block, block.Locals, slices.Clip(g.bare.fields)}
		g.words = max(g.words, g.placeIn(layouts[block], block.Locals, at).Words())
	}
	for _, name := range g.Outline.Symbols.All() {
		g.frames = append(g.frames, layouts[g.BlockOf[name]])
	}
}

// placeName finds a field for the id of one of so many names.
func (g *generator) placeName(field *packed.Field, names int, at packed.Offset) packed.Offset {
	id := &program.Var{Type: program.Range(0, int64(names))}
	at = g.layout.Add(id, at)
	*field = g.layout.Fields(id)[0]
	return at
}

func (g *generator) placeIn(frame *frameLayout, variables []*program.Var, at packed.Offset) packed.Offset {
	for _, v := range variables {
		at = g.layout.Add(v, at)
		frame.fields = append(frame.fields, g.layout.Fields(v)...)
	}
	return at
}

// layoutOf takes a symbol of the outline, or Bottom.
func (g *generator) layoutOf(symbol pds.Symbol) *frameLayout {
	if symbol == pds.Bottom {
		return g.bare
	}
	return g.frames[symbol]
}

// fieldAfter returns the field of a cell after the step of a rule.
func (g *generator) fieldAfter(r *rule, cell int) *packed.Field {
	if len(r.push) == 0 {
		return &g.bare.fields[cell-g.stride]
	}
	return &g.frames[r.push[cell/g.stride-1]].fields[cell%g.stride]
}

// cellsAfter yields the cells that have a value after the step of a rule.
func (g *generator) cellsAfter(r *rule) iter.Seq[int] {
	return func(yield func(int) bool) {
		for cell := range g.globalCells {
			if !yield(g.stride + cell) {
				return
			}
		}
		for i, symbol := range r.push {
			for cell := g.globalCells; cell < len(g.frames[symbol].fields); cell++ {
				if !yield((i+1)*g.stride + cell) {
					return
				}
			}
		}
	}
}

// rangeOf returns the values that a field can hold.
func rangeOf(f *packed.Field) interval { return interval{0, int64(f.Mask >> f.Shift)} }

// Reads implements pds.Generator.
func (g *generator) Reads(formulas []*logic.Formula) string {
	var texts []string
	for _, c := range g.conditionsIn(formulas) {
		texts = append(texts, c.String())
	}
	slices.Sort(texts)
	return strings.Join(slices.Compact(texts), "\n")
}

// Skeleton implements pds.Guarded.
func (g *generator) Skeleton() *pds.Model { return g.Outline }

// Declarations implements pds.Guarded.
func (g *generator) Declarations() (spelt []string) {
	for _, v := range g.Globals {
		spelt = append(spelt, fmt.Sprintf("%s: %v", v.Name, v.Type))
	}
	for _, block := range g.Blocks {
		for _, v := range block.Locals {
			spelt = append(spelt, fmt.Sprintf("%s.%s: %v", block.Name, v.Name, v.Type))
		}
	}
	return spelt
}
