package scan

import (
	"context"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/bcaret/bcaret/behaviours"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read"
	"github.com/bcaret/bcaret/internal/read/input"
	"github.com/bcaret/bcaret/internal/read/native"
)

// Rules are the behaviours to look for. They never change, and serve many scans side by side.
type Rules struct {
	All    []Rule
	Files  []*source.File  // what ParseRules was given
	Doubts []*source.Error // about what is allowed, but seldom meant

	bound   *read.Rules
	indexes map[string]int // into All, by name
}

// Named returns the rule of a name, or one that has nothing but the name.
func (r *Rules) Named(name string) Rule {
	if i, ok := r.indexes[name]; ok {
		return r.All[i]
	}
	return Rule{Name: name}
}

// BuiltIn returns the rules of package behaviours.
var BuiltIn = sync.OnceValues(func() (*Rules, error) {
	entries, err := behaviours.Files.ReadDir(".")
	if err != nil {
		return nil, err
	}
	var files []*source.File
	for _, entry := range entries {
		text, err := fs.ReadFile(behaviours.Files, entry.Name())
		if err != nil {
			return nil, err
		}
		// A checkout on Windows may have changed the line ends.
		file, err := input.Argument("behaviours/"+entry.Name(), string(text))
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	// Tests guard these once and for all, which spares each process the time.
	return compile(files, false)
})

// LoadRules reads files of rules, and the .bcaret files in folders. Without a path it returns BuiltIn.
func LoadRules(ctx context.Context, paths []string, stdin io.Reader) (*Rules, []source.Warning, error) {
	if len(paths) == 0 {
		rules, err := BuiltIn()
		return rules, nil, err
	}
	var files []*source.File
	var warnings []source.Warning
	for _, path := range paths {
		members, err := ruleFilesAt(path)
		if err != nil {
			return nil, nil, err
		}
		for _, member := range members {
			file, more, err := input.ReadFile(ctx, member, stdin)
			if err != nil {
				return nil, nil, err
			}
			files, warnings = append(files, file), append(warnings, more...)
		}
	}
	rules, err := ParseRules(files...)
	return rules, warnings, err
}

func ruleFilesAt(path string) (files []string, err error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() || path == input.Stdin {
		return []string{path}, nil
	}
	entries, err := os.ReadDir(path)
	for _, entry := range entries {
		if name := entry.Name(); strings.EqualFold(filepath.Ext(name), ".bcaret") && name[0] != '.' {
			files = append(files, join(path, name))
		}
	}
	if err == nil && len(files) == 0 {
		err = &source.Error{File: path, Message: "this folder has no .bcaret file"}
	}
	return files, err
}

// ParseText reads rules that are in memory, as if from a file of that name.
func ParseText(name, text string) (*Rules, error) {
	file, err := input.Argument(name, text)
	if err != nil {
		return nil, err
	}
	return ParseRules(file)
}

// ParseRules reads one or more files of checks, which share their defs and props.
func ParseRules(files ...*source.File) (*Rules, error) { return compile(files, true) }

func compile(files []*source.File, guard bool) (*Rules, error) {
	rules := &Rules{Files: files, indexes: map[string]int{}}
	var documents []*native.Document
	for _, file := range files {
		document, err := native.Parse(file)
		if err != nil {
			return nil, err
		}
		documents = append(documents, document)
	}
	bound, err := read.BindToAnyProgram(documents)
	if err == nil && guard {
		err = bound.Guard()
	}
	if err != nil {
		return nil, err
	}
	if len(bound.Checks) == 0 {
		return nil, &source.Error{File: files[0].Name, Line: 1, Column: 1,
			Message: "there is no rule to look for; a rule reads `check name: EF call(CreateFile)`"}
	}
	rules.bound, rules.Doubts = bound, bound.Doubts
	defs := defsOf(files)
	for i, check := range bound.Checks {
		if first, taken := rules.indexes[check.Name]; taken {
			at := bound.Checks[first].Pos
			return nil, check.Pos.Errorf("there is already a rule named `%s`, at %s:%d", check.Name, at.File.Name, at.Line())
		}
		rule, doubts := describe(check, defs)
		rules.indexes[check.Name], rules.All, rules.Doubts = i, append(rules.All, rule), append(rules.Doubts, doubts...)
	}
	if guard {
		for i, check := range bound.Checks {
			rules.Doubts = append(rules.Doubts, rules.strayNames(rules.All[i], check)...)
		}
	}
	return rules, nil
}
