package format

import (
	"context"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/read/input"
)

// OnlyInstances ends the refusal of PDAAAL's other files.
const OnlyInstances = `bcaret reads the whole: {"instance": [meta, pda, initial, final]}, as pdaaal --print-solver-instance FILE writes it`

var topShape = shape{keys: []string{"components", "initial_component", "initial_node", "instance", "pda", "P-automaton"}}

// ReadJSON reads a model of RSMCheck or an instance of PDAAAL, whichever its keys show.
func ReadJSON(ctx context.Context, text *input.Text, jobs int) (result *Result, err error) {
	defer limit.Catch(&err)
	s := &scanner{text: text, guard: limit.NewGuard(ctx), line: 1}
	var machine *rsm
	top := s.object(&topShape)
	for s.field(&top) {
		switch {
		case top.key == "pda" || top.key == "P-automaton":
			s.failAt(s.start, "", "this is only a part of a PDAAAL problem, and %s", OnlyInstances)
		case result != nil || top.key == "instance" && machine != nil:
			s.fail(s.start, "this file has keys of both RSMCheck and PDAAAL")
		case top.key == "instance":
			result = readPDAAAL(s, jobs)
		default:
			if machine == nil {
				machine = &rsm{}
			}
			machine.readField(s, top.key)
		}
	}
	if s.peek() != 0 {
		s.expected("the end of the file")
	}
	switch {
	case result != nil:
		return result, nil
	case machine == nil:
		s.fail(top.start, `this JSON is neither a model of RSMCheck (with "components") nor an instance of PDAAAL (with "instance")`)
	}
	s.require(&top, rsmKeys)
	return machine.build(s), nil
}

// rsmKeys is how many of the first keys of topShape are RSMCheck's.
const rsmKeys = 3
