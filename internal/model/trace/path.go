package trace

import (
	"math"
	"strconv"

	"github.com/bcaret/bcaret/internal/model/pds"
)

// A Path is a whole path of a model, however long: its repeated parts are shared.
type Path struct {
	Start    pds.Config
	Prefix   []Move
	Loop     []Move     // repeats forever; empty in a finite path
	End      End        // of a finite path
	Abstract bool       // each call is followed by the run that returns from it
	Fair     []Fairness // of an infinite path: one for each fairness statement
}

// A Move is a run, or else one rule, which may be pds.StuckLoop.
type Move struct {
	Run  *Run
	Rule pds.RuleID
}

// A Run pops the symbol that is on top when it starts, with its last step.
// Runs nest as deep as the model's calls, so nothing may recurse into them.
type Run struct {
	Moves  []Move
	Length Count
	To     pds.State // the state after its last step
}

// NewRun returns the run that consists of some moves.
func NewRun(moves ...Move) *Run { return &Run{Moves: moves, Length: Length(moves)} }

// Length returns how many rules some moves apply.
func Length(moves []Move) Count {
	var length Count
	for _, move := range moves {
		if move.Run == nil {
			length = length.Plus(1)
		} else {
			length = length.Plus(move.Run.Length)
		}
	}
	return length
}

// A Count is a number of steps. It stops growing at Countless.
type Count int64

// Countless stands for itself and every larger number.
const Countless Count = math.MaxInt64

// Plus returns the sum of two counts.
func (c Count) Plus(other Count) Count { return c + min(other, Countless-c) }

// Minus returns what is left of a count without a part of it.
func (c Count) Minus(part Count) Count {
	if c == Countless {
		return c
	}
	return c - part
}

// String spells the count with its thousands apart.
func (c Count) String() string {
	if c == Countless {
		return "over 9 × 10^18"
	}
	digits := strconv.FormatInt(int64(c), 10)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}
