package winapi

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func TestTheTablesCanBeSearched(t *testing.T) {
	for _, table := range []table{stdcallTable, functionTable, typeTable, structTable, valueTable, guidTable} {
		legend, rows, _ := strings.Cut(string(table), "\n\n")
		if lines := slices.Collect(strings.Lines(rows)); !slices.IsSorted(lines) || len(lines) < 500 {
			t.Errorf("this table is not sorted, or too short: %s", legend)
		}
	}
}

// A set that names nothing, or that nothing uses, would show no constant and fail no other test.
func TestTheSetsOfConstantsFitTheHeaders(t *testing.T) {
	for _, set := range constantSets {
		for pattern := range strings.FieldsSeq(set.names) {
			if len(constantSet{names: pattern}.members()) == 0 {
				t.Errorf("there is no constant %s", pattern)
			}
		}
		for use := range strings.FieldsSeq(set.uses) {
			if !isUse(use) {
				t.Errorf("there is no type, parameter or field %s", use)
			}
		}
	}
}

func isUse(use string) bool {
	owner, part, hasPart := strings.Cut(use, ".")
	if !hasPart {
		return typeTable.row(use) != nil
	}
	n, _ := strconv.Atoi(part)
	for _, name := range append(Variants(owner), owner) {
		for _, suffix := range []string{"", "W", "_W"} {
			api, layout := Describe("", name+suffix), Layout(name+suffix, 4)
			if api.Position(part) > 0 || api.Param(n).Kind == Number && api.Param(n).Name == "" || layout != nil && layout.Field(part) != nil {
				return true
			}
		}
	}
	return false
}

var verb = regexp.MustCompile(`Read|Write|Set|Get|Query|Delete|Enum|Open|Create|Unmap|Map|Alloc|Protect`)

func TestTheFactsNameFunctions(t *testing.T) {
	for native, counterpart := range counterparts {
		if !IsKnown(native) || !IsKnown(counterpart) {
			t.Errorf("there is no function %s or %s", native, counterpart)
		}
		if a, b := verb.FindString(native), verb.FindString(counterpart); a != b && b != "" && native != "NtOpenFile" {
			t.Errorf("%s does not do as %s", native, counterpart)
		}
	}
	for name, outputs := range otherOutputs {
		api := Describe("", name)
		if p := api.Param(outputs[0].Argument); !IsKnown(name) || api.Declared && (p.Kind != Pointer || !p.Writable) {
			t.Errorf("%s cannot write through %+v", name, p)
		}
	}
}
