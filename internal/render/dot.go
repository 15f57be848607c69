package render

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/shorten"
	"github.com/bcaret/bcaret/internal/model/source"
)

const dotOpening = `// A box is a control state with a top symbol; p<_> is p with any. An arrow is a rule:
// blue for a call, red for a ret. A dashed arrow leads from a call to its return
// point. A dotted line joins p<a> to p<_>, whose rules apply to it too.
digraph model {
  node [shape=box, style=rounded, fontname="Helvetica"];
  edge [fontname="Helvetica", fontsize=10];
`

// DOT writes a model as a graph for Graphviz, with a node for each head and an edge for each rule.
func DOT(w io.Writer, m *pds.Model) error {
	d := drawing{
		out: bufio.NewWriter(w), model: m, nodes: map[head]int{},
		hasWildcard: make([]bool, m.States.Len()), readers: make([][]head, m.Symbols.Len()), hubs: map[pds.Symbol]bool{},
	}
	d.out.WriteString(dotOpening)
	for _, rule := range m.Rules {
		d.hasWildcard[rule.From] = d.hasWildcard[rule.From] || rule.Top == pds.Any
	}
	for _, rule := range m.Rules {
		d.source(head{rule.From, rule.Top})
	}
	for i, c := range m.Init {
		fmt.Fprintf(d.out, "  init%d [shape=plain, label=%s];\n", i, DOTString("init "+ShortConfig(m, c)))
		fmt.Fprintf(d.out, "  init%d -> %d;\n", i, d.target(c.State, c.Stack))
	}
	for id := range pds.RuleID(len(m.Rules)) {
		d.rule(id)
	}
	d.out.WriteString("}\n")
	return d.out.Flush()
}

// longestLabel keeps a label, in cells, well within what Graphviz can read and lay out.
const longestLabel = 500

// DOTString quotes text so that Graphviz shows it as it is.
func DOTString(text string) string {
	return `"` + dotEscapes.Replace(shorten.Middle(source.Printable(text), longestLabel)) + `"`
}

// Graphviz expands backslash sequences and HTML entities in a plain label.
var dotEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, `&`, `&amp;`)

type head struct {
	state pds.State
	top   pds.Symbol
}

type drawing struct {
	out         *bufio.Writer
	model       *pds.Model
	nodes       map[head]int
	hasWildcard []bool              // by state
	readers     [][]head            // by symbol: the heads with a rule that names it
	hubs        map[pds.Symbol]bool // the return points drawn as a node of their own
}

// node returns the number of a head, and draws it if it is new.
func (d *drawing) node(h head) int {
	number, ok := d.nodes[h]
	if !ok {
		number = len(d.nodes)
		d.nodes[h] = number
		label := d.model.FormatConfig(pds.Config{State: h.state, Stack: []pds.Symbol{h.top}})
		fmt.Fprintf(d.out, "  %d [label=%s];\n", number, DOTString(label))
	}
	return number
}

func (d *drawing) source(h head) {
	if _, drawn := d.nodes[h]; drawn {
		return
	}
	if number := d.node(h); h.top != pds.Any {
		d.readers[h.top] = append(d.readers[h.top], h)
		if d.hasWildcard[h.state] {
			fmt.Fprintf(d.out, "  %d -> %d [style=dotted, dir=none];\n", number, d.node(head{h.state, pds.Any}))
		}
	}
}

// target returns the node whose rules apply after a word was pushed.
func (d *drawing) target(state pds.State, word []pds.Symbol) int {
	if len(word) > 0 {
		if _, drawn := d.nodes[head{state, word[0]}]; drawn || !d.hasWildcard[state] {
			return d.node(head{state, word[0]})
		}
	}
	return d.node(head{state, pds.Any})
}

func (d *drawing) rule(id pds.RuleID) {
	rule, word := d.model.Rules[id], d.model.Push(id)
	from, to := d.nodes[head{rule.From, rule.Top}], d.target(rule.To, word)
	pushed := "<" + shortWord(d.model, word) + ">"
	style := ""
	switch {
	case rule.Kind == pds.Call:
		label := "call " + pushed
		if names := d.model.Callees(id); len(names) > 0 {
			label += " as " + strings.Join(names, ", ")
		}
		style = " [color=blue, fontcolor=blue, label=" + DOTString(label) + "]"
		d.returnPoint(from, word[1])
	case rule.Kind == pds.Ret:
		style = ` [color=red, fontcolor=red, label="ret"]`
	case len(word) == 0:
		style = ` [label="pop"]`
	case len(word) > 1 || word[0] != pds.Any && d.hasWildcard[rule.To]:
		style = " [label=" + DOTString(pushed) + "]"
	}
	fmt.Fprintf(d.out, "  %d -> %d%s;\n", from, to, style)
}

// returnPoint joins a call to the heads that read its return point. Several
// such heads share one hub, which keeps the graph as small as the model.
func (d *drawing) returnPoint(call int, back pds.Symbol) {
	const dashed = "[style=dashed, color=gray40]"
	if back == pds.Any || len(d.readers[back]) == 0 {
		return
	}
	readers := d.readers[back]
	if len(readers) == 1 {
		fmt.Fprintf(d.out, "  %d -> %d %s;\n", call, d.nodes[readers[0]], dashed)
		return
	}
	if !d.hubs[back] {
		d.hubs[back] = true
		fmt.Fprintf(d.out, "  back%d [shape=plain, fontcolor=gray40, label=%s];\n", back, DOTString(logic.Quote(d.model.Symbols.Name(back))))
		for _, h := range readers {
			fmt.Fprintf(d.out, "  back%d -> %d %s;\n", back, d.nodes[h], dashed)
		}
	}
	fmt.Fprintf(d.out, "  %d -> back%d %s;\n", call, back, dashed)
}
