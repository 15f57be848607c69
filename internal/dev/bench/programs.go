package main

// This file has the workloads on programs with variables, from testdata/programs.

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"math/bits"
	"os"
	"path/filepath"
	"strings"
)

// A published row is a verdict that POMC's authors give.
type published struct {
	file, values, cells, check string
	holds                      bool
}

func readPublished(dir string) (rows []published, err error) {
	file, err := os.Open(filepath.Join(dir, "published.tsv"))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	table := csv.NewReader(file)
	table.Comma, table.FieldsPerRecord = '\t', -1
	records, err := table.ReadAll()
	if err != nil {
		return nil, err
	}
	for _, r := range records[1:] {
		rows = append(rows, published{r[0], r[1], r[2], r[3], r[4] == "holds"})
	}
	return rows, nil
}

// programsIn makes tasks of the programs in a folder.
type programsIn string

func (dir programsIn) task(name, file, flags string, holds ...bool) task {
	return task{name: name, model: &model{name: filepath.Join(string(dir), file)}, flags: strings.Fields(flags), questions: ownQuestion(holds...)}
}

// dataTasks returns the workloads. mopedExamples is the folder of Moped's own examples, or empty.
func dataTasks(dir programsIn, mopedExamples string) ([]task, error) {
	rows, err := readPublished(string(dir))
	if err != nil {
		return nil, err
	}
	ledger := dir.task("ledger, M=31, `no_error`", "ledger.prog", "-D M=31 --only no_error", true)
	ledger.peer, ledger.mopedArgs = moped, []string{filepath.Join(string(dir), "ledger.moped"), "q:bad"}
	tasks := []task{ledger, dir.task("ledger, M=31, all seven checks", "ledger.prog", "-D M=31", true, true, true, true, false, true, true)}
	for _, size := range [][2]uint{{5, 4}, {5, 8}, {4, 16}} {
		cells, values := size[0], size[1]
		t := dir.task(fmt.Sprintf("quicksort, %d cells of %d values, `p01`", cells, values), "quicksort.prog", fmt.Sprintf("-D CELLS=%d -D VALUES=%d --only p01", cells, values), true)
		if mopedExamples != "" {
			t.peer, t.mopedArgs = moped, []string{fmt.Sprint("-DK=", bits.Len(values-1)), fmt.Sprint("-DM=", cells), filepath.Join(mopedExamples, "quicksort_withvars.pds"), "q:error"}
		}
		tasks = append(tasks, t)
	}
	together := task{name: fmt.Sprintf("all %d of POMC's published rows", len(rows))}
	for _, r := range rows {
		together.parts = append(together.parts, dir.task(r.check, r.file, fmt.Sprintf("-D CELLS=%s -D VALUES=%s --only %s", r.cells, r.values, r.check), r.holds))
	}
	return append(tasks,
		dir.task("buggy quicksort, 7 cells of 16 values, `p01` and `p05` with evidence", "quicksort-buggy.prog", "-D CELLS=7 -D VALUES=16 --only p01 --only p05 --explain", false, false),
		dir.task("throwing quicksort, 6 cells of 4 values, all checks", "quicksort-throwing.prog", "-D CELLS=6 -D VALUES=4", verdictsOfThrowing(rows)...),
		arithmeticQuicksort(dir, 5, 8), arithmeticQuicksort(dir, 4, 16),
		together, unreadBooleans(false), unreadBooleans(true),
	), nil
}

// arithmeticQuicksort computes with the cells, so that their values count and not only their order.
func arithmeticQuicksort(dir programsIn, cells, values int) task {
	name := fmt.Sprintf("quicksort that computes with its cells, %d cells of %d values, `p01`", cells, values)
	t := dir.task(name, "quicksort.prog", fmt.Sprintf("-D CELLS=%d -D VALUES=%d --only p01", cells, values), true)
	original := t.model.name
	t.model = &model{"arithmetic.prog", func(w *bufio.Writer) {
		text, _ := os.ReadFile(original) // without it, bcaret refuses the empty file
		w.WriteString(strings.Replace(string(text), "a[high] > pivot", "a[high] + 1 > pivot + 1", 1))
	}}
	return t
}

// verdictsOfThrowing returns that of no_error, and for each other check that of the last size for which POMC has one.
func verdictsOfThrowing(rows []published) []bool {
	holds, places := []bool{true}, map[string]int{}
	for _, r := range rows {
		if r.file != "quicksort-throwing.prog" {
			continue
		}
		if places[r.check] == 0 {
			places[r.check], holds = len(holds), append(holds, false)
		}
		holds[places[r.check]] = r.holds
	}
	return holds
}

// unreadBooleans is a counter with 30 more statements in each call. They choose a Boolean that nothing reads, or do nothing.
func unreadBooleans(choose bool) task {
	const count = 30
	write := func(w *bufio.Writer) {
		fmt.Fprintln(w, "var n: 0..10000")
		body := strings.Repeat("skip\n", count)
		if choose {
			body = ""
			for i := range count {
				fmt.Fprintf(w, "var b%d: bool\n", i)
				body += fmt.Sprintf("b%d = *\n", i)
			}
		}
		fmt.Fprintln(w, "proc main() { while * { up() } }\nproc up() {\n"+body+"if n < 10000 { n = n + 1 }\n}")
		fmt.Fprintln(w, "check full: AG (top(up) -> EF n == 10000)")
	}
	name := "a counter, with 30 statements `skip`"
	if choose {
		name = "a counter, with 30 Booleans set to `*` and never read"
	}
	return task{name: name, model: &model{"unread.prog", write}, questions: ownQuestion(true, true)}
}
