package replay_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/explain/replay"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/trace"
)

const model = `init p<m>
	p<m>    -call-> p<f back>
	p<f>    -int->  p<g>
	p<g>    -ret->  q<>
	q<back> -int->  p<m>
	p<f>    -call-> p<f g>
	p<m>    -call-> p<spin back>
	p<spin> -int->  p<spin>
	p<m>    -int->  p<dead>
	r<_>    -int->  r<>`

// The rules of the model, in order.
const (
	callF pds.RuleID = iota
	toG
	ret
	again
	recurse
	callSpin
	spin
	die
	popAny
)

type fixture struct{ *pds.Model }

func load(t *testing.T) fixture {
	m, _ := testkit.Load(t, model)
	return fixture{m}
}

// config reads a state and then a stack.
func (f fixture) config(text string) trace.Config {
	words := strings.Fields(text)
	c := trace.Config{State: words[0], Stack: words[1:]}
	c.Packed.State, _ = f.States.Lookup(c.State)
	for _, name := range c.Stack {
		symbol, _ := f.Symbols.Lookup(name)
		c.Packed.Stack = append(c.Packed.Stack, symbol)
	}
	return c
}

func (f fixture) steps(rules ...pds.RuleID) (steps []*trace.Step) {
	for _, id := range rules {
		step := &trace.Step{Kind: trace.Kind(f.Rules[id].Kind.String()), State: f.States.Name(f.Rules[id].To), Rule: id}
		for _, symbol := range f.Push(id) {
			step.Push = append(step.Push, f.Symbols.Name(symbol))
		}
		steps = append(steps, step)
	}
	return steps
}

func (f fixture) path(start string, end trace.End, rules ...pds.RuleID) *trace.Evidence {
	return &trace.Evidence{Path: trace.Witness, Start: f.config(start), Steps: f.steps(rules...), End: end}
}

func (f fixture) lasso(start string, loop int, rules ...pds.RuleID) *trace.Evidence {
	e := f.path(start, "", rules...)
	e.Loop = &loop
	return e
}

// over returns an abstract path of one step, over the call of f.
func (f fixture) over(rules ...pds.RuleID) *trace.Evidence {
	e := abstract(f.path("p m", trace.Goal))
	e.Steps = []*trace.Step{{Kind: trace.Over, State: "q", Push: []string{"back"}, Rule: callF, Steps: f.steps(rules...)}}
	return e
}

// folded is over, with the callee's run left out.
func (f fixture) folded(run *trace.Run) *trace.Evidence {
	return with(f.over(), func(e *trace.Evidence) { e.Steps[0].Run, e.Steps[0].Omitted = run, run.Length+1 })
}

func moves(rules ...pds.RuleID) (moves []trace.Move) {
	for _, rule := range rules {
		moves = append(moves, trace.Move{Rule: rule})
	}
	return moves
}

func run(rules ...pds.RuleID) *trace.Run { return trace.NewRun(moves(rules...)...) }

func with(e *trace.Evidence, change func(*trace.Evidence)) *trace.Evidence {
	change(e)
	return e
}

func abstract(e *trace.Evidence) *trace.Evidence {
	return with(e, func(e *trace.Evidence) { e.Abstract = true })
}

func because(e *trace.Evidence, after int, reason *trace.Evidence) *trace.Evidence {
	reason.After, e.Because = after, []*trace.Evidence{reason}
	return e
}

func (f fixture) stays(start string) *trace.Evidence {
	c := f.config(start)
	return with(f.lasso(start, 0), func(e *trace.Evidence) {
		e.Steps = []*trace.Step{{Kind: trace.Int, State: c.State, Push: c.Stack, Rule: pds.StuckLoop}}
	})
}

// wantRefusal takes an empty reason to mean that there must be no error.
func wantRefusal(t *testing.T, err error, reason string) {
	t.Helper()
	refusal, refused := errors.AsType[*replay.Error](err)
	if reason == "" && err != nil || reason != "" && (!refused || !strings.Contains(refusal.Reason, reason)) {
		t.Errorf("got the error %v, want %q", err, reason)
	}
}

func TestEvidence(t *testing.T) {
	f := load(t)
	endless := run(recurse)
	endless.Moves, endless.Length = append(endless.Moves, trace.Move{Run: endless}), trace.Countless
	for name, test := range map[string]struct {
		evidence *trace.Evidence
		refusal  string
	}{
		"a path":                {f.path("p m", trace.Goal, callF, toG, ret), ""},
		"a rule out of turn":    {f.path("p m", trace.Goal, callF, ret), "not enabled"},
		"a rule of other state": {f.path("p back", trace.Goal, again), "not enabled"},
		"an empty stack":        {f.path("r m", trace.Goal, popAny, popAny), "empty stack"},
		"an unknown state":      {with(f.path("p m", trace.Goal), func(e *trace.Evidence) { e.Start.State = "x" }), "that it names"},
		"an unknown symbol":     {with(f.path("p m", trace.Goal), func(e *trace.Evidence) { e.Start.Stack[0] = "x" }), "that it names"},
		"an unknown rule":       {with(f.path("p m", trace.Goal, die), func(e *trace.Evidence) { e.Steps[0].Rule = 99 }), "no rule"},
		"a wrong kind":          {with(f.path("p m", trace.Goal, callF), func(e *trace.Evidence) { e.Steps[0].Kind = trace.Int }), "of kind call"},
		"a wrong state":         {with(f.path("p m", trace.Goal, die), func(e *trace.Evidence) { e.Steps[0].State = "q" }), "effect"},
		"a wrong word":          {with(f.path("p m", trace.Goal, die), func(e *trace.Evidence) { e.Steps[0].Push[0] = "g" }), "effect"},
		"a short word":          {with(f.path("p m", trace.Goal, callF), func(e *trace.Evidence) { e.Steps[0].Push = []string{"f"} }), "effect"},

		"no end":               {f.path("p m", "", die), "cannot end"},
		"stuck":                {f.path("p m", trace.Stuck, die), ""},
		"not stuck":            {f.path("p m", trace.Stuck), "cannot end"},
		"not stuck, by a _":    {f.path("r dead", trace.Stuck), "cannot end"},
		"returned":             {abstract(f.path("p f", trace.Returned, toG)), ""},
		"not returned":         {abstract(f.path("p f", trace.Returned)), "cannot end"},
		"returned, but global": {f.path("p g", trace.Returned), "cannot end"},
		"no return":            {abstract(f.path("p m", trace.NoReturn)), ""},
		"a call that returns":  {abstract(f.path("p f", trace.NoReturn)), "cannot end"},

		"a loop":                 {f.lasso("p m", 0, callF, toG, ret, again), ""},
		"a growing loop":         {f.lasso("p m", 1, callF, recurse), ""},
		"an open loop":           {f.lasso("p m", 0, callF, recurse), "round again"},
		"a shrinking loop":       {f.lasso("r m m m", 0, popAny), "round again"},
		"an empty loop":          {f.lasso("p spin", 1, spin), "loop starts after"},
		"a loop that ends":       {with(f.lasso("p spin", 0, spin), func(e *trace.Evidence) { e.End = trace.Goal }), "also ends"},
		"a step that is not had": {f.stays("p dead"), "no step to itself"},

		"over":                  {f.over(callF, toG, ret), ""},
		"over without a call":   {f.over(die), "does not start with a call"},
		"over without a return": {f.over(callF, toG), "where its call returns"},
		"over past its return":  {f.over(callF, toG, ret, again, callF, toG, ret), "after it has returned"},
		"abstract, into a call": {abstract(f.path("p m", trace.Goal, callF)), "inside a call"},
		"abstract, past a ret":  {abstract(f.path("p g", trace.Goal, ret)), "follows the ret"},

		"folded":               {f.folded(run(toG, ret)), ""},
		"folded without a run": {f.over(), "not a call with its run"},
		"a wrong folded rule":  {f.folded(run(ret)), "not enabled"},
		"a short folded run":   {f.folded(run(toG)), "does not pop"},
		"a long folded run":    {f.folded(run(toG, ret, again)), "after it has returned"},
		"a miscounted run":     {f.folded(&trace.Run{Moves: moves(toG, ret), Length: 7}), "as long as it says"},
		"a miscounted step":    {with(f.folded(run(toG, ret)), func(e *trace.Evidence) { e.Steps[0].Omitted++ }), "leaves out 3 steps"},
		"a run within itself":  {f.folded(endless), "contains itself"},

		"a reason":           {because(f.path("p m", trace.Goal, callF), 1, f.path("p f back", trace.Goal, toG)), ""},
		"a reason elsewhere": {because(f.path("p m", trace.Goal, callF), 1, f.path("p f", trace.Goal, toG)), "does not start where"},
		"a reason too late":  {because(f.path("p m", trace.Goal), 1, f.path("p m", trace.Goal)), "starts after 1 of 0"},
		"a wrong reason":     {because(f.path("p m", trace.Goal), 0, f.path("p m", trace.Goal, ret)), "not enabled"},
	} {
		t.Run(name, func(t *testing.T) {
			wantRefusal(t, replay.New(f.Model, pds.StuckEnds).Evidence(t.Context(), test.evidence), test.refusal)
		})
	}
}

func TestStuckLoops(t *testing.T) {
	f := load(t)
	r := replay.New(f.Model, pds.StuckLoops)
	wantRefusal(t, r.Evidence(t.Context(), f.stays("p dead")), "")
	wantRefusal(t, r.Evidence(t.Context(), f.stays("p")), "")
	wantRefusal(t, r.Evidence(t.Context(), f.stays("p m")), "no step to itself")
	wantRefusal(t, r.Evidence(t.Context(), f.path("p dead", trace.Stuck)), "cannot end")
}

func TestPath(t *testing.T) {
	f := load(t)
	r, callee := replay.New(f.Model, pds.StuckEnds), run(toG, ret)
	round := []trace.Move{{Rule: callF}, {Run: callee}, {Rule: again}}
	wantRefusal(t, r.Path(t.Context(), &trace.Path{Start: f.Init[0], Prefix: round, Loop: round, Abstract: true}), "")
	wantRefusal(t, r.Path(t.Context(), &trace.Path{Start: f.Init[0], Prefix: round, Loop: round[:2]}), "round again")
	wantRefusal(t, r.Path(t.Context(), &trace.Path{Start: f.Init[0], Prefix: round, End: trace.Stuck}), "cannot end")
	// A run that was good in one place is not taken on trust in another.
	elsewhere := append(round, trace.Move{Rule: callSpin}, trace.Move{Run: callee})
	wantRefusal(t, r.Path(t.Context(), &trace.Path{Start: f.Init[0], Prefix: elsewhere, End: trace.Goal}), "not enabled")
}
