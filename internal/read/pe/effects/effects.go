// Package effects says what APIs do with texts: the strings and data behind
// pointers, and the names of handles. No header tells that.
package effects

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/bcaret/bcaret/internal/read/pe/winapi"
)

// Effects is what one API does.
type Effects struct {
	Recipes []Recipe
	// Reads has, for each argument, how its text is read.
	Reads []Reading
	// Fields are those behind its arguments that rules can speak of.
	Fields []Field
	// Filled are those that it writes.
	Filled []Field
	Role   Role
	// MakesHandle says that its result stands for something that it opened or made.
	MakesHandle bool
	// Opens says that it gives another handle at each call.
	Opens bool
	// Routine says that it only works on strings or memory, so that it does not pay to trace its texts through callers.
	Routine bool
	// Measures says that its result is the length of a text.
	Measures bool
	// Repeats says that it calls a procedure that it is given more than once.
	Repeats bool
	Starts  []winapi.Start
}

// A Reading says what an argument's text is.
type Reading uint8

const (
	NoText Reading = iota
	Narrow
	Wide
	Data       // a string of either width, or any bytes
	Name       // of a handle
	GUID       // sixteen bytes
	Counted    // a UNICODE_STRING, or its like
	Attributes // the name in an OBJECT_ATTRIBUTES
	Unsure     // no header says what the argument is
)

// A Recipe makes a text from some steps in a row, and puts it somewhere.
type Recipe struct {
	To       Target
	Argument int
	Steps    []Step
}

// A Target is where a text goes.
type Target uint8

const (
	ToBuffer Target = iota // behind Argument
	ToOutput               // behind the pointer, or as the name of the handle, that is written through Argument
	ToResult               // likewise, for the result
)

// A Step is a part of a text.
type Step struct {
	Op       Op
	Argument int
	Text     string
}

// An Op is a kind of Step.
type Op uint8

const (
	Copy      Op = iota // the text of Argument
	Constant            // Text
	Backslash           // where one is needed
	FolderOf            // the text of Argument, without the last part of its path
	StemOf              // or without its extension
	Own                 // what only this call knows; if it is the same at each call, it is spelt Text
	Variable            // the environment variable that Argument names
	Folder              // the folder of Windows whose number or GUID is Argument
	Module              // the file of the module Argument
)

// A Role is something else that an API does with a text or a value.
type Role uint8

const (
	NoRole         Role = iota
	FindsLast           // returns the place of its second argument, a character, in its first
	FindsName           // returns the place of the last part of a path
	Describes           // makes its first argument, a counted string, stand for its second
	SwapsBytes          // of a number of 16 bits
	KeepsInWindow       // stores its third argument in a window, at the index that is its second
	ReadsWindow         // returns that
	RegistersClass      // of windows, whose procedure is in a field
	CreatesWindow       // hands its last argument to the window's procedure
	Dispatches          // calls the procedure of some window
)

// Of returns the effects of an API on a processor.
func Of(api *winapi.API, wordSize int32) *Effects {
	e := &Effects{MakesHandle: api.Returns == winapi.Handle && api.Role != winapi.Allocates && !api.Ubiquitous}
	var listed bool
	for _, name := range api.Names {
		if list, ok := recipes[name]; ok {
			e.Recipes, listed = list, true
		}
		e.Role = max(e.Role, roles[name])
		e.MakesHandle = e.MakesHandle || descriptorMakers[name]
		e.Measures, e.Routine = e.Measures || measurers[name], e.Routine || copiers[name] || api.Ubiquitous
	}
	e.Measures = e.Measures || api.Format != nil && api.Format.Buffer > 0
	e.Routine = e.Routine || api.Format != nil && api.Format.Buffer > 0
	e.Opens = openers.MatchString(api.Name) || listed && !strings.Contains(api.Name, "GetModuleHandle")
	e.addStarts(api)
	for i, p := range api.Params {
		reading := readingOf(api, p)
		if isBuffer := p.IsText() && p.Writable; isBuffer && api.Format != nil {
			reading = NoText
		} else if isBuffer && !listed && fillsBuffers(api) {
			e.Recipes = append(e.Recipes, Recipe{ToBuffer, i + 1, []Step{{Op: Own}}})
		}
		if e.onlyWrites(i + 1) {
			reading = NoText
		}
		if i == 0 && slices.ContainsFunc(api.Names, func(name string) bool { return descriptorUsers[name] }) {
			reading = Name
		}
		e.Reads = append(e.Reads, reading)
		e.addFields(api, i+1, wordSize)
	}
	return e
}

func (e *Effects) onlyWrites(argument int) bool {
	return slices.ContainsFunc(e.Recipes, func(r Recipe) bool {
		return r.To == ToBuffer && r.Argument == argument && !slices.ContainsFunc(r.Steps, func(s Step) bool { return s.Argument == argument })
	})
}

// Reading returns how the text of argument n, from 1, is read.
func (e *Effects) Reading(n int) Reading {
	if n > len(e.Reads) {
		return Unsure
	}
	return e.Reads[n-1]
}

// Releases reports whether an API closes or frees what it is given.
func Releases(api *winapi.API) bool {
	name := strings.ToLower(api.Name)
	return strings.Contains(name, "close") || strings.Contains(name, "free") && !strings.Contains(name, "space")
}

func readingOf(api *winapi.API, p winapi.Param) Reading {
	switch {
	case Releases(api), api.Ubiquitous && !strings.Contains(api.Name, "cmp") && p.Struct != "FILE":
		return NoText
	case p.Kind == winapi.NarrowText:
		return Narrow
	case p.Kind == winapi.WideText:
		return Wide
	case p.Kind == winapi.Handle && (namedHandles[p.Type] || p.Name == "hdcSrc" || api.Role == winapi.LooksUp):
		return Name
	case p.Kind != winapi.Pointer:
		return NoText
	case p.Struct == "FILE":
		return Name
	case p.Struct == "GUID" || p.Struct == "IID" || p.Struct == "CLSID" || p.Struct == "KNOWNFOLDERID":
		return GUID
	case p.Struct == "OBJECT_ATTRIBUTES":
		return Attributes
	case p.Struct == "UNICODE_STRING" || strings.HasSuffix(p.Type, "ANSI_STRING"):
		return Counted
	case api.Ubiquitous, p.Writable && !sendsData.MatchString(api.Name):
		return NoText
	case p.To == winapi.Void && p.Struct == "", strings.Contains(p.Type, "BYTE"), strings.Contains(p.Type, "UCHAR"):
		return Data
	}
	return NoText
}

// sendsData matches the APIs that read data through a pointer although it is not declared const.
var sendsData = regexp.MustCompile(`Write|Send|Set|Crypt|Protect|CreateRemoteThread|CreateThreadEx|CreateUserThread|Control`)

func (e *Effects) addStarts(api *winapi.API) {
	for _, start := range api.Starts {
		// A handler for the end of the run, or for a crash, does not continue it.
		if start.Argument > 0 || hooks.MatchString(api.Name) {
			e.Starts = append(e.Starts, start)
		}
	}
	e.Repeats = hooks.MatchString(api.Name) || strings.Contains(api.Name, "Enum")
}

var openers = regexp.MustCompile(`(?i)find|create|open|socket|accept|connect|acquire|DC$|Clipboard|Resource`)

var hooks = regexp.MustCompile(`^(SetWindowsHook|SetWinEventHook|SetTimer|DialogBox|CreateDialog|RegisterServiceCtrlHandler|SetWindowSubclass)`)

// Fills reports whether the API writes a text to the buffer that is an argument.
func (e *Effects) Fills(argument int) bool {
	return slices.ContainsFunc(e.Recipes, func(r Recipe) bool { return r.To == ToBuffer && r.Argument == argument })
}

// fillsBuffers reports whether the API is taken to overwrite each string that it is not bound to leave alone.
func fillsBuffers(api *winapi.API) bool {
	return !slices.ContainsFunc(keepers, func(prefix string) bool { return strings.HasPrefix(api.Name, prefix) })
}

// parseRecipes reads the notation of the table of recipes.
func parseRecipes(text string) (list []Recipe) {
	for one := range strings.SplitSeq(text, ";") {
		target, steps, _ := strings.Cut(one, "=")
		var r Recipe
		if target = strings.TrimSpace(target); target == "r" {
			r.To = ToResult
		} else if rest, ok := strings.CutPrefix(target, "*"); ok {
			r.To, target = ToOutput, rest
		}
		r.Argument, _ = strconv.Atoi(target)
		for word := range strings.FieldsSeq(steps) {
			r.Steps = append(r.Steps, parseStep(word))
		}
		list = append(list, r)
	}
	return list
}

func parseStep(word string) Step {
	switch word[0] {
	case '/':
		return Step{Op: Backslash}
	case '\'':
		return Step{Op: Constant, Text: word[1:]}
	case '?':
		return Step{Op: Own, Text: word[1:]}
	}
	op, marked := map[byte]Op{'^': FolderOf, '~': StemOf, '$': Variable, '@': Folder, '#': Module}[word[0]]
	if marked {
		word = word[1:]
	}
	argument, _ := strconv.Atoi(word)
	return Step{Op: op, Argument: argument}
}

func byName[Fact comparable](names map[Fact]string) map[string]Fact {
	facts := map[string]Fact{}
	for fact, list := range names {
		for name := range strings.FieldsSeq(list) {
			facts[name] = fact
		}
	}
	return facts
}
