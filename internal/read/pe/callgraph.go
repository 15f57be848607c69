package pe

import (
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// callsThatReach returns some sites, and the calls of the procedures that can come to one of them before they return.
func (c *computer) callsThatReach(sites []pds.State) []pds.State {
	if c.callsOf == nil {
		c.callsOf = make([][]int32, len(c.copies))
		for i, call := range c.calls {
			c.callsOf[call.callee] = append(c.callsOf[call.callee], int32(i))
		}
	}
	states, seen := slices.Clone(sites), map[copyID]bool{}
	for i := 0; i < len(states); i++ {
		if in := c.instructions[states[i]].in; !seen[in] {
			seen[in] = true
			c.guard.Reserve(8 * len(c.callsOf[in]))
			for _, call := range c.callsOf[in] {
				states = append(states, c.calls[call].state)
			}
		}
	}
	return states
}

// edges returns each function's callees, and its callers.
func (f *facts) edges() (callees, callers [][]function) {
	callees, callers = make([][]function, len(f.functions)), make([][]function, len(f.functions))
	for _, c := range f.calls {
		caller, callee := f.copies[c.caller], f.copies[c.callee]
		if !c.started {
			callees[caller], callers[callee] = append(callees[caller], callee), append(callers[callee], caller)
		}
	}
	return callees, callers
}

// recursiveCalls returns the calls within a strongly connected component of the call graph, by Kosaraju's algorithm.
func (f *facts) recursiveCalls(guard *limit.Guard) (states []pds.State) {
	guard.Spend(len(f.calls))
	callees, callers := f.edges()
	var finished []function
	seen := make([]bool, len(f.functions))
	var visit func(function)
	visit = func(at function) {
		if !seen[at] {
			seen[at] = true
			for _, callee := range callees[at] {
				visit(callee)
			}
			finished = append(finished, at)
		}
	}
	for at := range function(len(f.functions)) {
		visit(at)
	}
	component := make([]int, len(f.functions)) // from 1
	for i, first := range slices.Backward(finished) {
		for pending := []function{first}; len(pending) > 0; pending = pending[1:] {
			if component[pending[0]] == 0 {
				component[pending[0]], pending = i+1, append(pending, callers[pending[0]]...)
			}
		}
	}
	for _, c := range f.calls {
		if !c.started && component[f.copies[c.caller]] == component[f.copies[c.callee]] {
			states = append(states, c.state)
		}
	}
	return states
}
