package scan

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/trace"
	"github.com/bcaret/bcaret/internal/read/pe"
)

// A Step is a part of the way from where a run starts through the calls of a finding.
type Step struct {
	Kind    StepKind `json:"kind"`
	Address Address  `json:"address"`
	Depth   int      `json:"depth"` // how many calls are open
	Text    string   `json:"text"`
}

// A StepKind says what a Step does.
type StepKind string

const (
	Start  StepKind = "start"  // at the entry point, an export or a callback
	Enter  StepKind = "call"   // of a function of the program
	Leave  StepKind = "return" // from one
	Branch StepKind = "branch" // on what an API gave
	API    StepKind = "api"    // one of the finding's calls
)

// A wayWriter follows evidence, and keeps the steps that tell a reader how a run gets to a finding's calls.
type wayWriter struct {
	program *pe.Program
	steps   []Step
	left    []Call // the finding's calls that have no step yet
	begun   bool   // one of them has

	// Of the last instruction:
	address Address
	depth   int
}

// framesAtRoot is the height of the stack in a root: the word on top, and the end of the run.
const framesAtRoot = 2

// wayOf returns the way through some calls. The evidence may be nil.
func wayOf(program *pe.Program, evidence *trace.Evidence, calls []Call) []Step {
	w := &wayWriter{program: program, left: slices.Clone(calls)}
	if evidence != nil {
		w.follow(evidence)
	}
	// No single path leads to the calls that a claim about all paths rests on.
	for _, call := range w.left {
		w.steps = append(w.steps, Step{API, call.Address, w.depth, call.Spelling()})
	}
	return w.steps
}

func (w *wayWriter) follow(e *trace.Evidence) {
	if !w.matters(e) {
		return
	}
	state, _ := w.program.Model.States.Lookup(e.Start.State)
	height := len(e.Start.Stack)
	if len(w.steps) == 0 {
		w.arrive(state, height)
	}
	for _, rule := range e.Calls {
		w.call(rule, height)
	}
	if isTest(e) {
		w.test(state, height)
	}
	if len(e.Steps) > 0 {
		address, _, _ := w.program.Instruction(state)
		w.address, w.depth = Address(address), max(0, height-framesAtRoot)
	}
	for _, step := range e.Steps {
		if w.begun {
			w.test(state, height)
		}
		state, _ = w.program.Model.States.Lookup(step.State)
		height += len(step.Push) - 1
		w.arrive(state, height)
	}
	for _, reason := range slices.Concat(e.Because, e.Later) {
		w.follow(reason)
	}
}

// matters reports whether some evidence leads to a call that is still to show, or to a test that the rule asks for.
func (w *wayWriter) matters(e *trace.Evidence) bool {
	return isTest(e) || slices.ContainsFunc(e.Calls, func(rule pds.RuleID) bool { return w.indexOf(rule) >= 0 }) ||
		slices.ContainsFunc(slices.Concat(e.Because, e.Later), w.matters)
}

func isTest(e *trace.Evidence) bool {
	return e.CoreHolds && e.Core != nil && e.Core.Op == logic.Prop && e.Core.Name == "branch"
}

func (w *wayWriter) indexOf(rule pds.RuleID) int {
	site, ok := w.program.CallSite(rule)
	return slices.IndexFunc(w.left, func(call Call) bool { return ok && call.Address == Address(site.Address) })
}

func (w *wayWriter) call(rule pds.RuleID, height int) {
	if i := w.indexOf(rule); i >= 0 {
		w.steps = append(w.steps, Step{API, w.left[i].Address, height - framesAtRoot, w.left[i].Spelling()})
		w.left, w.begun = slices.Delete(w.left, i, i+1), true
	}
}

// arrive notes an instruction, and how the run came into its function if that is another than the last one's.
func (w *wayWriter) arrive(state pds.State, height int) {
	address, function, ok := w.program.Instruction(state)
	if !ok {
		return
	}
	name, depth := ValidText(function.Name), height-framesAtRoot
	switch {
	case len(w.steps) == 0:
		w.steps = append(w.steps, Step{Start, Address(function.Address), depth, fmt.Sprintf("starts in %s (%s)", name, function.Start)})
	case depth > w.depth:
		w.steps = append(w.steps, Step{Enter, w.address, w.depth, "calls " + name})
	case depth < w.depth && w.dropCall(depth):
	case depth < w.depth:
		w.steps = append(w.steps, Step{Leave, Address(address), depth, "is back in " + name})
	}
	w.address, w.depth = Address(address), depth
}

// dropCall takes back the steps of a call that has returned to a depth, unless one of the finding's calls lies in it.
func (w *wayWriter) dropCall(depth int) bool {
	for i, step := range slices.Backward(w.steps) {
		if step.Kind == API || step.Kind == Leave || step.Depth < depth {
			return false
		}
		if step.Kind == Enter && step.Depth == depth {
			w.steps = w.steps[:i]
			return true
		}
	}
	return false
}

func (w *wayWriter) test(state pds.State, height int) {
	test, ok := w.program.Test(state)
	if last := len(w.steps) - 1; !ok || last >= 0 && w.steps[last].Kind == Branch && w.steps[last].Address == Address(test.Address) {
		return
	}
	var tested, against []Value
	for _, name := range test.Values {
		tested = append(tested, Value{Other, ValidText(name)})
	}
	for _, number := range test.Against {
		against = append(against, Value{Number, spellNumber(number)})
	}
	text := "branches on " + cmp.Or(Alternatives(tested), "what an API gave")
	if len(against) > 0 {
		text += ", compared with " + Alternatives(against)
	}
	w.steps = append(w.steps, Step{Branch, Address(test.Address), height - framesAtRoot, text})
}
