package scan

import (
	"context"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"

	"github.com/bcaret/bcaret/behaviours"
	"github.com/bcaret/bcaret/internal/input"
	"github.com/bcaret/bcaret/internal/logic"
	"github.com/bcaret/bcaret/internal/source"
	"github.com/bcaret/bcaret/internal/syntax"
)

// Rules are the behaviours to look for. They never change, and serve many scans side by side.
type Rules struct {
	All   []Rule
	Files []*source.File // what ParseRules was given

	documents []*syntax.Document
}

// A Rule is a check, with what the comment above it says.
type Rule struct {
	Name        string      `json:"name"`
	Title       string      `json:"title"`       // the comment's first line
	Description string      `json:"description"` // its other lines, references aside
	References  []Reference `json:"references"`
	Formula     string      `json:"formula"`
	File        string      `json:"file"`
}

// A Reference is an entry in a catalogue of behaviours.
type Reference struct {
	Catalogue string `json:"catalogue"` // "ATT&CK" or "MBC"
	ID        string `json:"id"`
	Name      string `json:"name"`
}

func (r Reference) String() string { return strings.TrimSpace(r.Catalogue + " " + r.ID + " " + r.Name) }

// IDs returns the identifiers of the rule's references.
func (r Rule) IDs() (ids []string) {
	for _, reference := range r.References {
		ids = append(ids, reference.ID)
	}
	return ids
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
	return ParseRules(files...)
})

// LoadRules reads files of rules, and the .bcaret files in folders. Without a path it returns BuiltIn.
func LoadRules(ctx context.Context, paths []string, stdin io.Reader) (*Rules, []input.Warning, error) {
	if len(paths) == 0 {
		rules, err := BuiltIn()
		return rules, nil, err
	}
	var files []*source.File
	var warnings []input.Warning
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

// ParseRules reads one or more files of checks, which share their defs and props.
func ParseRules(files ...*source.File) (*Rules, error) {
	rules := &Rules{Files: files}
	for _, file := range files {
		document, err := syntax.Parse(file)
		if err != nil {
			return nil, err
		}
		rules.documents = append(rules.documents, document)
	}
	checks, err := bindToAnyProgram(rules.documents)
	if err != nil {
		return nil, err
	}
	if len(checks) == 0 {
		return nil, &source.Error{File: files[0].Name, Line: 1, Column: 1,
			Message: "there is no rule to look for; a rule reads `check name: EF call(CreateFile)`"}
	}
	for _, check := range checks {
		rules.All = append(rules.All, describe(check))
	}
	return rules, nil
}

var referenceLine = regexp.MustCompile(`^(ATT&CK|MBC):\s*([^\s,]+)[\s,]*(.*)$`)

func describe(check logic.Check) Rule {
	rule := Rule{Name: check.Name, Formula: check.Text, File: check.Pos.File.Name, References: []Reference{}}
	var prose []string
	for line := range strings.SplitSeq(check.Description, "\n") {
		if parts := referenceLine.FindStringSubmatch(line); parts != nil {
			rule.References = append(rule.References, Reference{parts[1], parts[2], parts[3]})
		} else {
			prose = append(prose, line)
		}
	}
	title, rest, _ := strings.Cut(strings.TrimSpace(strings.Join(prose, "\n")), "\n")
	rule.Title, rule.Description = title, strings.TrimSpace(rest)
	return rule
}
