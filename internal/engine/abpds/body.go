package abpds

import "github.com/bcaret/bcaret/internal/model/alternating"

var (
	always = Body{{}}
	never  = Body{}

	truth   = alternating.Constant
	or, and = alternating.Or, alternating.And
)

// to returns the body with one target.
func to(state State, word ...Symbol) Body { return Body{{{State: state, Stack: word}}} }

// each returns one body for each item.
func each[T any](items []T, body func(T) Body) []Body {
	bodies := make([]Body, len(items))
	for i, item := range items {
		bodies[i] = body(item)
	}
	return bodies
}
