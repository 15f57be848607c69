package explain

// This file checks that a loop is fair, and suggests a fairness statement where a loop only spins.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// isFair reports whether the checks have fairness statements.
func (j *job) isFair() bool { return len(j.checker.Fairness()) > 0 }

// confirmFair reads each fairness statement on two rounds of a loop, where the path says that it is met.
func (j *job) confirmFair(from summary.Position, path *trace.Path) {
	if len(path.Fair) == 0 {
		return
	}
	run := j.read(from, path, 2, false)
	if run == nil {
		return
	}
	for i, statement := range j.checker.Fairness() {
		var met bool
		if step := int(path.Fair[i].Step); path.Fair[i].Avoided {
			met = statement.Premise != nil && !slices.Contains(run.truth(claim{formula: statement.Premise})[run.loop:], false)
		} else if step >= run.loop && step < run.loop+run.round {
			often := run.truth(claim{formula: statement.Often, holds: true})
			met = often[step] && often[step+run.round]
		}
		if !met {
			refuse("the loop does not meet `fair %s`", statement.Text)
		}
	}
}

const (
	// escapeEffort is how many positions the search for a way out of a loop may visit.
	escapeEffort = 2_000
	// mostNamed is how many symbols or states a suggestion lists.
	mostNamed = 6
)

// hintFor returns advice on a counterexample whose loop could be left, or nothing.
func (j *job) hintFor(loop []point) string {
	const advice = "the run only spins in a loop that it could leave, so a `fair` statement may be missing"
	inside := j.newLoopFacts(loop)
	var unnamed *point
	queue, origins := slices.Clone(loop), slices.Clone(loop)
	for i := 0; i < min(len(queue), len(loop)+escapeEffort); i++ {
		for _, rule := range queue[i].at.Enabled() {
			if head := headOf(queue[i].at.Follow(rule)); inside.seen[head] || len(queue) > len(loop)+escapeEffort {
				continue
			}
			_, outside := j.follow(queue[i], rule)
			if statement := inside.ruledOutBy(origins[i], outside); statement != "" {
				return fmt.Sprintf("%s; `fair %s` rules this run out", advice, statement)
			}
			inside.seen[headOf(outside.at)], queue, origins = true, append(queue, outside), append(origins, origins[i])
			if unnamed == nil && j.lineOf(outside) > 0 && !inside.lines[j.lineOf(outside)] {
				unnamed = &outside
			}
		}
	}
	if unnamed == nil {
		return ""
	}
	return fmt.Sprintf("%s; with the label `left:` on the statement at line %d, `fair left` rules this run out", advice, j.lineOf(*unnamed))
}

func headOf(at summary.Position) pds.Head {
	top, running := at.Top()
	if !running {
		top = pds.Bottom
	}
	return pds.Head{State: at.State(), Top: top}
}

// loopFacts has what formulas can say of the positions of a loop.
type loopFacts struct {
	*job
	seen                 map[pds.Head]bool
	lines                map[int]bool
	places               map[[2]string]bool // a state and a top, by their names
	states, tops, labels []string
	values               map[string][]string // by variable
}

func (j *job) newLoopFacts(loop []point) *loopFacts {
	l := &loopFacts{job: j, seen: map[pds.Head]bool{}, lines: map[int]bool{}, places: map[[2]string]bool{}, values: map[string][]string{}}
	for _, p := range loop {
		state, top := j.namesAt(p)
		l.seen[headOf(p.at)], l.lines[j.lineOf(p)], l.places[[2]string{state, top}] = true, true, true
		l.states, l.tops, l.labels = append(l.states, state), append(l.tops, top), append(l.labels, j.labelsAt(p)...)
		for _, v := range j.valuesAt(p) {
			l.values[v.Name] = append(l.values[v.Name], v.Value)
		}
	}
	l.states, l.tops = distinct(l.states), distinct(l.tops)
	for name, values := range l.values {
		l.values[name] = distinct(values)
	}
	return l
}

func distinct(names []string) []string {
	slices.Sort(names)
	return slices.Compact(names)
}

// ruledOutBy returns a fairness statement that the loop breaks, since it never goes from one of
// its points to one outside; or nothing. It prefers one that only forbids staying, as that rules out few other runs.
func (l *loopFacts) ruledOutBy(from, outside point) string {
	state, top := l.namesAt(outside)
	fromState, fromTop := l.namesAt(from)
	leaving := func(atom, from, to string, inside []string) string {
		if len(inside) > mostNamed && to != "" {
			return fmt.Sprintf("%s(%s) then %[1]s(%[3]s)", atom, from, to)
		}
		return "!" + atom + "(" + strings.Join(inside, ", ") + ")"
	}
	isProgram := l.listing != nil && l.listing.Program
	for _, label := range l.labelsAt(outside) {
		switch {
		case slices.Contains(l.labels, label):
		case len(l.labels) > 0:
			return l.labels[0] + " then " + label
		default:
			return label
		}
	}
	for _, v := range l.valuesAt(outside) {
		switch inside := l.values[v.Name]; {
		case len(inside) == 0 || slices.Contains(inside, v.Value) || slices.Contains(inside, trace.NotKnown) || v.Value == trace.NotKnown:
		case v.Value == "true":
			return v.Name
		case v.Value == "false":
			return "!" + v.Name
		case len(inside) == 1:
			return v.Name + " != " + inside[0]
		default:
			return v.Name + " == " + v.Value
		}
	}
	switch {
	case top == "" && isProgram:
		return "finished"
	case !slices.Contains(l.tops, top):
		return leaving("top", fromTop, top, l.tops)
	case isProgram || l.places[[2]string{state, top}]:
		return ""
	case !slices.Contains(l.states, state):
		return leaving("state", fromState, state, l.states)
	}
	return "state(" + state + ") & top(" + top + ")"
}

// namesAt spells the state and the top symbol, if there is one, as a formula does.
func (j *job) namesAt(p point) (state, top string) {
	if symbol, ok := p.at.Top(); ok {
		top = logic.Quote(j.word([]pds.Symbol{symbol})[0])
	}
	return logic.Quote(j.stateName(p.at.State())), top
}

// A labeler is an Expansion whose statements can have labels.
type labeler interface{ Labels(pds.Head) []string }

func (j *job) labelsAt(p point) []string {
	if l, ok := j.model.Expansion.(labeler); ok {
		return l.Labels(headOf(p.at))
	}
	return nil
}

// valuesAt returns the globals and the locals of a running procedure, named as in formulas.
func (j *job) valuesAt(p point) []trace.Value {
	if p.run == nil {
		return nil
	}
	values := slices.Clone(p.run.Globals())
	for frame := range p.run.Frames() {
		for _, local := range frame.Locals {
			if j.listing.Program {
				values = append(values, trace.Value{Name: frame.Name + "." + local.Name, Value: local.Value})
			}
		}
		break
	}
	return values
}

// lineOf returns the line of a program's next statement, or 0.
func (j *job) lineOf(p point) int {
	if p.run != nil {
		for frame := range p.run.Frames() {
			return frame.Line
		}
	}
	return 0
}
