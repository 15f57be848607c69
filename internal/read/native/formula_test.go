package native_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/read/native"
)

const smallModel = "init p<a b c> p<a> -call-> q<b c> as f prop v(a) = p\n"

// spellings pairs a formula with how it is understood.
var spellings = [][2]string{
	{"a && b and c ∧ p & q", "a & b & c & p & q"},
	{"a || b or c ∨ p | q", "a | b | c | p | q"},
	{"!~not ¬a", "!!!!a"},
	{"a --> b => c → p -> q", "a -> b -> c -> p -> q"},
	{"(a -> b) -> c", "(a -> b) -> c"},
	{"a ↔ b <=> c", "(a <-> b) <-> c"},
	{"((((!a) & b) | c) -> p) <-> q", "!a & b | c -> p <-> q"},
	{"a <-> (b -> (c | (p & (!q))))", "a <-> b -> c | p & !q"},
	{"a->b", "a -> b"},
	{"a<->b", "a <-> b"},
	{"not(a)and(b)", "!a & b"},
	{"EX a & b", "EX a & b"},
	{"E X A X E F A F E G A G a", "EX AX EF AF EG AG a"},
	{"EX^a AX^g E F^a A G ^ a a", "EX^a AX EF^a AG^a a"},
	{"AG(a)", "AG a"},
	{"AG^a!a", "AG^a !a"},
	{"E G ( a )", "EG a"},
	{"A(G(a & E[F^a b]))", "AG (a & EF^a b)"},
	{"A(G(a))", "AG a"},
	{"E[a & b U c | p]", "E[(a & b) U (c | p)]"},
	{"A(a W^a b)", "A[a W^a b]"},
	{"E ( a R^g b )", "E[a R b]"},
	{"E a U b & c", "E[a U b] & c"},
	{"E !a U EX b", "E[!a U EX b]"},
	{"E (a) U (b)", "E[a U b]"},
	{"E(a)U(b)", "E[a U b]"},
	{"A (a | b) U^a c", "A[(a | b) U^a c]"},
	{"E((a U b))", "E[a U b]"},
	{"A(((a) R^a (b)))", "A[a R^a b]"},
	{"A((G a)) & E[((F^a (b)))]", "AG a & EF^a b"},
	{"E(((a) | b) & c U p)", "E[((a | b) & c) U p]"},
	{"E ((a) -> b) U c & p", "E[(a -> b) U c] & p"},
	{"E[((a)) <-> b W c]", "E[(a <-> b) W c]"},
	{"E X E a U b", "EX E[a U b]"},
	{"E E a U b U c", "E[E[a U b] U c]"},
	{"E top(a) U v(a)", "E[top(a) U v(a)]"},
	{"exists $d: v($d) <-> a", "exists $d: v($d) <-> a"},
	{"a & ∃$d: v($d) | b", "a & (exists $d: v($d) | b)"},
	{"EF ∀ $d, $e: top($d, $e)", "EF (forall $d: forall $e: top($d, $e))"},
	{"E[exists $d: v($d) U b]", "E[(exists $d: v($d)) U b]"},
	{"call() & call(f, b) & ret() & hang() & state(p, q) & true & false", "call() & call(f, b) & ret() & hang() & state(p, q) & true & false"},
	{`forall $d: contains($d, "a b")`, `forall $d: contains($d, "a b")`},
	{"stack((a b)* | [a b]+ [!c]? _)", "stack((a b)* | [a b]+ [!c]? _)"},
	{"stack(a+? b** (c|()))", "stack(a* b* (c | ()))"},
	{"stack()", "stack()"},
	{`a /\ TRUE \/ FALSE`, "a & true | false"},
	{"A{G (a -> X^a F^c b)}", "A{G (a -> X^a F^c b)}"},
	{"E {a & b U c W^a p R^c q | X a U b}", "E{a & b U c W^a p R^c q | X a U b}"},
	{"E{((a U b) U (c U p)) & (!a) U b}", "E{(a U b) U c U p & !a U b}"},
	{"A{E[a & b U c] U AG a U (b)}", "A{E[(a & b) U c] U AG a U b}"},
	{"A{E a U b U c}", "A{E[a U b] U c}"},
	{"AG E{F G(a)} & E[A{X a} U E{b}]", "AG E{F G a} & E[A{X a} U E{b}]"},
	{"A{G <> a U <>[]b and <>c}", "A{G F a U F G b & F c}"},
	{"A{F (exists $d: v($d) & E{F v($d)})}", "A{F (exists $d: v($d) & E{F v($d)})}"},
	{"[]<>p", "A{G F p}"},
	{"not <>p", "A{!F p}"},
	{"G (a -> F b)", "A{G (a -> F b)}"},
	{"G(a -> F(b)) & X(c)", "A{G (a -> F b) & X c}"},
	{"a U b", "A{a U b}"},
	{"G EF a", "A{G EF a}"},
	{"forall $d: (exists $e: G top($d, $e))", "forall $d: exists $e: A{G top($d, $e)}"},
	{"A[] E<> a & A(<> b)", "AG EF a & AF b"},
	{"a # the rest\n & b", "a & b"},
	{"“a”\u00a0&\u202f„b“\u200b |\u3000\"c\"", "a & b | c"},
}

func TestSpellings(t *testing.T) {
	for _, pair := range spellings {
		if got := lastFormula(t, smallModel+"check x: "+pair[0]); got != pair[1] {
			t.Errorf("%s is read as %s, want %s", pair[0], got, pair[1])
		}
	}
}

var keywords = strings.Fields(`init prop def check automaton undeclared final as not and or exists forall
	state top stack call ret hang contains E A X F G U W R EX AX EF AF EG AG fair then TRUE FALSE`)

// A keyword that is a name must be read as if it stood in quotes.
func TestKeywordsAreNamesWhereNoKeywordCanStand(t *testing.T) {
	const model = "init @<@> @<@> --> @<@ @> as @, @ @<_> --> @<@> p<b> --> @<>\n"
	for _, template := range []string{
		"check @: @ check c: @ @<@> --> @<>",
		"check c: top(@) & state(@, @) & call(@) & stack(@ [@ @]* [!@])",
		"check c: (@) & !@ | @ -> @ <-> EX @",
		"check c: E[@ U @] & A(@ W^a @) & E[(@) R (@)] & E[@ U (b)]",
		"check c: exists $@: top($@)",
		"prop @ = b check c: @ init p<b>",
		"prop v(@) = @ prop w = v(@) def d(@) = @ & top(@) check c: d(b) & v(@)",
		"def @ = b check c: AG @",
		"automaton @ { @ @ @  @ _ s  final @, s } check c: @",
	} {
		for _, word := range keywords {
			bare, quoted := strings.ReplaceAll(model+template, "@", word), strings.ReplaceAll(model+template, "@", `"`+word+`"`)
			if _, _, err := load(bare); err != nil {
				t.Errorf("%v\nin %s", err, bare)
			} else if got, want := printed(t, bare), printed(t, quoted); got != want {
				t.Errorf("%s\nis read as\n%s\nwant\n%s", bare, got, want)
			}
		}
	}
}

func TestDefs(t *testing.T) {
	for _, pair := range [][2]string{
		{"def both(x, y) = x & EX y  check c: both(a | b, ret())", "(a | b) & EX ret()"},
		{"check c: later  def later = EF a", "EF a"},
		{"def on(x) = top(x) & v(x) & stack(x _*) & x  check c: on(a)", "top(a) & v(a) & stack(a _*) & a"},
		{"def on($x) = top($x)  check c: on(b) & exists $d: on($d)", "top(b) & (exists $d: top($d))"},
		{"def twice(x) = EX x  check c: twice(twice(a))", "EX EX a"},
		// Hygiene: no variable of an argument is captured, and a def sees no parameter of its user.
		{"def some(x) = exists $d: top($d) & x  check c: forall $d: some(v($d))", "forall $d: exists $d_2: top($d_2) & v($d)"},
		{"def some(x) = exists $d: top($d, x)  check c: forall $d, $d_3: some($d_3)", "forall $d: forall $d_3: exists $d_4: top($d_4, $d_3)"},
		{"def inner = a  def outer(a) = inner & a  check c: outer(b)", "a & b"},
		{"def swap(a, b) = pair(b, a)  def pair(a, b) = a -> b  check c: swap(a, b)", "b -> a"},
		{"def hide($d) = top($d) & exists $d: v($d)  check c: hide(b)", "top(b) & (exists $d: v($d))"},
		{"def id(x) = x  def g = id(h)  def h = id(a)  check c: g", "a"},
	} {
		if got := lastFormula(t, smallModel+pair[0]); got != pair[1] {
			t.Errorf("%s\ngives %s, want %s", pair[0], got, pair[1])
		}
	}
}

func TestChecksKeepTheirTextAndDescription(t *testing.T) {
	_, bound := mustLoad(t, smallModel+`# Not this.

# First line.
#
#  Last line.
check one: a &&   # why
	b  # nor this
check two: c`)
	one, two := bound.Checks[0], bound.Checks[1]
	if one.Text != "a && b" || one.Description != "First line.\n\nLast line." || one.Pos.Line() != 7 || two.Description != "" {
		t.Errorf("got %+v and %+v", one, two)
	}
}

func TestLists(t *testing.T) {
	list, err := native.ParseList(file("# comment\n\nE F a\n \t\nA G ( nowhere --> ~top(never) | nowhere )"))
	if err != nil {
		t.Fatal(err)
	}
	m, _ := mustLoad(t, "undeclared false "+smallModel)
	bound, err := native.Bind(m, list, list)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, c := range bound.Checks[:2] {
		got = append(got, c.Name+": "+c.Formula.String())
	}
	if want := []string{"3: EF a", "5: AG (nowhere -> !top(never) | nowhere)"}; !slices.Equal(got, want) || len(bound.Checks) != 4 {
		t.Errorf("got %q, want %q", got, want)
	}
	if want := []string{"nowhere", "never"}; !slices.Equal(bound.Undeclared, want) {
		t.Errorf("undeclared: %q, want %q", bound.Undeclared, want)
	}
	_, err = native.ParseList(file("a &\nb"))
	wantError(t, err, "m:1:4: expected a formula")
}

func TestAPropositionNamedLikeAnOperatorStaysOne(t *testing.T) {
	for _, pair := range [][2]string{
		{"prop G(a) = p  check c: G(a)", `"G"(a)`},
		{"def G(x) = AG x  check c: G(a -> b)", "AG (a -> b)"},
		{"prop G(a) = p  check c: A{G(a) & \"G\"(a)}", `A{G a & "G"(a)}`},
		{"prop TRUE = p  check c: TRUE", `"TRUE"`},
	} {
		if got := lastFormula(t, smallModel+pair[0]); got != pair[1] {
			t.Errorf("%s\ngives %s, want %s", pair[0], got, pair[1])
		}
	}
}

func TestFairness(t *testing.T) {
	text := printed(t, smallModel+"prop ag = b fair a | b  def idle = !p  fair ag then idle check c: G a fair (c)")
	if want := "fair a | b\nfair ag then !p\nfair c\n"; !strings.Contains(text, want) || printed(t, text) != text {
		t.Errorf("got %s, want it to have %s and to read back", text, want)
	}
	_, bound := mustLoad(t, smallModel+"fair a")
	doc, err := (*native.Dialect)(nil).ParseFairness(file("b  then c"))
	if err == nil {
		bound, err = bound.More(doc)
	}
	if err != nil || len(bound.Fairness) != 2 || bound.Fairness[1].Text != "b then c" || bound.Fairness[1].Premise.Name != "b" {
		t.Errorf("got %+v, %v", bound, err)
	}
}

func TestAFileOfChecksIsStatementsOrAList(t *testing.T) {
	m, _ := mustLoad(t, "undeclared false "+smallModel)
	for text, want := range map[string][2]int{
		"fair a\ncheck c: G a": {1, 1}, "fair (a)\ncheck c: a": {1, 1}, "fair a\n  then b": {1, 0}, "fair a\nG <> a\nF a": {1, 2},
		"fair\nfair & a\nfair(a)": {0, 3}, "AG E{F a}": {0, 1}, "G <> a": {0, 1}, "a U <> a": {0, 1}, "automaton A { p a p }": {0, 0},
	} {
		doc, err := (*native.Dialect)(nil).ParseChecks(t.Context(), file(text))
		if err != nil {
			t.Fatalf("%q: %v", text, err)
		}
		if bound, err := native.Bind(m, doc); err != nil || [2]int{len(bound.Fairness), len(bound.Checks)} != want {
			t.Errorf("%q: got %+v, %v; want %v fairness statements and checks", text, bound, err, want)
		}
	}
}

func TestMore(t *testing.T) {
	_, bound := mustLoad(t, smallModel+"def soon(x) = EF x")
	more := func(text string) (*native.Bound, error) {
		doc, err := native.Parse(file(text))
		if err != nil {
			t.Fatal(err)
		}
		return bound.More(doc)
	}
	if got, err := more("def own = a check c: soon(own)"); err != nil || got.Checks[0].Formula.String() != "EF a" {
		t.Errorf("got %v, %v", got, err)
	}
	_, err := more("check c: own")
	wantError(t, err, "`own` is not a proposition")
	_, err = more("prop late = a")
	wantError(t, err, "only checks and defs can be added")
}
