package findings

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/render/colour"
	"github.com/bcaret/bcaret/internal/verify/scan"
)

// rankedFiles is how many files a ranking lists.
const rankedFiles = 10

// A ranking keeps the files that most deserve a look.
type ranking struct {
	programs int
	first    []candidate
}

type candidate struct {
	path, reason string
	// score counts rare behaviours, unusual ones, whether the file is unknown, and common behaviours. The earlier weighs more.
	score [4]int
}

func (r *ranking) add(rules *scan.Rules, result scan.Result) {
	if result.Status == scan.Skipped {
		return
	}
	r.programs++
	// Code that seems unreached counts, since a program can hide the way to it.
	counted := filter(result.Findings, func(f scan.Finding) bool { return !f.Runtime && f.RefinedBy == "" })
	byLevel := map[scan.Level][]string{}
	for _, one := range rarestFirst(rules, counted) {
		level := cmp.Or(one.Level, scan.Common)
		byLevel[level] = append(byLevel[level], one.Name)
	}
	c := candidate{path: result.Path, score: [4]int{len(byLevel[scan.Rare]), len(byLevel[scan.Unusual]), 0, len(byLevel[scan.Common])}}
	var reasons []string
	for _, level := range []scan.Level{scan.Rare, scan.Unusual, scan.Common} {
		if some := byLevel[level]; some != nil && reasons == nil {
			reasons = append(reasons, fmt.Sprintf("%v: %s", level, listed(some, 3)))
		} else if some != nil {
			reasons = append(reasons, fmt.Sprintf("%d %v", len(some), level))
		}
	}
	if result.Status != scan.OK {
		c.score[2], reasons = 1, append(reasons, fmt.Sprintf("%s: %s", result.Status, result.Reason))
	}
	if reasons == nil {
		return
	}
	c.reason = strings.Join(reasons, "; ")
	r.first = append(r.first, c)
	slices.SortStableFunc(r.first, func(a, b candidate) int { return slices.Compare(b.score[:], a.score[:]) })
	r.first = r.first[:min(len(r.first), rankedFiles)]
}

func (r *ranking) write(w io.Writer, palette colour.Palette) {
	if r.programs < 2 || len(r.first) == 0 {
		return
	}
	fmt.Fprintf(w, "\nLook at these first:\n")
	for i, c := range r.first {
		fmt.Fprintf(w, "  %2d. %s (%s)\n", i+1, palette.Bold(source.Printable(c.path)), source.Printable(c.reason))
	}
}
