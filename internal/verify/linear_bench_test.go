package verify_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/dev/workload"
	"github.com/bcaret/bcaret/internal/verify"
)

// timeChecks measures loading a model and deciding its checks, none of which may be unknown.
func timeChecks(b *testing.B, request verify.Request) {
	for b.Loop() {
		m, err := verify.Load(b.Context(), request)
		if err != nil {
			b.Fatal(err)
		}
		holding := 0
		m.Run(b.Context(), m.Checks, verify.Options{Jobs: 1}, func(r verify.Result) {
			if r.Verdict == verify.Unknown {
				b.Fatal(r.Reason)
			} else if r.Verdict == verify.Holds {
				holding++
			}
		})
		b.ReportMetric(float64(holding), "hold")
	}
}

// The braces are meant to take at most three times as long as the branching form.
func BenchmarkResponse(b *testing.B) {
	model := verify.Paths(testkit.Shared(b, "models", "java", "dom2pdf.pds"))[0]
	list := testkit.ReadFile(b, testkit.Shared(b, "models", "java", "dom2pdf_usedef.ctl")).Text
	variables := regexp.MustCompile(`\( def_(\w+)`).FindAllStringSubmatch(list, 100)
	for _, count := range []int{1, len(variables)} {
		for _, form := range [][2]string{{"branching", "AG (def_%[1]s -> AF use_%[1]s)"}, {"braces", "A{G (def_%[1]s -> F use_%[1]s)}"}} {
			request := verify.Request{Model: model}
			for _, variable := range variables[:count] {
				request.Formulas = append(request.Formulas, verify.Formula{Text: fmt.Sprintf(form[1], variable[1])})
			}
			b.Run(fmt.Sprint(form[0], "-", count), func(b *testing.B) { timeChecks(b, request) })
		}
	}
}

// generated returns a recursive program of about so many rules, and some of its points that a loop can visit.
func generated(b *testing.B, rules, points int) (model verify.File, often []string) {
	for i := range points {
		often = append(often, fmt.Sprint("n", 45+83*i))
	}
	path := filepath.Join(b.TempDir(), "program.pds")
	if err := os.WriteFile(path, workload.Text(workload.NewProgram(rules, 1).WriteMoped), 0o666); err != nil {
		b.Fatal(err)
	}
	return verify.Paths(path)[0], often
}

// Both parts of the formula need the whole product. Ten statements are meant to take at most three times as long as one.
func BenchmarkFairness(b *testing.B) {
	for _, count := range []int{1, 10} {
		model, often := generated(b, 100_000, count)
		var strong []string
		for i, point := range often {
			strong = append(strong, fmt.Sprintf("n%d then %s", 50+83*i, point))
		}
		for name, statements := range [2][]string{often, strong} {
			b.Run(fmt.Sprint([]string{"fair", "fair-then"}[name], "-", count), func(b *testing.B) {
				timeChecks(b, verify.Request{Model: model, Fair: statements, Formulas: []verify.Formula{{Text: "A{G F n45 -> G F (n45 | g3)} & AG (g1 -> AF n45)"}}})
			})
		}
	}
}

// It is meant to take a second at most.
func BenchmarkEightPremises(b *testing.B) {
	model, often := generated(b, 10_000, 8)
	formula := "A{G F " + strings.Join(often, " & G F ") + " -> G F (n45 | g3)}"
	timeChecks(b, verify.Request{Model: model, Formulas: []verify.Formula{{Text: formula}}})
}
