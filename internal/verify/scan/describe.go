package scan

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"unicode"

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

// summary fills in the rule's sentence, or returns its heading if no value is known.
func (r Rule) summary(calls []Call, variables map[string]Value) string {
	filled := r.sentence.fill(calls, variables)
	if filled == "" || filled == r.sentence.fill(nil, nil) {
		return r.Heading()
	}
	return filled
}

var referenceText = regexp.MustCompile(`^([^\s,]+)[\s,]*(.*)$`)

// describe reads the comment of a check. A labelled line with a mistake gets a warning, and stays prose.
func describe(check logic.Check, defs map[string]string) (_ Rule, doubts []*source.Error) {
	rule := Rule{
		Name: check.Name, Formula: check.Text, Defs: defsUsed(check.Text, defs), File: check.Pos.File.Name,
		References: []Reference{},
	}
	var prose []string
	for line := range strings.SplitSeq(check.Description, "\n") {
		label, text, _ := strings.Cut(line, ":")
		if text = strings.TrimSpace(text); text != "" {
			isLabel, err := rule.set(label, text)
			if err != nil {
				doubts = append(doubts, check.Pos.Errorf("the `%s:` line of %s is ignored: %v", label, check.Name, err))
			} else if isLabel {
				continue
			}
		}
		prose = append(prose, line)
	}
	title, rest, _ := strings.Cut(strings.TrimSpace(strings.Join(prose, "\n")), "\n")
	rule.Title, rule.Description = title, strings.TrimSpace(rest)
	return rule, doubts
}

// set takes in a line of a comment that may start with a label.
func (r *Rule) set(label, text string) (isLabel bool, _ error) {
	switch label {
	case "ATT&CK", "MBC":
		parts := referenceText.FindStringSubmatch(text)
		if parts == nil {
			return false, nil
		}
		r.References = append(r.References, Reference{label, parts[1], parts[2]})
	case "Level":
		level, err := ParseLevel(text)
		if err != nil {
			return true, err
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
			return true, err
		}
		r.Shows, r.sentence = text, parsed
	default:
		return false, nil
	}
	return true, nil
}

// defsOf returns the text of each def, by its name. It goes by the usual layout,
// a line and its indented sequel, since it serves only to show defs to a reader.
func defsOf(files []*source.File) map[string]string {
	defs := map[string]string{}
	for _, file := range files {
		name := ""
		for line := range strings.SplitSeq(file.Text, "\n") {
			head, isDef := strings.CutPrefix(line, "def ")
			switch words := wordsOf(head); {
			case isDef && len(words) > 0:
				name = words[0]
				defs[name] = line
			case name != "" && strings.TrimSpace(line) != "" && (line[0] == ' ' || line[0] == '\t'):
				defs[name] += "\n" + line
			default:
				name = ""
			}
		}
	}
	return defs
}

func wordsOf(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '_' && r != '.' && r != '$'
	})
}

func defsUsed(formula string, defs map[string]string) []string {
	texts := []string{formula}
	for i := 0; i < len(texts); i++ {
		for _, name := range wordsOf(texts[i]) {
			if text, ok := defs[name]; ok && !slices.Contains(texts, text) {
				texts = append(texts, text)
			}
		}
	}
	return texts[1:]
}
