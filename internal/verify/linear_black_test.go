package verify_test

import (
	"flag"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/verify"
)

// A satQuery is a formula of the BLACK solver's tests, over the atoms a0, a1 and so on.
type satQuery struct {
	name, formula string
	atoms         int
	satisfiable   bool
}

var blackName = regexp.MustCompile(`[A-Za-z_]\w*`)

// blackQueries returns one in so many of the formulas. Of the rare unsatisfiable ones it takes four times as many.
func blackQueries(t testing.TB, oneOf int) (queries []satQuery) {
	for i, row := range testkit.ReadTable(t, testkit.Shared(t, "models", "ltl", "black-sat.tsv"))[1:] {
		if i%oneOf != 0 && (row[1] == "SAT" || 4*i%oneOf != 0) {
			continue
		}
		var atoms []string
		formula := blackName.ReplaceAllStringFunc(row[2], func(name string) string {
			if len(name) == 1 && strings.Contains("XFGURW", name) {
				return name
			}
			if !slices.Contains(atoms, name) {
				atoms = append(atoms, name)
			}
			return fmt.Sprint("a", slices.Index(atoms, name))
		})
		formula = strings.NewReplacer("~", "!", "<=>", "<->", "=>", "->").Replace(formula)
		queries = append(queries, satQuery{row[0], "E{X (" + formula + ")}", len(atoms), row[1] == "SAT"})
	}
	return queries
}

// allWords returns a model whose runs, after their first position, are all words over so many atoms. Each of its 2^atoms heads has a step to each.
func allWords(atoms int) string {
	var text strings.Builder
	text.WriteString("init p<start>\n")
	for to := range 1 << atoms {
		fmt.Fprintf(&text, "p<_> --> p<w%d>\n", to)
	}
	for atom := range atoms {
		var letters []string
		for letter := range 1 << atoms {
			if letter>>atom&1 == 1 {
				letters = append(letters, fmt.Sprint("w", letter))
			}
		}
		fmt.Fprintf(&text, "prop a%d = top(%s)\n", atom, strings.Join(letters, ", "))
	}
	return text.String()
}

// trySatQueries decides the queries with up to so many atoms, fails on a wrong verdict, and returns the time of each that ended.
func trySatQueries(t testing.TB, queries []satQuery, mostAtoms int, options verify.Options) (tried int, times []time.Duration) {
	for atoms := 1; atoms <= mostAtoms; atoms++ {
		m, chosen := loadText(t, allWords(atoms), verify.Request{}), slices.DeleteFunc(slices.Clone(queries), func(q satQuery) bool { return q.atoms != atoms })
		for _, q := range chosen {
			check, _, err := m.Parse(t.Context(), q.formula)
			if err != nil {
				t.Fatalf("%s: %v", q.name, err)
			}
			m.Run(limit.WithMemory(t.Context(), 2<<30), []logic.Check{check}, options, func(r verify.Result) {
				switch tried++; {
				case r.Verdict == verify.Unknown:
					t.Logf("%s, with %d atoms: %v", q.name, atoms, r.Reason)
				case (r.Verdict == verify.Holds) != q.satisfiable || r.EvidenceErr != nil:
					t.Errorf("%s: it %v (evidence: %v)", q.name, r.Verdict, r.EvidenceErr)
				default:
					times = append(times, r.Time)
				}
			})
		}
	}
	return tried, times
}

func TestSatisfiabilityOfLTL(t *testing.T) {
	if tried, times := trySatQueries(t, blackQueries(t, 16), 4, verify.Options{}); tried < 100 || len(times) < tried {
		t.Errorf("%d of %d formulas were decided", len(times), tried)
	}
}

var blackAtoms = flag.Int("atoms", 11, "the most atoms of a formula in BenchmarkSatisfiabilityOfLTL")

func BenchmarkSatisfiabilityOfLTL(b *testing.B) {
	queries := blackQueries(b, 1)
	for b.Loop() {
		tried, times := trySatQueries(b, queries, *blackAtoms, verify.Options{Timeout: 10 * time.Second})
		b.ReportMetric(float64(tried), "tried")
		b.ReportMetric(float64(len(times)), "within-10s")
		b.ReportMetric(float64(len(slices.DeleteFunc(times, func(d time.Duration) bool { return d > time.Second }))), "within-1s")
	}
}
