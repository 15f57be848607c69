package scan

// This file spells for people what the analysis knows of a call.

import (
	"encoding/binary"
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/bcaret/bcaret/internal/read/pe"
	"github.com/bcaret/bcaret/internal/read/pe/effects"
	"github.com/bcaret/bcaret/internal/read/pe/winapi"
)

func describeCall(program *pe.Program, site pe.CallSite) Call {
	call := Call{Address: Address(site.Address), API: ValidText(site.API), Function: describeFunction(site.Function)}
	for _, known := range site.Arguments {
		number, field, _ := strings.Cut(known.Place, ".")
		position, _ := strconv.Atoi(number)
		p := parameter{site.Facts, position, field}
		if field == effects.ValueField && call.hasText(position) {
			continue // the first four bytes of that text
		}
		if values := p.describe(program, known); len(values) > 0 {
			call.Arguments = append(call.Arguments, Argument{Position: position, Name: site.Facts.Param(position).Name, Field: field, Values: values, Open: known.Open && values[0].Kind != Other})
		}
	}
	return call
}

func (c Call) hasText(position int) bool {
	return slices.ContainsFunc(c.Arguments, func(a Argument) bool { return a.Position == position && a.Values[0].Kind == Text })
}

func describeFunction(f pe.Function) Function { return Function{Address(f.Address), ValidText(f.Name)} }

// A parameter is one of an API, or a field of the structure that it points to.
type parameter struct {
	api      *winapi.API
	position int
	field    string
}

const unknownPart = "‹…›"

// describe prefers the text behind a pointer, or the name of a handle, to the pointer or the handle itself.
func (p parameter) describe(program *pe.Program, known pe.Argument) (values []Value) {
	kind := Handle
	if declared := p.declared(); declared.IsText() || declared.Kind == winapi.Pointer && declared.Struct == "" {
		kind = Text
	}
	seen := map[string]bool{}
	for _, text := range known.Texts {
		for strings.Contains(text, unknownPart+unknownPart) {
			text = strings.ReplaceAll(text, unknownPart+unknownPart, unknownPart)
		}
		if !seen[text] {
			seen[text], values = true, append(values, Value{kind, ValidText(text)})
		}
	}
	if slices.ContainsFunc(values, Value.isDescriptive) || len(values) > 0 && (p.kind() != winapi.Handle || len(known.Values) == 0) {
		return values
	}
	values = nil
	for _, number := range known.Numbers {
		value := Value{Number, p.spell(number)}
		// As a string or a handle, a large number means something only if it has a name.
		if (p.declared().IsText() || p.kind() == winapi.Handle) && number > 0xffff && value.Text == spellNumber(number) {
			value.Kind = Other
		}
		values = append(values, value)
	}
	for _, name := range known.Values {
		value := describeValue(program, name)
		if value.Kind == Code && p.kind() != winapi.Callback {
			value = Value{Other, ValidText(name)}
		}
		if !isBuffer(name) && !slices.Contains(values, value) {
			values = append(values, value)
		}
	}
	return values
}

// isBuffer reports whether a value is only the address of a variable, which tells a reader nothing.
func isBuffer(name string) bool {
	return strings.HasPrefix(name, "local ") || strings.HasPrefix(name, "global ")
}

func describeValue(program *pe.Program, name string) Value {
	if api, ok := strings.CutPrefix(name, "address of "); ok || strings.HasPrefix(name, "sub_") {
		return Value{Code, ValidText(api)}
	}
	if shown := (Value{Handle, ValidText(program.Display(name))}); shown.Text != ValidText(name) && shown.isDescriptive() {
		return shown
	}
	return Value{Other, ValidText(name)}
}

// describeVariables is for a sentence, which may also show a variable whose value is only an origin.
func describeVariables(program *pe.Program, bindings map[string]string) map[string]Value {
	values := map[string]Value{}
	for variable, name := range bindings {
		values[variable] = Value{Handle, ValidText(strings.TrimPrefix(program.Display(name), "address of "))}
	}
	return values
}

// structure returns the layout of what the parameter points to, or nil. Names and types do not depend on the processor.
func (p parameter) structure() *winapi.Struct {
	return winapi.Layout(p.api.Param(p.position).Struct, 4)
}

// declared is zero if no header declares the parameter or the field.
func (p parameter) declared() winapi.Param {
	if p.field == "" {
		return p.api.Param(p.position)
	}
	if s := p.structure(); s != nil && s.Field(p.field) != nil {
		return s.Field(p.field).Param
	}
	return winapi.Param{}
}

func (p parameter) kind() winapi.Kind { return p.declared().Kind }

// spell writes a number as a programmer would.
func (p parameter) spell(number uint32) string {
	name, ok := "", false
	if p.field == "" {
		name, ok = p.api.Constant(p.position, uint64(number))
	} else if s := p.structure(); s != nil {
		name, ok = s.Constant(p.field, uint64(number))
	}
	switch isPointer := p.kind() >= winapi.Handle && p.kind() != winapi.Aggregate; {
	case ok:
		return name
	case p.field == "sin_addr":
		return netip.AddrFrom4([4]byte(binary.LittleEndian.AppendUint32(nil, number))).String()
	case number == 0 && isPointer:
		return Null.Text
	}
	return spellNumber(number)
}

// spellNumber uses decimal for what looks like a count or a time, and hexadecimal for the rest.
func spellNumber(number uint32) string {
	if signed := int32(number); signed >= -16 && signed <= 0xffff || signed > 0 && signed%1000 == 0 {
		return strconv.Itoa(int(signed))
	}
	return fmt.Sprintf("%#x", number)
}
