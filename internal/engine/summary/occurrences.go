package summary

// Where a formula holds, by a breadth-first search of the unfolding that labels it.

import (
	"cmp"
	"context"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// An Occurrence is a position at which a formula holds.
type Occurrence struct {
	Position
	Start int // the first of the Tour's starts that leads to it, or else their number
}

// A Tour visits a whole graph. It first goes from each of some starts in turn,
// as far as it can without popping that start's frame. It serves one goroutine.
type Tour struct {
	starts []Position
	ofBase []arrival // kept, since most formulas need no other unfolding
}

// An arrival is how a tour first comes to an item.
type arrival struct {
	rank  int32 // from 1; 0 if it never does
	start int32
	stack *frame
}

// NewTour returns the tour with some starts, which are positions of one graph.
func NewTour(starts []Position) *Tour { return &Tour{starts: starts} }

// Occurrences returns a position for each control state in which a formula
// can hold, in the order of a tour. That costs one pass over the
// graph at most, where a witness for each would cost one each.
func (c *Checker) Occurrences(ctx context.Context, f *logic.Formula, env *logic.Bindings, tour *Tour) (_ []Occurrence, err error) {
	defer limit.Catch(&err)
	c.begin(ctx, explainBudget)
	s := c.wrapLabeling(c.terms.compile(c.guard, f), env)
	if s.self.sure.empty() {
		return nil, nil
	}
	arrivals := tour.through(c.guard, s)
	holding := slices.Collect(s.addresses(s.self.sure))
	slices.SortFunc(holding, func(a, b address) int { return cmp.Compare(arrivals[s.item(a)].rank, arrivals[s.item(b)].rank) })
	var found []Occurrence
	seen := map[pds.State]bool{}
	for _, at := range holding {
		how := arrivals[s.item(at)]
		position := Position{c.graph, address{s.instances[at.in].region, at.offset}, how.stack}
		if how.rank > 0 && !seen[position.State()] {
			seen[position.State()], found = true, append(found, Occurrence{position, int(how.start)})
		}
	}
	return found, nil
}

// through returns the arrival at each item of a labeling's unfolding.
func (t *Tour) through(guard *limit.Guard, s *solution) []arrival {
	g := s.graph
	if s.unfolding == g.base && t.ofBase != nil {
		return t.ofBase
	}
	arrivals := alloc[arrival](guard, s.size)
	var queue []address
	var next arrival
	arrive := func(at address, stack *frame) {
		if arrivals[s.item(at)].rank == 0 {
			next.rank, next.stack = next.rank+1, stack
			arrivals[s.item(at)], queue = next, append(queue, at)
		}
	}
	pops := g.allPops(guard, global)
	sweep := func() {
		for ; len(queue) > 0; queue = queue[1:] {
			guard.Tick()
			at := queue[0]
			stack, edges := arrivals[s.item(at)].stack, g.edges.row(s.node(at))
			if at.offset < s.regionOf(at.in).sites {
				for _, to := range edges {
					arrive(address{at.in, to}, stack)
				}
				continue
			}
			entry := s.entry(at)
			if arrivals[s.item(entry)].rank == 0 {
				arrive(entry, &frame{address{s.instances[at.in].region, at.offset}, stack})
			}
			for exit := range pops.at(s.unfolding, entry).all() {
				arrive(address{at.in, edges[exit]}, stack)
			}
		}
		next.start++
	}
	for _, start := range t.starts {
		arrive(address{s.originOf(guard, start.stack).of, start.at.offset}, start.stack)
		sweep()
	}
	for _, root := range g.roots {
		arrive(address{0, root}, nil)
	}
	sweep()
	if s.unfolding == g.base {
		t.ofBase = arrivals
	}
	return arrivals
}
