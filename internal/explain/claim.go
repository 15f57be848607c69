package explain

import (
	"slices"

	"github.com/bcaret/bcaret/internal/model/logic"
)

// A claim says that a formula holds, or that it fails.
type claim struct {
	formula *logic.Formula
	holds   bool
	env     *logic.Bindings
}

// sub returns the same claim about an operand.
func (c claim) sub(i int) claim { return claim{c.formula.Sub[i], c.holds, c.env} }

func (c claim) opposite() claim { return claim{c.formula, !c.holds, c.env} }

// asFormula returns the formula that holds where the claim is true.
func (c claim) asFormula() *logic.Formula {
	if c.holds {
		return c.formula
	}
	return &logic.Formula{Op: logic.Not, Sub: []*logic.Formula{c.formula}}
}

// parts takes apart a claim about !, &, | or ->. It needs all its parts, or else one of them.
func (c claim) parts() (parts []claim, needsAll bool) {
	for i := range c.formula.Sub {
		parts = append(parts, c.sub(i))
	}
	if op := c.formula.Op; op == logic.Not || op == logic.Implies {
		parts[0] = parts[0].opposite()
	}
	return parts, (c.formula.Op == logic.And) == c.holds
}

// cases takes apart a claim about <->. It needs both parts of one of them.
func (c claim) cases() [2][]claim {
	left, right := claim{c.formula.Sub[0], true, c.env}, c.sub(1)
	return [2][]claim{{left, right}, {left.opposite(), right.opposite()}}
}

// isExistential reports whether one path, or one value, shows a claim about a temporal operator or a quantifier.
func (c claim) isExistential() bool {
	return (c.formula.Universal || c.formula.Op == logic.Forall) != c.holds
}

// An until says of a path that all of keep is true up to a position where all of goal is.
type until struct {
	keep, goal []claim // without a goal, there is no such position
	weak       bool    // a maximal path along which keep is true will do as well
	abstract   bool
}

// until returns what a claim about F, G, U, W or R says of its paths. A
// negation swaps F with G and U with R, and turns a W b into !b U (!a & !b).
func (c claim) until() until {
	f := c.formula
	a, b := c.sub(0), c.sub(len(f.Sub)-1)
	isStrong := slices.Contains([]logic.Op{logic.Finally, logic.Until, logic.LinearFinally, logic.LinearUntil}, f.Op)
	u := until{abstract: f.Abstract, weak: c.holds != isStrong}
	switch {
	case len(f.Sub) == 1 && u.weak:
		u.keep = []claim{a}
	case len(f.Sub) == 1:
		u.goal = []claim{a}
	case (f.Op == logic.Release || f.Op == logic.LinearRelease) == c.holds:
		u.keep, u.goal = []claim{b}, []claim{a, b}
	default:
		u.keep, u.goal = []claim{a}, []claim{b}
	}
	return u
}

// formula returns the formula that holds where some path is as u says.
func (u until) formula() *logic.Formula {
	f := &logic.Formula{Op: logic.Until, Abstract: u.abstract, Sub: []*logic.Formula{allOf(u.keep), allOf(u.goal)}}
	if u.weak {
		f.Op = logic.Weak
	}
	if len(u.goal) == 0 {
		f.Sub[1] = &logic.Formula{Op: logic.False}
	}
	return f
}

func allOf(claims []claim) *logic.Formula {
	switch len(claims) {
	case 0:
		return &logic.Formula{Op: logic.True}
	case 1:
		return claims[0].asFormula()
	}
	all := &logic.Formula{Op: logic.And}
	for _, c := range claims {
		all.Sub = append(all.Sub, c.asFormula())
	}
	return all
}

// An effort says what it takes to show a claim. Of several reasons, the one with the least is the best to read.
type effort uint8

const (
	aLook effort = iota
	aPath
	allPaths
)

type effortKey struct {
	formula *logic.Formula
	holds   bool
}

func (j *job) effortOf(c claim) effort {
	key, op := effortKey{c.formula, c.holds}, c.formula.Op
	most, known := j.efforts[key]
	if known {
		return most
	}
	var parts []claim
	switch {
	case op.Temporal() && c.isExistential():
		most = aPath
	case op.Temporal(), isQuantifier(op) && !c.isExistential():
		most = allPaths
	case isQuantifier(op):
		parts = []claim{c.sub(0)}
	case op == logic.Iff:
		parts = []claim{c.sub(0), c.sub(0).opposite(), c.sub(1), c.sub(1).opposite()}
	default:
		parts, _ = c.parts()
	}
	for _, part := range parts {
		most = max(most, j.effortOf(part))
	}
	j.efforts[key] = most
	return most
}

func isQuantifier(op logic.Op) bool { return op == logic.Exists || op == logic.Forall }
