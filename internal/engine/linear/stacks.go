package linear

// This file follows the runs from a node down the one stack that it lies on.

type stacked struct {
	node  node
	stack *Stack
}

// holdsOn reports whether some run from a node on a stack is accepted.
func (s *search) holdsOn(n node, stack *Stack) bool {
	return s.accepts(n) || s.holdsBelow(n, stack)
}

// holdsBelow reports whether an accepted run from a node pops its frame. It
// searches in depth, and without recursion, as a stack may have millions of frames.
func (s *search) holdsBelow(n node, stack *Stack) bool {
	type level struct {
		stacked
		untried int // its exits that are left lie from here on
	}
	var path []level
	var exits []node
	descend := func(at stacked) (holds bool) {
		if holds, known := s.onStacks[at]; known || at.stack == nil {
			return holds
		}
		own := s.all.exitsOf(at.node)
		if s.quick && s.isKnownToModel(*s.nodes.at(at.node)) {
			return len(own) > 0 // and any run can go on from there
		}
		s.guard.Reserve(256)
		path = append(path, level{at, len(exits)})
		for exit := range s.exitsIn(own) {
			push(s.guard, &exits, exit)
		}
		return false
	}
	holds := descend(stacked{n, stack})
	for len(path) > 0 {
		if last := path[len(path)-1]; holds || len(exits) == last.untried {
			s.onStacks[pop(&path).stacked] = holds
		} else {
			below := s.resumeBelow(last.stack.Site, pop(&exits))
			holds = s.accepts(below) || descend(stacked{below, last.stack.Below})
		}
	}
	return holds
}
