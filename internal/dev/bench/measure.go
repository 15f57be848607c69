package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"github.com/bcaret/bcaret/internal/dev/process"
)

// A bench runs tasks in a folder of its own.
type bench struct {
	options
	dir     string
	written *model // the one generated model that is on disk
}

// A cost is what one run of a program took.
type cost struct {
	time   time.Duration
	memory int64 // the peak resident size in bytes; 0 where the system does not tell
}

func (c cost) String() string {
	if c.memory == 0 {
		return fmt.Sprintf("%.3g s", c.time.Seconds())
	}
	return fmt.Sprintf("%.3g s, %d MB", c.time.Seconds(), c.memory/1e6)
}

// A row is a task with bcaret's cost.
type row struct {
	task
	cost
}

// inputs are the paths of a task's files. checks is empty for the model's own question.
type inputs struct{ model, checks string }

// measureAll prints a table in Markdown, row by row. A wrong verdict of bcaret is an error.
func (b *bench) measureAll(out io.Writer, tasks []task) (rows []row, err error) {
	fmt.Fprintln(out, "| workload | bcaret | peer | peer ÷ bcaret |\n|---|---|---|---|")
	for _, t := range tasks {
		if !b.only.MatchString(t.name) {
			continue
		}
		best, peer, ratio, err := b.measure(t)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", t.name, err)
		}
		fmt.Fprintf(out, "| %s | %v | %s | %s |\n", t.name, best, peer, ratio)
		rows = append(rows, row{t, best})
	}
	if len(rows) == 0 {
		return nil, errors.New("no workload matches -only")
	}
	return rows, nil
}

func (b *bench) measure(t task) (best cost, peer, ratio string, err error) {
	if t.parts != nil {
		best, err = b.measureParts(t.parts)
		return best, "", "", err
	}
	q := t.questions()
	in, err := b.write(t.model, q)
	if err != nil {
		return cost{}, "", "", err
	}
	best, holds, err := b.timeBcaret(in, t.flags, q.holds)
	if err == nil {
		peer, ratio = b.compare(t, in, holds, best)
	}
	return best, peer, ratio, err
}

func (b *bench) measureParts(parts []task) (total cost, err error) {
	once := *b
	once.runs = 1
	for _, part := range parts {
		c, _, _, err := once.measure(part)
		if err != nil {
			return cost{}, fmt.Errorf("%s %s: %w", part.model.name, part.flags, err)
		}
		total = cost{total.time + c.time, max(total.memory, c.memory)}
	}
	return total, nil
}

func (b *bench) write(m *model, q questions) (in inputs, err error) {
	if in.model = m.name; m.write != nil {
		in.model = filepath.Join(b.dir, m.name)
		if b.written != m {
			err, b.written = writeFile(in.model, m.write), m
		}
	}
	if q.text != "" && err == nil {
		in.checks = filepath.Join(b.dir, "checks.ctl")
		err = os.WriteFile(in.checks, []byte(q.text), 0o666)
	}
	return in, err
}

func writeFile(path string, write func(*bufio.Writer)) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(file)
	write(w)
	return errors.Join(w.Flush(), file.Close())
}

// timeBcaret returns the cost of the fastest run, and the verdicts. Each run
// must give the wanted ones or, for nil, those of the first.
func (b *bench) timeBcaret(in inputs, flags []string, want []bool) (best cost, holds []bool, err error) {
	args := append([]string{"check", "--format=json", in.model}, flags...)
	if in.checks != "" {
		args = append(args, in.checks)
	}
	for i := range b.runs {
		var out bytes.Buffer
		c, err := b.execute(&out, b.bcaret, args...)
		if exit, ok := errors.AsType[*exec.ExitError](err); err != nil && (!ok || exit.ExitCode() != 1) {
			return cost{}, nil, err
		}
		if holds, err = bcaretVerdicts(out.Bytes()); err != nil {
			return cost{}, nil, err
		}
		if want != nil && !slices.Equal(holds, want) {
			return cost{}, nil, fmt.Errorf("wrong verdicts: got %v, want %v", holds, want)
		}
		if want = holds; i == 0 || c.time < best.time {
			best = c
		}
	}
	return best, holds, nil
}

func bcaretVerdicts(output []byte) (holds []bool, err error) {
	var document struct {
		Results []struct{ Name, Verdict, Reason string }
	}
	if err := json.Unmarshal(output, &document); err != nil {
		return nil, err
	}
	for _, r := range document.Results {
		if r.Verdict == "unknown" {
			return nil, fmt.Errorf("check %s is unknown: %s", r.Name, r.Reason)
		}
		holds = append(holds, r.Verdict == "holds")
	}
	return holds, nil
}

var errTooSlow = errors.New("out of patience")

// execute runs a program to its end, in the bench's folder, since RSMCheck leaves logs where it runs.
func (b *bench) execute(out io.Writer, program string, args ...string) (cost, error) {
	ctx, cancel := context.WithTimeout(context.Background(), b.patience)
	defer cancel()
	var complaints bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = b.dir, out, &complaints, time.Second
	process.ForgetPeakMemory()
	start := time.Now()
	err := cmd.Run()
	elapsed := time.Since(start)
	switch {
	case ctx.Err() != nil:
		return cost{}, errTooSlow
	case cmd.ProcessState == nil:
		return cost{}, err
	case err != nil:
		err = fmt.Errorf("%w\n%s", err, &complaints)
	}
	return cost{elapsed, process.PeakMemory(cmd.ProcessState)}, err
}
