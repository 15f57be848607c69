// Package explicit turns a program into a pushdown system whose steps are made
// as they are asked for.
//
// The globals are packed into the control state, and a point with its locals
// into the stack symbol, as in Esparza and Schwoon, "A BDD-based model checker
// for recursive programs" (2001). A value that nothing can still read is
// dropped, and so never chosen. A global that a callee does not touch waits in
// the caller's frame, so that one summary of the callee serves all its values.
// Values that are only compared give way to their ranks (symmetry.go), and some
// choices wait until they are read (late.go).
//
// A return leaves its result or its exception in the state, for the waiting
// frame to take up. That head is the position after the return: no step is added.
package explicit

import (
	"context"
	"fmt"
	"strconv"
	"sync"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/program/packed"
)

// A Generator is the pds.Generator of a program.
//
// Its machines' words hold the globals, the mark of an exception and the
// results, which make a state; then a header and the locals, which make a symbol.
type Generator struct {
	*program.Flow
	model        *pds.Model
	chosen       []*program.Var
	chosenInPart map[*program.Var]bool
	manyChoices  bool // past minLate, in one frame
	openable     map[*program.Var]bool

	layout     packed.Layout
	stateWords int // also the index of the header
	words      int
	exception  packed.Field
	results    [][]*program.Var // by Graph.ID
	isResult   map[*program.Var]bool
	// The state says which of signatures its results have, counted from 1, so that it can be named.
	signature   *program.Var
	signatures  []*program.Graph
	signatureOf []int64     // by Graph.ID
	statements  []statement // by Point.ID
	startUp     transfer    // gives the globals and the first frame their values
	predecessor [][]*program.Point

	cache      planCache
	order      func() *order
	companions func() packed.Cells
	written    func() []packed.Mask
}

// NewModel returns the model of a program. It has one state, and a symbol for each procedure.
func NewModel(p *program.Program) *pds.Model {
	model := &pds.Model{File: p.File.Name}
	model.States.Intern("program")
	for _, proc := range p.Procs {
		model.Symbols.Intern(proc.Name)
	}
	g := &Generator{Flow: program.NewFlow(p), model: model}
	g.chosen, g.chosenInPart = g.findChosen()
	g.manyChoices = g.hasManyChoices()
	g.openable = g.findOpenable()
	g.placeVariables()
	g.describeStatements()
	g.companions, g.written = sync.OnceValue(g.findCompanions), sync.OnceValue(g.findWritten)
	g.order = sync.OnceValue(g.findOrder)
	model.Generator = g
	return model
}

// findChosen returns the variables with several values in which a whole `*` is stored, and the arrays that get one in a part.
func (g *Generator) findChosen() (chosen []*program.Var, inPart map[*program.Var]bool) {
	seen, inPart := map[*program.Var]bool{}, map[*program.Var]bool{}
	note := func(v *program.Var, value *program.Expr) {
		if (value == nil || value.Op == program.Any) && !seen[v] && !v.Type.Scalar().Interval().Single() {
			seen[v], chosen = true, append(chosen, v)
		}
	}
	targets, values := g.Start()
	for i, target := range targets {
		note(target.Var, values[i])
	}
	for _, graph := range g.Graphs {
		for _, v := range graph.Locals {
			note(v, nil)
		}
		for _, point := range graph.Points {
			for i, value := range point.Values {
				if point.Kind == program.Call {
					note(point.Callee.Params[i], value)
				} else if point.Kind != program.Return {
					v := point.Targets[i].Root().Var
					if note(v, value); value.Op == program.Any && point.Targets[i].Op == program.Index {
						inPart[v] = true
					}
				}
			}
		}
	}
	return chosen, inPart
}

func (g *Generator) placeVariable(v *program.Var, at packed.Offset) packed.Offset {
	if g.openable[v] {
		return g.layout.AddWithSpare(v, at, 1)
	}
	return g.layout.Add(v, at)
}

func (g *Generator) placeVariables() {
	var at packed.Offset
	for _, v := range g.Globals {
		at = g.placeVariable(v, at)
	}
	exception := &program.Var{Name: "thrown", Type: program.Boolean}
	g.numberSignatures()
	firstResult := g.layout.Add(g.signature, g.layout.Add(exception, at))
	g.exception = g.layout.Fields(exception)[0]

	end := firstResult
	g.results, g.isResult = make([][]*program.Var, len(g.Graphs)), map[*program.Var]bool{}
	for id, graph := range g.Graphs {
		at = firstResult
		for i, t := range graph.Results {
			result := &program.Var{Name: "result", Type: t}
			if len(graph.Results) > 1 {
				result.Name += strconv.Itoa(i + 1)
			}
			at = g.layout.Add(result, at)
			g.results[id], g.isResult[result] = append(g.results[id], result), true
		}
		end = max(end, at)
	}
	g.stateWords = end.Words()

	firstLocal := end.Aligned() + 64
	end = firstLocal
	for _, graph := range g.Graphs {
		at = firstLocal
		for _, v := range graph.Vars {
			at = g.placeVariable(v, at)
		}
		end = max(end, at)
	}
	g.words = end.Words()
}

func (g *Generator) numberSignatures() {
	numbers := map[string]int64{}
	g.signatureOf = make([]int64, len(g.Graphs))
	for id, graph := range g.Graphs {
		if len(graph.Results) == 0 {
			continue
		}
		types := fmt.Sprint(graph.Results)
		if numbers[types] == 0 {
			g.signatures = append(g.signatures, graph)
			numbers[types] = int64(len(g.signatures))
		}
		g.signatureOf[id] = numbers[types]
	}
	g.signature = &program.Var{Name: "signature", Type: program.Range(0, int64(len(g.signatures)))}
}

// noLimits is for work that is small, or that repeats a part of what an exploration has done.
func noLimits() *limit.Guard { return limit.NewGuard(context.Background()) }

func (g *Generator) newMask() packed.Mask { return make(packed.Mask, g.words) }

// Expand implements pds.Generator.
func (g *Generator) Expand(guard *limit.Guard, formulas []*logic.Formula) pds.Expansion {
	return newExpansion(g.planFor(guard, g.newView(formulas)), guard)
}

// Reads implements pds.Generator.
func (g *Generator) Reads(formulas []*logic.Formula) string { return g.newView(formulas).String() }

func (g *Generator) cellsOf(v *program.Var) packed.Cells {
	return packed.Cells(nil).With(g.layout.Fields(v))
}
