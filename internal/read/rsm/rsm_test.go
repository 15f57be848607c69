package rsm

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/format"
	"github.com/bcaret/bcaret/internal/read/format/formattest"
	"github.com/bcaret/bcaret/internal/read/input"
)

var reading formattest.Reader = func(ctx context.Context, text *input.Text, _ int) (*format.Result, error) {
	return Read(ctx, text)
}

// Both components have a node named "in".
const sample = `{"initial_component": "main", "initial_node": "in", "components": [
{"name": "main", "nodes": [
  {"name": "in", "is_entry": true, "is_exit": false, "labels": ["a"], "formulas": {}},
  {"name": "end", "is_entry": false, "is_exit": true, "labels": []}],
 "boxes": [{"name": "b", "component": "f", "call_nodes": ["in", "both"], "return_nodes": ["out", "both"]}],
 "transitions": [
  {"source": {"type": "node", "name": "in"}, "targets": [
    {"type": "box_node", "box_name": "b", "node_name": "in"}, {"type": "box_node", "box_name": "b", "node_name": "both"}]},
  {"source": {"type": "box_node", "box_name": "b", "node_name": "in"}, "targets": []},
  {"source": {"type": "box_node", "box_name": "b", "node_name": "out"}, "targets": [{"type": "node", "name": "end"}]}]},
{"name": "f", "boxes": [], "nodes": [
  {"name": "in", "is_entry": true, "is_exit": false, "labels": []},
  {"name": "both", "is_entry": true, "is_exit": true, "labels": []},
  {"name": "out", "is_entry": false, "is_exit": true, "labels": ["a"]}],
 "transitions": [{"source": {"type": "node", "name": "in"}, "targets": [{"type": "node", "name": "in"}, {"type": "node", "name": "out"}]}]}]}`

func TestMachine(t *testing.T) {
	const want = `init run<main.in root>
		run<main.in> -call-> run<f.in b> as f.in, f
		run<main.in> -int-> both<b>
		out<b> -ret-> end<>
		run<f.in> -int-> run<f.in>
		run<f.in> -ret-> out<>
		end<root> -int-> end<root>
		prop a = state(out) prop a = top(main.in)
		prop run = false prop end = false prop both = false prop out = false
		prop root = false prop main.in = false prop b = false prop f.in = false`
	reading.Expect(t,
		sample, want,
		strings.ReplaceAll(sample, `": `, "\"\u00a0:\n"), want,
		strings.NewReplacer(`"name"`, `“name”`, `"main"`, `"\u006dain"`).Replace(sample), want,
		formattest.Changed(sample, `{"source": {"type": "box_node", "box_name": "b", "node_name": "in"}, "targets": []}`,
			`{"source": {"type": "node", "name": "end"}, "targets": [{"type": "node", "name": "in"}]}`),
		want+` WARNING m:9: the exit "end" has a transition; a run returns at an exit, so all such transitions are ignored`,
	)
}

func TestMachineMistakes(t *testing.T) {
	for _, c := range []struct{ old, replacement, want string }{
		{`"initial_node": "in"`, `"initial_node": "x"`, `m:1:47: the component "main" has no node "x" (at initial_node)`},
		{`"initial_node": "in",`, ``, `m:1:1: this object has no "initial_node"`},
		{`"is_exit": true`, `"is_exit": 1`, `m:4:49: expected true or false, found 1 (at components[0].nodes[1].is_exit)`},
		{`, "labels": []`, ``, `m:4:3: this object has no "labels" (at components[0].nodes[1])`},
		{`"is_exit": true`, `"name": "end"`, `m:4:38: this key comes twice in one object (at components[0].nodes[1].name)`},
		{`"name": "end"`, `"name": "in"`, `m:4:12: there is already a node of this component named "in" (at components[0].nodes[1].name)`},
		{`"component": "f"`, `"component": "g"`, `m:5:39: there is no component "g" (at components[0].boxes[0].component)`},
		{`["in", "both"]`, `["out"]`, `m:5:59: "out" is no entry of the component "f" (at components[0].boxes[0].call_nodes[0])`},
		{`"box_name": "b"`, `"box_name": "c"`, `m:8:38: the component "main" has no box "c" (at components[0].transitions[0].targets[0].box_name)`},
		{`"node_name": "out"`, `"node_name": "in"`, `m:10:65: "in" is not among the return_nodes of the box "b" (at components[0].transitions[2].source.node_name)`},
		{`"type": "node"`, `"type": "edge"`, `m:7:14: expected {"type": "node", "name": …} or {"type": "box_node", "box_name": …, "node_name": …} (at components[0].transitions[0].source)`},
	} {
		reading.Expect(t, formattest.Changed(sample, c.old, c.replacement), c.want)
	}
}

func FuzzRSMCheck(f *testing.F) { reading.Fuzz(f, sample) }

func TestJSONMistakes(t *testing.T) {
	reading.Expect(t,
		`[]`, `m:1:1: expected an object in { }, found a list`,
		`{"x": 1}`, `m:1:1: this JSON is neither a model of RSMCheck (with "components") nor a file of PDAAAL (with "instance" or "pda")`,
		`{"é": [1, 2,]}`, `m:1:13: JSON allows no comma before this "]" (at é)`,
		"// note\n{}", `m:1:1: expected an object in { }, found a comment, which JSON does not allow`,
		`{"a b": {"c": 1 "d": 2}}`, `m:1:17: expected "," or "}", found a string (at ["a b"])`,
		"{\n x: 1}", `m:2:2: expected a key in double quotes, found x`,
		`{"x": "a`, `m:1:7: this string has no closing quote on its line (at x)`,
		`{"x": "C:\dir"}`, `m:1:10: this is no escape of JSON; a backslash is written \\ (at x)`,
		`{"x": "\ud800"}`, `m:1:8: this escape is half of a character (at x)`,
		`{"x": `+strings.Repeat("[", 1_000_000), `m:1:1006: the JSON is nested more than 1000 deep`,
		sample+"{}", `m:15:142: expected the end of the file, found an object`,
	)
}

// The mistake shows only when the window has long left it.
func TestExcerptOfAnEarlierPlace(t *testing.T) {
	text := formattest.Changed(sample, `"initial_node": "in",`, `"initial_node": "x",`+"\n"+strings.Repeat(" ", 1<<20))
	for want, r := range map[string]io.Reader{
		`{"initial_component": "main", "initial_node": "x",` + "\n" + strings.Repeat(" ", 46) + "^": strings.NewReader(text),
		"": io.MultiReader(strings.NewReader(text)), // as a pipe, it cannot be read again
	} {
		_, err := reading.From(r, 1)
		if mistake, ok := errors.AsType[*source.Error](err); !ok || mistake.Column != 47 || mistake.Excerpt != want {
			t.Errorf("got %#v, want the excerpt %q", err, want)
		}
	}
}
