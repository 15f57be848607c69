package format

import "github.com/bcaret/bcaret/internal/model/pds"

// An rsm is a recursive state machine as its file has it. Anything may refer to
// what comes later, so references stay names until all is read.
type rsm struct {
	names  pds.Names[name] // of components, nodes and boxes
	labels pds.Names[label]

	initialComponent, initialNode ref
	components                    []component
}

type (
	name  int32
	label int32
)

// A ref is a name where the file has it. The zero ref is one that is absent.
type ref struct {
	name name
	at   place
}

func (r ref) present() bool { return r.at.line > 0 }

type component struct {
	ref
	nodes       []node
	boxes       []box
	transitions []transition
}

type node struct {
	ref
	isEntry, isExit bool
	labels          []label

	// A node is a stack symbol, unless it is an exit: then it is a control state.
	symbol  pds.Symbol
	state   pds.State
	callees []string
}

type box struct {
	ref
	component      ref
	calls, returns []ref

	symbol pds.Symbol
}

type transition struct {
	source  end
	targets []end
}

// An end of a transition is a node, or a call or return node of a box.
type end struct {
	node, box ref
}

var (
	componentShape  = shape{keys: []string{"name", "nodes", "boxes", "transitions"}, required: 4}
	nodeShape       = shape{keys: []string{"name", "is_entry", "is_exit", "labels"}, required: 4}
	boxShape        = shape{keys: []string{"name", "component", "call_nodes", "return_nodes"}, required: 4}
	transitionShape = shape{keys: []string{"source", "targets"}, required: 2}
	endShape        = shape{keys: []string{"type", "name", "box_name", "node_name"}}
)

// readField reads the value of one of RSMCheck's keys at the top of the file.
func (m *rsm) readField(s *scanner, key string) {
	switch key {
	case "initial_component":
		m.initialComponent = m.readRef(s)
	case "initial_node":
		m.initialNode = m.readRef(s)
	case "components":
		m.components = readList(s, m.readComponent)
	}
}

func readList[T any](s *scanner, read func(*scanner) T) (list []T) {
	for s.open('['); s.element(); {
		list = appendWithin(s.guard, list, read(s))
	}
	return list
}

func (m *rsm) readRef(s *scanner) ref {
	text := s.string()
	return ref{m.names.InternBytes(text), s.start}
}

func (m *rsm) readLabel(s *scanner) label { return m.labels.InternBytes(s.string()) }

func (m *rsm) readComponent(s *scanner) (c component) {
	for o := s.object(&componentShape); s.field(&o); {
		switch o.key {
		case "name":
			c.ref = m.readRef(s)
		case "nodes":
			c.nodes = readList(s, m.readNode)
		case "boxes":
			c.boxes = readList(s, m.readBox)
		case "transitions":
			c.transitions = readList(s, m.readTransition)
		}
	}
	return c
}

func (m *rsm) readNode(s *scanner) (n node) {
	for o := s.object(&nodeShape); s.field(&o); {
		switch o.key {
		case "name":
			n.ref = m.readRef(s)
		case "is_entry":
			n.isEntry = s.boolean()
		case "is_exit":
			n.isExit = s.boolean()
		case "labels":
			n.labels = readList(s, m.readLabel)
		}
	}
	return n
}

func (m *rsm) readBox(s *scanner) (b box) {
	for o := s.object(&boxShape); s.field(&o); {
		switch o.key {
		case "name":
			b.ref = m.readRef(s)
		case "component":
			b.component = m.readRef(s)
		case "call_nodes":
			b.calls = readList(s, m.readRef)
		case "return_nodes":
			b.returns = readList(s, m.readRef)
		}
	}
	return b
}

func (m *rsm) readTransition(s *scanner) (t transition) {
	for o := s.object(&transitionShape); s.field(&o); {
		if o.key == "source" {
			t.source = m.readEnd(s)
		} else {
			t.targets = readList(s, m.readEnd)
		}
	}
	return t
}

// malformed is the node of an end that has not the keys that its type needs.
// That is no mistake yet: a transition without targets is ignored, whatever its source.
const malformed name = -1

func (m *rsm) readEnd(s *scanner) end {
	var plain, box, boxNode ref
	var isNode, isBoxNode bool
	o := s.object(&endShape)
	for s.field(&o) {
		switch o.key {
		case "type":
			kind := s.string()
			isNode, isBoxNode = string(kind) == "node", string(kind) == "box_node"
		case "name":
			plain = m.readRef(s)
		case "box_name":
			box = m.readRef(s)
		case "node_name":
			boxNode = m.readRef(s)
		}
	}
	switch {
	case isNode && plain.present():
		return end{node: plain}
	case isBoxNode && box.present() && boxNode.present():
		return end{boxNode, box}
	}
	return end{node: ref{malformed, o.start}}
}
