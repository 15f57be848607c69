package abpds

import "slices"

var (
	always = Body{{}}
	never  = Body{}
)

// to returns the body with one target.
func to(state State, word ...Symbol) Body { return Body{{{state, word}}} }

func truth(value bool) Body {
	if value {
		return always
	}
	return never
}

// or returns the disjunction of some bodies, which is false if there are none.
func or(bodies ...Body) Body {
	joined := slices.Concat(bodies...)
	if slices.ContainsFunc(joined, func(targets []Config) bool { return len(targets) == 0 }) {
		return always
	}
	return joined
}

// and returns the conjunction of some bodies, which is true if there are none.
// It multiplies alternatives out; no rule of the reduction has them in more than one operand.
func and(bodies ...Body) Body {
	product := Body{{}}
	for _, body := range bodies {
		var next Body
		for _, left := range product {
			if len(body) > 1 {
				left = slices.Clip(left)
			}
			for _, right := range body {
				next = append(next, append(left, right...))
			}
		}
		product = next
	}
	return product
}

// targets counts the configurations in a body.
func (b Body) targets() (count int) {
	for _, targets := range b {
		count += len(targets)
	}
	return count
}

// each returns one body for each item.
func each[T any](items []T, body func(T) Body) []Body {
	bodies := make([]Body, len(items))
	for i, item := range items {
		bodies[i] = body(item)
	}
	return bodies
}
