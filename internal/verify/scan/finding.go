package scan

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/bcaret/bcaret/internal/model/trace"
)

// Notice goes with all findings that are shown.
const Notice = "A finding is a behaviour, not a verdict of malice: installers and other benign programs show many of them."

// A Finding is one binding of a rule's outer variables under which it holds or,
// for a rule with a sentence to show, one place where it does.
type Finding struct {
	Rule     string            `json:"rule"`
	Bindings map[string]string `json:"bindings"` // the keys start with "$"
	Calls    []Call            `json:"calls"`    // what the evidence rests on, in order

	References []string `json:"references,omitempty"` // the rule's ATT&CK and MBC identifiers
	Level      Level    `json:"level,omitempty"`
	Tactic     string   `json:"tactic,omitempty"`
	Summary    string   `json:"summary,omitempty"` // what happens, and to what

	Runtime   bool   `json:"runtime,omitempty"`    // a compiler's runtime makes all its calls, for its own sake
	Unreached bool   `json:"unreached,omitempty"`  // no entry point, export or callback leads to one of its calls
	RefinedBy string `json:"refined_by,omitempty"` // a rule that says more about one of its calls

	Way []Step `json:"way,omitempty"` // with Scanner.Explain or Scanner.Ways

	// With Scanner.Explain, one of these is set.
	Evidence    *trace.Evidence `json:"-"`
	EvidenceErr error           `json:"-"`
}

// IsMarked reports whether the finding lies in a runtime or in unreached code.
func (f Finding) IsMarked() bool { return f.Runtime || f.Unreached }

// Values returns the bindings as "$name = value", by name.
func (f Finding) Values() (values []string) {
	for _, variable := range slices.Sorted(maps.Keys(f.Bindings)) {
		values = append(values, variable+" = "+f.Bindings[variable])
	}
	return values
}

// A Call is an instruction that calls an API.
type Call struct {
	Address   Address    `json:"address"`
	API       string     `json:"api"`
	Function  Function   `json:"function,omitzero"`   // that holds the instruction
	Arguments []Argument `json:"arguments,omitempty"` // those of which something is known
}

func (c Call) String() string { return fmt.Sprintf("%s at %v", c.API, c.Address) }

// Spelling returns the API, with those of its arguments that tell a reader something.
func (c Call) Spelling() string { return c.API + "(" + strings.Join(c.Notable(), ", ") + ")" }

// Notable spells the arguments that tell a reader something.
func (c Call) Notable() (texts []string) {
	for _, argument := range c.Arguments {
		if slices.ContainsFunc(argument.Values, argument.isNotable) {
			texts = append(texts, argument.String())
		}
	}
	return texts
}

func (c Call) has(value Value) bool {
	return slices.ContainsFunc(c.Arguments, func(a Argument) bool { return slices.Contains(a.Values, value) })
}

// isOf reports whether the call is of an API, whose name may lack its A or W, or end in * for any rest.
func (c Call) isOf(api string) bool {
	if start, ok := strings.CutSuffix(api, "*"); ok {
		return strings.HasPrefix(c.API, start)
	}
	return c.API == api || c.API == api+"A" || c.API == api+"W"
}

// key tells calls apart. A wrapper's one instruction is another call for each caller's values.
func (c Call) key() string {
	var values []string
	for _, argument := range c.Arguments {
		for _, value := range argument.Values {
			values = append(values, strconv.Itoa(argument.Position)+argument.Field+"="+value.Text)
		}
	}
	slices.Sort(values)
	return c.String() + " " + strings.Join(values, "\x00")
}

// A Function is a procedure of the program.
type Function struct {
	Address Address `json:"address"`
	Name    string  `json:"name"` // sub_401000, unless the file names it
}

// An Argument is what a call is given in one position, or in one field of the structure there.
type Argument struct {
	Position int     `json:"position"`        // from 1
	Name     string  `json:"name,omitempty"`  // the parameter's, in the Windows headers
	Field    string  `json:"field,omitempty"` // of the structure that the argument points to
	Values   []Value `json:"values"`          // it may be any of these
	Open     bool    `json:"open,omitempty"`  // or something that is not known
}

func (a Argument) String() string {
	return cmp.Or(a.Field, a.Name, "argument "+strconv.Itoa(a.Position)) + " = " + alternatives(a.Values, a.Open, Value.String)
}

// isNotable is false for zero, and for one of several texts of which no part is known.
func (a Argument) isNotable(v Value) bool {
	switch v.Kind {
	case Number:
		return v != Null && v.Text != "0"
	case Text, Handle:
		return v.isDescriptive() || strings.Contains(v.Text, "*") || len(a.Values) == 1 && v.Text != unknownPart
	}
	return true
}

// A Value is something that an argument may be.
type Value struct {
	Kind Kind   `json:"kind"`
	Text string `json:"text"`
}

// A Kind says what the text of a Value is.
type Kind string

const (
	Text   Kind = "text"   // the content of a string
	Number Kind = "number" // in digits, or by the names of its constants
	Handle Kind = "handle" // the name of the key, file or the like that it was opened on
	Code   Kind = "code"   // the name of the function that it points to
	Other  Kind = "other"  // where it comes from, such as "result of socket at 0x401000"
)

// Null is the value of a pointer that leads nowhere.
var Null = Value{Number, "NULL"}

func (v Value) String() string {
	if v.Kind == Text {
		return `"` + v.Text + `"`
	}
	return v.Text
}

// isDescriptive reports whether the value means something to a reader who does not have the code at hand.
func (v Value) isDescriptive() bool {
	known := v.Text
	if strings.Contains(known, "‹") {
		known = strings.ReplaceAll(unknownParts.ReplaceAllString(known, ""), "*", "")
	}
	return v.Kind != Other && v != Null && strings.Trim(known, ` "\/.?:`) != ""
}

var unknownParts = regexp.MustCompile(`‹[^›]*›`)

// Alternatives spells a few values, or the first two of many.
func Alternatives(values []Value) string { return alternatives(values, false, Value.String) }

func alternatives(values []Value, isOpen bool, spell func(Value) string) string {
	const most = 4
	var texts []string
	for _, value := range values {
		if text := spell(value); !slices.Contains(texts, text) {
			texts = append(texts, text)
		}
	}
	if len(texts) > most {
		texts = append(texts[:2], fmt.Sprintf("%d others", len(texts)-2))
	} else if isOpen {
		texts = append(texts, "something else")
	}
	return strings.Join(texts, " or ")
}

// An Address is a virtual address, as a disassembler shows it.
type Address uint64

func (a Address) String() string { return fmt.Sprintf("%#x", uint64(a)) }

func (a Address) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

func (a *Address) UnmarshalText(text []byte) error {
	value, err := strconv.ParseUint(string(text), 0, 64)
	*a = Address(value)
	return err
}

func compareFindings(a, b Finding) int {
	byAddress := func(a, b Call) int { return cmp.Compare(a.Address, b.Address) }
	return cmp.Or(slices.CompareFunc(a.Calls, b.Calls, byAddress), cmp.Compare(a.Summary, b.Summary), slices.Compare(a.Values(), b.Values()))
}
