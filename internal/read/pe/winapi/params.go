package winapi

import (
	"slices"
	"strconv"
	"strings"
)

// A Kind is a kind of type.
type Kind uint8

const (
	Void Kind = iota // no result, or nothing known of what a pointer leads to
	Number
	Float
	Handle
	NarrowText // a pointer to char
	WideText   // a pointer to wchar_t
	Callback
	Pointer   // any other
	Aggregate // a structure, union or array, in place
)

var kindNames = []string{"void", "number", "float", "handle", "narrow", "wide", "callback", "pointer", "aggregate"}

func parseKind(name string) Kind { return Kind(max(slices.Index(kindNames, name), 0)) }

// A Param is a parameter of a function, or a field of a structure.
type Param struct {
	Name     string // empty where the header gives none
	Type     string // as the header spells it
	Kind     Kind
	To       Kind   // what a pointer leads to, or an array holds; NarrowText or WideText for an array of characters
	Struct   string // for Layout: the structure that it is, or leads to
	Writable bool   // it leads to something that is not const
	Words    int    // that it takes on a 32-bit stack

	sizes [2]int32 // by target
	// parts has the names of an enumeration's values, or the types of a callback's parameters.
	parts []string
}

// target returns 0 for x86 and 1 for x86-64, as the tables order them.
func target(wordSize int32) int { return int(wordSize / 8) }

func parseInt(text string) int32 {
	number, _ := strconv.ParseInt(text, 10, 32)
	return int32(number)
}

func newParam(name, typeName string) Param {
	p := Param{Name: name, Type: typeName}
	if row := typeTable.row(typeName); row != nil {
		p.Kind, p.To, p.Struct, p.Writable = parseKind(row[0]), parseKind(row[1]), row[2], row[3] != ""
		p.sizes, p.parts = [2]int32{parseInt(row[4]), parseInt(row[5])}, row[6:]
		p.Words = int(p.sizes[0]+3) / 4
	}
	return p
}

// IsText reports whether it is a pointer to characters.
func (p Param) IsText() bool { return p.Kind == NarrowText || p.Kind == WideText }

// A declaration is what the headers say of a function.
type declaration struct {
	params                          []Param
	result                          Kind
	stdcall, neverReturns, variadic bool
}

func declarationOf(name string) (d declaration, ok bool) {
	row := functionTable.row(name)
	if row == nil {
		return d, false
	}
	d.stdcall, d.neverReturns, d.variadic = strings.Contains(row[0], "s"), strings.Contains(row[0], "n"), strings.Contains(row[0], "v")
	d.result = newParam("", row[1]).Kind
	for _, column := range row[2:] {
		name, typeName, _ := strings.Cut(column, ":")
		d.params = append(d.params, newParam(name, typeName))
	}
	return d, true
}

// bytes returns the size of the parameters on a 32-bit stack.
func (d declaration) bytes() (bytes int32) {
	for _, p := range d.params {
		bytes += 4 * int32(p.Words)
	}
	return bytes
}

// Param returns parameter n, from 1. It is zero if no header declares it.
func (a *API) Param(n int) Param {
	if n < 1 || n > len(a.Params) {
		return Param{}
	}
	return a.Params[n-1]
}

// Position returns the number, from 1, of the parameter with a name, or 0.
func (a *API) Position(name string) int {
	return 1 + slices.IndexFunc(a.Params, func(p Param) bool { return p.Name == name && name != "" })
}

// Slot returns the word, from 0, at which argument n starts among the arguments. On x86 an argument can take several.
func (a *API) Slot(n int, wordSize int32) int {
	slot := n - 1
	if wordSize == 4 {
		for _, p := range a.Params[:max(0, min(n-1, len(a.Params)))] {
			slot += p.Words - 1
		}
	}
	return slot
}
