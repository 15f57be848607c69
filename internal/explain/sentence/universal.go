package sentence

import (
	"fmt"

	"github.com/bcaret/bcaret/internal/model/logic"
)

// A Universal is a verdict about all paths or all values, which no single one can show:
// an A or a forall that holds, or an E or an exists that fails.
type Universal struct {
	Formula *logic.Formula
	Holds   bool
	Fair    bool // the check has fairness statements
}

// Meaning says what the verdict means from some place, such as "here": "no run from here reaches use".
func (u Universal) Meaning(place string) string {
	f := u.Formula
	switch {
	case f.Op == logic.Forall:
		return "it holds for every value of $" + logic.Quote(f.Name)
	case f.Op == logic.Exists:
		return "no value of $" + logic.Quote(f.Name) + " makes it hold"
	case f.Abstract && u.Holds: // a run that stays in a callee has no such path
		return u.ofPaths("path", " from "+place) + " when calls are stepped over"
	case f.Abstract:
		return u.ofPaths("run", " from "+place) + " when calls are stepped over"
	}
	return u.ofPaths("run", " from "+place)
}

func (u Universal) ofPaths(path, from string) string {
	f := u.Formula
	first, last := f.Sub[0], f.Sub[len(f.Sub)-1]
	// Fairness matters only where an infinite path could decide the matter.
	fairPath := path
	if u.Fair {
		fairPath = "fair " + path
	}
	runs := "no " + path + from
	if u.Holds {
		runs = "every " + fairPath + from
	}
	switch weak := f.Op != logic.Finally && f.Op != logic.Until; {
	case f.Op == logic.Next && (u.Holds && first.Op == logic.False || !u.Holds && first.Op == logic.True):
		return "no step" + from + " is possible"
	case f.Op == logic.Next && u.Holds:
		return fmt.Sprintf("every step%s leads to %s", from, goal(first))
	case f.Op == logic.Next:
		return fmt.Sprintf("no step%s leads to %s", from, goal(first))
	case f.Op == logic.Runs && u.Holds:
		return fmt.Sprintf("%s satisfies %s", runs, operand(first))
	case f.Op == logic.Runs:
		return fmt.Sprintf("no %s%s satisfies %s", fairPath, from, operand(first))
	case f.Op == logic.Globally && u.Holds && first.Op == logic.Not:
		return fmt.Sprintf("no %s%s reaches %s", path, from, goal(first.Sub[0]))
	case weak && u.Holds:
		runs = "every " + path + from
	case weak:
		runs = "no " + fairPath + from
	}
	switch f.Op {
	case logic.Finally:
		return fmt.Sprintf("%s reaches %s", runs, goal(last))
	case logic.Globally:
		return fmt.Sprintf("%s keeps %s true all the way", runs, operand(first))
	case logic.Until:
		return fmt.Sprintf("%s keeps %s true until it reaches %s", runs, operand(first), goal(last))
	case logic.Weak:
		return fmt.Sprintf("%s keeps %s true for as long as it has not reached %s", runs, operand(first), goal(last))
	}
	return fmt.Sprintf("%s keeps %s true up to and including the first %s, if there is one", runs, operand(last), operand(first))
}

// goal names the places where a formula holds.
func goal(f *logic.Formula) string {
	switch {
	case f.Op == logic.Call && len(f.Args) == 1:
		return "a call of " + shortName(f.Args[0].String())
	case isError(f):
		return "an error"
	case f.Op == logic.Prop:
		return operand(f)
	}
	return "a point where " + operand(f) + " holds"
}
