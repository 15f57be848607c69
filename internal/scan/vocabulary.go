package scan

import (
	"maps"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/logic"
	"github.com/bcaret/bcaret/internal/pds"
	"github.com/bcaret/bcaret/internal/syntax"
)

// vocabulary returns the propositions that a program can have, and how many arguments each takes.
func vocabulary() map[string]int { return map[string]int{"eax": 1, "arg": 2, "out": 2, "branch": 1} }

// bindToAnyProgram finds the mistakes in some rules before any program is read.
// A program's own model takes every unknown name to be false, so there a
// misspelt proposition would make all programs look clean.
func bindToAnyProgram(documents []*syntax.Document) ([]logic.Check, error) {
	blank := &pds.Model{Undeclared: pds.UndeclaredIsQuietlyFalse}
	for name, arguments := range vocabulary() {
		blank.Declare(name, make([]string, arguments)...)
	}
	bound, err := syntax.Bind(blank, documents...)
	if err != nil {
		return nil, err
	}
	var open []*logic.Formula
	for _, check := range bound.Checks {
		open = append(open, check.Formula)
	}
	for _, prop := range blank.Props() {
		open = append(open, prop.Bodies...)
	}
	seen := map[*logic.Formula]bool{}
	for ; len(open) > 0; open = open[1:] {
		f := open[0]
		if f.Op == logic.Prop && len(blank.PropsNamed(f.Name)) == 0 {
			return nil, f.Pos.Errorf("there is no proposition or def named `%s`; a program has %s, and an API is named as in `call(CreateFile)`",
				f.Name, strings.Join(slices.Sorted(maps.Keys(vocabulary())), ", "))
		}
		if !seen[f] {
			seen[f] = true
			open = append(open, f.Sub...)
		}
	}
	return bound.Checks, nil
}
