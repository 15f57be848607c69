package workload

import (
	"bufio"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
)

// An RSM is a recursive state machine, in the shape of RSMCheck's JSON.
type RSM struct {
	InitialComponent string      `json:"initial_component"`
	InitialNode      string      `json:"initial_node"`
	Components       []component `json:"components"`
}

type component struct {
	Name        string       `json:"name"`
	Nodes       []node       `json:"nodes"`
	Boxes       []box        `json:"boxes"`
	Transitions []transition `json:"transitions"`
}

type node struct {
	Name    string   `json:"name"`
	IsEntry bool     `json:"is_entry"`
	IsExit  bool     `json:"is_exit"`
	Labels  []string `json:"labels"`
}

type box struct {
	Name        string   `json:"name"`
	Component   string   `json:"component"`
	CallNodes   []string `json:"call_nodes"`
	ReturnNodes []string `json:"return_nodes"`
}

type transition struct {
	Source  end   `json:"source"`
	Targets []end `json:"targets"`
}

type end struct {
	Type     string `json:"type"`
	Name     string `json:"name,omitempty"`
	BoxName  string `json:"box_name,omitempty"`
	NodeName string `json:"node_name,omitempty"`
}

func nodeEnd(name string) end     { return end{Type: "node", Name: name} }
func boxEnd(box, node string) end { return end{Type: "box_node", BoxName: box, NodeName: node} }

// Write writes the machine as RSMCheck reads it.
func (m *RSM) Write(w *bufio.Writer) {
	json.NewEncoder(w).Encode(m) // only w can fail, and it remembers
}

// The labels of a dense machine, and on how many nodes in a hundred each stands.
var (
	denseLabels  = []string{"a", "b", "c"}
	labelPercent = []int{40, 60, 50}
)

// NewDenseRSM returns a random machine of size components, each with 3·size
// nodes and size/3 boxes. A twentieth of the nodes are entries, as many are
// exits, and a fifth of the possible edges exist. No run gets stuck.
func NewDenseRSM(size int, seed uint64) *RSM {
	random := newRand(seed)
	m := &RSM{InitialComponent: "c0", InitialNode: "n0_0", Components: make([]component, size)}
	for i := range m.Components {
		c := &m.Components[i]
		c.Name = fmt.Sprint("c", i)
		for j := range 3 * size {
			n := node{Name: fmt.Sprintf("n%d_%d", i, j), Labels: []string{}}
			role := random.IntN(20)
			if j < 2 {
				role = j
			}
			n.IsEntry, n.IsExit = role == 0, role == 1
			for k, label := range denseLabels {
				if random.IntN(100) < labelPercent[k] {
					n.Labels = append(n.Labels, label)
				}
			}
			c.Nodes = append(c.Nodes, n)
		}
	}
	for i := range m.Components {
		c := &m.Components[i]
		c.Boxes = []box{}
		for j := range size / 3 {
			c.Boxes = append(c.Boxes, m.Components[random.IntN(size)].box(fmt.Sprintf("b%d_%d", i, j)))
		}
		c.connectDensely(random)
	}
	return m
}

// box returns a box that calls c, with all its entries and exits.
func (c *component) box(name string) box {
	b := box{Name: name, Component: c.Name}
	for _, n := range c.Nodes {
		if n.IsEntry {
			b.CallNodes = append(b.CallNodes, n.Name)
		}
		if n.IsExit {
			b.ReturnNodes = append(b.ReturnNodes, n.Name)
		}
	}
	return b
}

func (c *component) connectDensely(random *rand.Rand) {
	var sources, targets []end
	for _, n := range c.Nodes {
		if !n.IsExit {
			sources = append(sources, nodeEnd(n.Name))
		}
		if !n.IsEntry {
			targets = append(targets, nodeEnd(n.Name))
		}
	}
	for _, b := range c.Boxes {
		for _, name := range b.ReturnNodes {
			sources = append(sources, boxEnd(b.Name, name))
		}
		for _, name := range b.CallNodes {
			targets = append(targets, boxEnd(b.Name, name))
		}
	}
	for _, source := range sources {
		chosen := slices.DeleteFunc(slices.Clone(targets), func(end) bool { return random.IntN(5) > 0 })
		if len(chosen) == 0 {
			chosen = append(chosen, targets[random.IntN(len(targets))])
		}
		c.Transitions = append(c.Transitions, transition{source, chosen})
	}
}

// Dense returns the dense machine of the benchmark.
func Dense() *RSM { return NewDenseRSM(30, 1) }

// denseVerdicts has a + for each query that holds. RSMCheck gave them.
const denseVerdicts = "-+----+---+--+-+-++--++-++---+------+-++--+++--+-+"

// DenseQueries returns 50 random formulas with their verdicts on Dense.
func DenseQueries() (queries []Query) {
	for i, formula := range randomCTL(len(denseVerdicts), 1) {
		queries = append(queries, Query{formula, denseVerdicts[i] == '+'})
	}
	return queries
}

// randomCTL returns formulas over the labels of a dense machine, spelt so that
// RSMCheck reads them too. Their quantifiers nest one deeper every nine formulas.
func randomCTL(count int, seed uint64) []string {
	random := newRand(seed)
	formulas := make([]string, count)
	for i := range formulas {
		formulas[i] = quantified(random, (i+1)/9)
	}
	return formulas
}

// quantified returns a formula with depth quantifiers inside each other.
func quantified(random *rand.Rand, depth int) string {
	negation := []string{"", "~"}[random.IntN(2)]
	if depth == 0 {
		return negation + denseLabels[random.IntN(len(denseLabels))]
	}
	operand := func(depth int) string {
		f := quantified(random, depth)
		for range random.IntN(3) {
			f = fmt.Sprintf("(%s %c %s)", f, "&|"[random.IntN(2)], quantified(random, random.IntN(depth+1)))
		}
		return f
	}
	if operator := "XGU"[random.IntN(3)]; operator != 'U' {
		return fmt.Sprintf("%sE %c %s", negation, operator, operand(depth-1))
	}
	return fmt.Sprintf("%sE (%s U %s)", negation, operand(random.IntN(depth)), operand(depth-1))
}
