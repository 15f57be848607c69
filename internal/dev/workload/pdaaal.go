package workload

import (
	"bufio"
	"fmt"
)

// WritePDAAALStack writes the program as an instance of PDAAAL with the point
// on the stack. Its question is whether main can end with the value 0 or, if
// not reachable, with the value that is never assigned.
func (p *Program) WritePDAAALStack(w *bufio.Writer, reachable bool) {
	// A rule of PDAAAL cannot both replace and push, so a call passes through a state of its callee.
	returnPoints := p.returnPoints()
	entering := func(entry int32, value int) int { return values + int(entry)/points*values + value }
	states := values + len(returnPoints)*values
	writeInstance(w, states, goalValue(reachable), mainEnd, func(state int) {
		value := state % values
		if state >= values {
			callee := state/values - 1
			writeList(w, len(returnPoints[callee]), func(i int) {
				fmt.Fprintf(w, `"n%d":[{"to":%d,"push":"n%d"}]`, returnPoints[callee][i], value, callee*points)
			})
			return
		}
		writeList(w, len(p.steps), func(point int) {
			fmt.Fprintf(w, `"n%d":[`, point)
			if returns(point) {
				fmt.Fprintf(w, `{"to":%d,"pop":""}`, value)
			}
			writeList(w, len(p.steps[point]), func(i int) {
				s := p.steps[point][i]
				to := s.valueAfter(value)
				if s.kind == call {
					to = entering(s.arg, value)
				}
				fmt.Fprintf(w, `{"to":%d,"swap":"n%d"}`, to, s.to)
			})
			w.WriteByte(']')
		})
	})
}

// WritePDAAALState is WritePDAAALStack with the point in the control state, and only return points on the stack.
func (p *Program) WritePDAAALState(w *bufio.Writer, reachable bool) {
	returnPoints := p.returnPoints()
	writeInstance(w, len(p.steps)*values, mainEnd*values+goalValue(reachable), 0, func(state int) {
		point, value := state/values, state%values
		if returns(point) {
			backs := returnPoints[point/points]
			writeList(w, len(backs), func(i int) {
				fmt.Fprintf(w, `"n%d":[{"to":%d,"pop":""}]`, backs[i], int(backs[i])*values+value)
			})
			return
		}
		w.WriteString(`"*":[`)
		writeList(w, len(p.steps[point]), func(i int) {
			if s := p.steps[point][i]; s.kind == call {
				fmt.Fprintf(w, `{"to":%d,"push":"n%d"}`, int(s.arg)*values+value, s.to)
			} else {
				fmt.Fprintf(w, `{"to":%d,"swap":"*"}`, int(s.to)*values+s.valueAfter(value))
			}
		})
		w.WriteByte(']')
	})
}

func goalValue(reachable bool) int {
	if reachable {
		return 0
	}
	return neverValue
}

// returnPoints lists, for each procedure, the points after its calls.
func (p *Program) returnPoints() [][]int32 {
	lists := make([][]int32, len(p.steps)/points)
	for _, steps := range p.steps {
		for _, s := range steps {
			if s.kind == call {
				lists[s.arg/points] = append(lists[s.arg/points], s.to)
			}
		}
	}
	return lists
}

// writeInstance asks whether 0<n0> can reach goalState<nGOALPOINT>.
func writeInstance(w *bufio.Writer, states, goalState, goalPoint int, writeRules func(state int)) {
	w.WriteString(`{"instance":[{"state-names":false,"weight-type":"none"},{"states":[`)
	writeList(w, states, func(state int) {
		w.WriteByte('{')
		writeRules(state)
		w.WriteByte('}')
	})
	const automaton = `,{"accepting":[%[1]d],"edges":[[%d,"n%d",%[1]d]]}`
	w.WriteString("]}")
	fmt.Fprintf(w, automaton, states, 0, 0)
	fmt.Fprintf(w, automaton, states, goalState, goalPoint)
	w.WriteString("]}\n")
}
