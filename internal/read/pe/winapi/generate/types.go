package main

import (
	"debug/dwarf"
	"fmt"
	"iter"
	"regexp"
	"strings"
)

// layers yields a type, and what is left as its names and qualifiers are taken off one by one.
func layers(t dwarf.Type) iter.Seq[dwarf.Type] {
	return func(yield func(dwarf.Type) bool) {
		for yield(t) {
			switch outer := t.(type) {
			case *dwarf.TypedefType:
				t = outer.Type
			case *dwarf.QualType:
				t = outer.Type
			default:
				return
			}
		}
	}
}

func underlying(t dwarf.Type) (last dwarf.Type) {
	for last = range layers(t) {
	}
	return last
}

func isConst(t dwarf.Type) bool {
	for layer := range layers(t) {
		if q, ok := layer.(*dwarf.QualType); ok && q.Qual == "const" {
			return true
		}
	}
	return false
}

func isNamed(t dwarf.Type, name *regexp.Regexp) bool {
	for layer := range layers(t) {
		if typedef, ok := layer.(*dwarf.TypedefType); ok && name.MatchString(typedef.Name) {
			return true
		}
	}
	return false
}

var (
	handleName = regexp.MustCompile(`^(H[A-Z_]+|\w*HANDLE|SOCKET)$`)
	wordName   = regexp.MustCompile(`^U(LONG|INT)_PTR$`)
	wideName   = regexp.MustCompile(`^wchar_t$`)
	listName   = regexp.MustCompile(`^(__builtin_)?va_list$`)
)

// isHandle knows the three ways in which the headers declare one: as void *, as a
// pointer to a structure that stands for nothing, and as a number the size of a pointer.
func isHandle(t dwarf.Type) bool {
	if !isNamed(t, handleName) {
		return false
	}
	pointer, ok := underlying(t).(*dwarf.PtrType)
	if !ok {
		return isNamed(t, wordName)
	}
	switch to := underlying(pointer.Type).(type) {
	case *dwarf.VoidType:
		return true
	case *dwarf.StructType:
		return to.Incomplete || strings.HasSuffix(to.StructName, "__")
	}
	return false
}

// textKind returns the kind of a string of some characters, or "" if they are none.
func textKind(character dwarf.Type) string {
	if isNamed(character, wideName) {
		return "wide"
	}
	if underlying(character).Common().Name == "char" {
		return "narrow"
	}
	return ""
}

func kind(t dwarf.Type) string {
	if isHandle(t) {
		return "handle"
	}
	switch u := underlying(t).(type) {
	case *dwarf.VoidType, nil:
		return "void"
	case *dwarf.FloatType:
		return "float"
	case *dwarf.StructType, *dwarf.ArrayType:
		return "aggregate"
	case *dwarf.FuncType:
		return "void"
	case *dwarf.PtrType:
		if _, ok := underlying(u.Type).(*dwarf.FuncType); ok {
			return "callback"
		}
		if text := textKind(u.Type); text != "" && !isNamed(t, listName) {
			return text
		}
		return "pointer"
	}
	return "number"
}

// spell writes a type as C does, but for a function, which it writes with its number of parameters.
func spell(t dwarf.Type) string {
	switch t := t.(type) {
	case *dwarf.QualType:
		if _, isPointer := t.Type.(*dwarf.PtrType); isPointer || t.Qual != "const" {
			return spell(t.Type)
		}
		return "const " + spell(t.Type)
	case *dwarf.PtrType:
		return spell(t.Type) + "*"
	case *dwarf.ArrayType:
		return fmt.Sprintf("%s[%d]", spell(t.Type), max(t.Count, 0))
	case *dwarf.FuncType:
		return fmt.Sprintf("function%d", len(t.ParamType))
	case *dwarf.StructType:
		if t.StructName == "" {
			return fmt.Sprintf("%s of %d bytes", t.Kind, t.ByteSize)
		}
	case *dwarf.EnumType:
		return strings.TrimSpace("enum " + t.EnumName)
	}
	return t.String()
}
