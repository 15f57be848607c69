package native_test

import (
	"fmt"
	"strings"
	"testing"
)

func TestARuleForEveryControlState(t *testing.T) {
	got := printed(t, `check c: stack(a _)
		_<a> --> _<f b> as g
		_<_> -int-> "_"<_ _>
		init p<a>  p<b> --> q<>`)
	want := printed(t, `init p<a>  p<b> --> q<>
		"_"<a> --> "_"<f b> as g  p<a> --> p<f b> as g  q<a> --> q<f b> as g
		"_"<_> -int-> "_"<_ _>  p<_> -int-> "_"<_ _>  q<_> -int-> "_"<_ _>
		check c: stack(a _)`)
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	m, _ := mustLoad(t, "init p<a>\n\n_<a> --> _<b>\np<b> --> q<b>")
	if lines := fmt.Sprint(m.Rules[0].Line, m.Rules[1].Line, m.Rules[2].Line); lines != "4 3 3" {
		t.Errorf("the rules stand on the lines %s", lines)
	}
}

func TestMistakesWithAnyState(t *testing.T) {
	var large strings.Builder
	for i := range 8000 {
		fmt.Fprintf(&large, "_<a> --> p%d<>\n", i)
	}
	for _, pair := range [][2]string{
		{"init p<a> p<a> --> _<b>", "1:20: `_` on the right repeats the control state"},
		{"init _<a>", "1:6: expected a configuration"},
		{"_<a> --> _<b>", "1:1: the model has no initial configuration"},
		{large.String(), "which is the limit"},
	} {
		_, _, err := load(pair[0])
		wantError(t, err, pair[1])
	}
}
