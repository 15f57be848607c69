package explicit

// This file replays around steps that are left out, from what the packed form keeps.

import (
	"errors"
	"fmt"
	"slices"

	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/program/interpret"
	"github.com/bcaret/bcaret/internal/model/program/packed"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// startMidway fills in as much of the position as its configuration keeps.
func (e *execution) startMidway(config pds.Config) {
	x := e.x
	e.ranked, e.lost = x.ranks.all, x.ranks.all
	p := interpret.Position{Flow: x.Flow}
	words, saved := x.unpack(config.State, nil), x.newMask()
	kept, returned := x.everywhere, true
	for _, symbol := range slices.Backward(config.Stack) {
		h := x.headerOf(symbol)
		at := x.Points[h.point()]
		copy(words[x.stateWords:], x.symbols.Key(symbol))
		kept, returned = x.keptBy(h), h.phase() == waiting
		if returned {
			packed.Mask(words).Join(x.saved.Key(h.saved()))
			saved.Join(kept[:x.stateWords])
		} else if h.phase() == failed {
			p.Error = fmt.Errorf("`%s` fails", at.Statement())
		}
		p.Top = &interpret.Frame{At: at, Locals: valuesOf(at.In.Vars, e.reading(words, kept)), Below: p.Top}
		e.steps++ // to tell the open cells of different frames apart
	}
	saved.Join(kept)
	p.Globals = valuesOf(x.Globals, e.reading(words, saved))
	if e.position = p; returned {
		callee := x.Main
		if p.Top != nil {
			callee = p.Top.At.Callee
		}
		e.position.Top = &interpret.Frame{At: x.Graph(callee).Entry(), Below: p.Top}
		e.leave(nil)
	}
}

// keptBy returns the cells that a symbol keeps, with those of the state if it is on top and does not wait.
func (x *Expansion) keptBy(h header) packed.Mask {
	return [...][]packed.Mask{running: x.before, waiting: x.waiting, failed: x.observed}[h.phase()][h.point()]
}

func valuesOf(vars []*program.Var, read interpret.Chooser) interpret.Values {
	values := make(interpret.Values, len(vars))
	for _, v := range vars {
		values[v] = make([]int64, v.Type.Cells())
		for cell := range values[v] {
			values[v][cell] = read(v, cell)
		}
	}
	return values
}

// Return implements trace.Execution.
func (e *execution) Return(state pds.State) (trace.Execution, error) {
	if e.stack == nil {
		return nil, errors.New("no procedure is running")
	}
	valuesOfRanks, err := e.valuesOfRanks(e.cursor())
	if err != nil {
		return nil, err
	}
	next := *e
	next.state, next.stack = state, e.stack.below
	next.steps++
	next.leave(valuesOfRanks)
	return &next, next.verify()
}

// leave pops the top frame of the position by steps that are left out, and that have ended in e.state.
func (e *execution) leave(valuesOfRanks map[classSet]map[int64]int64) {
	x, p := e.x, e.position
	id := p.Top.At.In.ID
	exit, throws := x.returned[id], x.hasException(e.state)
	if throws {
		exit = x.thrown[id]
	}
	rankedInside := classSet(x.ranks.within[id][0])
	e.ranked, e.lost = e.ranked|rankedInside, e.lost|rankedInside
	packedValue := e.reading(x.states.Key(e.state), exit)
	read := func(v *program.Var, cell int) int64 {
		value := packedValue(v, cell)
		if original, ok := valuesOfRanks[x.ranks.classOf[v]&^rankedInside][value]; ok {
			return original
		}
		return value
	}
	old := p.Globals
	p.Globals = valuesOf(x.Globals, func(v *program.Var, cell int) int64 {
		value, field := old.Cell(v, cell), &x.layout.Fields(v)[cell]
		mayChange := x.written()[id].Has(field) || x.ranks.classOf[v]&rankedInside != 0 || !interpret.Known(value)
		if mayChange && x.touched[id].Has(field) {
			return read(v, cell)
		}
		return value
	})
	if throws {
		e.position = p.Throw()
		return
	}
	var results [][]int64
	values := valuesOf(x.results[id], read)
	for _, v := range x.results[id] {
		results = append(results, values[v])
	}
	e.position = p.Return(results)
}
