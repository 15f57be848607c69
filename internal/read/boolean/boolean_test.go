package boolean

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/format"
	"github.com/bcaret/bcaret/internal/read/format/formattest"
	"github.com/bcaret/bcaret/internal/read/input"
)

var reading formattest.Reader = func(ctx context.Context, text *input.Text, _ int) (*format.Result, error) {
	return Read(ctx, text, Options{MopedSteps: true})
}

// Each expression is true as Moped groups it, and false as SATABS does.
func TestDialectsGroupDifferently(t *testing.T) {
	for _, expression := range []string{"T | T = F", "T | T ^ T", "!(F => F => F)", "!(F & F = F)"} {
		for rest, want := range map[string]struct {
			value int64
			warns bool
		}{
			"if (T) then skip; fi skip;":      {1, false},
			"if (T) then skip; fi; skip;":     {0, false},
			"if T then skip; fi":              {0, false},
			"skip;":                           {1, true},
			"if (*) then skip; fi goto a, b;": {1, true},
		} {
			text := "void main() begin a: assume(" + expression + "); b: " + rest + " end"
			p, warnings, err := parse(t.Context(), &source.File{Text: text}, Options{})
			if err != nil {
				t.Fatal(err)
			}
			if value, _ := program.Evaluate(p.Main.Body[0].Cond, nil); value.Int64() != want.value || (warnings != nil) != want.warns {
				t.Errorf("%s: it is %v, with the warnings %v", text, value, warnings)
			}
		}
	}
}

func TestMistakes(t *testing.T) {
	for body, want := range map[string]string{
		"start_thread goto a;": "2:1: start_thread belongs to threads",
		"a: atomic_begin;":     "2:4: atomic_begin belongs to threads",
		"sync event;":          "2:1: sync belongs to threads",
		"ASYNC_1: f(T);":       "2:1: a label that starts with ASYNC_ starts a thread",
		"g := h;":              `2:6: the variable "h" is not declared`,
		"g := 2;":              `2:6: expected a variable, T, F, 0, 1, "*" or "(", found "2"`,
		"g := 'g;":             "2:6: a prime means the value after a step",
		"g := T, F;":           "2:1: this assigns 2 values to 1 variable",
		"g := f(T);":           "2:1: this assigns 2 values to 1 variable",
		"f();":                 `2:1: "f" takes 1 argument, not 0`,
		"h();":                 `2:1: there is no procedure "h"`,
		"return T;":            `2:1: "main" has 0 results, not 1`,
		"goto a;":              `2:6: the procedure "main" has no label "a"`,
		"a: skip; a: skip;":    `2:10: the procedure "main" has the label "a" already`,
		"decl x, x;":           `2:9: "x" is declared already`,
		"skip skip;":           `2:6: expected ";", found "skip"`,
		"if (g) then skip;":    `3:1: expected a statement or "fi", found "end"`,
		"g = T;":               `2:3: expected ":=", "(" or ":", found "="`,
		"g := g + g;":          `2:8: "+" means nothing in a Boolean program`,
		"/* open":              `2:1: this comment has no "*/"`,
		strings.Repeat("while (g) do ", maxNesting): "2:129982: this is nested more than",
	} {
		text := "decl g; bool<2> f(x) begin return x, x; end void main() begin\n" + body + "\nend"
		if _, err := reading.From(strings.NewReader(text), 1); !strings.HasPrefix(fmt.Sprint(err), "m:"+want) {
			t.Errorf("%.50s\n got %v\nwant m:%s", body, err, want)
		}
	}
	reading.Expect(t, "decl g;\n", "m:1:8: the program has no procedure main")
}

func FuzzBoolean(f *testing.F) {
	reading.Fuzz(f, `decl g, {x>0}; // Moped
bool<2> f(a) begin enforce a => g; if (?) then return a, schoose[g, !a]; elsif (g ^ a) then g, _ := f(~a); fi constrain('g != g); end
void main() begin decl l; while (l | g) do l, g := f(1); od print(l); L: assert({x>0} = l); goto L; end`,
		`/* SATABS */ dfs void c$$f() begin end decl b0;
void main() begin decl l; enforce !(l & b0); A: B: l, b0 := *, * & l constrain 'l = b0; if * then c$$f() else dead l fi; abortif l; goto A, B end`)
}
