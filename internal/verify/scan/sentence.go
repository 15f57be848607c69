package scan

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A sentence is a rule's `Shows:` line, which a finding fills in:
//
//	Sets {hKey|"a key"}[, value "{lpValueName}"][, to {lpData}]
//
// A blank, in braces, takes the first of its choices that is known. A clause,
// in brackets, is left out unless all its blanks are filled. If a blank outside
// brackets stays empty, there is no sentence.
type sentence []clause

type clause struct {
	optional bool
	parts    []part
}

// A part is literal text, or else a blank.
type part struct {
	text    string
	choices []choice
	quoted  bool // each of the blank's values goes in quotes
}

// A choice is a variable, an argument of a call, or fixed text.
type choice struct {
	variable      string // with its "$"
	api, argument string // the argument's name or position; api may be empty
	text          string
}

func parseSentence(text string) (sentence, error) {
	s := sentence{{}}
	for text != "" {
		last := &s[len(s)-1]
		i := strings.IndexAny(text, "{}[]")
		if i < 0 {
			i = len(text)
		}
		if i > 0 {
			last.parts, text = append(last.parts, part{text: text[:i]}), text[i:]
			continue
		}
		inside, rest, closed := strings.Cut(text[1:], "}")
		switch sign := text[0]; {
		case sign == '{' && closed:
			choices, err := parseChoices(inside)
			if err != nil {
				return nil, err
			}
			text = last.addBlank(choices, rest)
		case sign == '[' && !last.optional, sign == ']' && last.optional:
			s, text = append(s, clause{optional: sign == '['}), text[1:]
		default:
			return nil, fmt.Errorf("a `%c` has no partner", sign)
		}
	}
	if s[len(s)-1].optional {
		return nil, errors.New("a `[` has no partner")
	}
	return s, nil
}

// addBlank takes in the quotes around a blank, and returns the text after it.
func (c *clause) addBlank(choices []choice, rest string) string {
	blank := part{choices: choices}
	if last := len(c.parts) - 1; last >= 0 && strings.HasSuffix(c.parts[last].text, `"`) && strings.HasPrefix(rest, `"`) {
		blank.quoted, c.parts[last].text, rest = true, strings.TrimSuffix(c.parts[last].text, `"`), rest[1:]
	}
	c.parts = append(c.parts, blank)
	return rest
}

func parseChoices(text string) (choices []choice, _ error) {
	for written := range strings.SplitSeq(text, "|") {
		written = strings.TrimSpace(written)
		api, argument, qualified := strings.Cut(written, ":")
		switch {
		case len(written) >= 2 && written[0] == '"' && written[len(written)-1] == '"':
			choices = append(choices, choice{text: written[1 : len(written)-1]})
		case written == "" || strings.ContainsAny(written, ` "{`) || qualified && (api == "" || argument == ""):
			return nil, fmt.Errorf("`%s` is not a variable, an argument or text in quotes", written)
		case written[0] == '$':
			choices = append(choices, choice{variable: written})
		case qualified:
			choices = append(choices, choice{api: api, argument: argument})
		default:
			choices = append(choices, choice{argument: written})
		}
	}
	return choices, nil
}

// choices returns those of all blanks.
func (s sentence) choices() (all []choice) {
	for _, c := range s {
		for _, p := range c.parts {
			all = append(all, p.choices...)
		}
	}
	return all
}

// fill returns the sentence for some calls and the values of the rule's outer variables, or "".
func (s sentence) fill(calls []Call, variables map[string]Value) string {
	var whole strings.Builder
	for _, c := range s {
		text, complete := "", true
		for _, p := range c.parts {
			filled, ok := p.fill(calls, variables)
			text, complete = text+filled, complete && ok
		}
		if complete {
			whole.WriteString(text)
		} else if !c.optional {
			return ""
		}
	}
	return whole.String()
}

func (p part) fill(calls []Call, variables map[string]Value) (_ string, ok bool) {
	if p.choices == nil {
		return p.text, true
	}
	for _, c := range p.choices {
		if c.variable == "" && c.argument == "" {
			return c.text, true
		}
		if value := variables[c.variable]; value.isDescriptive() {
			return p.spell(value), true
		}
		for _, call := range calls {
			if values, isOpen := c.valuesAt(call); len(values) > 0 {
				return alternatives(values, isOpen, p.spell), true
			}
		}
	}
	return "", false
}

func (p part) spell(value Value) string {
	if p.quoted {
		return `"` + value.Text + `"`
	}
	return value.Text
}

// mostValues bounds the values of an argument in a sentence. Where there are more, the analysis has
// merged many callers, and naming a few of them would mislead.
const mostValues = 4

// valuesAt returns what a sentence can say of an argument. It is open if the argument may be something else.
func (c choice) valuesAt(call Call) (values []Value, isOpen bool) {
	i := slices.IndexFunc(call.Arguments, c.names)
	if c.argument == "" || c.api != "" && !call.isOf(c.api) || i < 0 || len(call.Arguments[i].Values) > mostValues {
		return nil, false
	}
	isOpen = call.Arguments[i].Open
	for _, value := range call.Arguments[i].Values {
		// A bare zero is mostly what a variable starts with, before it gets a value that is not known.
		if value.isDescriptive() && (value.Text != "0" || call.has(Value{Number, "REG_DWORD"})) {
			values = append(values, value)
		} else {
			isOpen = isOpen || value != Null
		}
	}
	if isOpen {
		values = slices.DeleteFunc(values, isPlaceholder)
	}
	return values, isOpen
}

var bareFolder = regexp.MustCompile(`^%\w+%\\?$`)

// isPlaceholder reports whether a value that stands beside unknown ones is likely to be only what
// a variable starts with, or the start of a path whose rest was not followed.
func isPlaceholder(v Value) bool {
	return v.Kind == Number || bareFolder.MatchString(v.Text) && v.Text != "%SELF%"
}

// names reports whether the choice is of an argument. A field goes by its own name, without its structure's.
func (c choice) names(argument Argument) bool {
	if argument.Field != "" {
		return c.argument == argument.Field
	}
	return c.argument == argument.Name || c.argument == strconv.Itoa(argument.Position)
}
