package interpret

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/program"
)

// A Chooser gives the value of a `*` that is stored in a cell, which may be Open, or Unknown if any will do.
type Chooser func(v *program.Var, cell int) int64

// A Choice settles what a statement leaves open.
type Choice struct {
	Value  Chooser
	Result func(index, cell int) int64 // likewise, for a `*` that is returned
	To     *program.Point              // where a test or a goto leads; nil lets an assert fail
}

// An Effect is what a step does, beyond its values.
type Effect struct {
	Kind    pds.Kind
	Tested  bool
	Outcome bool      // of the test
	Results [][]int64 // of a return
	Throws  bool
	Chosen  []string // the cells in which an assignment stores a `*`
}

var errNoStep = errors.New("the program has no such step")

// Start returns an initial position.
func Start(flow *program.Flow, choose Chooser) (Position, error) {
	p := Position{Flow: flow, Top: &Frame{At: flow.Graph(flow.Main).Entry()}}
	targets, values := flow.Start()
	writes, err := p.prepareAll(targets, values, choose)
	return p.with(writes), err
}

// Step takes one step. Its error says that there is none with that choice. An error of the program is a step like any other.
func (p Position) Step(choice Choice) (Position, Effect, error) {
	if p.Top == nil || p.Error != nil {
		return p, Effect{}, errNoStep
	}
	at := p.Top.At
	switch {
	case p.Thrown, at.Kind == program.Throw:
		if at.Catch != nil {
			return p.at(at.Catch), Effect{Throws: true}, nil
		}
		return p.Throw(), Effect{Kind: pds.Ret, Throws: true}, nil
	case at.Kind == program.Declare, at.Kind == program.Assign:
		return p.assign(choice.Value)
	case at.Kind == program.Call:
		next, effect := p.call(choice.Value)
		return next, effect, nil
	case at.Kind == program.Return:
		next, effect := p.leave(choice.Result)
		return next, effect, nil
	case at.Cond != nil:
		return p.test(choice.To)
	case !slices.Contains(at.Next, choice.To):
		return p, Effect{}, errNoStep
	}
	return p.at(choice.To), Effect{}, nil
}

func (p Position) assign(choose Chooser) (Position, Effect, error) {
	at := p.Top.At
	targets, values := at.Stores()
	writes, err := p.prepareAll(targets, values, choose)
	if err != nil {
		return p.failed(err), Effect{}, nil
	}
	next := p.with(writes)
	if at.Cond != nil {
		r := reader{now: next, before: p}
		can, err := r.outcomes(at.Cond)
		switch {
		case r.unknown, err == nil && !can[1]:
			return p, Effect{}, errNoStep
		case err != nil:
			return p.failed(err), Effect{}, nil
		}
	}
	var effect Effect
	for i, w := range writes {
		if values[i].Has(program.Any) {
			for cell := range w.cells {
				effect.Chosen = append(effect.Chosen, w.v.CellName(w.first+cell))
			}
		}
	}
	return next.at(at.Next[0]), effect, nil
}

func (p Position) call(choose Chooser) (Position, Effect) {
	at := p.Top.At
	targets, values := at.Stores()
	writes, err := p.prepareAll(targets, values, choose)
	if err != nil {
		return p.failed(fmt.Errorf("%w, in the call of %s", err, at.Callee.Name)), Effect{}
	}
	p.Top = &Frame{At: at.Enters.Entry(), Below: p.Top}
	return p.with(writes), Effect{Kind: pds.Call}
}

func (p Position) leave(choose func(index, cell int) int64) (Position, Effect) {
	at := p.Top.At
	if at.OwesResult() {
		return p.failed(fmt.Errorf("%s ends without returning a value", at.In.Name)), Effect{}
	}
	results := make([][]int64, len(at.Values))
	for i, t := range at.In.Results {
		var err error
		results[i], err = p.value(at.Values[i], receiver{
			t:      t,
			choose: func(cell int) int64 { return choose(i, cell) },
			outside: func(_ int, value *big.Int) error {
				return fmt.Errorf("the result %v of %s is outside %v", value, at.In.Name, t.Scalar())
			},
		})
		if err != nil {
			return p.failed(err), Effect{}
		}
	}
	return p.Return(results), Effect{Kind: pds.Ret, Results: results}
}

// Throw returns the position after an exception has left the top frame.
func (p Position) Throw() Position {
	p.Top, p.Thrown = p.Top.Below, true
	return p
}

// Return returns the position after the top frame has returned some results.
func (p Position) Return(results [][]int64) Position {
	if p.Top = p.Top.Below; p.Top == nil {
		return p
	}
	call := p.Top.At
	writes := make([]write, len(call.Targets))
	for i, target := range call.Targets {
		var err error
		writes[i], err = p.prepare(target, nil, func(to receiver) ([]int64, error) {
			for cell, value := range results[i] {
				if value != Unknown && !to.t.Scalar().Has(value) {
					return nil, to.outside(cell, big.NewInt(value))
				}
			}
			return results[i], nil
		})
		if err != nil {
			return p.failed(err)
		}
	}
	return p.with(writes).at(call.Next[0])
}

func (p Position) test(to *program.Point) (Position, Effect, error) {
	at, r := p.Top.At, reader{now: p}
	can, err := r.outcomes(at.Cond)
	branches := len(at.Next) == 2
	switch {
	case r.unknown:
		return p, Effect{}, errNoStep
	case err != nil:
		return p.failed(err), Effect{}, nil
	case can[1] && to == at.Next[0]:
		return p.at(to), Effect{Tested: branches, Outcome: true}, nil
	case can[0] && branches && to == at.Next[1]:
		return p.at(to), Effect{Tested: true}, nil
	case can[0] && at.Kind == program.Assert && to == nil:
		return p.failed(fmt.Errorf("`%s` fails", at.Text)), Effect{}, nil
	}
	return p, Effect{}, errNoStep
}

// Refuted reports whether the position is at an `assume` that is false.
func (p Position) Refuted() bool {
	if p.Top == nil || p.Error != nil || p.Top.At.Kind != program.Assume {
		return false
	}
	r := reader{now: p}
	can, err := r.outcomes(p.Top.At.Cond)
	return err == nil && !can[1]
}
