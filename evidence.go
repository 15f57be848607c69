package bcaret

import (
	"errors"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/bcaret/bcaret/internal/model/trace"
)

// Evidence shows why a formula holds or fails in one configuration: by a path,
// by the verdicts of its subformulas, or by both.
type Evidence struct {
	Formula  string
	Verdict  Verdict
	Summary  string            // one sentence for people; only the outermost evidence has one
	Bindings map[string]string // the values of the quantified variables in scope, by "$name"

	Start Config
	Steps []Step // empty if no single path shows the verdict
	Loop  int    // the index from which Steps repeat forever, or -1
	Cut   bool   // the path goes on after Steps
	Note  string // what the steps cannot say

	// Because has the evidence for subformulas. Each starts after so many of these Steps as its After says.
	Because []*Evidence
	After   int

	whole *trace.Evidence
}

// A Config is a control state and a stack, top first. In a program, the stack lists procedures.
type Config struct {
	State  string
	Stack  []string
	Values []Value // the globals, and the locals of the top frame
}

// A Step is one rule or statement, or a whole call whose run was too long to list.
type Step struct {
	Kind  string // "int", "call", "ret", or "over" for a whole call
	At    string // its place, as "file:line"
	Label string // that its rule has in the model's file

	// The step replaces the top symbol by Push, and moves to State.
	State string
	Push  []string

	// The rest is for models with variables.
	Statement string  // its source, on one line
	Arguments []Value // of a call
	Result    string  // of a return or a test
	Changed   []Value
	Problem   string // the error that it causes, or why the run is stuck after it
}

// A Value is that of a variable, or of one cell of an array.
type Value struct{ Name, Value string }

// MarshalJSON gives the evidence of a [Result] as `bcaret check --explain --format json` does, with all its detail.
func (e *Evidence) MarshalJSON() ([]byte, error) {
	if e.whole == nil {
		return nil, errors.New("bcaret: this Evidence does not come from a check")
	}
	return json.Marshal(e.whole, json.Deterministic(true), jsontext.AllowInvalidUTF8(true))
}

// String spells the step on one line.
func (s Step) String() string {
	parts := []string{s.At + ":", s.Statement}
	if s.Statement == "" {
		pushed := make([]string, len(s.Push))
		for i, symbol := range s.Push {
			pushed[i] = trace.Spell(symbol)
		}
		parts[1] = s.Kind + " to " + trace.Spell(s.State) + "<" + strings.Join(pushed, " ") + ">"
	}
	for _, value := range s.Changed {
		parts = append(parts, " ["+value.Name+" = "+value.Value+"]")
	}
	return strings.Join(parts, " ")
}

func publishEvidence(from *trace.Evidence) *Evidence {
	e := &Evidence{
		Formula: from.Formula, Verdict: Verdict(from.Verdict), Summary: from.Summary, Bindings: from.Bindings,
		Start: Config{from.Start.State, from.Start.Stack, publishValues(from.Start.Values())},
		Loop:  -1, Cut: from.Cut, Note: from.Note, whole: from,
	}
	ends := make([]int, len(from.Steps)+1) // how many of e.Steps stand for so many of from.Steps
	for _, row := range from.Walk(0).Rows {
		e.Steps = append(e.Steps, Step{
			Kind: string(row.Kind), At: row.At, Label: row.Label, State: row.State, Push: row.Push,
			Statement: row.Statement, Arguments: publishValues(row.Arguments), Result: row.Result,
			Changed: publishValues(row.Changed), Problem: row.Problem,
		})
		ends[row.Index+1] = len(e.Steps)
	}
	if from.Loop != nil {
		e.Loop = ends[*from.Loop]
	}
	for _, reason := range from.Because {
		because := publishEvidence(reason)
		because.After, e.Because = ends[reason.After], append(e.Because, because)
	}
	return e
}

func publishValues(from []trace.Value) (values []Value) {
	for _, value := range from {
		values = append(values, Value(value))
	}
	return values
}
