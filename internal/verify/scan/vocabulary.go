package scan

import (
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/native"
	"github.com/bcaret/bcaret/internal/read/pe"
	"github.com/bcaret/bcaret/internal/read/pe/winapi"
)

// bindToAnyProgram finds the mistakes in some rules before any program is read.
// A program's own model takes every unknown name to be false, so there a
// misspelt proposition would make all programs look clean.
func bindToAnyProgram(documents []*native.Document) (*native.Bound, error) {
	blank := &pds.Model{Undeclared: pds.UndeclaredIsQuietlyFalse}
	for name, arguments := range pe.Vocabulary() {
		blank.Declare(name, make([]string, arguments)...)
	}
	bound, err := native.Bind(blank, documents...)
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
	seen, doubted := map[*logic.Formula]bool{}, map[string]bool{}
	for ; len(open) > 0; open = open[1:] {
		f := open[0]
		if seen[f] {
			continue
		}
		seen[f] = true
		if f.Op == logic.Prop {
			if err := checkAtom(blank, f); err != nil {
				return nil, err
			}
		}
		if f.Op == logic.Call {
			bound.Doubts = append(bound.Doubts, misspeltAPIs(f, doubted)...)
		}
		open = append(open, f.Sub...)
	}
	return bound, nil
}

// windowsStyle leaves out the names of the C runtime and of most other libraries, of which we have no list.
var windowsStyle = regexp.MustCompile(`^[A-Z][A-Za-z0-9]*$|\.[A-Za-z]+$`)

// misspeltAPIs warns of each name once.
func misspeltAPIs(call *logic.Formula, doubted map[string]bool) (doubts []*source.Error) {
	for _, api := range call.Args {
		if !api.Variable && !doubted[api.Name] && windowsStyle.MatchString(api.Name) && !winapi.IsKnown(api.Name) {
			doubted[api.Name] = true
			doubts = append(doubts, api.Pos.Errorf("Windows has no API named `%s` that we know of; check its spelling, and leave the DLL's name out", api.Name))
		}
	}
	return doubts
}

// checkAtom refuses a proposition that could hold in no program.
func checkAtom(blank *pds.Model, f *logic.Formula) error {
	if len(blank.PropsNamed(f.Name)) == 0 {
		return f.Pos.Errorf("there is no proposition or def named `%s`; a program has %s, and an API is named as in `call(CreateFile)`",
			f.Name, strings.Join(slices.Sorted(maps.Keys(pe.Vocabulary())), ", "))
	}
	arity, isOurs := pe.Vocabulary()[f.Name]
	if !isOurs {
		return nil
	}
	if len(f.Args) != arity {
		return f.Pos.Errorf("`%s` takes %s", f.Name, map[int]string{1: "one value", 2: "an argument's number and a value"}[arity])
	}
	if position := f.Args[0]; arity == 2 && !position.Variable {
		if n, _ := strconv.Atoi(position.Name); n < 1 || strconv.Itoa(n) != position.Name {
			return position.Pos.Errorf("arguments are counted 1, 2, 3 and so on")
		}
	}
	value := f.Args[arity-1]
	if number, ok := integer(value); ok && pe.IntegerName(number) != value.Name {
		return value.Pos.Errorf("a program's model spells this number %s; in quotes it would be a string", pe.IntegerName(number))
	}
	return nil
}

// integer returns the low 32 bits of a constant that is written as a number, without quotes.
func integer(t logic.Term) (uint32, bool) {
	digits, base := t.Name, 10
	if hex, ok := strings.CutPrefix(strings.ToLower(digits), "0x"); ok {
		digits, base = hex, 16
	}
	number, err := strconv.ParseUint(digits, base, 64)
	return uint32(number), err == nil && !t.Variable && t.Pos.File.Text[t.Pos.Offset] != '"'
}
