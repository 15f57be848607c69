package explain_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/explain"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/trace"
)

func vacuityOf(m *pds.Model, f *logic.Formula) *trace.Vacuity {
	checker := newSubject(m, pds.StuckEnds).graph.NewChecker()
	return explain.Vacuity(context.Background(), f, must(checker.Holds(context.Background(), f)), checker.Holds)
}

func TestVacuityExposesThePrintedSpywareFormula(t *testing.T) {
	m, checks := testkit.LoadFile(t, testkit.ReadFile(t, testkit.Root(t, "testdata", "cases", "paper", "lookalike.pds")))
	want := []string{"call(GetLastError)", "call(FindNextFileA) & stack($d _*)"}
	if got := vacuityOf(m, checks[0].Formula).Formulas(); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestVacuity(t *testing.T) {
	const model = "init s<a>  s<a> --> s<b>  s<b> --> s<c>  s<c> --> s<c>  s<never> --> s<a>  check c: "
	for formula, want := range map[string][]trace.Vacuous{
		"AG (never -> AX c)":               {{Formula: "AX c", Even: "false"}},
		"AG (a -> AX b)":                   nil,
		"AG (b -> EF c)":                   {{Formula: "b", Even: "true"}},
		"AG c & EF b":                      {{Formula: "EF b", Even: "true"}},
		"A[never U a]":                     {{Formula: "never", Even: "false"}},
		"!EX^a !true":                      nil,
		"EX b & AG (never -> b)":           {{Formula: "b", Even: "false", Within: "never -> b"}},
		"b <-> never & c":                  {{Formula: "never"}, {Formula: "c"}},
		"forall $d: AG (never -> top($d))": {{Formula: "top($d)", Even: "false"}},
		// True and false would both do in the place of s, but b would not.
		"AG (s <-> AX s) | EF never": {{Formula: "EF never", Even: "false"}},
	} {
		m, checks := testkit.Load(t, model+formula)
		if got := vacuityOf(m, checks[0].Formula); !slices.Equal(got.Vacuous, want) || got.Note != "" {
			t.Errorf("%s: got %+v, want %+v", formula, got, want)
		}
	}
}

func TestVacuitySaysWhenItStopsEarly(t *testing.T) {
	m, checks := testkit.Load(t, "init s<a>  check c: a"+strings.Repeat(" | a", 1100))
	if v := vacuityOf(m, checks[0].Formula); len(v.Vacuous) != 1000 || !strings.Contains(v.Note, "1,000") {
		t.Errorf("%d subformulas are listed, with the note %q", len(v.Vacuous), v.Note)
	}
	failing := func(context.Context, *logic.Formula) (bool, error) { return true, errors.New("out of time") }
	if v := explain.Vacuity(t.Context(), checks[0].Formula, true, failing); v.Vacuous != nil || !strings.Contains(v.Note, "out of time") {
		t.Errorf("got %+v", v)
	}
}

// variants returns f with each of its subformulas replaced in turn, by the text of what was replaced.
func variants(f, by *logic.Formula) map[string][]*logic.Formula {
	all := map[string][]*logic.Formula{}
	for i, sub := range f.Sub {
		inner := variants(sub, by)
		inner[sub.String()] = append(inner[sub.String()], by)
		for text, replacements := range inner {
			for _, replacement := range replacements {
				changed := *f
				changed.Sub = slices.Clone(f.Sub)
				changed.Sub[i] = replacement
				all[text] = append(all[text], &changed)
			}
		}
	}
	return all
}

func TestVacuityAgreesWithBruteForce(t *testing.T) {
	listed, unlisted := 0, 0
	for seed := range *randomModels {
		g := testkit.NewGenerator(seed)
		m := g.FiniteModel()
		oracle, _ := testkit.NewOracle(m, m.Init, pds.StuckEnds)
		for range 6 {
			f := g.Formula(m, 2)
			holds, vacuous, matters := oracle.Holds(f), vacuityOf(m, f).Formulas(), map[string]bool{}
			for _, by := range []*logic.Formula{node(logic.True), node(logic.False), g.Formula(m, 0), g.Formula(m, 1)} {
				for text, changed := range variants(f, by) {
					if len(changed) == 1 {
						matters[text] = matters[text] || oracle.Holds(changed[0]) != holds
					}
				}
			}
			for text, matters := range matters {
				if matters && slices.Contains(vacuous, text) {
					t.Fatalf("seed %d: %s affects the verdict of %s", seed, text, f)
				}
				within := func(larger string) bool { return strings.Contains(larger, text) }
				exempt := strings.Contains(f.String(), "<->") || slices.Contains([]string{"true", "false"}, strings.TrimLeft(text, "!"))
				if !matters && !exempt && !slices.ContainsFunc(vacuous, within) {
					t.Fatalf("seed %d: %s does not affect the verdict of %s, but the list is %q", seed, text, f, vacuous)
				}
				if matters {
					unlisted++
				} else {
					listed++
				}
			}
		}
	}
	if listed == 0 || unlisted == 0 {
		t.Errorf("%d subformulas were vacuous, and %d were not", listed, unlisted)
	}
}
