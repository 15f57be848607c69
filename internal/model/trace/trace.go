// Package trace defines what explains a verdict: paths, and the evidence made
// of them, with its JSON. Package explain finds them, and package replay checks them.
package trace

import (
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// Evidence shows why a formula holds or fails in one configuration. It names
// everything by its text, so it outlives its model. Its JSON is public, and
// docs/explain.md describes it.
type Evidence struct {
	Formula string  `json:"formula"`
	Verdict Verdict `json:"verdict"`
	// Summary says in one sentence what the evidence shows. Only the outermost has one.
	Summary string `json:"summary,omitzero"`
	// After is how many of its parent's Steps come before Start.
	After int `json:"after"`
	// Throughout says that the verdict is the same from here on along the parent's path, up to its goal.
	Throughout bool `json:"throughout,omitzero"`
	// Bindings give the variables in scope their values, by "$name".
	Bindings map[string]string `json:"bindings,omitempty"`

	Start Config  `json:"start"`
	Steps []*Step `json:"steps"` // never nil
	// Path says what the steps are evidence of, and is empty if there is no path.
	Path     Role `json:"path,omitzero"`
	Abstract bool `json:"abstract,omitzero"`
	Loop     *int `json:"loop,omitzero"` // the index from which Steps repeat forever
	End      End  `json:"end,omitzero"`
	// Fair says how the loop meets each fairness statement.
	Fair []Fairness `json:"fair,omitempty"`
	// Moments say why a run satisfies or refutes a formula in braces, the outermost first.
	Moments []Moment `json:"moments,omitempty"`
	// Omitted counts the steps left out: inside Over steps, and after a Cut.
	Omitted Count `json:"omitted,omitzero"`
	// Cut says that the path goes on after Steps.
	Cut bool `json:"cut,omitzero"`
	// Note says in one line what the steps cannot.
	Note string `json:"note,omitzero"`
	// Hint suggests what the model or the check may lack, such as a fairness statement.
	Hint string `json:"hint,omitzero"`
	// StartNote speaks of the initial configurations that are not shown.
	StartNote string `json:"start_note,omitzero"`

	Because []*Evidence `json:"because,omitempty"`
	// Later holds the reasons that start beyond a Cut, or inside a call that is left out.
	Later []*Evidence `json:"later,omitempty"`
	// Also holds the evidence for further initial configurations.
	Also []*Evidence `json:"also,omitempty"`

	// Core is the formula without the negations and the quantifiers in front that Bindings decide.
	Core      *logic.Formula `json:"-"`
	CoreHolds bool           `json:"-"`
	// Calls are the rules that make Core true, if it is a call(…) that holds.
	Calls []pds.RuleID `json:"-"`
	// NoStart says that the model has no initial configuration, so that Start is empty.
	NoStart bool `json:"-"`
	// Listing is set if the model has variables.
	Listing *Listing `json:"-"`
	// Truth is only worked out for the page.
	Truth    []Truth `json:"-"`
	TruthCut bool    `json:"-"` // the formula has more subformulas than the budget allows
}

// A Role says what a path shows of the temporal operator that it belongs to.
type Role string

const (
	Witness        Role = "witness"        // an E holds
	Counterexample Role = "counterexample" // an A fails
)

// An End says why a finite path stops.
type End string

const (
	Goal     End = "goal"      // it has shown what it had to
	Stuck    End = "stuck"     // no rule is enabled
	Returned End = "returned"  // a ret rule is enabled, which ends an abstract path
	NoReturn End = "no-return" // so does a call that cannot return
)

// A Fairness says how a loop meets one fairness statement.
type Fairness struct {
	Statement string `json:"statement"` // as its author wrote it, without the word fair
	// Step is how many steps, those inside calls too, lead from the path's
	// start to a position in the loop where the statement's condition holds.
	Step Count `json:"step"`
	// Avoided says instead that the premise of `fair φ then χ` holds nowhere in the loop.
	Avoided bool `json:"avoided,omitzero"`
}

// A Moment is the truth of a subformula in braces at one position of a run.
type Moment struct {
	Formula string  `json:"formula"`
	Verdict Verdict `json:"verdict"`
	Step    Count   `json:"step"` // as in a Fairness, up to the end of the loop's first round
	// Forever says that it stays so for the rest of the run.
	Forever bool `json:"forever,omitzero"`

	Core *logic.Formula `json:"-"` // what Formula spells
}

// A Config is a control state and a stack, top first. In a model with
// variables these are the names that formulas use, and the values stand beside them.
type Config struct {
	State string   `json:"state"`
	Stack []string `json:"stack"` // never nil
	Scene

	Packed pds.Config `json:"-"` // as the rules have it
}

// A Kind is that of a step's rule, or Over.
type Kind string

const (
	Int  Kind = "int"
	Call Kind = "call"
	Ret  Kind = "ret"
	Over Kind = "over" // a whole call
)

// A Step replaces the top symbol by Push, and moves to State. Paths share steps, so none may be changed.
type Step struct {
	Kind  Kind     `json:"kind"`
	State string   `json:"state"`
	Push  []string `json:"push"`        // never nil
	At    string   `json:"at,omitzero"` // the place of its first rule; the step of --stuck loop has none
	// Callees are the names of what a call enters: its `as` names, or else its entry symbol.
	Callees []string `json:"callees,omitempty"`
	// An Over step has either Steps, from the call to the return, or a count of them.
	Steps   []*Step `json:"steps,omitempty"`
	Omitted Count   `json:"omitted,omitzero"`

	Action
	// The rest of the JSON is for models with variables.

	// Changed lists the globals, and then the locals of the top frame, that have a new value.
	Changed []Value `json:"changed,omitempty"`
	// Problem is that of the Scene.
	Problem string `json:"problem,omitzero"`
	// Scene is where the step leads, with the top frame and any other that it pushes.
	Scene *Scene `json:"-"`

	Rule pds.RuleID `json:"-"` // its first rule
	Line int        `json:"-"` // of that rule, or 0
	Run  *Run       `json:"-"` // the callee's, if an Over step leaves it out
}

// IsStuckLoop reports whether the step is the one that --stuck loop adds.
func (s *Step) IsStuckLoop() bool { return s.Rule == pds.StuckLoop }

// Truth is the truth of one subformula along a path.
type Truth struct {
	Formula string
	Level   int  // how deep it lies in the check's formula
	Own     bool // the path belongs to this subformula
	// Directly under a quantifier: its variable, with the $, and the value that holds from here down.
	Variable, Value string
	Holds           []bool // at Start, and after each row of the path's Walk
}

// Vacuity lists the largest subformulas that do not affect a verdict.
type Vacuity struct {
	Vacuous []Vacuous
	Note    string // what is missing from the list, and why
}

// Vacuous is one occurrence of a subformula that does not affect a verdict.
type Vacuous struct {
	Formula string
	// Even is "true" or "false" if the verdict stands even with that, the worst there is, in its place.
	Even   string
	Within string // the formula around it, if its text alone does not say which occurrence is meant
}

// Formulas returns the subformulas as JSON lists them; never nil.
func (v *Vacuity) Formulas() []string {
	formulas := make([]string, len(v.Vacuous))
	for i, vacuous := range v.Vacuous {
		formulas[i] = vacuous.Formula
	}
	return formulas
}
