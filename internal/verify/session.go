package verify

import (
	"context"

	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/explain"
	"github.com/bcaret/bcaret/internal/model/logic"
)

// A Session decides and explains formulas on one graph, on one goroutine. It
// remembers subformulas from one to the next.
type Session struct {
	Graph *summary.Graph

	model     *Model
	options   Options
	checker   *summary.Checker
	explainer *explain.Explainer
}

// Open explores the whole model, for a caller with more to ask than verdicts.
// A model with variables can then be asked only the formulas given here.
func (m *Model) Open(ctx context.Context, options Options, formulas ...*logic.Formula) (*Session, error) {
	whole, letGo := m.hold(ctx, options, m.exploring(options, formulas...))
	defer letGo()
	graph, err := whole.wait(ctx)
	if err != nil {
		return nil, err
	}
	return &Session{Graph: graph, model: m, options: options}, nil
}

// Checker returns the session's checker.
func (s *Session) Checker() *summary.Checker {
	if s.checker == nil {
		s.checker = s.Graph.NewChecker(s.model.Fairness...)
	}
	return s.checker
}

// Explainer returns an explainer for that checker.
func (s *Session) Explainer() *explain.Explainer {
	if s.explainer == nil {
		s.explainer = explain.New(s.Graph.Model(), s.options.Stuck, s.Checker())
		s.explainer.Truth, s.explainer.Partial = s.options.Truth, s.Graph.Partial()
	}
	return s.explainer
}

// Forget is for work that was stopped in the middle. It frees that work's memory, and trusts nothing that it left half done.
func (s *Session) Forget() { s.checker, s.explainer = nil, nil }
