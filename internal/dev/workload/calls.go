package workload

import (
	"bufio"
	"fmt"
)

// Doubling is a native model of so many procedures, each of which calls the
// next twice. Its only run takes 2^(n+2) - 2 steps to reach top(done).
type Doubling int

// Write writes the model.
func (n Doubling) Write(w *bufio.Writer) {
	w.WriteString("init p<main>\np<main> -call-> p<f0 done>\n")
	for i := range int(n) {
		fmt.Fprintf(w, "p<f%[1]d> -call-> p<f%[2]d again%[1]d>\np<again%[1]d> -call-> p<f%[2]d end%[1]d>\np<end%[1]d> -ret-> p<>\n", i, i+1)
	}
	fmt.Fprintf(w, "p<f%d> -ret-> p<>\n", n)
}

// Chain is a native model of so many procedures, each of which calls the next.
// Its only run passes top(deepest), and returns all the way to top(done).
type Chain int

// Write writes the model.
func (n Chain) Write(w *bufio.Writer) {
	w.WriteString("init p<main>\np<main> -call-> p<f0 done>\n")
	for i := range int(n) {
		fmt.Fprintf(w, "p<f%[1]d> -call-> p<f%[2]d end%[1]d>\np<end%[1]d> -ret-> p<>\n", i, i+1)
	}
	fmt.Fprintf(w, "p<f%d> -int-> p<deepest>\np<deepest> -ret-> p<>\n", n)
}
