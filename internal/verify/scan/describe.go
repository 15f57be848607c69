package scan

import (
	"regexp"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/source"
)

// A Rule is a check, with what the comment above it says.
type Rule struct {
	Name        string      `json:"name"`
	Title       string      `json:"title"`       // the comment's first line
	Description string      `json:"description"` // its other lines, references aside
	References  []Reference `json:"references"`
	Formula     string      `json:"formula"`
	Defs        []string    `json:"defs"` // that the formula uses, as they are written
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

var referenceLine = regexp.MustCompile(`^(ATT&CK|MBC):\s*([^\s,]+)[\s,]*(.*)$`)

func describe(check logic.Check, defs map[string]string) Rule {
	rule := Rule{Name: check.Name, Formula: check.Text, Defs: defsUsed(check.Text, defs), File: check.Pos.File.Name, References: []Reference{}}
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

// These go by the usual layout, a line and its indented sequel, since they serve only to show defs to a reader.
var (
	defText = regexp.MustCompile(`(?m)^def +([\pL\d_.]+).*(?:\n[ \t]+\S.*)*`)
	word    = regexp.MustCompile(`\$?[\pL\d_.]+`)
)

// defsOf returns the text of each def, by its name.
func defsOf(files []*source.File) map[string]string {
	defs := map[string]string{}
	for _, file := range files {
		for _, match := range defText.FindAllStringSubmatch(file.Text, -1) {
			defs[match[1]] = match[0]
		}
	}
	return defs
}

func defsUsed(formula string, defs map[string]string) []string {
	texts := []string{formula}
	for i := 0; i < len(texts); i++ {
		for _, name := range word.FindAllString(texts[i], -1) {
			if text, ok := defs[name]; ok && !slices.Contains(texts, text) {
				texts = append(texts, text)
			}
		}
	}
	return texts[1:]
}
