package page

import (
	"cmp"
	"slices"

	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// A reason says that a formula is true or false at some place.
type reason struct {
	Holds   bool     `json:"holds"`
	Span    string   `json:"span"` // if it stays so: " until then", " all the way"
	Formula label    `json:"formula"`
	Values  []string `json:"values"` // of the variables that it binds, or that decide it
	Note    string   `json:"note"`
	Place   *place   `json:"place"` // nil if no path that is shown leads there
	// Title says what sort of path starts at the place and shows it, if one with steps does.
	Title string `json:"title,omitzero"`
	// End says why its path stops, if that has no step.
	End   trace.End `json:"end,omitzero"`
	Under []reason  `json:"under"`
}

// A place is a position on one of an entry's paths.
type place struct {
	Path     int         `json:"path"`
	Position int         `json:"position"`
	Taken    trace.Count `json:"taken"` // the steps so far
}

// An evidenceWriter lays the evidence of one entry out as paths, and reasons that point into them.
type evidenceWriter struct {
	*data
	paths []*path
	main  int // the path on which the page opens
	hints []string
	legs  map[*trace.Evidence]place // where each starts
	// firstCall is the earliest call(…) that holds on the first path, at callPlace.
	firstCall *trace.Evidence
	callPlace place
}

// addEvidence gives an entry its paths, and a reason for each initial configuration that is shown.
func (d *data) addEvidence(out *entry, e *trace.Evidence) {
	if e.NoStart {
		return
	}
	w := &evidenceWriter{data: d, legs: map[*trace.Evidence]place{}}
	for _, root := range append([]*trace.Evidence{e}, e.Also...) {
		w.addPath(legsFrom(root, 0))
		out.Why = append(out.Why, w.reason(root, nil, nil))
	}
	out.Paths, out.Main, out.Hints = w.paths, w.main, printableLines(w.hints)
	if out.Status == "found" && w.firstCall != nil {
		out.Main = 0
		w.openOnFirstCall(legsFrom(e, 0))
	}
}

func (w *evidenceWriter) addPath(legs []leg) {
	for _, l := range legs {
		w.legs[l.Evidence] = place{len(w.paths), l.start, l.Taken[0]}
	}
	w.paths = append(w.paths, w.path(legs))
}

// openOnFirstCall puts the focus on the step that makes the call, or before it if the path ends there.
func (w *evidenceWriter) openOnFirstCall(legs []leg) {
	at := w.callPlace.Position
	for _, l := range legs {
		if l.start <= at && at < l.end() && slices.Contains(w.firstCall.Calls, l.Rows[at-l.start].Rule) {
			w.paths[0].openAt(at+1, at)
			return
		}
	}
	w.paths[0].openAt(at, at)
}

// placeOf returns where evidence starts, given where its parent's path has led. One whose steps are on no path yet gets its own.
func (w *evidenceWriter) placeOf(e *trace.Evidence, reached *place) *place {
	if _, isLeg := w.legs[e]; !isLeg && e.Path != "" {
		var taken trace.Count
		if reached != nil {
			taken = reached.Taken
		}
		if legs := legsFrom(e, taken); legs[len(legs)-1].end() > 0 {
			w.addPath(legs)
		}
	}
	if start, isLeg := w.legs[e]; isLeg {
		return &start
	}
	return reached
}

func (w *evidenceWriter) reason(e, parent *trace.Evidence, reached *place) reason {
	verdict, formula := e.Verdict, e.Formula
	if parent != nil {
		verdict, formula = e.Statement()
	}
	grounds := e.Grounds()
	r := reason{
		Holds: verdict == trace.Holds, Span: e.Span(parent), Formula: formulaLabel(formula), Note: cmp.Or(source.Printable(e.Note), grounds.Obstacle),
		Values: append(e.NewValues(parent), trace.SpellValues(grounds.Values)...), Place: w.placeOf(e, reached),
	}
	if len(e.Steps) > 0 {
		r.Title = e.Title()
	} else if e.End != trace.Goal {
		r.End = e.End
	}
	if e.Calls != nil && r.Place != nil && r.Place.Path == 0 && (w.firstCall == nil || r.Place.Position < w.callPlace.Position) {
		w.firstCall, w.callPlace = e, *r.Place
	}
	w.hints = append(w.hints, e.Hint)

	walk := e.Walk(0)
	for _, m := range walk.BareMoments() {
		grounds := walk.GroundsOf(m)
		under := reason{
			Holds: m.Verdict == trace.Holds, Formula: formulaLabel(m.Formula), Note: grounds.Obstacle,
			Values: trace.SpellValues(grounds.Values), Place: r.Place.plus(walk.Position(m.Step), m.Step),
		}
		if m.Forever {
			under.Span = " from then on"
		}
		r.Under = append(r.Under, under)
	}
	for _, under := range e.Because {
		rows := walk.RowsBefore(under.After)
		r.Under = w.appendReason(r.Under, under, e, r.Place.plus(rows, walk.Taken[rows]))
	}
	if e.Later != nil {
		end := w.addEnd(walk, r.Place)
		for _, under := range e.Later {
			r.Under = w.appendReason(r.Under, under, e, end)
		}
	}
	return r
}

// addEnd adds a path for the true end of one that is cut, and returns where that starts.
// Of the path on which the page would open, the end takes its place.
func (w *evidenceWriter) addEnd(cut *trace.Walk, start *place) *place {
	if !cut.Cut || start == nil {
		return nil
	}
	taken := start.Taken.Plus(cut.Omitted)
	for _, row := range cut.Rows {
		if row.Omitted == 0 {
			taken = taken.Plus(1)
		}
	}
	if start.Path == w.main {
		w.main = len(w.paths)
	}
	end := &trace.Evidence{Formula: cut.Formula, Verdict: cut.Verdict, Start: cut.Later[0].Start, Listing: cut.Listing, Because: cut.Later}
	w.addPath(legsFrom(end, taken))
	w.paths[len(w.paths)-1].IsEnd = true
	return new(w.legs[end])
}

func (w *evidenceWriter) appendReason(reasons []reason, e, parent *trace.Evidence, reached *place) []reason {
	r := w.reason(e, parent, reached)
	if e.IsConnective(parent) {
		return append(reasons, r.Under...)
	}
	return append(reasons, r)
}

// plus returns the place that lies so many positions and steps further on.
func (p *place) plus(positions int, steps trace.Count) *place {
	if p == nil {
		return nil
	}
	return &place{p.Path, p.Position + positions, p.Taken.Plus(steps)}
}
