package summary

import "github.com/bcaret/bcaret/internal/pds"

// NoRule is the Rule of a Move that is only a Run.
const NoRule pds.RuleID = -2

// A Move is one of three things:
//   - a Rule alone, which may be pds.StuckLoop;
//   - a call Rule and the Run of its callee: a whole call, and one step of an abstract path;
//   - a Run alone: it pops a symbol that an int rule pushed, or that lay below.
//
// In an abstract path, the moves of a Run alone are abstract steps too.
type Move struct {
	Rule pds.RuleID
	Run  *Run
}

// A Run leads from From<Top> to To<>. Runs are shared, and nest without a
// circle; the nesting can be as deep as the model is large, and the steps exponentially many.
type Run struct {
	From  pds.State
	Top   pds.Symbol
	To    pds.State
	Moves []Move
}

// An End says why a Path stops.
type End uint8

const (
	Goal     End = iota
	Stuck        // no rule is enabled
	Returned     // a ret rule is enabled, so an abstract path may end
	NoReturn     // a call is enabled that cannot return, likewise
	Loops        // Moves[Loop:] repeat forever, each time from the same state and top symbol
)

// A Path shows that an existential formula holds.
type Path struct {
	Moves []Move
	End   End
	Loop  int
}
