package alternating

import "slices"

// Constant returns the body true or false.
func Constant(value bool) Body {
	if value {
		return Body{{}}
	}
	return Body{}
}

// Or returns the disjunction of some bodies, which is false if there are none.
func Or(bodies ...Body) Body {
	joined := slices.Concat(bodies...)
	if slices.ContainsFunc(joined, func(targets []Config) bool { return len(targets) == 0 }) {
		return Body{{}}
	}
	return joined
}

// And returns the conjunction of some bodies, which is true if there are none.
// It multiplies alternatives out; no rule of the reduction has them in more than one operand.
func And(bodies ...Body) Body {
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

// Targets counts the configurations in a body.
func (b Body) Targets() (count int) {
	for _, targets := range b {
		count += len(targets)
	}
	return count
}
