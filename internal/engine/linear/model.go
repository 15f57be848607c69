package linear

import (
	"iter"

	"github.com/bcaret/bcaret/internal/model/pds"
)

// A Model is the reachable part of a pushdown system, as a recursive state
// machine: frames of points, in which a site runs one frame on top of another.
type Model interface {
	// Size bounds the Items.
	Size() int
	// Truth returns, for each atom, the heads at which it holds, as a bit for each Item.
	Truth() [][]uint64

	Shape(Point) Shape
	// HasExits reports whether a point's frame has any.
	HasExits(Point) bool
	// AppendSteps appends the steps of a head. That of a call leads to a site.
	AppendSteps(steps []Step, head Point) []Step
	// Entry returns the point at which a site starts its frame.
	Entry(site Point) Point
	// Resume returns where a site goes on after an exit of that frame.
	Resume(site, exit Point) Point
	// Sites returns the sites that start a frame; of those that always resume alike, one is enough.
	Sites(frame int32) []Point

	// IsWhole reports whether no point is Unexplored. Only then are the next two
	// asked. They spare the search of the runs from which nothing more is wanted.
	IsWhole() bool
	// Exits yields those that a point can reach.
	Exits(Point) iter.Seq[Point]
	// CanStay reports whether some run from a point never pops its frame.
	CanStay(Point) bool

	// Rule returns the rule of a head's step.
	Rule(head Point, step int) pds.RuleID
	// Pops returns the control state at an exit of a site's frame; not ok unless that frame is one symbol.
	Pops(site, exit Point) (_ pds.State, ok bool)
}

// A Point is a place in a frame. No two have the same Item.
type Point struct{ Item, Frame int32 }

// A Shape says what a point is.
type Shape uint8

const (
	Head       Shape = iota // a position of a run; without a step, its last
	Site                    // runs a frame, and takes no step
	Exit                    // pops its frame, and takes no step
	Unexplored              // a position of which nothing is known
	Void                    // where a site resumes after an exit that it cannot reach
)

// A Step leads from a head to a point of the same frame.
type Step struct {
	To   Point
	Kind pds.Kind
}

// A Stack lists the sites under the point at which a run starts, the innermost first.
type Stack struct {
	Site  Point
	Below *Stack
}
