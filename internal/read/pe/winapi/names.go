package winapi

import (
	"slices"
	"strings"
)

// spellings returns a function's name, and those that stand for it with the same arguments.
func spellings(name string) []string {
	names := []string{name}
	if stem, ok := withoutCharset(name); ok {
		names = append(names, stem)
	}
	for _, name := range names {
		if short, ok := strings.CutPrefix(name, "K32"); ok && short != "" {
			names = append(names, short)
		} else if rest, ok := strings.CutPrefix(name, "Zw"); ok && rest != "" {
			names = append(names, "Nt"+rest)
		} else if plain, ok := strings.CutPrefix(name, "_o_"); ok && plain != "" { // as Windows' own programs import the C runtime
			names = append(names, plain)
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
	return stem, isListed(stem+"A") && isListed(stem+"W")
}

func isListed(name string) bool {
	_, cdecl := cdeclArguments[name]
	return cdecl || stdcallTable.row(name) != nil || functionTable.row(name) != nil
}

// IsKnown reports whether a name, as a rule would spell it, is that of a function of Windows or of the C runtime.
func IsKnown(name string) bool {
	return roles[name] != Plain || ubiquitous[name] ||
		slices.ContainsFunc([]string{"", "A", "W", "_A", "_W"}, func(suffix string) bool { return isListed(name + suffix) })
}

// familyOf takes the marks of a variant off a name, as far as what is left is a function's name too.
func familyOf(name string) string {
	names := spellings(name)
	name = names[len(names)-1]
	for _, stem := range stems(name) {
		if stem != name && stem != "" && IsKnown(stem) {
			return familyOf(stem)
		}
	}
	return name
}

func stems(name string) (stems []string) {
	if counterpart, ok := counterparts[name]; ok {
		return []string{counterpart}
	}
	for _, suffix := range []string{"FromApp", "Transacted", "Numa", "Ex", "2", "_s"} {
		if stem := strings.TrimSuffix(name, suffix); !strings.HasSuffix(stem, "3") { // the 2 of 32 marks nothing
			stems = append(stems, stem)
		}
	}
	if rest, ok := strings.CutPrefix(name, "Nt"); ok {
		stems = append(stems, rest, "Reg"+rest)
	}
	if rest, ok := strings.CutPrefix(name, "_w"); ok {
		stems = append(stems, rest, "_"+rest)
	}
	return stems
}

// Variants returns the functions of a family, sorted, and spelt without the suffix A or W.
func Variants(family string) (names []string) {
	starts := []string{family, "_w" + strings.TrimPrefix(family, "_"), "Nt" + strings.TrimPrefix(family, "Reg")}
	for native, counterpart := range counterparts {
		if counterpart == family {
			starts = append(starts, native)
		}
	}
	for _, start := range starts {
		for _, t := range []table{stdcallTable, functionTable} {
			for name := range t.rows(start) {
				if all := spellings(name); familyOf(name) == family {
					names = append(names, all[len(all)-1])
				}
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// Names yields the names by which a rule can ask for the functions in the tables, some more than once.
func Names(yield func(string) bool) {
	for _, t := range []table{stdcallTable, functionTable} {
		for listed := range t.rows("") {
			if stem, ok := withoutCharset(listed); ok && !yield(stem) || !yield(listed) {
				return
			}
		}
	}
}
