package verify

import (
	"context"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/engine/abpds"
	"github.com/bcaret/bcaret/internal/model/alternating"
	"github.com/bcaret/bcaret/internal/model/logic"
)

// This file is the way into the paper's engine.

func (o Options) forPaper() abpds.Options {
	return abpds.Options{Stuck: o.Stuck, AsPublished: o.Engine == AsPublished}
}

// Supports refuses the checks that the chosen engine cannot take: the paper's reduction has neither braces nor fairness.
func (m *Model) Supports(options Options, checks ...logic.Check) error {
	const paper = "the paper's reduction (--engine abpds, --as-published and reduce)"
	if err := m.refuseLightest(options); err != nil {
		return err
	}
	if options.Engine == Summary || m.system != nil {
		return nil
	}
	if len(m.Fairness) > 0 {
		return m.Fairness[0].Pos.Errorf("%s has no fairness, so it cannot take `fair`; use the default engine", paper)
	}
	for _, c := range checks {
		if braces := logic.Find(c.Formula, logic.Runs); braces != nil {
			return braces.Pos.Errorf("%s has no formulas about whole runs, so it cannot take braces, A{…} and E{…}; use the default engine", paper)
		}
	}
	return nil
}

// Reduce returns the alternating system that accepts its initial configurations if and only if a check holds.
func (m *Model) Reduce(ctx context.Context, c logic.Check, options Options) (*alternating.System, error) {
	options.Engine = max(options.Engine, ABPDS)
	if err := m.Supports(options, c); err != nil {
		return nil, err
	}
	ctx, cancel := limit.WithTimeout(ctx, options.Timeout)
	defer cancel()
	o, checks, err := m.asWritten(options, []logic.Check{c})
	if err != nil {
		return nil, err
	}
	return m.reduce(ctx, o, checks[0].Formula, options)
}

func (m *Model) reduce(ctx context.Context, o origin, f *logic.Formula, options Options) (*alternating.System, error) {
	if m.Generator != nil {
		var err error
		if m, err = m.flatten(ctx, []logic.Check{{Formula: f}}, nil, 0); err != nil {
			return nil, err
		}
		o, f = m.origin(options), m.Checks[0].Formula
	}
	return abpds.Reduce(ctx, o.rules, o.init, f, options.forPaper())
}

// holdsByPaper decides a formula, or the one question of an alternating system.
func (m *Model) holdsByPaper(ctx context.Context, f *logic.Formula, options Options) (_ bool, err error) {
	system := m.system
	if system == nil {
		if system, err = m.reduce(ctx, m.origin(options), f, options); err != nil {
			return false, err
		}
	}
	return abpds.Accepts(ctx, system)
}
