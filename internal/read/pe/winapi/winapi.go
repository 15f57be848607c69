// Package winapi says what the analysis must know of the functions that programs import.
//
// What a header or an import library can say is in tables, which ./generate
// derives from mingw-w64. What a function does is in facts.go and constants.go.
package winapi

import (
	"slices"
	"strconv"
	"strings"
)

// Unknown is a number of bytes or arguments that is not known.
const Unknown = -1

// An API is an imported function.
type API struct {
	Name string
	// Names are those by which a rule can ask for it: Name, also without the
	// suffix A or W and the prefixes K32 and _o_, and with Nt for Zw.
	Names []string
	// Family is the function of which it is a variant, or its own name: CreateFile
	// for CreateFile2 and NtCreateFile. Variants differ in their parameters.
	Family    string
	Pops      int32 // the bytes of arguments that it takes off a 32-bit stack, or Unknown
	Arguments int   // or Unknown

	Declared bool // by a header, so that the following three are known
	Params   []Param
	Variadic bool // more arguments follow those of Params
	Returns  Kind

	Role    Role
	Outputs []Output
	Format  *Format // unless nil, it is like printf
	Starts  []Start
	// Ubiquitous says that nearly all code calls it, on nearly anything, so that it does not pay to trace its arguments through callers.
	Ubiquitous bool
}

// Describe returns what is known of a function. dll is in lower case, and may be empty.
func Describe(dll, name string) *API {
	api := &API{Name: name, Pops: Unknown, Arguments: Unknown}
	plain, suffix, _ := strings.Cut(name, "@")
	if bytes, err := strconv.ParseUint(suffix, 10, 16); err == nil && plain != "" {
		api.Name, api.Pops, api.Arguments = strings.TrimPrefix(plain, "_"), int32(bytes), int(bytes/4)
	} else if isRuntime(dll) && !strings.HasPrefix(name, "?") { // a C++ method cleans up itself
		api.Pops = 0
	} else if bytes, ok := stdcallBytes(dll, name); ok {
		api.Pops, api.Arguments = bytes, int(bytes/4)
	}
	api.Names, api.Family = spellings(api.Name), familyOf(api.Name)
	api.declare()
	if throwers.MatchString(name) {
		api.Role = NeverReturns
	}
	for _, name := range api.Names {
		if arguments, ok := cdeclArguments[name]; ok && !api.Declared {
			api.Pops, api.Arguments = 0, arguments
		}
		if role, ok := roles[name]; ok {
			api.Role = role
		}
		if written, ok := otherOutputs[name]; ok {
			api.Outputs = written
		}
		api.Ubiquitous = api.Ubiquitous || ubiquitous[name]
	}
	return api
}

// declare fills in what the headers say, unless the import is another function of the same name.
func (a *API) declare() {
	names := a.Names
	if rest, ok := strings.CutPrefix(a.Name, "Nt"); ok {
		names = append(slices.Clone(names), "Zw"+rest)
	}
	for _, name := range names {
		d, ok := declarationOf(name)
		var pops int32
		if d.stdcall {
			pops = d.bytes()
		}
		if !ok || a.Pops != Unknown && a.Pops != pops {
			continue
		}
		a.Declared, a.Params, a.Variadic, a.Returns = true, d.params, d.variadic, d.result
		if a.Pops, a.Arguments = pops, len(d.params); d.variadic {
			a.Arguments = Unknown
		}
		if d.neverReturns {
			a.Role = NeverReturns
		}
		a.Outputs, a.Format, a.Starts = a.findOutputs(), a.findFormat(), a.findStarts()
		return
	}
}

func isRuntime(dll string) bool {
	return slices.ContainsFunc([]string{"msvcr", "ucrtbase", "api-ms-win-crt-", "vcruntime", "crtdll"},
		func(prefix string) bool { return strings.HasPrefix(dll, prefix) })
}
