package summary

import "testing"

// ForceWide makes small models take the ways that are meant for thousands of exits, until the test ends.
func ForceWide(t *testing.T, coarse bool) {
	oldLimit, oldMargin := smallLimit, coarseMargin
	t.Cleanup(func() { smallLimit, coarseMargin = oldLimit, oldMargin })
	if smallLimit = 1; coarse {
		coarseMargin = 0
	}
}
