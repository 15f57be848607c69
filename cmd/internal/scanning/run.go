// Package scanning runs a scan for a command: its flags, its progress, the order
// of its results, and its exit status. Local and spread scans share it.
package scanning

import (
	"context"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/bcaret/bcaret/cmd/internal/cli"
	"github.com/bcaret/bcaret/internal/render/findings"
	"github.com/bcaret/bcaret/internal/render/page"
	"github.com/bcaret/bcaret/internal/verify"
	"github.com/bcaret/bcaret/internal/verify/scan"
)

// Flags are what every scan command takes.
type Flags struct {
	Rules   []string
	Format  string
	Timeout time.Duration
	All     bool
	FailOn  string // a level, or anyFinding
	Explain bool
	HTML    string
}

const anyFinding = "any"

// AddTo adds the flags to a command.
func (f *Flags) AddTo(cmd *cobra.Command) {
	AddRulesFlag(cmd, &f.Rules)
	cli.ChoiceFlag(cmd, &f.Format, "format", "output: text, a line of JSON for each file, or SARIF 2.1.0", "text", "json", "sarif")
	cmd.Flags().BoolVar(&f.All, "all", false, "leave nothing out of the text: every place, the compiler's runtime, unreached code, and rules that others refine")
	cli.ChoiceFlag(cmd, &f.FailOn, "fail-on", "the least level of a finding that gives status 1", append([]string{anyFinding}, scan.LevelNames...)...)
	cmd.Flags().BoolVar(&f.Explain, "explain", false, "show the way from the entry point through each finding's calls, with the branches between them")
	cli.OutputFlag(cmd, &f.HTML, "html", "also write the findings and their traces as a page, to this `FILE`")
	f.Timeout = scan.DefaultTimeout
	cli.TimeoutFlag(cmd, &f.Timeout, "time limit for each file; 0 means none")
}

// fails reports whether a finding gives status 1. Code that seems unreached counts, since a program
// can hide the way to it. So does a rule without a level, since nothing says that it is routine.
func (f *Flags) fails(finding scan.Finding) bool {
	if f.FailOn == anyFinding {
		return true
	}
	least, _ := scan.ParseLevel(f.FailOn) // the flag takes nothing else
	return (finding.Level >= least || finding.Level == 0) && (f.All || !finding.Runtime)
}

// AddRulesFlag adds --rules.
func AddRulesFlag(cmd *cobra.Command, paths *[]string) {
	cmd.Flags().StringArrayVar(paths, "rules", nil, "a `FILE` of rules, or a folder of them, in place of the built-in ones (repeatable)")
}

// LoadRules reads the rules that --rules names, and shows the warnings about them.
func LoadRules(ctx context.Context, console *cli.Console, paths []string) (*scan.Rules, error) {
	rules, warnings, err := scan.LoadRules(ctx, paths, console.In)
	if err != nil {
		return nil, err
	}
	for _, warning := range warnings {
		console.Warnf("%v", warning)
	}
	for _, doubt := range rules.Doubts {
		console.Warnf("%v", doubt)
	}
	return rules, nil
}

// A Scan is a scan that is ready to run.
type Scan struct {
	Rules *scan.Rules
	Files []scan.File

	paths   []string
	console *cli.Console
	flags   *Flags
}

// Prepare reads the rules and lists the files at some paths.
func (f *Flags) Prepare(ctx context.Context, console *cli.Console, paths []string) (*Scan, error) {
	if len(paths) == 0 {
		return nil, cli.Usagef("name the files or folders to scan")
	}
	if slices.Contains(paths, verify.Stdin) && slices.Contains(f.Rules, verify.Stdin) {
		return nil, cli.Usagef("standard input cannot hold both the rules and a program")
	}
	rules, err := LoadRules(ctx, console, f.Rules)
	if err != nil {
		return nil, err
	}
	defer console.Progress("listing files", 0).Stop()
	files, err := scan.Walk(ctx, paths, console.In)
	if err != nil {
		return nil, err
	}
	if len(files) == 0 {
		console.Warnf("there is no file to scan")
	}
	return &Scan{Rules: rules, Files: files, paths: paths, console: console, flags: f}, nil
}

// Run scans so many files at a time, and writes the results, and the page if one is asked
// for. If the scan is cut short, the output still has all that was finished, and is well-formed.
func (s *Scan) Run(ctx context.Context, jobs int, scanFile scan.Func) (cli.Status, error) {
	if s.flags.HTML == "" {
		return s.run(ctx, jobs, scanFile, func(scan.Result) {})
	}
	// The page is created first, so that a bad path costs no waiting.
	file, err := cli.CreatePage(s.flags.HTML, slices.Concat(s.paths, s.flags.Rules))
	if err != nil {
		return cli.Bad, err
	}
	defer file.Discard()
	var results []scan.Result
	status, err := s.run(ctx, jobs, scanFile, func(result scan.Result) { results = append(results, result) })
	if err != nil {
		return status, err
	}
	defer s.console.Progress("writing "+s.flags.HTML, 0).Stop()
	return status, file.Commit(func(w io.Writer) error {
		return page.Write(w, findings.Page(strings.Join(s.paths, " "), s.Rules, results))
	})
}

// run also gives the results to keep, in the order of the files.
func (s *Scan) run(ctx context.Context, jobs int, scanFile scan.Func, keep func(scan.Result)) (cli.Status, error) {
	options := findings.Options{Format: s.flags.Format, Palette: s.console.Palette, Width: s.console.Width, All: s.flags.All, Explain: s.flags.Explain}
	out := findings.NewWriter(s.console.Out, s.Rules, options)
	total, failed := findings.Tally{Files: len(s.Files)}, false
	asFinished := s.flags.Format == "json"
	ordered := sequence{early: map[int]scan.Result{}, emit: func(result scan.Result) {
		if !asFinished {
			out.File(result)
		}
		keep(result)
	}}
	progress := s.console.Progress("scanning", len(s.Files))
	err := scan.Each(ctx, s.Files, jobs, scanFile, func(index int, result scan.Result) {
		progress.Add(1)
		total.Add(result)
		failed = failed || slices.ContainsFunc(result.Findings, s.flags.fails)
		if asFinished {
			out.File(result)
		}
		ordered.add(index, result)
	})
	progress.Stop()
	ordered.flush()
	out.End(total)
	return statusOf(total, failed), err
}

func statusOf(total findings.Tally, failed bool) cli.Status {
	switch {
	case total.Bad > 0:
		return cli.Bad
	case failed:
		return cli.Found
	case total.Unknown > 0:
		return cli.Unknown
	}
	return cli.OK
}

// A sequence puts results back in order.
type sequence struct {
	next  int
	early map[int]scan.Result
	emit  func(scan.Result)
}

func (s *sequence) add(index int, result scan.Result) {
	s.early[index] = result
	for result, ok := s.early[s.next]; ok; result, ok = s.early[s.next] {
		delete(s.early, s.next)
		s.next++
		s.emit(result)
	}
}

// flush gives up waiting for the missing results.
func (s *sequence) flush() {
	for _, index := range slices.Sorted(maps.Keys(s.early)) {
		s.emit(s.early[index])
	}
}
