package trace

// A Row is a step that has no steps inside: one rule, or a run that was left out.
type Row struct {
	*Step
	// Index is that of the step in Evidence.Steps which this row is, or is part of.
	Index int
}

// Rows returns the steps of the path, each Over step replaced by those inside it.
func (e *Evidence) Rows() []Row {
	rows := make([]Row, 0, len(e.Steps))
	var add func(step *Step, index int)
	add = func(step *Step, index int) {
		if len(step.Steps) == 0 {
			rows = append(rows, Row{step, index})
		}
		for i := range step.Steps {
			add(&step.Steps[i], index)
		}
	}
	for i := range e.Steps {
		add(&e.Steps[i], i)
	}
	return rows
}

// Length returns how many rules the row stands for.
func (r Row) Length() Count { return max(1, r.Omitted) }

// Growth returns by how many symbols the stack grows in one round of the loop.
func (e *Evidence) Growth() int {
	growth := 0
	if e.Loop != nil {
		for _, step := range e.Steps[*e.Loop:] {
			growth += len(step.Push) - 1
		}
	}
	return max(0, growth) // the step of --stuck loop on an empty stack pops nothing
}
