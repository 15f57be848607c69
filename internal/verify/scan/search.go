package scan

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/bcaret/bcaret/internal/base/fault"
	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/read/pe"
)

// MaxFindings bounds the findings of one rule in one program. A few loosely
// tied variables can have millions of bindings, which nobody would read.
const MaxFindings = 10_000

// AnyValue is the binding that stands for all the values that a rule does not tell apart.
const AnyValue = "any other value"

// A ruleSearch lists the findings of one rule in one program.
type ruleSearch struct {
	*subject
	rule     Rule
	named    map[string]bool // see calleesOf
	patterns func() patterns

	matches []*match
	seen    map[string]bool // by match.key
}

// A match is a finding, with a claim whose evidence shows it from the start of a run.
type match struct {
	Finding
	claim claim
}

// A claim says that a formula holds at a position.
type claim struct {
	formula *logic.Formula
	env     *logic.Bindings
	at      summary.Position
}

func (s *ruleSearch) run(ctx context.Context, f *logic.Formula, scanner *Scanner) (err error) {
	defer fault.Catch(&err)
	defer limit.Catch(&err)
	s.named, s.patterns = calleesOf(f), sync.OnceValue(func() patterns { return patternsOf(f) })
	if f.Op == logic.Exists || must(s.Checker().HoldsAt(ctx, f, nil, s.start())) {
		s.bind(ctx, f, nil, map[string]string{})
	}
	if s.rule.Shows != "" {
		s.matches = withoutRepeats(s.matches, s.rule.Heading())
	}
	if scanner.Explain || scanner.Ways {
		for _, m := range s.matches {
			s.explain(ctx, m, scanner.Explain)
		}
	}
	return nil
}

// bind gives the outer variables of f each of their values. shown is env as users see it.
func (s *ruleSearch) bind(ctx context.Context, f *logic.Formula, env *logic.Bindings, shown map[string]string) {
	if f.Op != logic.Exists {
		s.locate(ctx, f, env, shown)
		return
	}
	for _, value := range must(s.Checker().Values(ctx, f, f.Sub[0], env, s.start(), true)) {
		inner := maps.Clone(shown)
		inner["$"+f.Name] = ValidText(value.Name)
		if value.Typical {
			inner["$"+f.Name] = AnyValue
		}
		s.bind(ctx, f.Sub[0], env.With(f.Name, value.Name), inner)
	}
}

// locate adds the findings of a rule's body, which holds. For `EF goal` they start where the goal holds.
func (s *ruleSearch) locate(ctx context.Context, body *logic.Formula, env *logic.Bindings, shown map[string]string) {
	if body.Op != logic.Finally || body.Universal || body.Abstract || s.isFair {
		whole := claim{body, env, s.start()}
		s.add(ctx, whole, whole, shown, false)
		return
	}
	places := must(s.Checker().Occurrences(ctx, body.Sub[0], env, s.tour))
	if s.rule.Shows == "" {
		places = places[:1]
	}
	for _, place := range places {
		start, isUnreached := s.start(), place.Start == len(s.roots)
		if !isUnreached {
			start = s.roots[place.Start]
		}
		s.add(ctx, claim{body.Sub[0], env, place.Position}, claim{s.reaching(body.Sub[0], place.Position), env, start}, shown, isUnreached)
	}
}

// reaching returns the formula which says that a goal is met at the instruction of a position.
func (s *ruleSearch) reaching(goal *logic.Formula, place summary.Position) *logic.Formula {
	here := &logic.Formula{Op: logic.State, Args: []logic.Term{{Name: s.program.Model.States.Name(place.State())}}}
	return &logic.Formula{Op: logic.Finally, Sub: []*logic.Formula{{Op: logic.And, Sub: []*logic.Formula{here, goal}}}}
}

// add makes a finding of the calls that the local claim rests on.
func (s *ruleSearch) add(ctx context.Context, local, whole claim, shown map[string]string, isUnreached bool) {
	m := &match{claim: whole, Finding: Finding{
		Rule: s.rule.Name, References: s.rule.IDs(), Bindings: shown, Calls: []Call{},
		Level: s.rule.Level, Tactic: s.rule.Tactic, Summary: s.rule.Heading(), Unreached: isUnreached,
	}}
	if len(s.matches) == MaxFindings {
		limit.Exceeded("a rule has more than %d findings", MaxFindings)
	}
	// The finding stands even if a limit cuts the search for its calls short.
	s.matches = append(s.matches, m)
	inRuntime := true
	for _, rule := range must(s.Explainer().Calls(ctx, local.formula, local.env, local.at)) {
		if site, call, ok := s.callOf(rule); ok && s.isAbout(site) {
			m.addCall(call)
			inRuntime, m.Unreached = inRuntime && site.Function.Runtime, m.Unreached || !site.Function.Reached
		}
	}
	m.Runtime = inRuntime && len(m.Calls) > 0
	variables := describeVariables(s.program, shown)
	m.Summary = s.rule.summary(s.patterns().narrow(m.Calls, variables), variables)
	key := s.key(m)
	if s.seen[key] {
		s.matches = s.matches[:len(s.matches)-1]
	}
	s.seen[key] = true
}

// isAbout leaves out of a sentence's calls those that only a bare call() rests on, as in "no call comes between".
func (s *ruleSearch) isAbout(site pe.CallSite) bool {
	return s.rule.Shows == "" || len(s.named) == 0 || slices.ContainsFunc(site.Facts.Names, func(name string) bool { return s.named[name] })
}

// addCall lists an instruction once, with the arguments that it has the first time.
func (m *match) addCall(call Call) {
	if !slices.ContainsFunc(m.Calls, func(c Call) bool { return c.Address == call.Address && c.API == call.API }) {
		m.Calls = append(m.Calls, call)
	}
}

// key tells the findings of a rule apart: by their places and sentences if it has a sentence, and else by their bindings.
func (s *ruleSearch) key(m *match) string {
	if s.rule.Shows == "" {
		values := map[string]string{}
		for variable, name := range m.Bindings {
			values[variable] = pe.WithoutCallers(name) // the same calls are one finding, whoever calls their wrapper
		}
		return fmt.Sprintf("%q", values)
	}
	return fmt.Sprint(m.Calls, m.Summary, m.Runtime, m.Unreached)
}

// explain must not change what is found, so only the end of time or memory stops the search.
func (s *ruleSearch) explain(ctx context.Context, m *match, keepEvidence bool) {
	evidence, err := s.Explainer().ExplainAt(ctx, m.claim.formula, m.claim.env, m.claim.at)
	if err != nil && (ctx.Err() != nil || limit.IsOutOfMemory(err)) {
		m.EvidenceErr = err
		limit.Stop(err)
	}
	m.Way = wayOf(s.program, evidence, m.Calls)
	if keepEvidence {
		m.Evidence, m.EvidenceErr = evidence, err
	}
}

func (s *ruleSearch) findings() (findings []Finding) {
	for _, m := range s.matches {
		findings = append(findings, m.Finding)
	}
	slices.SortStableFunc(findings, compareFindings)
	return findings
}

func must[T any](value T, err error) T {
	if err != nil {
		limit.Stop(err)
	}
	return value
}
