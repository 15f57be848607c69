// Package page writes verdicts and their evidence as one HTML page that needs
// no network. Go writes the data; the scripts in assets draw it, and put all
// of it into the document as text, never as markup.
package page

import "github.com/bcaret/bcaret/internal/model/trace"

// A Page lists checks, or the findings in some files.
type Page struct {
	Title    string   // such as the name of the model
	Notice   string   // a line that every reader should see
	Warnings []string // about the whole run
	Groups   []Group
}

// A Group is the checks of a model, or the findings in a file.
type Group struct {
	Title   string // may be empty if there is one group
	Status  string // a word beside the title: "ok", "skipped", "error", "unknown"
	Reason  string // for the status
	Facts   []Fact
	Entries []Entry
}

// An Entry is a check, or a finding.
type Entry struct {
	Name        string
	Status      string // "holds", "fails", "unknown" or "found"
	Section     string // a heading in the list, where it changes
	Level       string // a word beside the status, such as "rare"
	Minor       bool   // the list leaves it out until the reader asks for all
	Description string
	Summary     string // what went wrong, or was found, in one sentence; by default that of the Evidence
	Formula     string
	Warnings    []string
	Reason      string // why the verdict is unknown, or the evidence missing
	Facts       []Fact
	Way         []WayStep       // of a finding
	Evidence    *trace.Evidence // may be nil; best with its Truth
	Vacuity     *trace.Vacuity  // may be nil
}

// A Fact is a line in a small table.
type Fact struct {
	Label string `json:"label"`
	Value string `json:"value"`
}

// A WayStep is a line of the way from where a run starts through the calls of a finding.
type WayStep struct {
	Place string `json:"place"` // its address
	Depth int    `json:"depth"` // how many calls are open
	Text  string `json:"text"`
	Key   bool   `json:"key"` // it is one of the finding's calls
}
