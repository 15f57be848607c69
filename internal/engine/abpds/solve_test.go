package abpds

import (
	"fmt"
	readabpds "github.com/bcaret/bcaret/internal/read/abpds"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// Each system comes with configurations that it accepts, and others that it rejects.
var handWritten = []struct {
	name, rules        string
	accepted, rejected []string
}{
	{
		"an empty stack has no rule, even in an accepting state",
		"accepting p  p<a> --> p<>  p<b> --> true",
		[]string{"p<a a b>"}, []string{"p<>", "p<a a>"},
	},
	{
		"an accepting loop, which a least fixpoint rejects",
		"accepting p  p<a> --> q<a>  q<a> --> p<a>",
		[]string{"p<a>", "q<a>"}, nil,
	},
	{
		"a loop without an accepting state, which a greatest fixpoint accepts",
		"accepting f  f<a> --> p<a>  p<a> --> q<a>  q<a> --> p<a>",
		nil, []string{"f<a>", "p<a>"},
	},
	{
		"every branch must accept",
		"accepting f  p<a> --> f<a> & q<a>  p<b> --> f<b> | q<b>  f<_> --> f<_>  q<_> --> q<_>",
		[]string{"p<b>"}, []string{"p<a>"},
	},
	{
		"a branch that can put the accepting state off forever",
		"accepting f  p<a> --> p<a> & f<a>  p<b> --> p<b> | f<b>  f<_> --> p<_>",
		[]string{"p<b>"}, []string{"p<a>", "f<a>"},
	},
	{
		"a stack that grows forever",
		"accepting f  f<a> --> f<a a>  p<a> --> p<a a>",
		[]string{"f<a>"}, []string{"p<a>"},
	},
	{
		"accepting states as often as one likes, but not infinitely often",
		"accepting f  p<_> --> p<a _> | f<_>  f<a> --> f<>  f<z> --> false",
		nil, []string{"p<z>", "f<a a a a z>"},
	},
	{
		"the accepting state lies inside a call that returns",
		"accepting f  p<m> --> p<e m>  p<e> --> f<e>  f<e> --> p<>  p<n> --> p<d n>  p<d> --> p<>",
		[]string{"p<m>", "p<d m>"}, []string{"p<n>", "p<e e e n>"},
	},
	{
		"the accepting state is the one that a pop leads to",
		"accepting f  p<m> --> p<e m>  p<e> --> f<>  f<m> --> p<m>",
		[]string{"p<m>"}, []string{"p<e e m>"},
	},
	{
		"one of two returns avoids the accepting state",
		"accepting f  p<m> --> p<e m>  p<e> --> f<> & p<>  f<m> --> p<m>",
		nil, []string{"p<m>"},
	},
	{
		"two branches read one stack: its height is a multiple of 2 and of 3",
		`p<_> --> x0<_> & y0<_>
		 x0<a> --> x1<>  x1<a> --> x0<>  x0<z> --> true
		 y0<a> --> y1<>  y1<a> --> y2<>  y2<a> --> y0<>  y0<z> --> true`,
		[]string{"p<z>", "p<a a a a a a z>"}, []string{"p<a a z>", "p<a a a z>", "p<a a a a z>"},
	},
	{
		"each round removes one more state",
		"accepting f1, f2, f3  f1<a> --> f2<a>  f2<a> --> f3<a>  f3<a> --> p<a>  p<a> --> p<a> | f1<a> & q<a>  q<a> --> q<a>",
		nil, []string{"f1<a>", "p<a>"},
	},
	{
		// Without the projection, each round would ask for one more a, and the descent would not end.
		"a pop in an accepting state",
		"accepting f  f<a> --> f<>  f<b> --> f<a b>  f<z> --> p<z>  p<z> --> p<z>",
		[]string{"f<a a a b z>"}, []string{"f<a a a z b>"},
	},
	{
		"a tree that grows, and every branch pops down to a loop",
		"accepting f  f<_> --> f<a _> & q<_>  q<a> --> q<>  q<good> --> f<good>  q<bad> --> q<bad>",
		[]string{"f<good>", "f<a good bad>"}, []string{"f<bad>", "f<a bad good>"},
	},
	{
		"& binds tighter than |, and parentheses group",
		"p<a> --> false & t<a> | t<a>  p<b> --> false & (t<b> | t<b>)  t<_> --> true",
		[]string{"p<a>"}, []string{"p<b>"},
	},
}

func TestHandWrittenSystems(t *testing.T) {
	for _, c := range handWritten {
		for _, config := range slices.Concat(c.accepted, c.rejected) {
			system := must(readabpds.Parse(t.Context(), file("init "+config+"\n"+c.rules)))
			if got, want := must(Accepts(t.Context(), system)), slices.Contains(c.accepted, config); got != want {
				t.Errorf("%s: %s is accepted: %v, want %v", c.name, config, got, want)
			}
		}
	}
}

// randomSystem pushes only symbols that are greater than the one it replaces, on
// top of an equal or greater one. So its stacks are bounded.
func randomSystem(random *rand.Rand) string {
	const symbols = 3
	states := 1 + random.IntN(4)
	list := func(most int, separator string, item func() string) string {
		items := make([]string, 1+random.IntN(most))
		for i := range items {
			items[i] = item()
		}
		return strings.Join(items, separator)
	}
	text := fmt.Sprintf("init p0<g0 g%d g0>\naccepting p%d, p%d\n", random.IntN(symbols), random.IntN(states), random.IntN(states+1))
	for state := range states {
		for top := range symbols {
			text += fmt.Sprintf("p%d<g%d> --> ", state, top) + list(3, " | ", func() string {
				return list(3, " & ", func() string {
					words := []string{"", fmt.Sprint("g", top)}
					for higher := top + 1; higher < symbols; higher++ {
						words = append(words, fmt.Sprintf("g%d g%d", higher, top), fmt.Sprintf("g%d g%[1]d g%d", higher, top))
					}
					return fmt.Sprintf("p%d<%s>", random.IntN(states), words[random.IntN(len(words))])
				})
			}) + "\n"
		}
	}
	return text
}

// winners solves the Büchi game on the explicit graph of a system's configurations.
func winners(s *System) (configs []Config, wins []bool) {
	var moves [][][]int // by configuration: alternatives, then targets
	ids := map[string]int{}
	intern := func(c Config) int {
		key := s.FormatConfig(c)
		if _, known := ids[key]; !known {
			ids[key], configs = len(configs), append(configs, c)
		}
		return ids[key]
	}
	for intern(s.Init[0]); len(moves) < len(configs); {
		c, alternatives := configs[len(moves)], [][]int(nil)
		for _, rule := range s.Rules {
			if len(c.Stack) == 0 || rule.From != c.State || rule.Top != c.Stack[0] {
				continue
			}
			for _, targets := range rule.Body {
				var next []int
				for _, target := range targets {
					next = append(next, intern(Config{State: target.State, Stack: slices.Concat(target.Stack, c.Stack[1:])}))
				}
				alternatives = append(alternatives, next)
			}
		}
		moves = append(moves, alternatives)
	}
	for wins = slices.Repeat([]bool{true}, len(configs)); ; {
		attracted := make([]bool, len(configs))
		loses := func(id int) bool { return !attracted[id] && !(s.Accepting[configs[id].State] && wins[id]) }
		for changed := true; changed; {
			changed = false
			for id, alternatives := range moves {
				if !attracted[id] && slices.ContainsFunc(alternatives, func(next []int) bool { return !slices.ContainsFunc(next, loses) }) {
					attracted[id], changed = true, true
				}
			}
		}
		if slices.Equal(attracted, wins) {
			return configs, wins
		}
		wins = attracted
	}
}

func TestSolverAgreesWithAnExplicitGame(t *testing.T) {
	t.Parallel()
	outcomes := map[bool]int{}
	for seed := *firstSeed; seed < *firstSeed+5**seeds; seed++ {
		text := randomSystem(rand.New(rand.NewPCG(uint64(seed), 0)))
		system := must(readabpds.Parse(t.Context(), file(text)))
		configs, wins := winners(system)
		for i := 0; i < len(configs); i += 1 + len(configs)/12 {
			system.Init = configs[i : i+1]
			if outcomes[wins[i]]++; must(Accepts(t.Context(), system)) != wins[i] {
				t.Fatalf("seed %d: %s is accepted: %v, want %v\n%s", seed, system.FormatConfig(configs[i]), !wins[i], wins[i], text)
			}
		}
	}
	if outcomes[true] < outcomes[false]/10 || outcomes[false] < outcomes[true]/10 {
		t.Errorf("the random systems are one-sided: %v", outcomes)
	}
}
