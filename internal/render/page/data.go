package page

import (
	"cmp"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/model/shorten"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// data is what the scripts read, and assets/data.js gives it types. All its
// text is printable, and paths refer to names, steps, values and subformulas
// by number, since those of one model recur in check after check.
type data struct {
	Title       string          `json:"title"`
	Notice      string          `json:"notice"`
	Warnings    []string        `json:"warnings"`
	Groups      []group         `json:"groups"`
	Sources     []listing       `json:"sources"`
	Values      [][]trace.Value `json:"values"`
	Names       []label         `json:"names"`
	Steps       []step          `json:"steps"`
	Subformulas []label         `json:"subformulas"`

	nameIDs       map[string]nameID
	subformulaIDs map[string]subformulaID
	sourceIDs     map[*source.File]sourceID
	valuesIDs     map[string]valuesID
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
	Name        string    `json:"name"`
	Status      string    `json:"status"`
	Section     string    `json:"section"`
	Level       string    `json:"level"`
	Minor       bool      `json:"minor"`
	Description []string  `json:"description"` // by line
	Summary     string    `json:"summary"`
	Formula     label     `json:"formula"`
	Reason      string    `json:"reason"`
	Facts       []Fact    `json:"facts"`
	Warnings    []string  `json:"warnings"`
	Hints       []string  `json:"hints"`
	Way         []WayStep `json:"way"`
	Paths       []*path   `json:"paths"`
	Main        int       `json:"main"`    // the path on which the page opens
	Vacuous     []Fact    `json:"vacuous"` // a subformula, and what is to be said of it
	Notes       []string  `json:"notes"`
	Why         []reason  `json:"why"` // one for each initial configuration that is shown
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

func newData(p Page) *data {
	d := &data{
		Title: source.Printable(p.Title), Notice: source.Printable(p.Notice), Warnings: printableLines(p.Warnings),
		sourceIDs: map[*source.File]sourceID{}, valuesIDs: map[string]valuesID{},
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

func printableLines(lines []string) (clean []string) {
	for _, line := range lines {
		if line != "" {
			clean = append(clean, source.Printable(line))
		}
	}
	return clean
}

func (d *data) entry(e Entry) entry {
	out := entry{
		Name: source.Printable(e.Name), Status: e.Status, Section: source.Printable(e.Section), Level: source.Printable(e.Level), Minor: e.Minor,
		Description: printableLines(strings.Split(e.Description, "\n")), Summary: source.Printable(e.Summary), Formula: formulaLabel(e.Formula),
		Reason: source.Printable(e.Reason), Warnings: printableLines(e.Warnings), Facts: printable(e.Facts),
	}
	// A rule's title is the summary of a finding that shows no values.
	out.Description = slices.DeleteFunc(out.Description, func(line string) bool { return strings.TrimSuffix(line, ".") == out.Summary })
	for _, step := range e.Way {
		out.Way = append(out.Way, WayStep{source.Printable(step.Place), step.Depth, source.Printable(step.Text), step.Key})
	}
	var notes []string
	if e.Vacuity != nil {
		for _, v := range e.Vacuity.Vacuous {
			out.Vacuous = append(out.Vacuous, Fact{source.Printable(v.Subject()), v.Effect()})
		}
		notes = append(notes, e.Vacuity.Note)
	}
	if e.Evidence != nil {
		out.Summary = cmp.Or(out.Summary, source.Printable(e.Evidence.Summary))
		d.addEvidence(&out, e.Evidence)
		notes = append(notes, e.Evidence.StartNote)
	}
	out.Notes = printableLines(notes)
	return out
}
