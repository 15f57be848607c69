package render_test

import (
	"encoding/json"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read"
	"github.com/bcaret/bcaret/internal/render"
	"github.com/bcaret/bcaret/internal/verify"
)

func explained(t *testing.T, model read.File) (results []verify.Result) {
	t.Helper()
	m, err := verify.Load(t.Context(), read.Request{Model: model})
	if err != nil {
		t.Fatal(err)
	}
	m.Run(t.Context(), m.Checks, verify.Options{Explain: true, Vacuity: true}, func(r verify.Result) { results = append(results, r) })
	return results
}

func inline(name, text string) read.File {
	return read.File{Name: name, Reader: strings.NewReader(text)}
}

func writeAll(t *testing.T, w render.CheckWriter, results []verify.Result, warnings ...string) {
	t.Helper()
	var tally verify.Tally
	for _, r := range results {
		tally.Add(r)
		if err := w.Write(r); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(tally, warnings); err != nil {
		t.Fatal(err)
	}
}

func textOf(t *testing.T, width int, results ...verify.Result) string {
	t.Helper()
	var checks []logic.Check
	for _, r := range results {
		checks = append(checks, r.Check)
	}
	var text strings.Builder
	writeAll(t, render.NewCheckText(&text, checks, false, width), results)
	return text.String()
}

const counter = `var total: 0..3
proc main() {
    try { total = add(2) } catch { skip }
    while true { tick: total = total }
}
proc add(n: 0..2): 0..3 {
    if n == 0 { throw }
    return total + n
}
fair tick
check small: AG (call(add) -> AX^a total < 2)
check again: A{G (ret() -> X F call(add))}`

func TestShowsAProgramInItsOwnTerms(t *testing.T) {
	results := explained(t, inline("counter.prog", counter))
	want := `fails    small  AG (call(add) -> AX^a total < 2)
         add is called at line 3, and returns 2 with total = 2, where total < 2
         does not hold.
         without a step, at line 3 in main with total = 0:
           holds: call(add)
           fails: AX^a total < 2
         the run goes on:
           1  line 3  total = add(2)      → add(n = 2)
           2  line 7    if n == 0         → false
           3  line 8    return total + n  → returns 2, total = 2
         reaches line 4 in main:
           fails: total < 2, as total = 2
fails    again  A{G (ret() -> X F call(add))}
         A run reaches line 8, where ret() holds, the run later reaches line 4,
         and the run then loops forever through line 4 without calling add.
         counterexample from line 3 in main with total = 0:
           1  line 3    total = add(2)      → add(n = 2)
           2  line 7      if n == 0         → false
           3  line 8      return total + n  → returns 2, total = 2
           4  line 4    while true          → true
           5  line 4 ┌  tick: total = total
           6  line 4 └  while true          → true
         the steps from 5 on repeat forever
           holds after step 2: ret()
           fails after step 3 and from then on: call(add)
         fair tick is met after step 4, in each round

2 checks: 2 fail
`
	if got := textOf(t, 80, results[1:]...); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestLinesFitTheTerminal(t *testing.T) {
	long := strings.Repeat("長いName_", 12)
	results := explained(t, inline("long.pds", "init p<"+long+">  p<"+long+"> -call-> q<"+long+"2 "+long+"3>\n# "+strings.Repeat("word ", 60)+
		"\ncheck "+long+": AG (call("+long+"2) -> AX (p & EF top("+long+"3) | q & AG p))"))
	examples, _ := filepath.Glob(testkit.Root(t, "examples", "*.p*"))
	for _, path := range examples {
		results = append(results, explained(t, read.File{Name: path})...)
	}
	if len(results) < 20 {
		t.Fatalf("only %d checks were found", len(results))
	}
	for _, width := range []int{64, 80, 100, 132} {
		for line := range strings.SplitSeq(textOf(t, width, results...), "\n") {
			if source.Width(line) >= width {
				t.Errorf("this does not fit %d columns:\n%s", width, line)
			}
		}
	}
}

func TestKeepsLabelsWarningsAndWeights(t *testing.T) {
	results := explained(t, inline("m.pds", "init p<a>  p<a> --> p<b>  check c: EF b"))
	r := &results[0]
	r.Evidence.Steps[0].Label, r.Warnings = "send \x1b packet", []source.Warning{{File: "m.pds", Line: 1, Message: "its own"}}
	for weight, want := range map[*verify.Weight]any{
		{Parts: []int64{7}}: 7.0, {Parts: []int64{7}, Vector: true}: []any{7.0}, {Parts: []int64{0, 2}, Vector: true}: []any{0.0, 2.0},
	} {
		r.Weight = weight
		var text strings.Builder
		writeAll(t, render.NewCheckJSON(&text), results, "of the run")
		var got struct {
			Warnings []string
			Results  []struct {
				Warnings []string
				Weight   any
				Evidence struct{ Steps []struct{ Label string } }
			}
		}
		if err := json.Unmarshal([]byte(text.String()), &got); err != nil {
			t.Fatal(err)
		}
		first := got.Results[0]
		if !reflect.DeepEqual([]any{got.Warnings, first.Warnings, first.Weight, first.Evidence.Steps[0].Label},
			[]any{[]string{"of the run"}, []string{"m.pds:1: its own"}, want, "send \x1b packet"}) {
			t.Errorf("got %s", text.String())
		}
	}
	r.Weight = &verify.Weight{Parts: []int64{0, 2}, Vector: true}
	if text := textOf(t, 0, *r); !strings.Contains(text, "least weight: [0, 2]\n") || !strings.Contains(text, `top b [send \x1b packet]`) {
		t.Errorf("got\n%s", text)
	}
}
