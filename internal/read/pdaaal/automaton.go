package pdaaal

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/format"
	"github.com/bcaret/bcaret/internal/read/jsonscan"
)

// maxEpsilonWork bounds the edges that the removal of an automaton's empty
// labels may follow and add, which can be quadratic in its size.
const maxEpsilonWork = 10_000_000

// An automaton is one of PDAAAL's. Each control state is an initial node.
type automaton struct {
	nodes       []automatonNode
	complements []complement
	file        string
	line        int32
}

type automatonNode struct {
	name      string
	state     pds.State
	isState   bool
	accepting bool
	edges     []pds.Edge
	epsilons  []pds.Node
}

var automatonShape = jsonscan.Shape{Keys: []string{"accepting", "edges", "initial"}, Required: 2, Closed: true}

// A nodeKey is how a file names a node. The number 3 and the name "3" are different nodes.
type nodeKey struct {
	name     string
	isNumber bool
}

func (r *reader) readAutomaton() *automaton {
	s := r.s
	o := s.Object(&automatonShape)
	a, known := &automaton{file: s.Text.Name, line: o.Start.Line}, map[nodeKey]pds.Node{}
	readNode := func() pds.Node {
		var key nodeKey
		if r.named && s.Peek() == '"' {
			key = nodeKey{name: string(s.String())}
		} else {
			number := pds.State(s.Index("the number of a state"))
			if r.lastState < number && number < r.listed {
				r.idleLine = cmp.Or(r.idleLine, s.Start.Line)
			}
			key = nodeKey{strconv.Itoa(int(number)), true}
		}
		id, ok := known[key]
		if !ok {
			id = pds.Node(len(a.nodes))
			state, isState := r.model.States.Lookup(key.name)
			known[key] = id
			a.nodes = format.AppendWithin(s.Guard, a.nodes, automatonNode{name: key.name, state: state, isState: isState && key.isNumber != r.named})
		}
		return id
	}
	for s.Field(&o) {
		for s.Open('['); s.Element(); {
			switch o.Key {
			case "accepting":
				id := readNode()
				a.nodes[id].accepting = true
			case "edges":
				r.readEdge(a, readNode)
			case "initial": // in PDAAAL too, every control state is initial whatever this lists
				s.Skip()
			}
		}
	}
	return a
}

func (r *reader) readEdge(a *automaton, readNode func() pds.Node) {
	s := r.s
	parts := s.Tuple(`an edge is [from, "label", to]`)
	s.Part(&parts)
	edge := pds.Edge{From: readNode()}
	s.Part(&parts)
	label := s.String()
	isEpsilon := len(label) == 0
	if !isEpsilon {
		edge.Symbol = r.symbol(r.model, label)
	}
	s.Part(&parts)
	edge.To = readNode()
	s.Close(&parts)
	if from := &a.nodes[edge.From]; isEpsilon {
		from.epsilons = append(from.epsilons, edge.To)
	} else {
		from.edges = append(from.edges, edge)
	}
}

// simplify leaves only edges that read one label, out of so many.
func (a *automaton) simplify(symbols int, guard *limit.Guard) error {
	var message string
	switch {
	case !a.writeOutComplements(symbols, guard):
		message = fmt.Sprintf(`the "." and "[^…]" of this automaton pass the limit of %d edges`, maxExpressionEdges)
	case !a.removeEpsilons(guard):
		message = fmt.Sprintf("this automaton has too many empty labels: removing them takes more than %d steps", maxEpsilonWork)
	default:
		return nil
	}
	return &source.Error{File: a.file, Line: int(a.line), Column: 1, Message: message}
}

// removeEpsilons gives each node the edges and the acceptance of those that it
// reaches by empty labels. It reports whether that took at most maxEpsilonWork.
func (a *automaton) removeEpsilons(guard *limit.Guard) bool {
	ownEdges := make([]int, len(a.nodes))
	for id, n := range a.nodes {
		ownEdges[id] = len(n.edges)
	}
	reachedFrom := make([]int, len(a.nodes)) // the id plus one
	work := 0
	needed := a.entered()
	for id := range a.nodes {
		from := &a.nodes[id]
		if !needed[id] && !from.isState {
			continue
		}
		reachedFrom[id] = id + 1
		for todo := slices.Clone(from.epsilons); len(todo) > 0; {
			next := todo[len(todo)-1]
			if todo = todo[:len(todo)-1]; reachedFrom[next] == id+1 {
				continue
			}
			reachedFrom[next] = id + 1
			reached := &a.nodes[next]
			from.accepting = from.accepting || reached.accepting
			for _, edge := range reached.edges[:ownEdges[next]] {
				from.edges = append(from.edges, pds.Edge{From: pds.Node(id), Symbol: edge.Symbol, To: edge.To})
			}
			todo = append(todo, reached.epsilons...)
			steps := 1 + ownEdges[next] + len(reached.epsilons)
			if guard.Reserve(32 * steps); work+steps > maxEpsilonWork {
				return false
			}
			work += steps
		}
	}
	return true
}

// entered reports, for each node, whether an edge that reads a label leads to it.
func (a *automaton) entered() []bool {
	entered := make([]bool, len(a.nodes))
	for _, n := range a.nodes {
		for _, edge := range n.edges {
			entered[edge.To] = true
		}
	}
	return entered
}

// isEmpty reports whether the automaton accepts nothing.
func (a *automaton) isEmpty() bool {
	reached, useful := a.connected()
	for id := range a.nodes {
		if reached[id] && useful[id] {
			return false
		}
	}
	return true
}

// connected reports for each node whether a control state leads to it, and whether it leads to an accepting node.
func (a *automaton) connected() (reached, useful []bool) {
	forward, backward := make([][]pds.Node, len(a.nodes)), make([][]pds.Node, len(a.nodes))
	for id, n := range a.nodes {
		for _, edge := range n.edges {
			forward[id], backward[edge.To] = append(forward[id], edge.To), append(backward[edge.To], edge.From)
		}
	}
	return a.reach(forward, func(n *automatonNode) bool { return n.isState }), a.reach(backward, func(n *automatonNode) bool { return n.accepting })
}

// trim removes the edges that lie on no path from a control state to an accepting node.
func (a *automaton) trim() {
	reached, useful := a.connected()
	for id := range a.nodes {
		n := &a.nodes[id]
		n.edges = slices.DeleteFunc(n.edges, func(edge pds.Edge) bool { return !reached[id] || !useful[edge.To] })
	}
}

func (a *automaton) reach(next [][]pds.Node, isStart func(*automatonNode) bool) []bool {
	reached := make([]bool, len(a.nodes))
	var todo []pds.Node
	for id := range a.nodes {
		if reached[id] = isStart(&a.nodes[id]); reached[id] {
			todo = append(todo, pds.Node(id))
		}
	}
	for i := 0; i < len(todo); i++ {
		for _, to := range next[todo[i]] {
			if !reached[to] {
				reached[to] = true
				todo = append(todo, to)
			}
		}
	}
	return reached
}

// Initial configurations are listed if they are at most maxListed, and finding
// them takes at most listingSteps more than the automaton has edges.
const (
	maxListed    = 100
	listingSteps = 10_000
)

// list returns what a trimmed automaton accepts, unless that is too much.
func (a *automaton) list() (configs []pds.Config, ok bool) {
	type visit struct {
		edge  pds.Edge
		depth int
	}
	budget := listingSteps
	for _, n := range a.nodes {
		budget += len(n.edges)
	}
	seen, paths := map[string]bool{}, 0
	var stack []pds.Symbol
	for id, first := range a.nodes {
		if !first.isState {
			continue
		}
		for todo := []visit{{edge: pds.Edge{To: pds.Node(id)}}}; len(todo) > 0; {
			v := todo[len(todo)-1]
			todo, stack = todo[:len(todo)-1], stack[:max(0, v.depth-1)]
			if v.depth > 0 {
				stack = append(stack, v.edge.Symbol)
			}
			n := &a.nodes[v.edge.To]
			if n.accepting {
				if key := fmt.Sprint(first.state, stack); !seen[key] {
					configs = append(configs, pds.Config{State: first.state, Stack: slices.Clone(stack)})
					seen[key] = true
				}
				paths++
			}
			if budget -= len(n.edges); budget < 0 || paths > maxListed {
				return nil, false
			}
			for _, edge := range slices.Backward(n.edges) {
				todo = append(todo, visit{edge, v.depth + 1})
			}
		}
	}
	return configs, true
}
