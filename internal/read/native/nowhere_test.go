package native_test

import (
	"fmt"
	"strings"
	"testing"
)

const callsModel = `init p<m>
p<m> -call-> p<f0 r> as f
p<r> -call-> p<g r>
prop eax(h) = p  prop ebx(k) = p  prop never = false
prop entering = p & call(f0)  def calls = call(f0)
`

func TestWarningsOfAChecksOwn(t *testing.T) {
	for _, pair := range [][2]string{
		{"AG (call(f0) -> AX^a p)", "m:6: `call(f0)` holds nowhere: the call that enters `f0` is named `f` by its `as`, so write call(f)"},
		{"EF call(r)", "no call enters `r`"},
		{"EF entering", "m:5: `call(f0)` holds nowhere"},
		{"calls check again: calls | calls", "m:5: `call(f0)` holds nowhere"},
		{"EF ret()", "the model has no rule of kind ret"},
		{"EF eax(k)", "`eax` is not declared for these arguments"},
		{"EF top(h)", "`top(h)` holds nowhere"},
		{"EF stack(_* h)", "`stack(_* h)` holds nowhere"},
		{"EF stack([!m f0 r g] _*)", "holds nowhere"},
		{`contains(m, "x")`, "holds nowhere"},
		{"call(f) | call(g) | call(f0, g) | call() | hang() | never | eax(h) | top(h, m) | stack(h* | h)", ""},
		{"exists $d: call($d) & eax($d) & top($d)", ""},
		{"EF (nothing | call(nobody) | top(none) | eax(what)) undeclared false", ""},

		{"AG call(f) -> AX^a p", "`AG call(f) -> …` is read as `(AG call(f)) -> …`; write those brackets if you mean that, or else `AG (call(f) -> …)`"},
		{"p & (EF^a p -> r)", "`EF^a p -> …` is read as"},
		{"G p -> F r", "`G p -> …` is read as"},
		{"(AG p) -> r", ""},
		{"AG (p -> r)", ""},
		{"AG (p | r) -> r", ""},
		{"AF p -> AG r", ""},
		{"E[(AG p) -> r U p]", ""},
	} {
		_, bound := mustLoad(t, callsModel+"check c: "+pair[0])
		warnings := bound.Checks[len(bound.Checks)-1].Warnings
		if got := fmt.Sprint(warnings); len(warnings) != min(len(pair[1]), 1) || !strings.Contains(got, pair[1]) {
			t.Errorf("%s\ngot  %s\nwant %s", pair[0], got, pair[1])
		}
	}
}

func TestACallOfAnyTopSymbolMayEnterAny(t *testing.T) {
	if _, bound := mustLoad(t, "init p<a> p<_> -call-> p<_ b> check c: call(a)"); len(bound.Checks[0].Warnings) > 0 {
		t.Error(bound.Checks[0].Warnings)
	}
}

func TestFairnessThatHoldsNowhere(t *testing.T) {
	if _, bound := mustLoad(t, callsModel+"fair call(f0)"); !strings.Contains(fmt.Sprint(bound.Doubts), "`call(f0)` holds nowhere") {
		t.Errorf("the doubts are %v", bound.Doubts)
	}
}

func TestAPrintedPremiseKeepsItsBrackets(t *testing.T) {
	if got := lastFormula(t, callsModel+"check c: (AG p) -> EF r -> p"); got != "(AG p) -> (EF r) -> p" {
		t.Errorf("got %s", got)
	}
}
