package render

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

const automatonOpening = `// Start at a control state (shaded) and read the stack, top first. The configuration
// is in the set if some way ends in a double outline. _ is any symbol.
digraph sat {
  rankdir=LR;
  node [fontname="Helvetica"];
  edge [fontname="Helvetica", fontsize=10];
`

// arrowLabelWidth is where the line of an arrow's label is broken, in bytes.
const arrowLabelWidth = 40

// AutomatonDOT writes an automaton as a graph for Graphviz. The edges between two nodes share one arrow.
func AutomatonDOT(w io.Writer, m *pds.Model, a *pds.Automaton) error {
	out := bufio.NewWriter(w)
	out.WriteString(automatonOpening)
	styles := make([]string, len(a.Nodes))
	for _, node := range a.Initial {
		styles[node] += ", style=filled, fillcolor=lightblue"
	}
	for _, node := range a.Final {
		styles[node] += ", peripheries=2"
	}
	for node, name := range a.Nodes {
		fmt.Fprintf(out, "  %d [label=%s%s];\n", node, DOTString(logic.Quote(name)), styles[node])
	}
	type arrow struct{ from, to pds.Node }
	var arrows []arrow
	symbols := map[arrow][]pds.Symbol{}
	for _, edge := range a.Edges {
		between := arrow{edge.From, edge.To}
		if symbols[between] == nil {
			arrows = append(arrows, between)
		}
		symbols[between] = append(symbols[between], edge.Symbol)
	}
	for _, between := range arrows {
		fmt.Fprintf(out, "  %d -> %d [label=%s];\n", between.from, between.to, arrowLabel(m, symbols[between]))
	}
	out.WriteString("}\n")
	return out.Flush()
}

// arrowLabel lists symbols on short lines. Each line is a string of its own, since Graphviz bounds their length.
func arrowLabel(m *pds.Model, symbols []pds.Symbol) string {
	var lines []string
	for _, symbol := range symbols {
		name := "_"
		if symbol != pds.Any {
			name = logic.Quote(m.Symbols.Name(symbol))
		}
		if last := len(lines) - 1; last >= 0 && len(lines[last])+len(name) < arrowLabelWidth {
			lines[last] += " " + name
		} else {
			lines = append(lines, name)
		}
	}
	for i, line := range lines {
		lines[i] = DOTString(line)
	}
	return strings.Join(lines, ` + "\n" + `)
}
