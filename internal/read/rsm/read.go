// Package rsm reads the recursive state machines of RSMCheck.
package rsm

import (
	"context"

	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/read/format"
	"github.com/bcaret/bcaret/internal/read/input"
	"github.com/bcaret/bcaret/internal/read/jsonscan"
)

// Keys are those by which a file shows that it is RSMCheck's.
var Keys = []string{"components", "initial_component", "initial_node"}

// Read reads a machine.
func Read(ctx context.Context, text *input.Text) (result *format.Result, err error) {
	err = jsonscan.Scan(ctx, text, func(s *jsonscan.Scanner) {
		m := &machine{}
		top := s.Object(&jsonscan.Shape{Keys: Keys})
		for s.Field(&top) {
			m.readField(s, top.Key)
		}
		if top.Key == "" {
			s.Fail(top.Start, `this JSON is neither a model of RSMCheck (with "components") nor a file of PDAAAL (with "instance" or "pda")`)
		}
		s.Require(&top, len(Keys))
		result = m.build(s)
	})
	return result, err
}

// A machine is a recursive state machine as its file has it. Anything may refer to
// what comes later, so references stay names until all is read.
type machine struct {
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
	at   jsonscan.Place
}

func (r ref) present() bool { return r.at.Line > 0 }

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
	componentShape  = jsonscan.Shape{Keys: []string{"name", "nodes", "boxes", "transitions"}, Required: 4}
	nodeShape       = jsonscan.Shape{Keys: []string{"name", "is_entry", "is_exit", "labels"}, Required: 4}
	boxShape        = jsonscan.Shape{Keys: []string{"name", "component", "call_nodes", "return_nodes"}, Required: 4}
	transitionShape = jsonscan.Shape{Keys: []string{"source", "targets"}, Required: 2}
	endShape        = jsonscan.Shape{Keys: []string{"type", "name", "box_name", "node_name"}}
)

// readField reads the value of one of RSMCheck's keys at the top of the file.
func (m *machine) readField(s *jsonscan.Scanner, key string) {
	switch key {
	case "initial_component":
		m.initialComponent = m.readRef(s)
	case "initial_node":
		m.initialNode = m.readRef(s)
	case "components":
		m.components = readList(s, m.readComponent)
	}
}

func readList[T any](s *jsonscan.Scanner, read func(*jsonscan.Scanner) T) (list []T) {
	for s.Open('['); s.Element(); {
		list = format.AppendWithin(s.Guard, list, read(s))
	}
	return list
}

func (m *machine) readRef(s *jsonscan.Scanner) ref {
	text := s.String()
	return ref{m.names.InternBytes(text), s.Start}
}

func (m *machine) readLabel(s *jsonscan.Scanner) label { return m.labels.InternBytes(s.String()) }

func (m *machine) readComponent(s *jsonscan.Scanner) (c component) {
	for o := s.Object(&componentShape); s.Field(&o); {
		switch o.Key {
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

func (m *machine) readNode(s *jsonscan.Scanner) (n node) {
	for o := s.Object(&nodeShape); s.Field(&o); {
		switch o.Key {
		case "name":
			n.ref = m.readRef(s)
		case "is_entry":
			n.isEntry = s.Boolean()
		case "is_exit":
			n.isExit = s.Boolean()
		case "labels":
			n.labels = readList(s, m.readLabel)
		}
	}
	return n
}

func (m *machine) readBox(s *jsonscan.Scanner) (b box) {
	for o := s.Object(&boxShape); s.Field(&o); {
		switch o.Key {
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

func (m *machine) readTransition(s *jsonscan.Scanner) (t transition) {
	for o := s.Object(&transitionShape); s.Field(&o); {
		if o.Key == "source" {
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

func (m *machine) readEnd(s *jsonscan.Scanner) end {
	var plain, box, boxNode ref
	var isNode, isBoxNode bool
	o := s.Object(&endShape)
	for s.Field(&o) {
		switch o.Key {
		case "type":
			kind := s.String()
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
	return end{node: ref{malformed, o.Start}}
}
