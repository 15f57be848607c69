package scan

import (
	"cmp"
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
	Description string      `json:"description"` // its other lines, but for the labelled ones
	References  []Reference `json:"references"`
	Formula     string      `json:"formula"`
	Defs        []string    `json:"defs"` // that the formula uses, as they are written
	File        string      `json:"file"`

	Level   Level    `json:"level,omitempty"` // 0 if it has none
	Tactic  string   `json:"tactic,omitempty"`
	Refines []string `json:"refines,omitempty"` // the rules whose findings it says more about
	Shows   string   `json:"shows,omitempty"`   // the sentence that a finding fills in

	sentence sentence
}

// Tactics lists those of ATT&CK that a program can show, in that catalogue's order. A rule may name any other.
var Tactics = []string{
	"Execution", "Persistence", "Privilege Escalation", "Defense Evasion", "Credential Access", "Discovery",
	"Lateral Movement", "Collection", "Command and Control", "Exfiltration", "Impact",
}

// Heading returns the rule's title without its full stop, or else its name.
func (r Rule) Heading() string { return cmp.Or(strings.TrimSuffix(r.Title, "."), r.Name) }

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

// Blank returns the summary of a finding of which no value is known.
func (r Rule) Blank() string { return r.summary(nil, nil) }

func (r Rule) summary(calls []Call, variables map[string]Value) string {
	return cmp.Or(r.sentence.fill(calls, variables), r.Heading())
}

var (
	referenceLine = regexp.MustCompile(`^(ATT&CK|MBC):\s*([^\s,]+)[\s,]*(.*)$`)
	labelledLine  = regexp.MustCompile(`^(Level|Tactic|Refines|Shows):\s*(\S.*)$`)
)

// describe reads the comment of a check. A labelled line with a mistake gets a warning, and stays prose.
func describe(check logic.Check, defs map[string]string) (_ Rule, doubts []*source.Error) {
	rule := Rule{
		Name: check.Name, Formula: check.Text, Defs: defsUsed(check.Text, defs), File: check.Pos.File.Name,
		References: []Reference{},
	}
	var prose []string
	for line := range strings.SplitSeq(check.Description, "\n") {
		if parts := referenceLine.FindStringSubmatch(line); parts != nil {
			rule.References = append(rule.References, Reference{parts[1], parts[2], parts[3]})
			continue
		}
		if parts := labelledLine.FindStringSubmatch(line); parts != nil {
			err := rule.set(parts[1], parts[2])
			if err == nil {
				continue
			}
			doubts = append(doubts, check.Pos.Errorf("the `%s:` line of %s is ignored: %v", parts[1], check.Name, err))
		}
		prose = append(prose, line)
	}
	title, rest, _ := strings.Cut(strings.TrimSpace(strings.Join(prose, "\n")), "\n")
	rule.Title, rule.Description = title, strings.TrimSpace(rest)
	return rule, doubts
}

func (r *Rule) set(label, text string) error {
	switch label {
	case "Level":
		level, err := ParseLevel(text)
		if err != nil {
			return err
		}
		r.Level = level
	case "Tactic":
		r.Tactic = text
		if i := slices.IndexFunc(Tactics, func(tactic string) bool { return strings.EqualFold(tactic, text) }); i >= 0 {
			r.Tactic = Tactics[i]
		}
	case "Refines":
		r.Refines = append(r.Refines, strings.Fields(strings.ReplaceAll(text, ",", " "))...)
	case "Shows":
		parsed, err := parseSentence(text)
		if err != nil {
			return err
		}
		r.Shows, r.sentence = text, parsed
	}
	return nil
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
