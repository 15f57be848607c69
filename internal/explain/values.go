package explain

// In a model with variables, each step that is listed is also run by the
// model's own interpreter, which says what it did in the author's terms.

import (
	"slices"

	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/trace"
)

const (
	// shownFrames is how many frames of a configuration have their locals listed.
	shownFrames = 32
	// maxValues bounds the steps of a path times the values at its start.
	maxValues = 2_000_000
	// unlistedSteps bounds the steps that are run but not listed. One counts once more for each valuesPerStep globals.
	unlistedSteps, valuesPerStep = 20_000, 64
	// valueBytes is about what a trace.Value takes.
	valueBytes = 48
)

// A point is a position with its values.
type point struct {
	at  summary.Position
	run trace.Execution // nil in a model without variables
}

// pointAt starts afresh at a position.
func (j *job) pointAt(at summary.Position) point {
	if j.interpreter == nil {
		return point{at: at}
	}
	run, err := j.interpreter.Start(at.Config())
	if err != nil {
		refuse("%v", err)
	}
	return point{at, run}
}

// follow takes the step of one rule.
func (j *job) follow(from point, id pds.RuleID) (*trace.Step, point) {
	to := point{from.at.Follow(id), from.run}
	if from.run == nil {
		return j.sharedStep(id, from.at), to
	}
	step := j.newStep(id, from.at)
	if id != pds.StuckLoop {
		to.run, step.Action = j.interpret(from.run, id)
	}
	j.addValues(step, from, to)
	return step, to
}

func (j *job) interpret(from trace.Execution, id pds.RuleID) (trace.Execution, trace.Action) {
	rule := j.model.Rules[id]
	run, action, err := from.Step(&pds.Step{Kind: rule.Kind, To: rule.To, Push: j.model.Push(id), Line: rule.Line})
	if err != nil {
		refuse("the step at %s: %v", j.place(id), err)
	}
	return run, action
}

// skip goes past a callee's run that is left out. It still runs that while
// the budget lasts, since the values that packing dropped are otherwise lost.
func (j *job) skip(from point, callee *trace.Run) (to point, last trace.Action) {
	to = point{from.at.After(trace.Move{Run: callee}), from.run}
	if from.run == nil {
		return to, last
	}
	if cost := 1 + len(j.lastGlobals)/valuesPerStep; callee.Length <= trace.Count((unlistedSteps-j.unlisted)/cost) {
		j.unlisted += int(callee.Length) * cost
		for id := range j.cursorOn(callee.Moves).rules() {
			to.run, last = j.interpret(to.run, id)
		}
		return to, last
	}
	var err error
	if to.run, err = from.run.Return(callee.To); err != nil {
		refuse("a call that is left out: %v", err)
	}
	return to, last
}

// foresee rehearses a path of a model that chooses late, so that each choice can be shown where it is made.
func (j *job) foresee(e *trace.Evidence, start point, pieces []piece) point {
	if late, ok := start.run.(trace.LateChooser); ok && late.ChoosesLate() {
		rehearsal, unlisted := &walk{job: j, points: []point{start}}, j.unlisted
		rehearsal.appendSteps(nil, pieces, e.Abstract)
		j.unlisted, start.run = unlisted, late.Foresee(rehearsal.last().run)
		e.Start = j.config(start)
	}
	return start
}

// addValues says where a step leads, and what it changed.
func (j *job) addValues(step *trace.Step, from, to point) {
	if from.run == nil {
		return
	}
	before, after := j.sceneOf(from.run, 2), j.sceneOf(to.run, max(1, len(step.Push)))
	// The top frame is now the one that lay under it, or the same, or a new one.
	switch {
	case len(step.Push) == 0 && len(before.Frames) > 0:
		before.Frames = before.Frames[1:]
	case len(step.Push) > 1 && j.listing.Program:
		before.Frames = after.Frames // the arguments say it
	case len(step.Push) > 1:
		before.Frames = nil
	}
	step.Scene, step.Changed, step.Problem = &after, trace.Changes(before, after, step.Chosen...), after.Problem
}

func (j *job) sceneOf(run trace.Execution, frames int) trace.Scene {
	scene := trace.Scene{Globals: run.Globals(), Problem: run.Problem()}
	if slices.Equal(scene.Globals, j.lastGlobals) {
		scene.Globals = j.lastGlobals
	}
	j.lastGlobals = scene.Globals
	for frame := range run.Frames() {
		if scene.Frames = append(scene.Frames, frame); len(scene.Frames) == frames {
			break
		}
	}
	j.guard.Reserve(valueBytes * countValues(scene))
	return scene
}

func countValues(scene trace.Scene) int {
	count := len(scene.Globals)
	for _, frame := range scene.Frames {
		count += len(frame.Locals)
	}
	return count
}

// confirmStuck asks the program whether a path can end stuck. That its rules have no step does not say so: they may be unexplored.
func (j *job) confirmStuck(last point) {
	if _, running := last.at.Top(); running && last.run != nil && j.listing.Program && last.run.Problem() == "" {
		refuse("the path ends where the program can go on")
	}
}
