package relation

// locate returns the cell that a term surely is, or -1.
func (s *solver) locate(e *Expr) int {
	switch e.op {
	case load:
		return e.cell
	case element:
		if at := s.estimate(e.x); at.known() && e.indices.covers(at.interval) {
			return e.cell + int(at.low-e.indices.low)
		}
	}
	return -1
}

// estimate bounds a term by the intervals of the cells.
func (s *solver) estimate(e *Expr) estimate {
	switch e.op {
	case constant:
		return e.bounds
	case load:
		return estimate{interval: s.cells[e.cell].interval}
	case element:
		at := s.estimate(e.x)
		switch {
		case at.doubt >= tooLarge:
			return at
		case !e.indices.meets(at.interval):
			return estimate{doubt: undefined}
		case at.known():
			return estimate{interval: s.cells[e.cell+int(at.low-e.indices.low)].interval}
		}
		return estimate{e.bounds.interval, mayBeUndefined}
	}
	return calculate(e.op, s.estimate(e.x), s.estimate(e.y))
}

// decide returns the truth of a condition, if the intervals of the cells settle it.
func (s *solver) decide(e *Expr) truth {
	switch e.op {
	case constant:
		return truthOf(e == True)
	case not:
		return -s.decide(e.x)
	case iff:
		return s.decide(e.x) * s.decide(e.y)
	case and, or:
		decisive := truthOf(e.op == or)
		value := -decisive
		for _, part := range e.parts {
			switch s.decide(part) {
			case decisive:
				return decisive
			case maybe:
				value = maybe
			}
		}
		return value
	}
	return compare(e.op, s.estimate(e.x), s.estimate(e.y))
}

// holds decides a condition whose cells all have one value.
func (s *solver) holds(e *Expr) bool {
	value := s.decide(e)
	if value == maybe {
		stopAtLargeNumber()
	}
	return value == yes
}
