package verify

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// This file says where runs start. If a model cannot list its initial configurations, the
// engines get the rules that build them (see pds.Builder), and nobody else sees those.

// An origin is what the engines explore.
type origin struct {
	rules    *pds.Model
	init     []pds.Config   // a model with variables makes its own
	building *logic.Formula // holds until an initial configuration is built; nil if init has them
}

func (m *Model) origin(options Options) origin {
	switch {
	case m.system != nil:
		return origin{}
	case len(options.From) > 0:
		return origin{rules: m.Model, init: options.From}
	case m.Builder != nil && m.Builder.Needed:
		return m.built()
	}
	return origin{rules: m.Model, init: m.Init}
}

func (m *Model) built() origin {
	rules, building := m.Builder.Build()
	return origin{rules, rules.Init, building}
}

// inEvery returns the formula that holds at o.init if f holds in every initial configuration.
func (o origin) inEvery(f *logic.Formula) *logic.Formula {
	if o.building == nil {
		return f
	}
	return &logic.Formula{Op: logic.Weak, Universal: true, Sub: []*logic.Formula{o.building, o.once(f)}}
}

// once returns the formula that holds where f does, once an initial configuration is built.
func (o origin) once(f *logic.Formula) *logic.Formula {
	return &logic.Formula{Op: logic.And, Sub: []*logic.Formula{not(o.building), f}}
}

// asWritten returns an origin for which a check holds as it does here, though
// the language that it is written in asks for every initial configuration, and for at least one.
func (m *Model) asWritten(options Options, checks []logic.Check) (origin, []logic.Check, error) {
	o := m.origin(options)
	asksSome := slices.ContainsFunc(checks, func(c logic.Check) bool { return c.SomeInitial })
	switch {
	case len(options.From) == 0 && m.Builder != nil && (asksSome || len(o.init) == 0):
		o = m.built()
	case len(o.init) == 0 && m.Generator == nil:
		return o, nil, &source.Error{File: m.File, Message: "this model has no initial configuration to write"}
	case asksSome && len(o.init) != 1:
		return o, nil, errors.New("this question is about some initial configuration, which can be written only for one; give a single --from")
	}
	checks = slices.Clone(checks)
	for i, c := range checks {
		// A question about some initial configuration is one of reachability, with a goal outside the building.
		if !c.SomeInitial {
			checks[i].Formula = o.inEvery(c.Formula)
		}
	}
	return o, checks, nil
}

// explainBuilt explains a check in one configuration that is built: in one that decides it, if there is such.
func (o origin) explainBuilt(ctx context.Context, s *Session, c logic.Check, verdict Verdict) (*trace.Evidence, error) {
	isExample, holdsThere := (verdict == Holds) != c.SomeInitial, c.Formula
	if verdict == Fails {
		holdsThere = not(c.Formula)
	}
	root := s.Graph.Initial()[0]
	path, err := s.Checker().Witness(ctx, &logic.Formula{Op: logic.Until, Sub: []*logic.Formula{o.building, o.once(holdsThere)}}, nil, root)
	if err != nil || path == nil {
		return nil, cmp.Or(err, errors.New("by the semantics, no initial configuration has this verdict"))
	}
	e, err := s.Explainer().ExplainAt(ctx, c.Formula, nil, root.AfterAll(path.Prefix))
	if err == nil && isExample {
		e.StartNote = "it " + verdict.String() + " in all initial configurations, of which this is one"
	}
	return e, err
}

// skipBuilding goes past the first moves of a path, as far as they only build an initial configuration.
func (m *Model) skipBuilding(at summary.Position, moves []trace.Move) (summary.Position, []trace.Move) {
	for m.Generator == nil && int(at.State()) >= m.States.Len() {
		if first := moves[0]; first.Run != nil {
			moves = slices.Concat(first.Run.Moves, moves[1:])
		} else {
			at, moves = at.Follow(first.Rule), moves[1:]
		}
	}
	return at, moves
}

func not(f *logic.Formula) *logic.Formula {
	return &logic.Formula{Op: logic.Not, Sub: []*logic.Formula{f}}
}
