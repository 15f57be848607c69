package findings

import (
	"fmt"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	"github.com/bcaret/bcaret/internal/verify/scan"
)

// A Tally counts results.
type Tally struct {
	Files, finished        int
	Findings, withFindings int
	without                int // files that are ok and have no finding
	Unknown, skipped, Bad  int
}

// Add counts the result of one file.
func (t *Tally) Add(result scan.Result) {
	t.finished++
	t.Findings += len(result.Findings)
	t.withFindings += min(1, len(result.Findings))
	switch result.Status {
	case scan.OK:
		t.without += 1 - min(1, len(result.Findings))
	case scan.Unknown:
		t.Unknown++
	case scan.Skipped:
		t.skipped++
	default:
		t.Bad++
	}
}

func (t Tally) String() string {
	var parts []string
	count := func(n int, what string) {
		if n > 0 {
			parts = append(parts, humanize.Comma(int64(n))+" "+what)
		}
	}
	count(t.withFindings, fmt.Sprintf("with findings (%s in all)", humanize.Comma(int64(t.Findings))))
	count(t.without, "without")
	if t.withFindings == 0 && t.without > 0 {
		parts[0] += " findings"
	}
	count(t.Unknown, "unknown")
	count(t.Bad, "with an error")
	count(t.skipped, "skipped")
	count(t.Files-t.finished, "not scanned")
	return strings.TrimSuffix(english.Plural(t.Files, "file", "")+": "+strings.Join(parts, ", "), ": ")
}
