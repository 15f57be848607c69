package regular

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

const letters = "abc" // symbol i is letter i

// randomPattern returns a pattern, and the same as a regular expression of Go.
func randomPattern(random *rand.Rand, depth int) (*logic.Pattern, string) {
	p := &logic.Pattern{Op: logic.PatternOp(random.IntN(int(logic.Optional) + 1))}
	if depth == 0 || p.Op <= logic.NoneOf {
		p.Op %= 2
		class := []string{"[z", "[^z"}[p.Op]
		for range random.IntN(3) {
			letter := string(letters[random.IntN(len(letters))])
			p.Terms, class = append(p.Terms, logic.Term{Name: letter}), class+letter
		}
		return p, class + "]"
	}
	count := map[logic.PatternOp]int{logic.Sequence: random.IntN(3), logic.Choice: 1}[p.Op] + 1
	var parts []string
	for range count {
		sub, text := randomPattern(random, depth-1)
		p.Sub, parts = append(p.Sub, sub), append(parts, text)
	}
	between := map[logic.PatternOp]string{logic.Choice: "|"}[p.Op]
	after := map[logic.PatternOp]string{logic.Star: "*", logic.Plus: "+", logic.Optional: "?"}[p.Op]
	return p, "((" + strings.Join(parts, between) + ")" + after + ")"
}

func TestPatternsAgreeWithRegexp(t *testing.T) {
	random, guard := rand.New(rand.NewPCG(1, 0)), limit.NewGuard(t.Context())
	for range 300 {
		pattern, text := randomPattern(random, 3)
		want := regexp.MustCompile("^" + text + "$")
		reader := OfPattern(pattern, func(terms []logic.Term) (symbols []pds.Symbol) {
			for _, term := range terms {
				symbols = append(symbols, pds.Symbol(strings.Index(letters, term.Name)))
			}
			return symbols
		})
		var try func(stack string, read Suffix)
		try = func(stack string, read Suffix) {
			if got := reader.Accepts(0, read); got != want.MatchString(stack) {
				t.Fatalf("%s on the stack %q: got %v", text, stack, got)
			}
			for symbol, letter := range letters {
				if len(stack) < 4 {
					try(string(letter)+stack, reader.Push(guard, read, pds.Symbol(symbol)))
				}
			}
		}
		try("", Empty)
	}
}

func TestAutomatonDependsOnTheState(t *testing.T) {
	const p, q, absent pds.State = 0, 1, 2
	const a, b pds.Symbol = 0, 1
	// p<a …> and q<>
	reader := OfAutomaton(&pds.Automaton{
		Nodes:   []string{"p", "q", "rest"},
		Initial: map[pds.State]pds.Node{p: 0, q: 1},
		Edges:   []pds.Edge{{From: 0, Symbol: a, To: 2}, {From: 2, Symbol: pds.Any, To: 2}},
		Final:   []pds.Node{1, 2},
	})
	for _, c := range []struct {
		stack     []pds.Symbol
		accepting []pds.State
	}{{nil, []pds.State{q}}, {[]pds.Symbol{a}, []pds.State{p}}, {[]pds.Symbol{a, b, b}, []pds.State{p}}, {[]pds.Symbol{b, a}, nil}} {
		read := Empty
		for _, symbol := range slices.Backward(c.stack) {
			read = reader.Push(limit.NewGuard(t.Context()), read, symbol)
		}
		for _, state := range []pds.State{p, q, absent} {
			if got := reader.Accepts(state, read); got != slices.Contains(c.accepting, state) {
				t.Errorf("state %d on the stack %v: got %v", state, c.stack, got)
			}
		}
	}
}
