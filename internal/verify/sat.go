package verify

import (
	"context"
	"errors"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/engine/abpds"
	"github.com/bcaret/bcaret/internal/engine/automaton"
	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// Sat returns every configuration that satisfies a check's formula, reachable or not. See ForSat.
func (m *Model) Sat(ctx context.Context, c logic.Check, options Options) (*pds.Automaton, error) {
	if m.Generator != nil {
		return nil, errors.New("sat needs a model of rules")
	}
	if err := m.Supports(options, c); err != nil {
		return nil, err
	}
	ctx, cancel := limit.WithTimeout(ctx, options.Timeout)
	defer cancel()
	classes, err := m.stackClasses(ctx, c.Formula, options)
	if err != nil {
		return nil, err
	}
	return automaton.Reduce(ctx, m.Model, classes)
}

func (m *Model) stackClasses(ctx context.Context, f *logic.Formula, options Options) ([]automaton.StackClass, error) {
	if options.Engine != Summary {
		return abpds.Sat(ctx, m.Model, f, options.forPaper())
	}
	return summary.Sat(ctx, m.Model, options.Stuck, f, m.Fairness...)
}
