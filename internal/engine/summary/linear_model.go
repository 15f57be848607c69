package summary

import (
	"iter"

	"github.com/bcaret/bcaret/internal/engine/linear"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// A runModel shows an unfolding to package linear. Its frames are the instances.
type runModel struct {
	*unfolding
	checker *Checker
	truth   [][]uint64
	endless *solution // see CanStay
}

func (u *unfolding) pointAt(at address) linear.Point {
	return linear.Point{Item: int32(u.item(at)), Frame: int32(at.in)}
}

func (u *unfolding) addressAt(p linear.Point) address {
	return address{instanceID(p.Frame), offset(item(p.Item) - u.instances[p.Frame].first)}
}

func (m *runModel) Size() int         { return m.size }
func (m *runModel) Truth() [][]uint64 { return m.truth }

func (m *runModel) Shape(p linear.Point) linear.Shape {
	if m.heads.has(item(p.Item)) {
		return linear.Head
	}
	switch at, r := m.addressAt(p), m.regionOf(instanceID(p.Frame)); {
	case at.offset < r.heads:
		return linear.Exit
	case at.offset >= r.sites:
		return linear.Site
	case m.isVoid(at):
		return linear.Void
	}
	return linear.Unexplored
}

func (m *runModel) HasExits(p linear.Point) bool { return m.regionOf(instanceID(p.Frame)).heads > 0 }

func (m *runModel) AppendSteps(steps []linear.Step, head linear.Point) []linear.Step {
	n, first := m.node(m.addressAt(head)), int32(m.instances[head.Frame].first)
	kinds := m.graph.kindsOf(n)
	for i, to := range m.graph.edges.row(n) {
		steps = append(steps, linear.Step{To: linear.Point{Item: first + int32(to), Frame: head.Frame}, Kind: kinds[i]})
	}
	return steps
}

func (m *runModel) Entry(site linear.Point) linear.Point {
	return m.pointAt(m.entry(m.addressAt(site)))
}

func (m *runModel) Resume(site, exit linear.Point) linear.Point {
	at := m.addressAt(site)
	return m.pointAt(address{at.in, m.graph.edges.row(m.node(at))[m.addressAt(exit).offset]})
}

func (m *runModel) Sites(frame int32) (sites []linear.Point) {
	guard := m.checker.guard
	first, r := m.instances[frame].first, m.regionOf(instanceID(frame))
	for _, site := range m.callersOf(guard).rows(first, first+item(r.end)) {
		if guard.Tick(); !m.graph.sharesEdges(m.regionOf(site.in), site.offset) {
			sites = append(sites, m.pointAt(site))
		}
	}
	return sites
}

func (m *runModel) IsWhole() bool { return !m.graph.partial }

func (m *runModel) Exits(p linear.Point) iter.Seq[linear.Point] {
	at := m.addressAt(p)
	return func(yield func(linear.Point) bool) {
		for exit := range m.graph.allPops(m.checker.guard, global).at(m.unfolding, at).all() {
			if !yield(m.pointAt(address{at.in, exit})) {
				return
			}
		}
	}
}

func (m *runModel) CanStay(p linear.Point) bool {
	if m.endless == nil {
		// EG true, in the empty context.
		tt := m.checker.terms
		m.endless = m.checker.solve(tt.intern(term{op: opUntil, weak: true, subs: []*term{tt.truth(), tt.not(tt.truth())}}), nil)
	}
	return m.endless.self.sure.has(m.node(m.addressAt(p)))
}

func (m *runModel) Rule(head linear.Point, step int) pds.RuleID {
	return m.graph.rulesOf(m.node(m.addressAt(head)))[step]
}

func (m *runModel) Pops(site, exit linear.Point) (_ pds.State, ok bool) {
	labels, at := m.graph.labels, m.addressAt(site)
	return labels[m.node(m.addressAt(exit))].state, labels[m.node(at)].top != jump && isOneSymbol(m.unfolding, m.entry(at))
}
