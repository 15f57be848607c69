package main

import (
	"bufio"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/bcaret/bcaret/internal/dev/workload"
)

// A task is one row of the table.
type task struct {
	name  string
	model *model
	// questions is a function, so that a task that is not run generates nothing.
	questions func() questions
	peer      peerName // the one that reads this model, if any
	mopedGoal string   // the question as Moped takes it
	mopedArgs []string // in place of that, a model of Moped's own with a goal that is unreachable if the check holds
	flags     []string // for bcaret
	parts     []task   // if set, the task is all of these, one after the other and once each
	series    string   // its line in the plot, if any
	rules     int      // its place on that line
}

// questions are the checks of a task.
type questions struct {
	text  string // a file of checks; empty for the model's own question
	holds []bool // nil if the verdicts are not known beforehand
}

// A model is a file that is written when a task first needs it, or one of the user's.
type model struct {
	name  string
	write func(*bufio.Writer) // nil if name is the path of an existing file
}

const seed = 1

func ask(queries ...workload.Query) func() questions {
	return func() (q questions) {
		var text strings.Builder
		for _, query := range queries {
			text.WriteString(query.Formula + "\n")
			q.holds = append(q.holds, query.Holds)
		}
		q.text = text.String()
		return q
	}
}

func ownQuestion(holds ...bool) func() questions {
	return func() questions { return questions{holds: holds} }
}

// generatedTasks returns the workloads, with programs of so many rules.
func generatedTasks(rules int) []task {
	tasks := append(useDefTasks(rules/40), programTasks(rules)...)
	for _, size := range []int{rules / 10, rules} {
		tasks = append(tasks, pdaaalTasks(size)...)
	}
	tasks = append(tasks, task{
		name: "dense, 50 nested formulas", peer: rsmCheck, questions: ask(workload.DenseQueries()...),
		model: &model{"dense.rsm", func(w *bufio.Writer) { workload.Dense().Write(w) }},
	})
	for _, size := range []int{rules / 100, rules / 10, rules, rules * 10} {
		m := mopedModel(size)
		for _, query := range []workload.Query{workload.Unreachable, workload.AlwaysEnds} {
			name := fmt.Sprintf("growth, %s rules, `%s`", shortCount(size), query.Formula)
			tasks = append(tasks, task{name: name, model: m, questions: ask(query), series: query.Formula, rules: size})
		}
	}
	return append(tasks, popStateTasks()...)
}

func useDefTasks(rules int) []task {
	u := workload.NewUseDef(rules, max(1, rules*64/1000), seed)
	rsm := &model{"usedef.rsm", func(w *bufio.Writer) { u.RSM().Write(w) }}
	return []task{
		{name: fmt.Sprintf("use-def, PuMoC, %d formulas", len(u.Queries)), model: &model{"usedef.pds", u.WritePuMoC}, questions: ask(u.Queries...)},
		{name: "use-def, RSM, one formula", model: rsm, questions: ask(u.Queries[0]), peer: rsmCheck},
	}
}

func mopedModel(rules int) *model {
	return &model{fmt.Sprint(rules, ".pds"), func(w *bufio.Writer) { workload.NewProgram(rules, seed).WriteMoped(w) }}
}

func programTasks(rules int) []task {
	m := mopedModel(rules)
	of := func(query workload.Query, peer peerName, goal string) task {
		name := fmt.Sprintf("Moped text, %s rules, `%s`", shortCount(rules), query.Formula)
		return task{name: name, model: m, questions: ask(query), peer: peer, mopedGoal: goal}
	}
	return []task{
		of(workload.Unreachable, moped, "g3:n39"),
		of(workload.Reachable, moped, "g0:n39"),
		of(workload.AlwaysEnds, gzip, ""),
		of(workload.CallsReturn, gzip, ""),
	}
}

func pdaaalTasks(rules int) (tasks []task) {
	add := func(form string, write func(*workload.Program, *bufio.Writer, bool)) {
		for _, answer := range []string{"reachable", "unreachable"} {
			reachable := answer == "reachable"
			tasks = append(tasks, task{
				name: fmt.Sprintf("PDAAAL, %s rules, points in the %s, %s", shortCount(rules), form, answer),
				peer: pdaaal, questions: ownQuestion(reachable),
				model: &model{"instance.json", func(w *bufio.Writer) { write(workload.NewProgram(rules, seed), w, reachable) }},
			})
		}
	}
	add("stack", (*workload.Program).WritePDAAALStack)
	add("state", (*workload.Program).WritePDAAALState)
	return tasks
}

func popStateTasks() (tasks []task) {
	add := func(n workload.Subsets, kind string, query workload.Query) {
		name := fmt.Sprintf("%d pop states, %s", n, kind)
		tasks = append(tasks, task{name: name, model: &model{"subsets.pds", n.Write}, questions: ask(query)})
	}
	for _, n := range []workload.Subsets{8, 12, 16, 18} {
		add(n, "all of them matter", workload.AllExitsMatter)
	}
	add(1000, "one of them matters", workload.OneExitMatters)
	add(1000, "one of them always serves", workload.OneExitServes)
	return tasks
}

// tasksOfFiles makes a task of each model and the file of checks after it.
func tasksOfFiles(paths []string) (tasks []task, err error) {
	for i := 0; i < len(paths); i += 2 {
		path, err := filepath.Abs(paths[i])
		if err != nil {
			return nil, err
		}
		text, err := os.ReadFile(paths[i+1])
		if err != nil {
			return nil, err
		}
		t := task{name: filepath.Base(path) + ", " + filepath.Base(paths[i+1]), model: &model{name: path}}
		t.questions = func() questions { return questions{text: string(text)} }
		if filepath.Ext(path) == ".rsm" {
			t.peer = rsmCheck
		}
		tasks = append(tasks, t)
	}
	return tasks, nil
}

// shortCount spells 2,000,000 as 2M.
func shortCount(n int) string {
	switch {
	case n >= 1e6:
		return fmt.Sprintf("%gM", float64(n)/1e6)
	case n >= 1e3:
		return fmt.Sprintf("%gk", float64(n)/1e3)
	}
	return fmt.Sprint(n)
}
