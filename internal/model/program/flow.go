package program

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A Flow is the control flow of a program: the statements that are steps, and where each leads.
type Flow struct {
	*Program
	Points []*Point // by ID: procedure by procedure, in the order of the text
	Graphs []*Graph // one for each of Procs
	graphs map[*Proc]*Graph
	scopes map[*Var]Scope
}

// A Graph is the control flow of one procedure.
type Graph struct {
	*Proc
	ID     int      // in Flow.Graphs
	Points []*Point // in the order of the text, so the end of the body is last
	Vars   []*Var   // the parameters and all locals
	Sites  []*Point // that call it
	Throws bool     // whether a throw may leave it
	entry  *Point
}

// A Point is a statement that is about to run. The end of a body is a Return without values.
type Point struct {
	*Stmt
	ID     int
	In     *Graph
	Line   int
	Labels []string // those of the statement, and of the blocks that it starts
	Next   []*Point // of a test, for true and then for false; none for Return and Throw
	Enters *Graph   // of a call
	Catch  *Point   // where a throw at this point leads, or nil if it leaves the procedure
	rank   int      // how many points of the procedure come before it on its line
}

// A Scope holds the IDs of the points at which a local is visible.
type Scope struct {
	In          *Graph
	First, Last int
}

// Has reports whether a point is in the scope.
func (s Scope) Has(p *Point) bool { return s.First <= p.ID && p.ID <= s.Last }

// NewFlow works out the control flow of a program.
func NewFlow(p *Program) *Flow {
	f := &Flow{Program: p, graphs: make(map[*Proc]*Graph, len(p.Procs)), scopes: map[*Var]Scope{}}
	for id, proc := range p.Procs {
		f.graphs[proc] = &Graph{Proc: proc, ID: id}
		f.Graphs = append(f.Graphs, f.graphs[proc])
	}
	points := map[*Stmt]*Point{}
	for _, graph := range f.Graphs {
		clear(points)
		f.build(graph, points)
	}
	for _, point := range f.Points {
		if point.Kind == Throw {
			point.throw()
		}
	}
	return f
}

// Graph returns the control flow of a procedure.
func (f *Flow) Graph(proc *Proc) *Graph { return f.graphs[proc] }

// Scope returns where a variable is visible, unless it is a global.
func (f *Flow) Scope(v *Var) (scope Scope, local bool) {
	scope, local = f.scopes[v]
	return scope, local
}

// Entry returns the point that runs first. After an empty `try`, that is not the first in the text.
func (g *Graph) Entry() *Point { return g.entry }

// IsEnd reports whether the point is the end of a body.
func (p *Point) IsEnd() bool { return p == p.In.Points[len(p.In.Points)-1] }

// MayReachEnd reports whether the body is empty, or one of its statements leads to its end.
func (g *Graph) MayReachEnd() bool {
	end := g.Points[len(g.Points)-1]
	return end == g.Entry() || slices.ContainsFunc(g.Points, func(p *Point) bool { return p.Catch == end || slices.Contains(p.Next, end) })
}

// Statement returns the text of the point's statement, or "end of f".
func (p *Point) Statement() string {
	if p.IsEnd() {
		return "end of " + p.In.Name
	}
	return p.Text
}

// Labelled is Statement, with the labels in front.
func (p *Point) Labelled() string {
	return strings.Join(append(slices.Clone(p.Labels), p.Statement()), ": ")
}

// OwesResult reports whether the point is the end of a body that should have returned a value.
func (p *Point) OwesResult() bool { return p.IsEnd() && len(p.In.Results) > 0 }

// Position tells the point from the others of its procedure: "17", or "17.2" for the second on line 17.
func (p *Point) Position() string {
	if p.rank == 0 {
		return strconv.Itoa(p.Line)
	}
	return fmt.Sprintf("%d.%d", p.Line, p.rank+1)
}

// throw marks the procedures that a throw at the point may leave.
func (p *Point) throw() {
	for todo := []*Point{p}; len(todo) > 0; {
		p, todo = todo[len(todo)-1], todo[:len(todo)-1]
		if p.Catch == nil && !p.In.Throws {
			p.In.Throws = true
			todo = append(todo, p.In.Sites...)
		}
	}
}

func (f *Flow) build(g *Graph, points map[*Stmt]*Point) {
	first := len(f.Points)
	body := append(slices.Clip(g.Body), &Stmt{Kind: Return, Text: "}", Pos: g.End})
	g.Vars = slices.Concat(g.Params, g.Locals)
	onEntry := g.Vars
	f.number(g, body)
	g.Points = slices.Clip(f.Points[first:])
	for _, v := range onEntry {
		f.scopes[v] = Scope{g, first, len(f.Points) - 1}
	}
	for i, point := range g.Points {
		if points[point.Stmt] = point; i > 0 && g.Points[i-1].Line == point.Line {
			point.rank = g.Points[i-1].rank + 1
		}
	}
	g.entry = linker{points: points}.link(body, nil)
	linkGotos(g)
}

// number makes the points of a block, and the scopes of its locals.
func (f *Flow) number(g *Graph, block []*Stmt) {
	var declarations []*Point
	for _, s := range block {
		if s.Kind != Try && s.Kind != Block {
			point := &Point{Stmt: s, ID: len(f.Points), In: g, Line: s.Pos.Line()}
			f.Points = append(f.Points, point)
			switch s.Kind {
			case Declare:
				declarations = append(declarations, point)
				for _, target := range s.Targets {
					g.Vars = append(g.Vars, target.Var)
				}
			case Call:
				point.Enters = f.graphs[s.Callee]
				point.Enters.Sites = append(point.Enters.Sites, point)
			}
		}
		f.number(g, s.Body)
		f.number(g, s.Else)
	}
	for _, point := range declarations {
		for _, target := range point.Targets {
			f.scopes[target.Var] = Scope{g, point.ID + 1, len(f.Points) - 1}
		}
	}
}

// A linker fills in where the points of a procedure lead.
type linker struct {
	points map[*Stmt]*Point
	loop   *Point // the test of the innermost loop
	catch  *Point
}

// link links a block that is followed by next, and returns its first point.
func (l linker) link(block []*Stmt, next *Point) *Point {
	for _, s := range slices.Backward(block) {
		next = l.linkStatement(s, next)
		next.Labels = append(next.Labels, s.Labels...)
	}
	return next
}

func (l linker) linkStatement(s *Stmt, next *Point) *Point {
	switch s.Kind {
	case Block:
		return l.link(s.Body, next)
	case Try:
		l.catch = l.link(s.Else, next)
		return l.link(s.Body, next)
	}
	point := l.points[s]
	point.Catch = l.catch
	switch s.Kind {
	case If:
		point.Next = []*Point{l.link(s.Body, next), l.link(s.Else, next)}
	case While:
		l.loop, point.Next = point, []*Point{nil, next}
		point.Next[0] = l.link(s.Body, point)
	case Break:
		point.Next = []*Point{l.loop.Next[1]}
	case Continue:
		point.Next = []*Point{l.loop}
	case Goto, Return, Throw:
	default:
		point.Next = []*Point{next}
	}
	return point
}

func linkGotos(g *Graph) {
	labelled := map[string][]*Point{}
	for _, point := range g.Points {
		for _, label := range point.Labels {
			labelled[label] = append(labelled[label], point)
		}
	}
	for _, point := range g.Points {
		for _, label := range point.To {
			for _, target := range labelled[label] {
				if !slices.Contains(point.Next, target) {
					point.Next = append(point.Next, target)
				}
			}
		}
	}
}
