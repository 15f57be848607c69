package render

import (
	"bufio"
	"fmt"
	"io"

	"github.com/bcaret/bcaret/internal/model/program"
)

const flowchartOpening = `// A frame is a procedure, and a box is a statement with its line. A call is blue, and
// a step that leaves the procedure is red. A dashed arrow is the way of an exception.
digraph program {
  graph [fontname="Helvetica", labeljust=l, style=rounded, color=gray60];
  node [shape=box, style=rounded, fontname="Helvetica"];
  edge [fontname="Helvetica", fontsize=10];
`

// Flowchart writes the control flow of each procedure as a graph for Graphviz.
func Flowchart(w io.Writer, flow *program.Flow) error {
	out := bufio.NewWriter(w)
	out.WriteString(flowchartOpening)
	for _, graph := range flow.Graphs {
		fmt.Fprintf(out, "  subgraph cluster%d {\n    label=%s;\n", graph.ID, DOTString(graph.Signature()))
		fmt.Fprintf(out, "    entry%d [shape=point];\n    entry%[1]d -> %d;\n", graph.ID, graph.Entry().ID)
		if graph.Throws {
			fmt.Fprintf(out, "    thrown%d [shape=plain, fontcolor=red, label=\"throws\"];\n", graph.ID)
		}
		for _, point := range graph.Points {
			if !point.IsEnd() || graph.MayReachEnd() {
				drawPoint(out, point)
			}
		}
		out.WriteString("  }\n")
	}
	out.WriteString("}\n")
	return out.Flush()
}

func drawPoint(out *bufio.Writer, point *program.Point) {
	label := fmt.Sprintf("%d  %s", point.Line, point.Labelled())
	style := ""
	switch {
	case point.Kind == program.Call:
		style = ", color=blue, fontcolor=blue"
	case point.Kind == program.Return, point.Kind == program.Throw && point.Catch == nil:
		style = ", color=red, fontcolor=red"
	}
	fmt.Fprintf(out, "    %d [label=%s%s];\n", point.ID, DOTString(label), style)
	for i, next := range point.Next {
		outcome := ""
		if point.Kind == program.If || point.Kind == program.While {
			outcome = fmt.Sprintf(` [label=" %v"]`, i == 0)
		}
		fmt.Fprintf(out, "    %d -> %d%s;\n", point.ID, next.ID, outcome)
	}
	if point.Kind == program.Throw || point.Kind == program.Call && point.Enters.Throws {
		handler := fmt.Sprintf("thrown%d", point.In.ID)
		if point.Catch != nil {
			handler = fmt.Sprint(point.Catch.ID)
		}
		fmt.Fprintf(out, "    %d -> %s [style=dashed, color=red];\n", point.ID, handler)
	}
}
