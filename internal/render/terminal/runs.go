package terminal

import (
	"fmt"
	"strconv"

	"github.com/bcaret/bcaret/internal/model/trace"
)

// repetition says which steps are the loop, and what it does to the stack.
func (p walk) repetition() string {
	first, last := p.RowsBefore(*p.Loop), len(p.Rows)
	text := fmt.Sprintf("the steps from %s on repeat forever", p.number(first))
	if p.length(stepLine{first: first, last: last - 1}) == 1 {
		text = fmt.Sprintf("step %s repeats forever", p.number(first))
	}
	if growth := p.Growth(); growth > 0 {
		text += fmt.Sprintf(", and the stack grows by %d each round", growth)
	}
	return text
}

// fairness says where the loop meets each fairness statement.
func (w *textWriter) fairness(p walk, indent string) {
	for _, fair := range p.Fair {
		if fair.Avoided {
			w.note(indent, fair.String())
		} else {
			w.note(indent, fair.String()+" "+after(p.Taken[0].Plus(fair.Step))+", in each round")
		}
	}
}

// moments says where on a run the subformulas in braces hold and fail.
func (w *textWriter) moments(p walk, indent string) {
	for _, moment := range p.BareMoments() {
		span := " " + after(p.Taken[0].Plus(moment.Step))
		if moment.Forever {
			span += " and from then on"
		}
		w.verdict(indent, moment.Verdict, span, moment.Formula, p.GroundsOf(moment))
	}
}

// after names the position that so many steps lead to.
func after(steps trace.Count) string {
	if steps > 0 {
		return "after step " + strconv.FormatInt(int64(steps), 10)
	}
	return "at the start"
}
