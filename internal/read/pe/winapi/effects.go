package winapi

import (
	"slices"
	"strings"
)

// This file reads what a function does with its arguments off their types and names.

// An Output is something that an API is sure to write through a pointer.
type Output struct {
	Argument int // the pointer, from 1
	Words    int
}

// findOutputs finds the pointers that receive a handle or another pointer.
func (a *API) findOutputs() (outputs []Output) {
	for i, p := range a.Params {
		name := strings.ToLower(p.Name)
		isArray := strings.HasSuffix(name, "handles") || strings.HasPrefix(name, "rg") || strings.HasPrefix(name, "prg")
		switch {
		case p.Kind != Pointer || !p.Writable || isArray:
		case p.Struct == "PROCESS_INFORMATION":
			outputs = append(outputs, Output{i + 1, 2})
		case p.To == Handle, p.To != Number && p.To != Aggregate && p.To != Void && strings.HasPrefix(name, "pp"):
			outputs = append(outputs, Output{i + 1, 1})
		}
	}
	return outputs
}

// A Format has the positions, from 1, of the arguments of a function like printf.
type Format struct {
	Buffer int // 0 if it writes to a stream
	Format int
	List   int // the va_list; 0 if the values follow the parameters
}

func (a *API) findFormat() *Format {
	if !strings.Contains(strings.ToLower(a.Name), "printf") {
		return nil
	}
	var f Format
	for i, p := range a.Params {
		switch {
		case p.Type == "va_list":
			f.List = i + 1
		case p.IsText() && p.Writable:
			f.Buffer = i + 1
		case p.IsText():
			f.Format = i + 1
		}
	}
	if f.Format == 0 || f.List == 0 && !a.Variadic {
		return nil
	}
	return &f
}

// A Start says that an API has a procedure of the program run, at once or later.
type Start struct {
	Routine  int // the argument, from 1, with its address
	Argument int // the argument that is passed on to it, or 0
	As       int // the procedure's parameter, from 1, that receives it
}

func (a *API) findStarts() (starts []Start) {
	if a.Family == "CreateRemoteThread" { // the address is one of another process
		return nil
	}
	for i, p := range a.Params {
		if p.Kind != Callback {
			continue
		}
		start := Start{Routine: i + 1}
		for j := i + 1; j < len(a.Params) && start.Argument == 0; j++ {
			class := contextClass(a.Params[j].Type)
			if as := slices.IndexFunc(p.parts, func(part string) bool { return contextClass(part) == class }); class != "" && as >= 0 {
				start.Argument, start.As = j+1, as+1
			}
		}
		starts = append(starts, start)
	}
	return starts
}

// contextClass groups the types in which a callback's own data is passed. It is "" for any other.
func contextClass(typeName string) string {
	switch typeName {
	case "void*", "PVOID", "LPVOID", "VOID*":
		return "pointer"
	case "LPARAM", "ULONG_PTR", "DWORD_PTR", "LONG_PTR":
		return "number"
	}
	return ""
}
