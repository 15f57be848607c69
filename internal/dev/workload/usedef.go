package workload

import (
	"bufio"
	"fmt"
	"strings"
)

// A UseDef is the control flow of a program, with the long names of a compiler
// and with labels where variables are defined and used. Its main runs one half
// of the procedures and then the other, and neither half calls into the other.
type UseDef struct {
	// Queries ask, for each variable, whether each definition can reach a use.
	Queries []Query

	steps  [][]step
	labels [][]string // by point
}

// NewUseDef returns a program of about so many rules, with so many variables.
func NewUseDef(rules, variables int, seed uint64) *UseDef {
	const rulesEach = points * 6 / 5
	half, random := max(1, rules/rulesEach/2), newRand(seed)
	firsts := []int{points, points + half*points} // the first point of each half
	u := &UseDef{steps: make([][]step, points)}
	for i := range int32(mainEnd) {
		u.steps[i] = []step{{jump, i + 1, 0}}
	}
	for i, first := range firsts {
		u.steps[i] = []step{{call, int32(i + 1), int32(first)}}
		for procedure := range half {
			for _, steps := range randomProcedure(random, procedure, half) {
				for j := range steps {
					steps[j].to, steps[j].arg = steps[j].to+int32(first), steps[j].arg+int32(first)
				}
				u.steps = append(u.steps, steps)
			}
		}
	}
	u.labels = make([][]string, len(u.steps))
	somewhere := func(part int) int { return firsts[part] + random.IntN(half*points) }
	for i := range variables {
		var def, use int
		holds := true
		switch kind := random.IntN(4); kind {
		case 0, 1: // further down in the same procedure
			def = somewhere(kind)
			use = def + random.IntN(points-def%points)
		case 2:
			def, use = somewhere(0), somewhere(1)
		case 3:
			def, use, holds = somewhere(1), somewhere(0), false
		}
		name := fmt.Sprintf("_r%d__in__%s", i, procedureName(def))
		u.labels[def] = append(u.labels[def], "def"+name)
		u.labels[use] = append(u.labels[use], "use"+name)
		u.Queries = append(u.Queries, Query{fmt.Sprintf("A G ( def%s --> E F use%[1]s )", name), holds})
	}
	return u
}

func procedureName(point int) string {
	return fmt.Sprintf("org_example_layout_Manager%d__visit_Ljava_lang_Object_Ljava_util_List_V", point/points)
}

func pointName(point int) string { return fmt.Sprintf("at_%s_%d", procedureName(point), point%points) }

// WritePuMoC writes the program as rules with ATOMS lines. The end of main loops.
func (u *UseDef) WritePuMoC(w *bufio.Writer) {
	fmt.Fprintf(w, "(run <%s>)\n", pointName(0))
	for point, labels := range u.labels {
		fmt.Fprintf(w, "ATOMS %s %s\n", pointName(point), strings.Join(append([]string{pointName(point)}, labels...), ", "))
	}
	rule := func(point int, word string) { fmt.Fprintf(w, "run <%s> --> run <%s>\n", pointName(point), word) }
	rule(mainEnd, pointName(mainEnd))
	for point, steps := range u.steps {
		if returns(point) {
			rule(point, "")
		}
		for _, s := range steps {
			if s.kind == call {
				rule(point, pointName(int(s.arg))+" "+pointName(int(s.to)))
			} else {
				rule(point, pointName(int(s.to)))
			}
		}
	}
}

// RSM returns the same program as a recursive state machine.
func (u *UseDef) RSM() *RSM {
	m := &RSM{InitialComponent: procedureName(0), InitialNode: pointName(0)}
	for point, steps := range u.steps {
		if point%points == 0 {
			m.Components = append(m.Components, component{Name: procedureName(point), Boxes: []box{}})
		}
		c, name := &m.Components[point/points], pointName(point)
		c.Nodes = append(c.Nodes, node{name, point%points == 0, len(steps) == 0, append([]string{name}, u.labels[point]...)})
		var targets []end
		for _, s := range steps {
			next := nodeEnd(pointName(int(s.to)))
			if s.kind != call {
				targets = append(targets, next)
				continue
			}
			entry, exit := pointName(int(s.arg)), pointName(int(s.arg)+points-1)
			b := box{fmt.Sprint("box", point), procedureName(int(s.arg)), []string{entry}, []string{exit}}
			c.Boxes, targets = append(c.Boxes, b), append(targets, boxEnd(b.Name, entry))
			c.Transitions = append(c.Transitions, transition{boxEnd(b.Name, exit), []end{next}})
		}
		if len(targets) > 0 {
			c.Transitions = append(c.Transitions, transition{nodeEnd(name), targets})
		}
	}
	return m
}
