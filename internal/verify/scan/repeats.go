package scan

import (
	"cmp"
	"maps"
	"slices"
)

// withoutRepeats leaves out the findings of a rule that add nothing to another. The model has a
// copy of a procedure for each of its contexts, so one loop in the code can match several times.
// blank is the summary of a finding of which no value is known.
func withoutRepeats(matches []*match, blank string) (kept []*match) {
	slices.SortStableFunc(matches, func(a, b *match) int {
		return cmp.Or(trueLast(a.IsMarked(), b.IsMarked()), trueLast(a.Summary == blank, b.Summary == blank),
			len(b.Calls)-len(a.Calls), len(b.Summary)-len(a.Summary))
	})
	keptAt := map[Address][]*match{}
	for _, m := range matches {
		others := kept
		if len(m.Calls) > 0 {
			others = keptAt[m.end()]
		}
		if slices.ContainsFunc(others, func(other *match) bool { return m.repeats(other, blank) }) {
			continue
		}
		kept = append(kept, m)
		for _, call := range m.Calls {
			keptAt[call.Address] = append(keptAt[call.Address], m)
		}
	}
	return kept
}

func trueLast(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return 1
	}
	return -1
}

// repeats reports whether another finding comes to the same end with the same
// values, or has all the instructions of this one and says as much about them.
func (m *match) repeats(other *match, blank string) bool {
	sameValues := len(m.Bindings) > 0 && maps.Equal(m.Bindings, other.Bindings)
	if sameValues && len(m.Calls) > 0 && m.end() == other.end() {
		return true
	}
	for _, call := range m.Calls {
		if !slices.ContainsFunc(other.Calls, func(c Call) bool { return c.Address == call.Address && c.API == call.API }) {
			return false
		}
	}
	// One buffer may hold any of several names, each of which is a binding.
	sameArguments := func() bool {
		return slices.EqualFunc(m.Calls, other.Calls, func(a, b Call) bool { return a.key() == b.key() })
	}
	return m.Summary == other.Summary || m.Summary == blank || sameValues || sameArguments()
}

func (m *match) end() Address { return m.Calls[len(m.Calls)-1].Address }
