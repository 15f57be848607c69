package winapi

import (
	"strconv"
	"strings"

	"github.com/saferwall/pe"
)

// NameOfOrdinal returns the function that a DLL exports under a number, or "". dll is in lower case.
func NameOfOrdinal(dll string, ordinal uint16) string {
	stem := strings.TrimSuffix(dll, ".dll")
	if row := ordinalTable.row(stem + "#" + strconv.Itoa(int(ordinal))); row != nil {
		return row[0]
	}
	if stem == "wsock32" { // for which the library has the ordinals of ws2_32
		return ""
	}
	return pe.OrdLookup(stem+".dll", uint64(ordinal), false)
}
