package scan

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/read/pe"
	"github.com/bcaret/bcaret/internal/verify"
)

// A subject is a program that is ready for rules to be decided on it.
type subject struct {
	*verify.Session
	program *pe.Program
	calls   map[pds.RuleID]describedCall
	isFair  bool // the rules have fairness statements

	// roots are where a run starts at the entry point, an export or a callback. The tour goes from those first.
	roots []summary.Position
	tour  *summary.Tour
}

// find returns the findings of all rules, never nil. They stand even if there is an error.
func (s *Scanner) find(ctx context.Context, program *pe.Program) ([]Finding, error) {
	findings := []Finding{}
	loaded, err := s.Rules.bound.On(ctx, program)
	if err != nil {
		return findings, fmt.Errorf("the rules do not fit this program: %w", err)
	}
	model := verify.Of(loaded)
	session, err := model.Open(ctx, verify.Options{Truth: s.Explain})
	if err != nil {
		return findings, err
	}
	in := newSubject(session, program)
	in.isFair = len(model.Fairness) > 0
	var open undecided
	for _, check := range model.Checks {
		search := ruleSearch{subject: in, rule: s.Rules.Named(check.Name), seen: map[string]bool{}}
		if err := search.run(ctx, check.Formula, s); err != nil {
			open.add(check.Name, err)
			session.Forget()
		}
		findings = append(findings, search.findings()...)
	}
	s.Rules.markRefined(findings)
	if open.cause != nil {
		return findings, &open
	}
	return findings, nil
}

func newSubject(session *verify.Session, program *pe.Program) *subject {
	s := &subject{Session: session, program: program, calls: map[pds.RuleID]describedCall{}}
	for _, rule := range s.start().Enabled() {
		root := s.start().Follow(rule)
		if _, function, ok := program.Instruction(root.State()); ok && function.Reached {
			s.roots = append(s.roots, root)
		}
	}
	s.tour = summary.NewTour(s.roots)
	return s
}

// A describedCall is a call of an API, as the analysis has it and as people are shown it.
type describedCall struct {
	site pe.CallSite
	call Call
}

// callOf is not ok for a call of one of the program's own procedures. Many findings share a call, so it remembers them.
func (s *subject) callOf(rule pds.RuleID) (_ pe.CallSite, _ Call, ok bool) {
	described, known := s.calls[rule]
	if !known {
		if described.site, ok = s.program.CallSite(rule); !ok {
			return pe.CallSite{}, Call{}, false
		}
		described.call = describeCall(s.program, described.site)
		s.calls[rule] = described
	}
	described.call.Arguments = slices.Clone(described.call.Arguments)
	return described.site, described.call, true
}

// start returns the one initial configuration, which calls any root.
func (s *subject) start() summary.Position { return s.Graph.Initial()[0] }

// undecided is the error for the rules whose search did not end.
type undecided struct {
	cause error
	rules []string
}

func (u *undecided) add(rule string, err error) {
	u.rules = append(u.rules, rule)
	if u.cause == nil || limit.IsOutOfMemory(err) {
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
