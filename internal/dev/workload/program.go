package workload

import (
	"bufio"
	"fmt"
	"math/rand/v2"
)

// A Program has procedures of 40 points, and one variable with 4 values. A
// rule is a step for one value. Every procedure is reached and can return, and
// nothing assigns the last value.
type Program struct {
	steps [][]step // by point; procedure 0 is main
}

const (
	points = 40
	values = 4

	mainEnd    = points - 1
	neverValue = values - 1
)

// A step leads from one point to another. The last point of a procedure has none, and returns.
type step struct {
	kind stepKind
	to   int32
	arg  int32 // the value assigned, or the entry of the callee
}

type stepKind uint8

const (
	jump stepKind = iota
	assign
	call
)

// Queries on a Program's Moped text.
var (
	Reachable   = Query{"EF (g0 & n39)", true}
	Unreachable = Query{"EF (g3 & n39)", false}
	AlwaysEnds  = Query{"AG EF n39", true}
	CallsReturn = Query{"AG (call() -> EX^a true)", true}
)

// NewProgram returns a program of about so many rules.
func NewProgram(rules int, seed uint64) *Program {
	const rulesEach = values * points * 6 / 5
	count := max(2, rules/rulesEach)
	p, random := &Program{}, newRand(seed)
	for procedure := range count {
		p.steps = append(p.steps, randomProcedure(random, procedure, count)...)
	}
	// Whatever came before, main can end with the value 0.
	p.steps[mainEnd-1] = append(p.steps[mainEnd-1], step{assign, mainEnd, 0})
	return p
}

// randomProcedure returns the steps of one of count procedures. It surely calls
// its two children in a binary tree, and can always go on without a recursive call.
func randomProcedure(random *rand.Rand, index, count int) [][]step {
	steps, entry := make([][]step, points), int32(index*points)
	for rank, i := range random.Perm(points - 1) {
		next := step{jump, entry + int32(i) + 1, 0}
		callOf := func(callee int) step { return step{call, next.to, int32(callee * points)} }
		switch child, percent := 2*index+1+rank, random.IntN(100); {
		case rank < 2 && child < count:
			steps[i] = []step{callOf(child)}
		case percent < 1 && index > 0:
			steps[i] = []step{callOf(1 + random.IntN(index)), next}
		case percent < 13 && index < count-1:
			steps[i] = []step{callOf(index + 1 + random.IntN(count-index-1))}
		case percent < 33:
			elsewhere := (i + 2 + random.IntN(points-1)) % points
			steps[i] = []step{next, {jump, entry + int32(elsewhere), 0}}
		case percent < 43:
			steps[i] = []step{{assign, next.to, random.Int32N(neverValue)}}
		default:
			steps[i] = []step{next}
		}
	}
	return steps
}

func returns(point int) bool { return point%points == points-1 && point != mainEnd }

func (s step) valueAfter(value int) int {
	if s.kind == assign {
		return int(s.arg)
	}
	return value
}

// WriteMoped writes the program with the value in the control state (g0…) and the point on the stack (n0…).
func (p *Program) WriteMoped(w *bufio.Writer) {
	w.WriteString("(g0 <n0>)\n")
	for point, steps := range p.steps {
		for value := range values {
			if returns(point) {
				fmt.Fprintf(w, "g%d <n%d> --> g%[1]d <>\n", value, point)
			}
		}
		for _, s := range steps {
			for value := range values {
				if s.kind == call {
					fmt.Fprintf(w, "g%d <n%d> --> g%d <n%d n%d>\n", value, point, value, s.arg, s.to)
				} else {
					fmt.Fprintf(w, "g%d <n%d> --> g%d <n%d>\n", value, point, s.valueAfter(value), s.to)
				}
			}
		}
	}
}
