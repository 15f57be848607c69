package explain_test

import (
	"context"
	"flag"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/explain"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/trace"
	"github.com/bcaret/bcaret/internal/render/terminal"
)

var randomModels = flag.Int("models", 50, "how many random models each property test tries")

// A subject is a model, ready to be explained.
type subject struct {
	*explain.Explainer
	graph *summary.Graph
}

func newSubject(m *pds.Model, stuck pds.Stuck) subject {
	graph := must(summary.Build(context.Background(), m, m.Init, stuck))
	return subject{explain.New(m, stuck, graph.NewChecker()), graph}
}

func (s subject) explain(f *logic.Formula) *trace.Evidence {
	return must(s.Explain(context.Background(), f, s.graph.Initial()))
}

// hearCheck judges the evidence for a whole check.
func (j *judge) hearCheck(e *trace.Evidence, f *logic.Formula) {
	d := documentOf(e)
	for _, root := range append(d.Also, d) {
		start := j.resolve(root.Start)
		require(slices.ContainsFunc(j.model.Init, func(c pds.Config) bool {
			return c.State == start.State && slices.Equal(c.Stack, start.Stack)
		}), "%v is not initial", root.Start)
		j.hear(root, f)
	}
	for _, c := range j.model.Init {
		require(j.truth == nil || d.Verdict == "fails" || j.truth(f, nil, c), "%s does not hold in every initial configuration", f)
	}
}

// hearTruth checks what the page shows at each step of each path.
func (j *judge) hearTruth(e *trace.Evidence, f *logic.Formula) {
	byText := map[string]*logic.Formula{}
	for todo := []*logic.Formula{f}; len(todo) > 0; todo = append(todo[1:], todo[0].Sub...) {
		byText[todo[0].String()] = todo[0]
	}
	configs := []config{{e.Start.State, e.Start.Stack}}
	for i, row := range e.Walk(0).Rows {
		configs = append(configs, config{row.State, slices.Concat(row.Push, configs[i].Stack[min(1, len(configs[i].Stack)):])})
	}
	require(e.Path == "" || e.TruthCut || slices.ContainsFunc(e.Truth, func(t trace.Truth) bool { return t.Own }), "a path lacks the truth of its formula")
	envs := []*logic.Bindings{nil} // for the operands of the latest subformula at each level
	for _, truth := range e.Truth {
		h := hearing{judge: j, env: envs[truth.Level]}
		if truth.Variable != "" {
			h.env = h.env.With(truth.Variable[1:], truth.Value)
		}
		envs = append(envs[:truth.Level+1], h.env)
		for i, at := range configs {
			require(h.is(byText[truth.Formula], truth.Holds[i], at), "%s is wrongly %v in %v", truth.Formula, truth.Holds[i], at)
		}
	}
	for _, reason := range e.Because {
		j.hearTruth(reason, f)
	}
}

// tryRandom judges the evidence for seeded formulas and models, and returns the sorts that occurred.
func tryRandom(t *testing.T, model func(*testkit.Generator) *pds.Model, prepare func(subject)) map[string]int {
	seen := map[string]int{}
	for seed := range *randomModels {
		g := testkit.NewGenerator(seed)
		m := model(g)
		for _, stuck := range testkit.StuckModes {
			try := func(j *judge, s subject, f *logic.Formula) error {
				prepare(s)
				return attempt(func() {
					e := s.explain(f)
					j.hearCheck(e, f)
					require(terminal.Evidence(e, terminal.Style{}) != "", "the text is empty")
					if s.Truth {
						j.hearTruth(e, f)
					}
				})
			}
			j, s := newJudge(m, stuck, seen), newSubject(m, stuck)
			for i := range 12 {
				f := g.Formula(m, 1+i%3)
				if i%4 == 3 {
					// Most random formulas are decided at once; these make for longer paths.
					f = node(logic.Finally, node(logic.And, f, g.Formula(m, 0), g.Formula(m, 0)))
				}
				if err := try(j, s, f); err != nil {
					t.Fatalf("seed %d, stuck mode %d, %s: %v\nThe smallest case:\n%s", seed, stuck, f, err,
						testkit.Shrink(m, f, func(m *pds.Model, f *logic.Formula) bool {
							return try(newJudge(m, stuck, seen), newSubject(m, stuck), f) != nil
						}))
				}
			}
		}
	}
	return seen
}

func wantSeen(t *testing.T, seen map[string]int, sorts ...string) {
	t.Helper()
	t.Log(seen)
	for _, sort := range sorts {
		if seen[sort] == 0 {
			t.Errorf("no evidence of the sort %q occurred, only %v", sort, slices.Sorted(maps.Keys(seen)))
		}
	}
}

func TestShowsWhatItClaimsOnFiniteModels(t *testing.T) {
	seen := tryRandom(t, (*testkit.Generator).FiniteModel, func(s subject) { s.Truth = true })
	wantSeen(t, seen, "goal", "stuck", "returned", "no-return", "loop", "hang", "value")
}

func TestShowsWhatItClaimsOnUnboundedRecursion(t *testing.T) {
	seen := tryRandom(t, (*testkit.Generator).RecursiveModel, func(subject) {})
	wantSeen(t, seen, "goal", "stuck", "returned", "no-return", "loop", "growing loop", "hang", "value")
}

func TestShowsWhatItClaimsBeyondTheBudget(t *testing.T) {
	seen := tryRandom(t, (*testkit.Generator).FiniteModel, func(s subject) { s.Truth = true; s.LimitSteps(2) })
	wantSeen(t, seen, "folded", "cut")
}

func TestShowsTheKnownVerdicts(t *testing.T) {
	for _, c := range testkit.Cases(t) {
		for _, stuck := range testkit.StuckModes {
			j, s := newJudge(c.Model, stuck, map[string]int{}), newSubject(c.Model, stuck)
			for _, v := range c.Verdicts {
				if v.Stuck != stuck {
					continue
				}
				if err := attempt(func() {
					e := s.explain(v.Formula)
					require(e.Verdict == trace.VerdictOf(v.Holds), "the evidence says that it %s", e.Verdict)
					j.hearCheck(e, v.Formula)
				}); err != nil {
					t.Errorf("%s, %s, stuck mode %d: %v", c.Name, v.Name, stuck, err)
				}
			}
		}
	}
}

func TestShowsNothingThatDoesNotReplay(t *testing.T) {
	m, checks := testkit.Load(t, "init p<a>  check c: EX true")
	// An engine that lets stuck configurations loop, when it should not, stands for a faulty one.
	graph := newSubject(m, pds.StuckLoops).graph
	e, err := explain.New(m, pds.StuckEnds, graph.NewChecker()).Explain(t.Context(), checks[0].Formula, graph.Initial())
	if e != nil || err == nil || !strings.Contains(err.Error(), "a fault in bcaret") {
		t.Errorf("got the evidence %v, and the error %v", e, err)
	}
}
