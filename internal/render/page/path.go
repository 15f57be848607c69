package page

import (
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// A path joins the path of some evidence to those that continue it, its legs.
// It has a position at its start, and one after each of its steps.
type path struct {
	Role    trace.Role  `json:"role"` // empty if there is only a configuration
	Formula label       `json:"formula"`
	Source  *sourceID   `json:"source"`
	State   nameID      `json:"state"`
	Stack   []nameID    `json:"stack"`
	Below   int         `json:"below"` // how many symbols under Stack are left out
	Scene   *scene      `json:"scene"`
	Taken   trace.Count `json:"taken"` // the steps that led to its start
	Steps   []stepID    `json:"steps"`
	Depths  []int       `json:"depths"` // after each step
	Loop    *int        `json:"loop"`   // a position
	Growth  int         `json:"growth"`
	Fair    []fairness  `json:"fair"`
	End     trace.End   `json:"end"`
	Cut     bool        `json:"cut"`
	IsEnd   bool        `json:"isEnd"` // of another path, which is cut

	// The page opens at the position Focus, with the steps before First folded away.
	Focus int `json:"focus"`
	First int `json:"first"`

	Lanes    []lane `json:"lanes"`
	LanesCut bool   `json:"lanesCut"`
}

// A fairness says that a statement is met at a position.
type fairness struct {
	Text     string `json:"text"`
	Position int    `json:"position"`
}

// A lane is the truth of a subformula along a path.
type lane struct {
	Formula subformulaID `json:"formula"`
	Level   int          `json:"level"`
	Own     bool         `json:"own,omitzero"` // one of the legs belongs to this subformula
	Binding string       `json:"binding,omitzero"`
	Holds   string       `json:"holds"` // for each position 1, 0, or - while its variable has no value
}

// A leg is a part of a path, which starts at a position of it.
type leg struct {
	*trace.Walk
	start int
}

func (l leg) end() int { return l.start + len(l.Rows) }

// legsFrom follows evidence that starts after so many steps.
func legsFrom(e *trace.Evidence, taken trace.Count) (legs []leg) {
	for start := 0; e != nil; e = e.Continuation() {
		l := leg{e.Walk(taken), start}
		legs, start, taken = append(legs, l), l.end(), l.Taken[len(l.Rows)]
	}
	return legs
}

const (
	// shownSymbols is how much of a stack the page can show, wherever the path leads.
	shownSymbols = 200
	// lastSteps is how many steps of a long path stay open if it has only one leg.
	lastSteps = 8
)

func (d *data) path(legs []leg) *path {
	first, last := legs[0], legs[len(legs)-1]
	start, joined := first.Start, &trace.Evidence{Start: first.Start}
	kept := min(len(start.Stack), last.end()+shownSymbols)
	p := &path{
		Formula: formulaLabel(first.Formula), State: d.name(start.State), Stack: d.word(start.Stack[:kept]), Below: len(start.Stack) - kept,
		Taken: first.Taken[0], Growth: last.Growth(), End: last.End, Cut: last.Cut, Lanes: d.lanes(legs), LanesCut: last.TruthCut,
	}
	if last.Path != "" {
		p.Role = trace.Counterexample
		if first.Verdict == trace.Holds {
			p.Role = trace.Witness
		}
	}
	if first.Listing != nil {
		p.Source, p.Scene = new(d.source(first.Listing)), d.scene(start.Scene)
	}
	for _, l := range legs {
		joined.Steps = append(joined.Steps, l.Steps...)
	}
	for _, row := range joined.Walk(0).Rows {
		p.Steps, p.Depths = append(p.Steps, d.step(row.Step)), append(p.Depths, row.Depth)
	}
	if last.Loop != nil {
		p.Loop = new(last.start + last.RowsBefore(*last.Loop))
	}
	for _, fair := range last.Fair {
		position := last.end()
		if !fair.Avoided {
			position = last.start + last.Position(fair.Step)
		}
		p.Fair = append(p.Fair, fairness{source.Printable(fair.String()), position})
	}
	p.openAt(decisive(last), wayThere(legs))
	return p
}

// openAt sets the focus. It folds the way to a position, unless that is one step, and leaves the loop and the last step open.
func (p *path) openAt(focus, way int) {
	p.Focus, p.First = focus, min(way, focus-1)
	if p.Loop != nil {
		p.First = min(p.First, *p.Loop)
	}
	if p.First < 2 {
		p.First = 0
	}
}

// decisive returns the position at which a path has shown what it had to.
func decisive(last leg) int {
	if len(last.Moments) == 0 || slices.ContainsFunc(last.Moments, func(m trace.Moment) bool { return m.Forever && !m.SaysRunIsInfinite() }) {
		return last.end()
	}
	latest := 0
	for _, moment := range last.Moments {
		latest = max(latest, last.Position(moment.Step))
	}
	return last.start + latest
}

// wayThere returns the position up to which a path only leads to the matter.
func wayThere(legs []leg) int {
	last := legs[len(legs)-1]
	for _, l := range legs {
		if len(l.Rows) > 0 && l.end() < last.end() {
			return l.end()
		}
	}
	way := decisive(last) - lastSteps
	for _, moment := range last.Moments {
		if moment.Step > 0 {
			way = min(way, last.start+last.Position(moment.Step))
		}
	}
	if way < lastSteps/2 {
		return 0
	}
	return way
}

// lanes joins the truth along the legs. The last has the most subformulas, as a leg keeps the values that those before it chose.
func (d *data) lanes(legs []leg) (lanes []lane) {
	last := legs[len(legs)-1]
	next := make([]int, len(legs)) // in the Truth of each leg
	for _, truth := range last.Truth {
		digits, own := []byte(strings.Repeat("-", last.end()+1)), false
		for i, l := range legs {
			if next[i] == len(l.Truth) || !isSameLane(l.Truth[next[i]], truth) {
				continue
			}
			for position, holds := range l.Truth[next[i]].Holds {
				digits[l.start+position] = digit(holds)
			}
			own = own || l.Truth[next[i]].Own && l.Path != ""
			next[i]++
		}
		l := lane{Formula: d.subformula(truth.Formula), Level: truth.Level, Own: own, Holds: string(digits)}
		if truth.Variable != "" {
			l.Binding = trace.SpellBinding(truth.Variable, truth.Value)
		}
		lanes = append(lanes, l)
	}
	return lanes
}

func isSameLane(a, b trace.Truth) bool {
	return a.Formula == b.Formula && a.Level == b.Level && a.Variable == b.Variable && a.Value == b.Value
}

func digit(holds bool) byte {
	if holds {
		return '1'
	}
	return '0'
}
