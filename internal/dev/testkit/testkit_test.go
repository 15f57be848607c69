package testkit

import (
	"slices"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

func TestOracleGivesTheKnownVerdicts(t *testing.T) {
	compared := 0
	for _, c := range Cases(t) {
		for _, stuck := range StuckModes {
			oracle, finite := NewOracle(c.Model, c.Model.Init, stuck)
			if !finite {
				break
			}
			for _, v := range c.Verdicts {
				if v.Stuck != stuck {
					continue
				}
				if compared++; oracle.Holds(v.Formula) != v.Holds {
					t.Errorf("%s, %s, stuck mode %d: want %v", c.Name, v.Name, stuck, v.Holds)
				}
			}
		}
	}
	if t.Log(compared, "verdicts"); compared < 1000 {
		t.Error("too few cases are finite")
	}
}

// Random tests are worth little if their graphs are tiny, or their formulas constant.
func TestGeneratedCasesAreVaried(t *testing.T) {
	const models, formulas = 200, 10
	configs, holding, varying := 0, 0, 0
	for seed := range models {
		g := NewGenerator(seed)
		m := g.FiniteModel()
		oracle, _ := NewOracle(m, m.Init, pds.StuckEnds)
		configs += len(oracle.points)
		for range formulas {
			truth := oracle.evaluate(g.Formula(m, 3), nil)
			if truth.all(oracle.init) {
				holding++
			}
			if truth.any(oracle.points) && !truth.all(oracle.points) {
				varying++
			}
		}
	}
	t.Logf("%d configurations a model; of %d formulas, %d hold and %d vary", configs/models, models*formulas, holding, varying)
	if third := models * formulas / 3; configs < 20*models || holding < third || holding > 2*third || varying < third {
		t.Error("the cases are too dull")
	}
}

func TestSameSeedSameCase(t *testing.T) {
	text := func() string {
		g := NewGenerator(7)
		m := g.RecursiveModel()
		return Text(m, g.Formula(m, 4))
	}
	if first, second := text(), text(); first != second {
		t.Errorf("first\n%s\nthen\n%s", first, second)
	}
}

func TestShrinkKeepsWhatMatters(t *testing.T) {
	m, checks := Load(t, `init p<a> init p<b> p<a> --> p<b> p<b> --> q<> p<b> --> p<a> check c: EX p | AG EF (ret() & p)`)
	got := Shrink(m, checks[0].Formula, func(m *pds.Model, f *logic.Formula) bool {
		oracle, _ := NewOracle(m, m.Init, pds.StuckEnds)
		return strings.Contains(f.String(), "ret()") && slices.ContainsFunc(oracle.Configs(), func(c pds.Config) bool { return len(c.Stack) == 0 })
	})
	if !strings.Contains(got, "init p<b>\n\np<b> -ret-> q<>\n\n") || !strings.HasSuffix(got, "check c0: ret()\n") {
		t.Errorf("shrunk to\n%s", got)
	}
}
