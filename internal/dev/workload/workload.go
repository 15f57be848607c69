// Package workload generates large models for benchmarks and tests. The same
// seed always gives the same model.
//
// Its writers take a *bufio.Writer, whose Flush reports any error.
package workload

import (
	"bufio"
	"bytes"
	"math/rand/v2"
)

// A Query is a formula with the verdict that its model was built to give.
type Query struct {
	Formula string
	Holds   bool
}

// Text returns what one of the writers writes.
func Text(write func(*bufio.Writer)) []byte {
	var text bytes.Buffer
	w := bufio.NewWriter(&text)
	write(w)
	w.Flush()
	return text.Bytes()
}

func newRand(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

// writeList writes count items with commas between them.
func writeList(w *bufio.Writer, count int, item func(i int)) {
	for i := range count {
		if i > 0 {
			w.WriteByte(',')
		}
		item(i)
	}
}
