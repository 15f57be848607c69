package scan

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/base/fault"
	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/explain"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/read/native"
	"github.com/bcaret/bcaret/internal/read/pe"
)

// MaxFindings bounds the findings of one rule in one program. A few loosely
// tied variables can have millions of bindings, which nobody would read.
const MaxFindings = 10_000

// AnyValue is the binding that stands for all the values that a rule does not tell apart.
const AnyValue = "any other value"

// find returns the findings of all rules, never nil. They stand even if there is an error.
func (s *Scanner) find(ctx context.Context, program *pe.Program) ([]Finding, error) {
	findings := []Finding{}
	bound, err := native.BindContext(ctx, program.Model, s.Rules.documents...)
	if err != nil {
		return findings, fmt.Errorf("the rules do not fit this program: %w", err)
	}
	graph, err := summary.Build(ctx, program.Model, program.Model.Init, pds.StuckEnds)
	if err != nil {
		return findings, err
	}
	var open undecided
	var checker *summary.Checker
	var explainer *explain.Explainer
	for i, check := range bound.Checks {
		if checker == nil {
			checker = graph.NewChecker()
			explainer = explain.New(program.Model, pds.StuckEnds, checker)
			explainer.Truth = true
		}
		search := ruleSearch{program: program, checker: checker, explainer: explainer, rule: s.Rules.All[i], explain: s.Explain, seen: map[string]bool{}}
		if err := search.run(ctx, check.Formula, graph.Initial()); err != nil {
			open.add(check.Name, err)
			checker = nil // it was stopped in the middle of its work
		}
		slices.SortFunc(search.findings, compareFindings)
		findings = append(findings, search.findings...)
	}
	s.Rules.markRefined(findings)
	if open.cause != nil {
		return findings, &open
	}
	return findings, nil
}

// undecided is the error for the rules whose search did not end.
type undecided struct {
	cause error
	rules []string
}

func (u *undecided) add(rule string, err error) {
	if u.rules = append(u.rules, rule); u.cause == nil || limit.IsOutOfMemory(err) {
		u.cause = err
	}
}

func (u *undecided) Unwrap() error { return u.cause }

func (u *undecided) Error() string {
	const named = 3
	list := strings.Join(u.rules[:min(named, len(u.rules))], ", ")
	if more := len(u.rules) - named; more > 0 {
		list += fmt.Sprintf(" and %d more", more)
	}
	return fmt.Sprintf("%v; not finished: %s", u.cause, list)
}

// A ruleSearch lists the findings of one rule in one program.
type ruleSearch struct {
	program   *pe.Program
	checker   *summary.Checker
	explainer *explain.Explainer
	rule      Rule
	explain   bool

	findings []Finding
	seen     map[string]bool // by Finding.Values
}

// run counts a behaviour that shows from any of the starts.
func (s *ruleSearch) run(ctx context.Context, f *logic.Formula, starts []summary.Position) (err error) {
	defer fault.Catch(&err)
	defer limit.Catch(&err)
	for _, start := range starts {
		if f.Op == logic.Exists || must(s.checker.HoldsAt(ctx, f, nil, start)) {
			s.bind(ctx, f, nil, map[string]string{}, start)
		}
	}
	return nil
}

// bind gives the outer variables of f each of their values. shown is env as users see it.
func (s *ruleSearch) bind(ctx context.Context, f *logic.Formula, env *logic.Bindings, shown map[string]string, start summary.Position) {
	if f.Op != logic.Exists {
		s.add(ctx, f, env, shown, start)
		return
	}
	for _, value := range must(s.checker.Values(ctx, f, f.Sub[0], env, start, true)) {
		inner := maps.Clone(shown)
		if inner["$"+f.Name] = ValidText(value.Name); value.Typical {
			inner["$"+f.Name] = AnyValue
		}
		s.bind(ctx, f.Sub[0], env.With(f.Name, value.Name), inner, start)
	}
}

func (s *ruleSearch) add(ctx context.Context, body *logic.Formula, env *logic.Bindings, shown map[string]string, start summary.Position) {
	finding := Finding{Rule: s.rule.Name, References: s.rule.IDs(), Bindings: shown, Calls: []Call{}, Level: s.rule.Level, Tactic: s.rule.Tactic, Summary: s.rule.Blank()}
	key := fmt.Sprintf("%q", finding.Values())
	if s.seen[key] {
		return
	}
	if len(s.findings) == MaxFindings {
		limit.Exceeded("a rule has more than %d findings", MaxFindings)
	}
	s.seen[key] = true
	// The finding stands even if a limit cuts the search for its calls short.
	s.findings = append(s.findings, finding)
	s.support(ctx, &s.findings[len(s.findings)-1], body, env, start)
}

func (s *ruleSearch) support(ctx context.Context, finding *Finding, body *logic.Formula, env *logic.Bindings, start summary.Position) {
	for _, rule := range must(s.explainer.Calls(ctx, body, env, start)) {
		site, ok := s.program.CallSite(rule)
		if call := (Call{Address: Address(site.Address), API: ValidText(site.API)}); ok && !slices.ContainsFunc(finding.Calls, func(c Call) bool { return c.key() == call.key() }) {
			finding.Calls = append(finding.Calls, call)
		}
	}
	if !s.explain {
		return
	}
	// The page must not change what is found, so only the end of time or memory stops the search.
	finding.Evidence, finding.EvidenceErr = s.explainer.ExplainAt(ctx, body, env, start)
	if err := finding.EvidenceErr; err != nil && (ctx.Err() != nil || limit.IsOutOfMemory(err)) {
		limit.Stop(err)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		limit.Stop(err)
	}
	return value
}
