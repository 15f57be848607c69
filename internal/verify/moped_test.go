package verify_test

import (
	"cmp"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/model/trace"
	"github.com/bcaret/bcaret/internal/verify"
)

func loadText(t testing.TB, text string, request verify.Request, formulas ...string) *verify.Model {
	t.Helper()
	request.Model = verify.File{Name: "m", Reader: strings.NewReader(text)}
	for _, formula := range formulas {
		request.Formulas = append(request.Formulas, verify.Formula{Text: formula})
	}
	return loadRequest(t, request)
}

func loadRequest(t testing.TB, request verify.Request) *verify.Model {
	t.Helper()
	m, err := verify.Load(t.Context(), request)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// resultsOf demands a verdict of each check, and the evidence that is asked for.
func resultsOf(t testing.TB, m *verify.Model, options verify.Options) (results []verify.Result) {
	t.Helper()
	if err := m.Supports(options, m.Checks...); err != nil {
		t.Fatal(err)
	}
	m.Run(t.Context(), m.Checks, options, func(r verify.Result) {
		if err := cmp.Or(r.Reason, r.EvidenceErr); err != nil {
			t.Errorf("%s, %s: %v", m.File, r.Check.Text, err)
		}
		results = append(results, r)
	})
	return results
}

// expectTable checks the rows of an expected.tsv: a file, a question and its answer.
func expectTable(t *testing.T, dir string, request func(file, question string) verify.Request) {
	for _, row := range testkit.ReadTable(t, filepath.Join(dir, "expected.tsv")) {
		r := request(row[0], row[1])
		r.Model.Name = filepath.Join(dir, row[0])
		if got := resultsOf(t, loadRequest(t, r), verify.Options{Explain: true})[0].Verdict; got.String() != row[2] {
			t.Errorf("%s, %s: %v, want %s", row[0], row[1], got, row[2])
		}
	}
}

func asQuery(_, question string) verify.Request { return verify.Request{Moped: []string{question}} }

func TestAnswersOfMoped(t *testing.T) {
	expectTable(t, testkit.Root(t, "testdata", "cases", "moped"), asQuery)
}

func TestExamplesOfMoped(t *testing.T) {
	if testing.Short() {
		t.Skip("skipped with -short: it has a program of 100,000 lines")
	}
	expectTable(t, testkit.Shared(t, "models", "moped"), func(file, question string) verify.Request {
		request := asQuery(file, question)
		if file == "quicksort_random.pds" || file == "quicksort_withvars.pds" {
			request.Defines = map[string]string{"K": "2"} // BenchmarkMoped has them at full size
		}
		return request
	})
}

func TestExamplesOfSATABS(t *testing.T) {
	expectTable(t, testkit.Shared(t, "models", "boolean"), func(_, question string) verify.Request {
		return verify.Request{Formulas: []verify.Formula{{Text: question}}}
	})
}

// expectVerdicts takes, for a model, pairs of a question and its verdict. A question after "-f " is a formula of ours.
func expectVerdicts(t *testing.T, model string, pairs ...string) {
	t.Helper()
	for i := 0; i < len(pairs); i += 2 {
		request, formulas := asQuery("", pairs[i]), []string(nil)
		if formula, isOurs := strings.CutPrefix(pairs[i], "-f "); isOurs {
			request, formulas = verify.Request{}, []string{formula}
		}
		if got := resultsOf(t, loadText(t, model, request, formulas...), verify.Options{Explain: true})[0].Verdict; got.String() != pairs[i+1] {
			t.Errorf("%s %v in\n%s", pairs[i], got, model)
		}
	}
}

func TestVariablesAsAtoms(t *testing.T) {
	expectVerdicts(t, `
		define TOP 3
		global int n(2); bool on[2];
		local count (c0, c1) int k(2);
		local (m0, m1) int k(3);
		(q (n = 0) <m0 (k > 5)>)
		q <m0> --> q <c0 m1> (n' = n & k' = 2 & k'' = k & on'[0] & !on'[1])
		q <c0> --> q <c0> (k > 0 & k' = k - 1 & n' = n + 1 & A i (0, 1) (on'[i] == on[i]))
		q <c0> --> q <> (k = 0 & n' = n)
		q <m1> --> q <error> (n' = n)
		q <error> --> q <error> (n' = n)`,
		"-f AG n < TOP", "holds",
		"-f AF (error & n == 2)", "holds",
		"-f AG (c0 -> n + k == 2 & on[0] & !on[1])", "holds",
		"-f k == 6", "fails", // or 7
		"-f m0.k >= 6 & !(count.k >= 0)", "holds",
		"-f AG (error -> !(k == k))", "holds",
		"-f forall $v in 0..7: AG (m0 & k == $v -> AX^a m1.k == $v)", "holds",
		"-f AG (m1 -> on[0])", "fails", // the return does not mention it
		`[] (count -> "n+k=2")`, "holds",
		`<> "k=1 & E i (0,1) on[i]"`, "holds",
		`[] (m1 -> "k=7")`, "fails",
		`"TOP > 2"`, "holds",
	)
}

// Trying all values would take billions of steps.
func TestEqualitiesAreSolved(t *testing.T) {
	expectVerdicts(t, `global int x(32), y(32), z(32); (q (x = 5 & y = 0) <s>)
		q <s> --> q <t> (x' * 3 + 1 = 1000000 & y' = x' + x & z' = z)
		q <t> --> q <u> (y' + y = 1 << 30 & z' = z)`,
		"-f AX y == 333338", "holds", "-f AX AX y == 1073408486", "holds",
	)
}

func TestLTLOfMoped(t *testing.T) {
	expectVerdicts(t, "(p <a>) p <a> --> p <b> p <b> --> p <a> p <b> --> p <dead>",
		"[] a || b", "holds", // [] (a || b)
		"([] a) || b", "fails",
		"<> b -> b", "fails", // (<> b) -> b
		"false -> false -> false", "fails",
		"[] !dead", "holds", // no infinite run gets there
		"p:dead", "holds",
		"b V a", "fails",
		"X b && X a", "holds", // X (b && X a)
	)
}

func TestLTLWithoutAnInfiniteRunGetsAWarning(t *testing.T) {
	for rule, warnings := range map[string]int{"p <a> --> p <>": 1, "p <a> --> p <a>": 0} {
		r := resultsOf(t, loadText(t, "(p <a>) "+rule, asQuery("", "[] a")), verify.Options{})[0]
		if r.Verdict != verify.Holds || len(r.Warnings) != warnings {
			t.Errorf("with %s it %v, and warns %v", rule, r.Verdict, r.Warnings)
		}
	}
}

func TestEnforce(t *testing.T) {
	const mopeds = `decl g;
		void clear() begin g := F; end
		void repairs() begin enforce g; entered: g := T; repaired: skip; end
		void tests() begin enforce g; clear(); returned: if (T) then tested: skip; fi end
		void main() begin g := F; repairs(); tests(); end`
	expectVerdicts(t, mopeds, "entered", "holds", "repaired", "holds", "returned", "holds", "tested", "fails")
	// To SATABS, it is assumed where it stands, and not after a call.
	expectVerdicts(t, strings.Replace(mopeds, "fi end", "fi; end", 1), "entered", "fails")
	expectVerdicts(t, strings.Replace(mopeds, "g := F; repairs();", "g := *;", 1), "tested", "holds")
}

func TestBooleanPrograms(t *testing.T) {
	expectVerdicts(t, `decl {x==1}, y;
		bool<2> none() begin skip; end
		void main() begin
			{x==1}, y := T, T;
			constrain('y != y);
			if (y) then kept: skip; elsif (!{x==1}) then freed: skip; fi
			a, _ := none();
			if (a) then one: skip; else other: skip; fi
			assert(?);
			last: goto last;
		end`,
		"kept", "fails", "freed", "holds", "one", "holds", "main:other", "holds",
		"<> last", "holds", "-f AF last", "fails", "-f EF error", "holds", `-f EF !"{x==1}"`, "holds",
	)
	// Moped takes a step to store a result.
	expectVerdicts(t, "bool f() begin return T; end void main() begin a := f(); done: goto done; end", "X X done", "fails", "X X X done", "holds")
}

func TestTooManyValuesAreNamed(t *testing.T) {
	m := loadText(t, "global int wide(30); bool narrow; (q <a>) q <a> --> q <b> (narrow') q <b> --> q <a> (wide * 2 = 1)", verify.Request{}, "AG (a | b)")
	m.Run(limit.WithMemory(t.Context(), 64<<20), m.Checks, verify.Options{}, func(r verify.Result) {
		if r.Verdict != verify.Unknown || !strings.Contains(r.Reason.Error(), "wide (") || strings.Contains(r.Reason.Error(), "narrow") {
			t.Errorf("%v: %v", r.Verdict, r.Reason)
		}
	})
}

// BenchmarkMoped reads and checks Moped's examples. Beside each it reports the time of
// Moped 1.0.15, where that was measured: see docs/performance.md.
func BenchmarkMoped(b *testing.B) {
	for _, c := range []struct {
		file, query string
		bits, cells string // K and M
		holds       bool
		moped       time.Duration
	}{
		{file: "level5000.bp", query: "reach", holds: true, moped: 760 * time.Millisecond},
		{file: "../../bench/programs/ledger.moped", query: "q:bad", moped: 880 * time.Millisecond},
		{"quicksort_withvars.pds", "<>ok", "2", "4", true, 50 * time.Millisecond},
		{"quicksort_withvars.pds", "<>ok", "3", "5", true, 280 * time.Millisecond},
		{"quicksort_withvars.pds", "<>ok", "4", "4", true, 120 * time.Millisecond},
		{"quicksort_withvars.pds", "<>ok", "3", "6", true, 1100 * time.Millisecond},
		{file: "quicksort_random.pds", query: "<>ok", holds: true},
		{file: "quicksort_correct.pds", query: "<>main1", holds: true},
		{file: "quicksort_error.pds", query: "<>main1"},
		{file: "heapify.pds", query: "<>ok", holds: true},
		{file: "level100.bp", query: "reach", holds: true},
		{file: "lock.bp", query: "E"},
		{file: "lock.pds", query: "q:err"},
		{file: "lock-error.pds", query: "q:err", holds: true},
		{file: "plot.pds", query: "[](right0 -> <>m0)", holds: true},
		{file: "atoms.pds", query: "[]<>q", holds: true},
	} {
		name, request := filepath.Base(c.file), asQuery(c.file, c.query)
		if c.bits != "" {
			name, request.Defines = name+",K="+c.bits+",M="+c.cells, map[string]string{"K": c.bits, "M": c.cells}
		}
		b.Run(name, func(b *testing.B) {
			request.Model.Name = testkit.Shared(b, "models", "moped", c.file)
			for b.Loop() {
				if got := resultsOf(b, loadRequest(b, request), verify.Options{})[0].Verdict; got != trace.VerdictOf(c.holds) {
					b.Fatalf("it %v", got)
				}
			}
			b.ReportMetric(b.Elapsed().Seconds()/float64(b.N), "s/op")
			if c.moped > 0 {
				b.ReportMetric(c.moped.Seconds(), "moped-s/op")
			}
		})
	}
}
