package page

import (
	"strings"

	"github.com/bcaret/bcaret/internal/model/shorten"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// data is what the scripts read. All its text is printable, and paths refer to
// names, steps and subformulas by number, since those of one model recur in check after check.
type data struct {
	Title       string  `json:"title"`
	Notice      string  `json:"notice"`
	Groups      []group `json:"groups"`
	Names       []label `json:"names"`
	Steps       []step  `json:"steps"`
	Subformulas []label `json:"subformulas"`

	nameIDs       map[string]nameID
	subformulaIDs map[string]subformulaID
	stepIDs       map[*trace.Step]stepID
}

type group struct {
	Title   string  `json:"title"`
	Status  string  `json:"status"`
	Reason  string  `json:"reason"`
	Facts   []Fact  `json:"facts"`
	Entries []entry `json:"entries"`
}

type entry struct {
	Name        string   `json:"name"`
	Status      string   `json:"status"`
	Description []string `json:"description"` // by line
	Formula     label    `json:"formula"`
	Reason      string   `json:"reason"`
	Facts       []Fact   `json:"facts"`
	Vacuous     []Fact   `json:"vacuous"` // a subformula, and what is to be said of it
	Notes       []string `json:"notes"`
	Why         []reason `json:"why"` // one for each initial configuration that is shown
}

// A label is a text, with a short form if it is too wide for its usual place.
type label struct {
	Text  string `json:"text"`
	Short string `json:"short,omitzero"`
}

// How wide the short forms are, in characters.
const nameCells, formulaCells = 36, 96

func newLabel(text, short string) label {
	if short == text {
		short = ""
	}
	return label{text, short}
}

func formulaLabel(formula string) label {
	formula = source.Printable(formula)
	return newLabel(formula, shorten.Formula(formula, formulaCells))
}

type reason struct {
	Verdict trace.Verdict `json:"verdict"`
	Span    string        `json:"span"`
	Formula string        `json:"formula"`
	Values  []string      `json:"values"`
	Note    string        `json:"note"`
	Path    *path         `json:"path"` // an outermost reason has one even without steps, for its configuration
	Under   []reason      `json:"under"`
}

func newData(p Page) *data {
	d := &data{
		Title: source.Printable(p.Title), Notice: source.Printable(p.Notice),
		nameIDs: map[string]nameID{}, stepIDs: map[*trace.Step]stepID{}, subformulaIDs: map[string]subformulaID{},
	}
	for _, g := range p.Groups {
		entries := make([]entry, len(g.Entries))
		for i, e := range g.Entries {
			entries[i] = d.entry(e)
		}
		d.Groups = append(d.Groups, group{source.Printable(g.Title), g.Status, source.Printable(g.Reason), printable(g.Facts), entries})
	}
	return d
}

func printable(facts []Fact) (clean []Fact) {
	for _, fact := range facts {
		clean = append(clean, Fact{source.Printable(fact.Label), source.Printable(fact.Value)})
	}
	return clean
}

func (d *data) entry(e Entry) entry {
	out := entry{
		Name: source.Printable(e.Name), Status: e.Status, Formula: formulaLabel(e.Formula),
		Reason: source.Printable(e.Reason), Facts: printable(e.Facts),
	}
	for line := range strings.Lines(e.Description) {
		out.Description = append(out.Description, source.Printable(strings.TrimSuffix(line, "\n")))
	}
	addNote := func(note string) {
		if note != "" {
			out.Notes = append(out.Notes, source.Printable(note))
		}
	}
	if e.Vacuity != nil {
		for _, v := range e.Vacuity.Vacuous {
			out.Vacuous = append(out.Vacuous, Fact{source.Printable(v.Subject()), v.Effect()})
		}
		addNote(e.Vacuity.Note)
	}
	if e.Evidence != nil {
		for _, root := range append([]*trace.Evidence{e.Evidence}, e.Evidence.Also...) {
			out.Why = append(out.Why, d.reason(root, nil, 0))
		}
		addNote(e.Evidence.StartNote)
	}
	return out
}

// reason converts evidence that starts after so many steps of the paths that lead to it.
func (d *data) reason(e, parent *trace.Evidence, taken trace.Count) reason {
	r := reason{Verdict: e.Verdict, Formula: e.Formula, Span: e.Span(parent), Values: e.NewValues(parent), Note: source.Printable(e.Note)}
	if parent != nil {
		r.Verdict, r.Formula = e.Statement()
	}
	r.Formula = source.Printable(r.Formula)
	walk := e.Walk(taken)
	if e.Path != "" || parent == nil {
		r.Path = d.path(walk)
	}
	for _, under := range e.Because {
		r.Under = d.appendReason(r.Under, under, e, walk.Taken[walk.RowsBefore(under.After)])
	}
	for _, under := range e.Later {
		r.Under = d.appendReason(r.Under, under, e, 0)
	}
	return r
}

func (d *data) appendReason(reasons []reason, e, parent *trace.Evidence, taken trace.Count) []reason {
	r := d.reason(e, parent, taken)
	if e.IsConnective(parent) {
		return append(reasons, r.Under...)
	}
	return append(reasons, r)
}
