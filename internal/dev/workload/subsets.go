package workload

import (
	"bufio"
	"fmt"
)

// Subsets is the worst case of the summary engine: a model of n² rules in which
// one procedure has 2ⁿ contexts.
//
// The procedure calls itself under any of n symbols, as often as it likes, and
// then returns in any of n states. State i pops every symbol but symbol i, so
// it reaches the goal just if the stack lacks that symbol.
type Subsets int

// Queries on Subsets.
var (
	// AllExitsMatter fails only on a stack that has all the symbols.
	AllExitsMatter = Query{"AG (top(grow) -> EF top(goal))", false}
	// OneExitMatters asks at a point that can return in one state alone.
	OneExitMatters = Query{"AG (top(probe) -> EF top(goal))", false}
	// OneExitServes can be met by a return that no symbol blocks.
	OneExitServes = Query{"AG (top(grow) -> EF top(goal, escaped))", true}
)

// Write writes the model in the native language.
func (n Subsets) Write(w *bufio.Writer) {
	w.WriteString(`init p<grow root>
p<grow> --> p<probe>
p<probe> --> s0<>
p<grow> --> safe<>
safe<root> --> p<escaped>
p<escaped> --> p<escaped>
p<goal> --> p<goal>
`)
	for state := range n {
		fmt.Fprintf(w, "p<grow> --> p<grow b%[1]d>\np<grow> --> s%[1]d<>\nsafe<b%[1]d> --> safe<>\ns%[1]d<root> --> p<goal>\n", state)
		for symbol := range n {
			if symbol == state {
				fmt.Fprintf(w, "s%[1]d<b%[1]d> --> s%[1]d<b%[1]d>\n", state)
			} else {
				fmt.Fprintf(w, "s%[1]d<b%d> --> s%[1]d<>\n", state, symbol)
			}
		}
	}
}
