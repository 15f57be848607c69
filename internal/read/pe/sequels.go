package pe

import (
	"slices"

	"github.com/bcaret/bcaret/internal/read/pe/flow"
)

// A handle or a name that one root leaves in a global or an object can reach
// another: an export, a method or a callback. So after an API has given or taken
// such a value, the run can go on with a sequel: a root that finds it there.

// maxSequels bounds those of one value.
const maxSequels = 16

type sequels struct {
	finders      map[*constant][]*flow.Procedure
	sequelStarts map[*flow.Procedure]point
}

// noteSequel notes the values that a root can find.
func (b *builder) noteSequel(root *flow.Procedure) {
	if b.finders == nil {
		b.sequels = sequels{map[*constant][]*flow.Procedure{}, map[*flow.Procedure]point{}}
	}
	if root.Start == flow.EntryPoint {
		return
	}
	handles, texts := b.contexts.Left(root)
	for _, k := range append(constantsOf(handles, b.value), constantsOf(texts, b.text)...) {
		if len(b.finders[k]) < maxSequels && k.isName() && !slices.Contains(b.finders[k], root) {
			b.finders[k] = append(b.finders[k], root)
		}
	}
}

// sequelsOf returns the starts of the sequels of a call. A root that comes to the call by itself is none.
func (b *builder) sequelsOf(in *procedureCopy, s site) (starts []point) {
	var roots []*flow.Procedure
	add := func(constants []*constant) {
		for _, k := range constants {
			roots = append(roots, b.finders[k]...)
		}
	}
	add(s.gives)
	for _, o := range s.operands {
		add(o.values)
		add(o.texts)
	}
	if roots == nil || !b.program.PassesOn(s.api) {
		return nil
	}
	for _, root := range roots {
		if b.contexts.Reaches(root, in.context.Procedure) || len(starts) == 2*maxSequels {
			continue
		}
		if start := b.sequelStart(root); !slices.Contains(starts, start) {
			starts = append(starts, start)
		}
	}
	return starts
}

func (b *builder) sequelStart(root *flow.Procedure) point {
	start, ok := b.sequelStarts[root]
	if !ok {
		state := b.model.States.Intern("later, " + b.procedureName(root.Entry))
		start = b.plainPoint(state)
		b.sequelStarts[root], b.sequelStates = start, append(b.sequelStates, state)
		b.callProcedure(start, b.contexts.Sequel(root), b.end)
	}
	return start
}
