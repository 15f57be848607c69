package main

import (
	"io"

	"github.com/bcaret/bcaret/cmd/internal/cli"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/render"
	"github.com/bcaret/bcaret/internal/render/page"
	"github.com/bcaret/bcaret/internal/verify"
)

// A checkOutput takes the results of `check` to standard output, the page and the exit status.
type checkOutput struct {
	flags    *checkFlags
	console  *cli.Console
	writer   render.CheckWriter
	progress *cli.Progress
	tally    verify.Tally
	notes    []string // for standard error, after the results
	warned   map[source.Warning]bool
	warnings []string // all, for JSON
	err      error    // the first of writer

	page         *cli.File // nil without --html
	title        string
	pageWarnings []string // those about the whole run
	results      []verify.Result
}

// newOutput creates the page at once, so that a bad path costs no waiting.
func (f *checkFlags) newOutput(console *cli.Console, inputs []string) (out *checkOutput, err error) {
	out = &checkOutput{flags: f, console: console, title: inputs[0], warned: map[source.Warning]bool{}}
	if out.title == verify.Stdin {
		out.title = verify.StdinName
	}
	if f.html == "" {
		return out, nil
	}
	out.page, err = cli.CreatePage(f.html, inputs)
	return out, err
}

func (o *checkOutput) discard() {
	if o.page != nil {
		o.page.Discard()
	}
}

func (o *checkOutput) warn(warning string) {
	o.console.Warnf("%s", warning)
	o.keepWarning(warning)
}

func (o *checkOutput) keepWarning(warning string) {
	o.warnings, o.pageWarnings = append(o.warnings, warning), append(o.pageWarnings, warning)
}

func (o *checkOutput) start(checks []logic.Check) {
	o.progress = o.console.Progress("checking", len(checks))
	if o.flags.format == "json" {
		o.writer = render.NewCheckJSON(o.console.Out)
	} else {
		o.writer = render.NewCheckText(o.console.Out, checks, o.console.Palette, o.console.Width)
	}
}

func (o *checkOutput) add(result verify.Result) {
	o.progress.Add(1)
	o.tally.Add(result)
	if o.page != nil {
		o.results = append(o.results, result)
	}
	for _, warning := range result.Warnings {
		if !o.warned[warning] {
			o.warned[warning], o.warnings = true, append(o.warnings, warning.String())
			o.console.Warnf("%v", warning)
		}
	}
	if !o.flags.explain && !o.flags.lightest {
		result.Evidence, result.EvidenceErr = nil, nil
	}
	if o.err == nil {
		o.err = o.writer.Write(result)
	}
}

func (o *checkOutput) finish() (cli.Status, error) {
	o.progress.Stop()
	if o.err == nil {
		o.err = o.writer.Close(o.tally, o.warnings)
	}
	if o.err != nil {
		return cli.Bad, o.err
	}
	if err := o.writePage(); err != nil {
		return cli.Bad, err
	}
	for _, note := range o.notes {
		o.console.Notef("%s", note)
	}
	switch {
	case o.tally.Fails > 0:
		return cli.Found, nil
	case o.tally.Unknown+o.tally.Canceled > 0:
		return cli.Unknown, nil
	}
	return cli.OK, nil
}

// writePage writes nothing for a run that was stopped, so that a page from a whole run is not lost.
func (o *checkOutput) writePage() error {
	if o.page == nil || o.tally.Canceled > 0 {
		return nil
	}
	defer o.console.Progress("writing "+o.flags.html, 0).Stop()
	return o.page.Commit(func(w io.Writer) error {
		return page.Write(w, render.CheckPage(o.title, o.pageWarnings, o.results))
	})
}
