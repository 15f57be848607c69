// Package winapi says what the analysis must know of the functions that programs import.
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
	Name      string
	Names     []string // by which a rule can ask for it: Name, also without the suffix A or W and without the prefix K32
	Pops      int32    // the bytes of arguments that it takes off a 32-bit stack, or Unknown
	Arguments int      // or Unknown
	Role      Role
	Outputs   []Output
	// Chore says that nearly all code calls it, on nearly anything, so that it does not pay to trace its arguments through callers.
	Chore bool
}

// An Output is something that an API writes through a pointer.
type Output struct {
	Argument int // the pointer, from 1
	Words    int
}

// Describe returns what is known of a function. dll is in lower case, and may be empty.
func Describe(dll, name string) *API {
	api := &API{Name: name, Pops: Unknown, Arguments: Unknown}
	plain, suffix, _ := strings.Cut(name, "@")
	if bytes, err := strconv.ParseUint(suffix, 10, 16); err == nil && plain != "" {
		api.Name, api.Pops, api.Arguments = strings.TrimPrefix(plain, "_"), int32(bytes), int(bytes/4)
	} else if arguments, ok := cdeclArguments[name]; ok {
		api.Pops, api.Arguments = 0, arguments
	} else if isRuntime(dll) && !strings.HasPrefix(name, "?") { // a C++ method cleans up itself
		api.Pops = 0
	} else if bytes, ok := stdcallBytes(dll, name); ok {
		api.Pops, api.Arguments = bytes, int(bytes/4)
	}
	api.Names = spellings(api.Name)
	for _, name := range api.Names {
		if role, ok := roles[name]; ok {
			api.Role = role
		}
		api.Chore = api.Chore || chores[name]
		if written, ok := outputs[name]; ok {
			api.Outputs = written
		}
	}
	return api
}

func isRuntime(dll string) bool {
	return slices.ContainsFunc([]string{"msvcr", "ucrtbase", "api-ms-win-crt-", "vcruntime", "crtdll"},
		func(prefix string) bool { return strings.HasPrefix(dll, prefix) })
}

func spellings(name string) []string {
	names := []string{name}
	if stem, ok := withoutCharset(name); ok {
		names = append(names, stem)
	}
	for _, name := range names {
		if short, ok := strings.CutPrefix(name, "K32"); ok && short != "" {
			names = append(names, short)
		}
	}
	return names
}

func withoutCharset(name string) (string, bool) {
	if len(name) < 3 || !strings.HasSuffix(name, "A") && !strings.HasSuffix(name, "W") {
		return "", false
	}
	stem := name[:len(name)-1]
	if last := stem[len(stem)-1]; last < 'A' || last > 'Z' {
		return strings.TrimSuffix(stem, "_"), true
	}
	// CreateDCA has a suffix, but not ImageRVA.
	_, narrow := stdcallBytes("", stem+"A")
	_, wide := stdcallBytes("", stem+"W")
	return stem, narrow && wide
}

// IsKnown reports whether a name, as a rule would spell it, is that of a
// function of Windows, or of one of the C runtime that is described here.
func IsKnown(name string) bool {
	_, cdecl := cdeclArguments[name]
	return cdecl || roles[name] != Plain || outputs[name] != nil || chores[name] ||
		slices.ContainsFunc([]string{name, name + "A", name + "W"}, func(spelling string) bool {
			_, ok := stdcallBytes("", spelling)
			return ok
		})
}
