package rsm

import (
	"fmt"

	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/format"
	"github.com/bcaret/bcaret/internal/read/jsonscan"
)

// A builder turns a recursive state machine into a model. The stack is the
// current node, the open boxes, and the root. At a return node the box is on
// top, and the control state is the exit.
type builder struct {
	*machine
	s        *jsonscan.Scanner
	model    *pds.Model
	warnings []source.Warning
	run      pds.State // the control state at all but return nodes
	root     pds.Symbol

	componentIndex map[name]int
	nodes          map[scoped]*node
	boxes          map[scoped]*box
	ports          map[port]*node
}

// A scoped is a name within the component of an index.
type scoped struct {
	component int32
	name      name
}

// A port is a call node or a return node.
type port struct {
	box    pds.Symbol
	node   name
	isCall bool
}

func (m *machine) build(s *jsonscan.Scanner) *format.Result {
	var nodes, boxes int
	for _, c := range m.components {
		nodes, boxes = nodes+len(c.nodes), boxes+len(c.boxes)
	}
	s.Guard.Reserve(32 * (nodes + 3*boxes))
	b := &builder{
		machine: m, s: s, model: &pds.Model{File: s.Text.Name, Undeclared: pds.UndeclaredIsFalse},
		componentIndex: make(map[name]int, len(m.components)),
		nodes:          make(map[scoped]*node, nodes),
		boxes:          make(map[scoped]*box, boxes),
		ports:          make(map[port]*node, 2*boxes),
	}
	b.index()
	b.giveNames()
	b.connectBoxes()
	b.addRules()
	b.start()
	b.declareLabels()
	return &format.Result{Format: format.RSMCheck, Model: b.model, Warnings: b.warnings}
}

func (b *builder) quoted(r ref) string { return format.Quote(b.names.Name(r.name)) }

func (b *builder) index() {
	twice := func(r ref, what, path string) {
		b.s.FailAt(r.at, path+".name", "there is already %s named %s", what, b.quoted(r))
	}
	for i, c := range b.components {
		b.s.Guard.Spend(1 + len(c.nodes) + len(c.boxes))
		if _, ok := b.componentIndex[c.name]; ok {
			twice(c.ref, "a component", fmt.Sprintf("components[%d]", i))
		}
		b.componentIndex[c.name] = i
		for j, n := range c.nodes {
			key := scoped{int32(i), n.name}
			if b.nodes[key] != nil {
				twice(n.ref, "a node of this component", fmt.Sprintf("components[%d].nodes[%d]", i, j))
			}
			b.nodes[key] = &c.nodes[j]
		}
		for j, box := range c.boxes {
			key := scoped{int32(i), box.name}
			if b.boxes[key] != nil {
				twice(box.ref, "a box of this component", fmt.Sprintf("components[%d].boxes[%d]", i, j))
			}
			b.boxes[key] = &c.boxes[j]
		}
	}
}

// giveNames makes a symbol or a state of each node and box, with its own name
// if no other has that, and otherwise with that of its component before it.
func (b *builder) giveNames() {
	uses := make([]int32, b.names.Len())
	for key := range b.nodes {
		uses[key.name]++
	}
	for key := range b.boxes {
		uses[key.name]++
	}
	states, symbols := &b.model.States, &b.model.Symbols
	invent := func(text string) string {
		return format.UnusedName(text, func(text string) bool {
			own, ok := b.names.Lookup(text)
			return ok && uses[own] > 0 || states.Has(text) || symbols.Has(text)
		})
	}
	b.run, b.root = states.Intern(invent("run")), symbols.Intern(invent("root"))
	for _, c := range b.components {
		componentName := b.names.Name(c.name)
		nameOf := func(r ref) string {
			b.s.Guard.Spend(len(componentName))
			if uses[r.name] == 1 {
				return b.names.Name(r.name)
			}
			return invent(componentName + "." + b.names.Name(r.name))
		}
		for i := range c.nodes {
			n := &c.nodes[i]
			text := nameOf(n.ref)
			if n.isExit {
				n.state = states.Intern(text)
			} else {
				n.symbol = symbols.Intern(text)
			}
			if n.isEntry {
				n.callees = []string{text, componentName}
			}
		}
		for i := range c.boxes {
			c.boxes[i].symbol = symbols.Intern(nameOf(c.boxes[i].ref))
		}
	}
}

// A path says where in the file something is. It is spelt out only for an error.
type path func() string

func (p path) then(tail string) path { return func() string { return p() + tail } }

func (b *builder) findComponent(r ref, at path) int {
	index, ok := b.componentIndex[r.name]
	if !ok {
		b.s.FailAt(r.at, at(), "there is no component %s", b.quoted(r))
	}
	return index
}

func (b *builder) findNode(component int, r ref, at path) *node {
	n := b.nodes[scoped{int32(component), r.name}]
	if n == nil {
		b.s.FailAt(r.at, at(), "the component %s has no node %s", b.quoted(b.components[component].ref), b.quoted(r))
	}
	return n
}

func (b *builder) connectBoxes() {
	for i, c := range b.components {
		for j, box := range c.boxes {
			at := path(func() string { return fmt.Sprintf("components[%d].boxes[%d]", i, j) })
			callee := b.findComponent(box.component, at.then(".component"))
			connect := func(refs []ref, isCall bool, key, role string) {
				for k, r := range refs {
					b.s.Guard.Tick()
					at := func() string { return fmt.Sprintf("%s.%s[%d]", at(), key, k) }
					n := b.findNode(callee, r, at)
					if isCall && !n.isEntry || !isCall && !n.isExit {
						b.s.FailAt(r.at, at(), "%s is no %s of the component %s", b.quoted(r), role, b.quoted(box.component))
					}
					b.ports[port{box.symbol, r.name, isCall}] = n
				}
			}
			connect(box.calls, true, "call_nodes", "entry")
			connect(box.returns, false, "return_nodes", "exit")
		}
	}
}

// resolve returns the node that an end names, and its box if it is a call or return node.
func (b *builder) resolve(component int, e end, isTarget bool, at path) (*node, *box) {
	if e.node.name == malformed {
		b.s.FailAt(e.node.at, at(), `expected {"type": "node", "name": …} or {"type": "box_node", "box_name": …, "node_name": …}`)
	}
	if !e.box.present() {
		return b.findNode(component, e.node, at.then(".name")), nil
	}
	box := b.boxes[scoped{int32(component), e.box.name}]
	if box == nil {
		b.s.FailAt(e.box.at, at()+".box_name", "the component %s has no box %s", b.quoted(b.components[component].ref), b.quoted(e.box))
	}
	n := b.ports[port{box.symbol, e.node.name, isTarget}]
	if n == nil {
		key := "return_nodes"
		if isTarget {
			key = "call_nodes"
		}
		b.s.FailAt(e.node.at, at()+".node_name", "%s is not among the %s of the box %s", b.quoted(e.node), key, b.quoted(e.box))
	}
	return n, box
}

func (b *builder) addRules() {
	for i, c := range b.components {
		for j, t := range c.transitions {
			if len(t.targets) > 0 {
				b.addTransition(i, t, func() string { return fmt.Sprintf("components[%d].transitions[%d]", i, j) })
			}
		}
	}
}

func (b *builder) addTransition(component int, t transition, at path) {
	origin, sourceBox := b.resolve(component, t.source, false, at.then(".source"))
	rule := pds.Rule{From: b.run, Top: origin.symbol}
	if sourceBox != nil {
		rule = pds.Rule{From: origin.state, Top: sourceBox.symbol}
	}
	leavesExit := sourceBox == nil && origin.isExit
	if leavesExit && b.warnings == nil {
		b.warnings = append(b.warnings, source.Warning{File: b.model.File, Line: int(t.source.node.at.Line), Message: fmt.Sprintf(
			"the exit %s has a transition; a run returns at an exit, so all such transitions are ignored", b.quoted(t.source.node))})
	}
	format.MakeRoom(b.model, len(t.targets), 0, b.s.Guard)
	for k, e := range t.targets {
		b.s.Guard.Tick()
		target, box := b.resolve(component, e, true, func() string { return fmt.Sprintf("%s.targets[%d]", at(), k) })
		rule.Line = e.node.at.Line
		if !leavesExit {
			b.addEdge(rule, target, box)
		}
	}
}

// addEdge completes a rule so that it leads to a node, or to that call node of a box.
func (b *builder) addEdge(rule pds.Rule, target *node, box *box) {
	rule.To = b.run
	if target.isExit {
		rule.To = target.state
	}
	switch {
	case box == nil && target.isExit:
		rule.Kind = pds.Ret
		b.model.AddRule(rule)
	case box == nil:
		b.model.AddRule(rule, target.symbol)
	case target.isExit: // and an entry: the call node is the return node
		b.model.AddRule(rule, box.symbol)
	default:
		rule.Kind = pds.Call
		b.model.SetCallees(b.model.AddRule(rule, target.symbol, box.symbol), target.callees...)
	}
}

// start sets the initial configuration, and lets the exits of the initial component loop on the root.
func (b *builder) start() {
	component := b.findComponent(b.initialComponent, func() string { return "initial_component" })
	first := b.findNode(component, b.initialNode, func() string { return "initial_node" })
	b.model.Init = []pds.Config{{State: b.run, Stack: []pds.Symbol{first.symbol, b.root}}}
	if first.isExit {
		b.model.Init = []pds.Config{{State: first.state, Stack: []pds.Symbol{b.root}}}
	}
	for _, n := range b.components[component].nodes {
		if n.isExit {
			b.model.AddRule(pds.Rule{From: n.state, Top: b.root, To: n.state, Line: n.at.Line}, b.root)
		}
	}
}

// declareLabels makes the labels propositions. To RSMCheck any other name is
// false, so those of states and symbols are declared too, to hold nowhere.
func (b *builder) declareLabels() {
	props := make([]*pds.Prop, b.labels.Len())
	for id, text := range b.labels.All() {
		b.s.Guard.Tick()
		props[id] = b.model.Declare(text)
	}
	for _, c := range b.components {
		for _, n := range c.nodes {
			b.s.Guard.Spend(1 + len(n.labels))
			for _, id := range n.labels {
				if prop := props[id]; n.isExit {
					prop.States = append(prop.States, n.state)
				} else {
					prop.Symbols = append(prop.Symbols, n.symbol)
				}
			}
		}
	}
	hide := func(text string) {
		if b.s.Guard.Tick(); !b.labels.Has(text) {
			b.model.Declare(text)
		}
	}
	for _, text := range b.model.States.All() {
		hide(text)
	}
	for _, text := range b.model.Symbols.All() {
		hide(text)
	}
}
