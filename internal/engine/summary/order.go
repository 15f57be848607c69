package summary

import "slices"

// An Order says which heads are explored first. It matters only under a budget.
type Order uint8

const (
	DepthFirst Order = iota
	BreadthFirst
	RandomWalks // each from a random head that is open, until it meets nothing new; always the same walks
)

func (e *explorer) takeUnexpanded() draftID {
	open := e.unexpanded
	switch e.Order {
	case BreadthFirst:
		e.unexpanded = open[1:]
		return open[0]
	case RandomWalks:
		chosen, last := e.nextOfWalk(), len(open)-1
		open[chosen], open[last] = open[last], open[chosen]
	}
	return pop(&e.unexpanded)
}

// nextOfWalk returns an index into unexpanded. A site is no step of the walk, which goes on with its entry or its return points.
func (e *explorer) nextOfWalk() int {
	first, count := e.olderOpen, len(e.unexpanded)
	if site := slices.IndexFunc(e.unexpanded[first:], func(id draftID) bool { return e.drafts[id].limit == isSite }); site >= 0 {
		return first + site
	}
	if first == count {
		first = 0
	}
	e.olderOpen = count - 1
	return first + int(e.random.Uint64()%uint64(count-first))
}
