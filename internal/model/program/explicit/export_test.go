package explicit

import (
	"testing"

	"github.com/bcaret/bcaret/internal/model/pds"
)

// ReduceAlways ranks and chooses late in a test's programs, however small they are.
func ReduceAlways(t *testing.T) {
	ranked, late := minRanked, minLate
	minRanked, minLate = 0, 1
	t.Cleanup(func() { minRanked, minLate = ranked, late })
}

// Ranks reports whether an expanded model has ranks anywhere.
func Ranks(m *pds.Model) bool { return m.Expansion.(*Expansion).ranks.all != 0 }

// ChoosesLate reports whether an expanded model has open cells.
func ChoosesLate(m *pds.Model) bool { return m.Expansion.(*Expansion).late != nil }
