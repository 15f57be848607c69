// Package sentence says in plain words what evidence shows: "parse is called at
// line 12 with open = true, and returns with open = false". It leaves much
// out, but all that it says is true of the evidence.
package sentence

import (
	"slices"
	"strconv"
	"strings"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// mostClauses is how many places of a path a sentence visits. It passes over those in the middle.
const mostClauses = 4

// A stop is a place on the path of which there is something to say.
type stop struct {
	at    trace.Config
	leg   *trace.Evidence // the path that leads to it; nil at the start
	facts []fact
	// ends says that the stop stands for the end or the loop of a leg without a goal. Its facts are true all the way there.
	ends bool
	// earlier says that the run comes here before the stop that is told before it, as to a caller.
	earlier bool
}

// Of returns the sentence for the evidence of a whole formula. Fair says that the check has fairness statements.
func Of(e *trace.Evidence, fair bool) string {
	if e.NoStart {
		return "The model has no initial configuration."
	}
	w := &writer{program: e.IsOfProgram(), fair: fair, holds: e.Verdict == trace.Holds}
	stops := stopsOf(e)
	for i, s := range stops {
		if len(stops) > mostClauses && i >= mostClauses/2 && i < len(stops)-mostClauses/2 {
			w.skipped = true
			continue
		}
		w.clause(s, i == len(stops)-1)
		w.skipped = false
	}
	return w.String()
}

// stopsOf follows a path and those that continue it.
func stopsOf(root *trace.Evidence) []stop {
	stops := []stop{{at: root.Start}}
	for e := root; e != nil; e = e.Continuation() {
		walk, here := e.Walk(0), &stops[len(stops)-1]
		facts := factsAt(e, e.Continuation())
		switch {
		case e.Path == "" && len(e.Because) == 0:
			here.facts = append(here.facts, factOf(e))
		case e.Path == "" || e.End == trace.Goal && len(e.Steps) == 0:
			here.facts = append(here.facts, facts...)
		case e.Core.Op == logic.Runs:
			stops = appendMoments(stops, walk)
		case e.End == trace.Goal:
			stops = append(stops, stop{at: walk.Last, leg: e, facts: facts})
		case len(e.Later) > 0:
			stops = append(stops, stop{at: e.Later[0].Start, leg: e, facts: facts})
		default:
			stops = append(stops, stop{at: walk.Last, leg: e, facts: keptAlong(e), ends: true})
		}
	}
	if len(stops) > 1 && !slices.ContainsFunc(stops[0].facts, func(f fact) bool { return !f.saysLittle() }) {
		return stops[1:]
	}
	return stops
}

// keptAlong lists what is true all along a path.
func keptAlong(e *trace.Evidence) (facts []fact) {
	for _, reason := range e.Because {
		// The values that a quantifier was given are those of the path's start only.
		if reason.Throughout && reason.NewValues(e) == nil {
			facts = append(facts, factOf(reason))
		}
	}
	return facts
}

// appendMoments adds the stops of a run that decides a formula in braces.
func appendMoments(stops []stop, walk *trace.Walk) []stop {
	end, last := stop{at: walk.Last, leg: walk.Evidence, ends: true}, trace.Count(0)
	for i, m := range walk.Moments {
		f, position := fact{m.Core, m.Verdict == trace.Holds, walk.Bindings}, walk.Position(m.Step)
		if m.SaysRunIsInfinite() {
			continue
		}
		if walk.Taken[position] != m.Step {
			continue // inside a call that is left out
		}
		if m.Step < last && (i < len(walk.Moments)-1 || m.Forever || len(end.facts) > 0 || m.Core.Op.Linear()) {
			continue // a sentence goes back only with its last clause
		}
		if m.Step != last {
			stops, last = append(stops, stop{at: walk.Config(position), leg: walk.Evidence, earlier: m.Step < last}), m.Step
		}
		here := &stops[len(stops)-1]
		if m.Forever {
			end.facts = append(end.facts, f)
		} else {
			here.facts = append(here.facts, f)
		}
	}
	// A verdict on the rest of the run needs a word on how that goes on.
	if len(end.facts) > 0 || len(walk.Moments) == 0 || walk.Moments[len(walk.Moments)-1].Core.Op.Linear() {
		stops = append(stops, end)
	}
	return stops
}

// A writer collects the clauses of a sentence.
type writer struct {
	program, fair, holds bool

	clauses        []string
	startsWithName bool   // which keeps its case
	endsInProblem  bool   // which takes no full stop
	called         string // the subject of the last clause, if that was about a call
	skipped        bool   // the stop before this one is not told
}

func (w *writer) String() string {
	last := len(w.clauses) - 1
	text := w.clauses[last]
	if last > 0 {
		text = strings.Join(w.clauses[:last], ", ") + ", and " + text
	}
	if !w.startsWithName {
		text = strings.ToUpper(text[:1]) + text[1:]
	}
	if !w.endsInProblem {
		text += "."
	}
	return text
}

func (w *writer) isFirst() bool { return len(w.clauses) == 0 }

// named marks a clause as one that starts with a name from the model.
func (w *writer) named(clause string) string {
	w.startsWithName = w.startsWithName || w.isFirst()
	return clause
}

// pick returns the wording for the first clause, or that for a later one.
func (w *writer) pick(first, later string) string {
	if w.isFirst() {
		return first
	}
	return later
}

func (w *writer) clause(s stop, isLast bool) {
	called := w.called
	w.called, w.endsInProblem = "", false
	if w.skipped {
		called = ""
	}
	var text string
	switch {
	case s.ends:
		text = w.ending(s, called)
	case s.at.Problem != "" && slices.ContainsFunc(s.facts, func(f fact) bool { return isError(f.formula) && f.holds }):
		text, w.endsInProblem = w.named(w.pick("", "then comes an error: ")+s.at.Problem), true
	case s.leg == nil:
		text = w.start(s, isLast)
	default:
		text = w.arrival(&s, called) + w.circumstances(s, isLast)
	}
	w.clauses = append(w.clauses, text)
}

// start tells of the first configuration.
func (w *writer) start(s stop, isLast bool) string {
	place := "the start"
	if !w.program && !w.holds {
		place = w.place(s.at)
	}
	if len(s.facts) > 0 && !slices.ContainsFunc(s.facts, func(f fact) bool { return !f.isUniversal() }) {
		text := s.facts[0].statement(w.fair, place)
		if more := len(s.facts) - 1; more > 0 {
			text += "; the same kind of reason decides " + strconv.Itoa(more) + " more of the formula's parts"
		}
		return text
	}
	if len(s.facts) == 1 && s.facts[0].isAboutAllValues() {
		return w.named(s.facts[0].statement(w.fair, place))
	}
	if callee := takeCall(&s); callee != "" {
		w.called = callee
		return w.named(callee) + " is called " + w.site(s.at) + w.circumstances(s, isLast)
	}
	return "the run starts at " + w.place(s.at) + w.circumstances(s, isLast)
}

// takeCall removes from a stop the fact that a procedure is called, and returns its name.
func takeCall(s *stop) string {
	i := slices.IndexFunc(s.facts, func(f fact) bool { return f.holds && f.callee() != "" })
	if i < 0 {
		return ""
	}
	callee := s.facts[i].callee()
	s.facts = slices.Delete(slices.Clone(s.facts), i, i+1)
	return callee
}

// arrival says how a path gets to a stop, and takes from it the fact that this has said.
func (w *writer) arrival(s *stop, called string) string {
	if s.leg.Core.Op == logic.Next && !w.skipped {
		if step := s.leg.Steps[0]; step.Kind == trace.Over {
			return w.comeback(s, step, called)
		}
		return w.pick("the first", "the next") + " step leads to " + w.place(s.at)
	}
	if s.earlier {
		return "before that the run passes " + w.place(s.at)
	}
	if w.called = takeCall(s); w.called != "" {
		return w.named(w.called) + w.pick(" is called ", " is later called ") + w.site(s.at)
	}
	return w.pick("a run reaches ", "the run later reaches ") + w.place(s.at)
}

// comeback tells of the return from a call.
func (w *writer) comeback(s *stop, call *trace.Step, called string) string {
	text := w.subject(call, called) + "returns"
	switch {
	case call.Throws:
		text = w.subject(call, called) + "throws"
		s.facts = slices.DeleteFunc(slices.Clone(s.facts), func(f fact) bool { return isStatus(f.formula, program.Thrown) })
	case call.Result != "":
		text += " " + call.Result
	case !w.program:
		text += " to " + w.place(s.at)
	}
	return text
}

// subject names the procedure of a call, unless the clause before was about it.
func (w *writer) subject(call *trace.Step, called string) string {
	names := make([]string, len(call.Callees))
	for i, name := range call.Callees {
		names[i] = shortName(logic.Quote(name))
	}
	if slices.Contains(names, called) {
		return ""
	}
	return w.pick("the call of ", "a call there of ") + names[0] + " "
}

// circumstances tells the facts of a stop: " with n = 2, where n > 2 does not hold".
func (w *writer) circumstances(s stop, isLast bool) string {
	var values, statements []string
	for _, f := range s.facts {
		if obstacle := s.at.Obstacle(f.formula, f.bindings); obstacle != "" {
			statements = append(statements, f.statement(w.fair, "there")+" ("+obstacle+")")
			continue
		}
		mentioned := s.at.Mentioned(f.formula, f.bindings)
		for _, value := range mentioned {
			if text := shortFormula(value.String()); !slices.Contains(values, text) {
				values = append(values, text)
			}
		}
		// The values say it all, but of a comparison that decides the matter.
		if !f.saysLittle() && (mentioned == nil || isLast && !trace.IsVariable(f.formula)) {
			statements = append(statements, f.statement(w.fair, "there"))
		}
	}
	if isLast && values == nil && statements == nil {
		for _, f := range s.facts {
			if f.formula.Op == logic.Test && !f.holds { // with nothing else to say, even a missing error is news
				statements = append(statements, f.statement(w.fair, "there"))
			}
		}
	}
	var text string
	if values != nil {
		text = " with " + list(values[:min(len(values), 2*mostFacts)])
	}
	if statements != nil {
		text += ", where " + list(statements[max(0, len(statements)-mostFacts):])
	}
	return text
}

// ending tells of a path without a goal.
func (w *writer) ending(s stop, called string) string {
	e, run := s.leg, w.pick("a run ", "the run then ")
	kept := allTheWay(s.facts, e.Abstract && slices.ContainsFunc(e.Steps, func(step *trace.Step) bool { return step.Kind == trace.Over }))
	switch {
	case e.Core.Op == logic.Hang && !w.skipped:
		return w.subject(e.Steps[0], called) + "may never return"
	case e.Cut:
		return run + "takes more steps than can be shown" + kept
	case e.Loop != nil && !e.Steps[*e.Loop].IsStuckLoop():
		return run + w.looping(e) + kept
	case e.End == trace.Returned && w.program:
		return w.named(shortName(s.at.Stack[0])) + w.pick(" can return ", " then returns ") + w.site(s.at) + kept
	case e.End == trace.Returned:
		return "the procedure " + w.pick("can return ", "then returns ") + w.site(s.at) + kept
	case e.End == trace.NoReturn && len(e.Steps) == 0:
		return w.pick("the first", "that") + " call cannot return"
	case e.End == trace.NoReturn:
		return run + "comes to a call that cannot return, " + w.site(s.at) + kept
	case s.at.Problem != "":
		w.endsInProblem = true
		return run + "stops" + kept + ": " + s.at.Problem
	case len(s.at.Stack) == 0:
		return run + "ends" + kept
	}
	return run + "gets stuck " + w.site(s.at) + kept
}

func (w *writer) looping(e *trace.Evidence) string {
	text, round := "loops forever", e.Steps[*e.Loop:]
	first := round[0]
	if e.Growth() > 0 {
		text = "grows its stack forever"
		if i := slices.IndexFunc(round, func(step *trace.Step) bool { return step.Kind == trace.Call }); i >= 0 {
			text, first = "recurses forever", round[i]
		}
	}
	if first.Line > 0 {
		text += " through line " + strconv.Itoa(first.Line)
	}
	return text
}

// place names a configuration: "line 12", or "held<get …>".
func (w *writer) place(c trace.Config) string {
	switch {
	case w.program && len(c.Frames) == 0:
		return "the end of the program"
	case w.program:
		return "line " + strconv.Itoa(c.Frames[0].Line)
	case len(c.Stack) == 0:
		return shortName(logic.Quote(c.State)) + "<>"
	}
	head := shortName(logic.Quote(c.State)) + "<" + shortName(logic.Quote(c.Stack[0]))
	if len(c.Stack) > 1 {
		head += " …"
	}
	return head + ">"
}

// site says where something happens.
func (w *writer) site(c trace.Config) string {
	if w.program {
		return "at " + w.place(c)
	}
	return "in " + w.place(c)
}
