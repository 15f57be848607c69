package trace

import (
	"iter"
	"slices"

	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
)

// An Interpreter runs a path on a model with variables as its author wrote it,
// with the values that packing dropped. That both replays the path and puts it
// in the author's terms. Every pds.Expansion is one. It is safe for concurrent use.
type Interpreter interface {
	Listing() Listing
	// Start unpacks a configuration. That is an initial one, unless the steps
	// that lead to it are left out: then the dropped values are NotKnown.
	Start(pds.Config) (Execution, error)
}

// An Execution is a configuration with all its values. It never changes, so that several paths can go on from one.
type Execution interface {
	// Step takes a step that the Expansion gave for this head. It fails if the
	// model as written has no such step. A choice that packing dropped is made in any way that fits.
	Step(*pds.Step) (Execution, Action, error)
	// Return stands for steps that are left out, which pop the top frame and
	// end in a state. Dropped values that they may have changed become NotKnown.
	Return(pds.State) (Execution, error)

	// Globals are in the order of their declaration.
	Globals() []Value
	// Frames yields one frame for each symbol of the stack, top first.
	Frames() iter.Seq[Frame]
	// Problem says, with its place, which error has happened or why the run is
	// stuck: "bank.prog:19: balance = 8 is outside 0..7". It is empty otherwise, and at a run's regular end.
	Problem() string
}

// A LateChooser is an Execution that may put off a choice until the value is read. Until then that is AnyValue.
type LateChooser interface {
	ChoosesLate() bool
	// Foresee returns the same execution, which makes each choice at once, as the steps from it to end have made it.
	Foresee(end Execution) Execution
}

// A Listing is the text of a model with variables.
type Listing struct {
	File *source.File
	// Program says that steps are statements and frames are procedures, and that the
	// control state means nothing to a reader. Otherwise steps are rules, between named states and symbols.
	Program bool
}

// A Value is that of a variable, or of one cell of an array: balance, a[2].
type Value struct {
	Name  string `json:"name"`
	Value string `json:"value"` // as the model's language spells it: 3, true, idle
}

// NotKnown is a Value that no part of the path which is shown determines.
const NotKnown = "?"

// AnyValue is a Value that the model chooses freely, and that the path does not read.
const AnyValue = "*"

// A Frame is a running procedure, or a stack symbol with its locals.
type Frame struct {
	Name string `json:"name"` // as formulas know it
	// Line is that of the top frame's next statement, or of the one that erred, and
	// of the call that a lower frame waits in. It is 0 outside a Program.
	Line   int     `json:"line,omitzero"`
	Locals []Value `json:"locals,omitempty"` // the visible ones, parameters first
}

// An Action is what a step does, beyond the values that it changes.
type Action struct {
	// Label is the one that the model's file gives to the step's rule.
	Label string `json:"label,omitzero"`
	// Statement is its source on one line, without a body: "if n > 0", "x = f(n - 1)", "end of f". It is empty outside a Program.
	Statement string  `json:"statement,omitzero"`
	Arguments []Value `json:"arguments,omitempty"` // of a call, by parameter
	// Result is the value that a return gives back or that a test had.
	Result string `json:"result,omitzero"`
	// Chosen names the cells that a * gives a value, which Changed lists even if it is the old one.
	Chosen []string `json:"-"`
	// Throws says that the step throws an exception, or passes one on.
	Throws bool `json:"throws,omitzero"`
	// Error says that the step is an error, which the Problem of the next scene describes.
	Error bool `json:"error,omitzero"`
}

// A Scene is what an Execution shows.
type Scene struct {
	Globals []Value `json:"globals,omitempty"`
	Frames  []Frame `json:"frames,omitempty"` // the top of the stack, top first
	Problem string  `json:"problem,omitzero"`
}

// Values returns the globals, and then the locals of the top frame.
func (s Scene) Values() []Value {
	if len(s.Frames) == 0 {
		return s.Globals
	}
	return slices.Concat(s.Globals, s.Frames[0].Locals)
}

// Changes returns the values of a scene that another, with the same frame on top, does not have, and those that were chosen.
func Changes(before, after Scene, chosen ...string) (changed []Value) {
	old := before.Values()
	for i, value := range after.Values() {
		// Variables come and go at the end only, so the others keep their places.
		if value.Value != NotKnown && (i >= len(old) || old[i] != value || slices.Contains(chosen, value.Name)) {
			changed = append(changed, value)
		}
	}
	return changed
}
