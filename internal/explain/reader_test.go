package explain_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"

	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// This file reads evidence as an outside program would: from its JSON, by
// names, knowing only the model's rules and docs/explain.md.

type document struct {
	Formula, Verdict, End, Note string
	After                       int
	Throughout, Cut             bool
	Bindings                    map[string]string
	Start                       config
	Steps                       []step
	Loop                        *int
	Omitted                     trace.Count
	Because, Later, Also        []document
}

type config struct {
	State string
	Stack []string
}

func (c config) equals(other config) bool {
	return c.State == other.State && slices.Equal(c.Stack, other.Stack)
}

type step struct {
	Kind, State, At string
	Push            []string
	Steps           []step
	Omitted         trace.Count
}

// A flaw is what a reader panics with.
type flaw struct{ error }

func require(ok bool, format string, args ...any) {
	if !ok {
		panic(flaw{fmt.Errorf(format, args...)})
	}
}

func must[T any](value T, err error) T {
	require(err == nil, "%w", err)
	return value
}

// attempt returns the flaw that a function finds. A crash is one too, so that it can be shrunk.
func attempt(try func()) (err error) {
	defer func() {
		if caught := recover(); caught != nil {
			err = fmt.Errorf("%v", caught)
		}
	}()
	try()
	return nil
}

func documentOf(e *trace.Evidence) (d document) {
	require(json.Unmarshal(must(json.Marshal(e)), &d) == nil, "the JSON does not read back")
	return d
}

// A reader follows steps by the rules of a model.
type reader struct {
	model   *pds.Model
	stuck   pds.Stuck
	byState map[string]map[pds.Symbol][]pds.RuleID
}

func newReader(m *pds.Model, stuck pds.Stuck) *reader {
	r := &reader{m, stuck, map[string]map[pds.Symbol][]pds.RuleID{}}
	for id, rule := range m.Rules {
		state := m.States.Name(rule.From)
		if r.byState[state] == nil {
			r.byState[state] = map[pds.Symbol][]pds.RuleID{}
		}
		r.byState[state][rule.Top] = append(r.byState[state][rule.Top], pds.RuleID(id))
	}
	return r
}

// enabled returns the step of each enabled rule.
func (r *reader) enabled(c config) (steps []step) {
	if len(c.Stack) == 0 {
		return nil
	}
	top, _ := r.model.Symbols.Lookup(c.Stack[0])
	for _, id := range slices.Concat(r.byState[c.State][top], r.byState[c.State][pds.Any]) {
		rule := r.model.Rules[id]
		s := step{Kind: rule.Kind.String(), State: r.model.States.Name(rule.To), At: r.model.File}
		if rule.Line > 0 {
			s.At += ":" + strconv.Itoa(int(rule.Line))
		}
		for _, symbol := range r.model.PushOn(id, top) {
			s.Push = append(s.Push, r.model.Symbols.Name(symbol))
		}
		steps = append(steps, s)
	}
	return steps
}

// follow returns the configuration after a step.
func (r *reader) follow(c config, s step) config {
	require(s.Push != nil, "a step has no push")
	after, enabled := config{s.State, slices.Concat(s.Push, c.Stack[min(1, len(c.Stack)):])}, r.enabled(c)
	switch {
	case s.Kind == "over" && s.Omitted > 0:
		require(s.Steps == nil && slices.ContainsFunc(enabled, func(e step) bool {
			return e.Kind == "call" && e.At == s.At && slices.Equal(e.Push[1:], s.Push)
		}), "%v is no call from %v", s, c)
	case s.Kind == "over":
		require(len(s.Steps) > 1 && s.Steps[0].Kind == "call" && s.Steps[0].At == s.At, "%v does not start with its call", s)
		inner := c
		for i, t := range s.Steps {
			inner = r.follow(inner, t)
			require((len(inner.Stack) == len(c.Stack)) == (i == len(s.Steps)-1), "%v does not end at the return", s)
		}
		require(inner.equals(after), "%v leads to %v", s, inner)
	case enabled == nil:
		require(r.stuck == pds.StuckLoops && s.Kind == "int" && after.equals(c), "%v leaves the stuck %v", s, c)
	default:
		require(slices.ContainsFunc(enabled, func(e step) bool {
			return e.Kind == s.Kind && e.State == s.State && e.At == s.At && slices.Equal(e.Push, s.Push)
		}), "%v is no step from %v", s, c)
	}
	return after
}

// configs returns the start, and the configuration after each step. It goes round a loop three times.
func (r *reader) configs(d document) []config {
	require(d.Steps != nil && d.Start.Stack != nil, "a list is missing")
	steps := d.Steps
	if d.Loop != nil {
		require(*d.Loop < len(steps) && d.End == "", "the loop is empty, or ends")
		steps = slices.Concat(steps, steps[*d.Loop:], steps[*d.Loop:])
	}
	configs := []config{d.Start}
	for i, s := range steps {
		configs = append(configs, r.follow(configs[i], s))
	}
	if d.Loop != nil {
		first, again := configs[*d.Loop], configs[len(d.Steps)]
		require(first.State == again.State && (len(first.Stack) == 0 || first.Stack[0] == again.Stack[0]), "the loop does not come back to its head")
		for _, c := range configs[*d.Loop:] {
			require(len(c.Stack) >= len(first.Stack), "the loop uses up the stack")
		}
	}
	return configs
}

func omittedIn(steps []step) (omitted trace.Count) {
	for _, s := range steps {
		omitted = omitted.Plus(s.Omitted).Plus(omittedIn(s.Steps))
	}
	return omitted
}
