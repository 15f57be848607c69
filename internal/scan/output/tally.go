package output

import (
	"fmt"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	"github.com/bcaret/bcaret/internal/cli"
	"github.com/bcaret/bcaret/internal/scan"
)

// A tally counts results.
type tally struct {
	files, finished        int
	findings, withFindings int
	without                int // files that are ok and have no finding
	unknown, skipped, bad  int
}

func (t *tally) add(result scan.Result) {
	t.finished++
	t.findings += len(result.Findings)
	t.withFindings += min(1, len(result.Findings))
	switch result.Status {
	case scan.OK:
		t.without += 1 - min(1, len(result.Findings))
	case scan.Unknown:
		t.unknown++
	case scan.Skipped:
		t.skipped++
	default:
		t.bad++
	}
}

func (t tally) status() cli.Status {
	switch {
	case t.bad > 0:
		return cli.Bad
	case t.findings > 0:
		return cli.Found
	case t.unknown > 0:
		return cli.Unknown
	}
	return cli.OK
}

func (t tally) String() string {
	var parts []string
	count := func(n int, what string) {
		if n > 0 {
			parts = append(parts, humanize.Comma(int64(n))+" "+what)
		}
	}
	count(t.withFindings, fmt.Sprintf("with findings (%s in all)", humanize.Comma(int64(t.findings))))
	count(t.without, "without")
	if t.withFindings == 0 && t.without > 0 {
		parts[0] += " findings"
	}
	count(t.unknown, "unknown")
	count(t.bad, "with an error")
	count(t.skipped, "skipped")
	count(t.files-t.finished, "not scanned")
	return strings.TrimSuffix(english.Plural(t.files, "file", "")+": "+strings.Join(parts, ", "), ": ")
}
