package native_test

import (
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/native"
)

const everyStatement = `
p<main> --> p<f back> as Lookup, "a b"   p<f> --> p<f1>   p<f1> --> q<>   p<f> --> p<f f f>
p<_> -int-> q<"_" _>   q<back> -int-> q<>   "say ""hi"""<é.1> -call-> q<""  函数>
init p<main>  init q<>
prop busy = state(p) & top(f, f1)   prop busy = q | top(f) | false
prop eax(h1) = state(q)
automaton inside { p f s  s _ s  final s, q }   automaton never { p f s }
def answered(a, b) = AG (a -> AX^a AF^a b)
# It answers.
check replies: answered(busy, ret())
check "2 words": inside`

func TestPrint(t *testing.T) {
	const want = `init p<main>
init q<>

p<main> -call-> p<f back> as Lookup, "a b"
p<f> -int-> p<f1>
p<f1> -ret-> q<>
p<f> -int-> p<f f f>
p<_> -int-> q<"_" _>
q<back> -int-> q<>
"say ""hi"""<é.1> -call-> q<"" 函数>

prop busy = top(f)
prop busy = state(p) & top(f, f1)
prop busy = q
prop eax(h1) = state(q)
automaton inside {
  p f s
  s _ s
  final s, q
}
automaton never {
  p f s
}

# It answers.
check replies: AG (busy -> AX^a AF^a ret())
check "2 words": inside
`
	if got := printed(t, everyStatement); got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestPrintRenamesChecksOfOneName(t *testing.T) {
	m, _ := mustLoad(t, "init p<a>")
	var checks []logic.Check
	for _, name := range []string{"1", "1_2", "1", "1"} {
		checks = append(checks, logic.Check{Name: name, Formula: &logic.Formula{Op: logic.True}})
	}
	var text strings.Builder
	if err := native.Print(&text, m, checks); err != nil {
		t.Fatal(err)
	}
	if want := "check 1: true\ncheck 1_2: true\ncheck 1_3: true\ncheck 1_4: true\n"; !strings.HasSuffix(text.String(), want) {
		t.Errorf("got\n%s", &text)
	}
}

// withoutPlaces returns a copy of f that can be compared with a generated formula.
func withoutPlaces(f *logic.Formula) *logic.Formula {
	bare := *f
	bare.Pos, bare.Args, bare.Sub = source.Pos{}, termsWithoutPlaces(f.Args), nil
	for _, sub := range f.Sub {
		bare.Sub = append(bare.Sub, withoutPlaces(sub))
	}
	if f.Pattern != nil {
		bare.Pattern = patternWithoutPlaces(f.Pattern)
	}
	return &bare
}

func patternWithoutPlaces(p *logic.Pattern) *logic.Pattern {
	bare := &logic.Pattern{Op: p.Op, Terms: termsWithoutPlaces(p.Terms)}
	for _, sub := range p.Sub {
		bare.Sub = append(bare.Sub, patternWithoutPlaces(sub))
	}
	return bare
}

func termsWithoutPlaces(terms []logic.Term) (bare []logic.Term) {
	for _, t := range terms {
		bare = append(bare, logic.Term{Name: t.Name, Variable: t.Variable})
	}
	return bare
}

func TestRandomCasesReadBack(t *testing.T) {
	for seed := range 150 {
		g := testkit.NewGenerator(seed)
		m := g.FiniteModel()
		var formulas []*logic.Formula
		for i := range 10 {
			formulas = append(formulas, g.Formula(m, i%5))
		}
		text := testkit.Text(m, formulas...)
		again, bound := mustLoad(t, text)
		if !slices.Equal(slices.Sorted(slices.Values(m.Constants())), slices.Sorted(slices.Values(again.Constants()))) {
			t.Fatalf("seed %d: the constants differ in\n%s", seed, text)
		}
		before, _ := testkit.NewOracle(m, m.Init, pds.StuckEnds)
		after, _ := testkit.NewOracle(again, again.Init, pds.StuckEnds)
		if !slices.EqualFunc(before.Configs(), after.Configs(), func(a, b pds.Config) bool { return m.FormatConfig(a) == again.FormatConfig(b) }) {
			t.Fatalf("seed %d: other configurations are reachable in\n%s", seed, text)
		}
		for i, f := range formulas {
			read := bound.Checks[i].Formula
			if !reflect.DeepEqual(withoutPlaces(read), f) {
				t.Fatalf("seed %d: %s is read as another tree, %s", seed, f, read)
			}
			if !slices.Equal(before.Truth(f, nil), after.Truth(read, nil)) {
				t.Fatalf("seed %d: c%d changes its meaning in\n%s", seed, i, text)
			}
		}
	}
}

func TestCasesReadBack(t *testing.T) {
	for _, c := range testkit.Cases(t) {
		once := printed(t, testkit.ReadFile(t, testkit.Root(t, "testdata", "cases", c.Name)).Text)
		if twice := printed(t, once); twice != once {
			t.Errorf("%s is printed as\n%s\nand then as\n%s", c.Name, once, twice)
		}
	}
}

func TestPeersListsParse(t *testing.T) {
	lists, err := filepath.Glob(filepath.Join(testkit.Shared(t, "models"), "*", "*.ctl"))
	if err != nil || len(lists) == 0 {
		t.Fatal("found no list:", err)
	}
	for _, path := range lists {
		if _, err := native.ParseList(testkit.ReadFile(t, path)); err != nil {
			t.Error(err)
		}
	}
}
