package winapi

import (
	"strconv"
	"strings"
)

// stdcallBytes returns the size of the arguments of a stdcall function, by the import libraries.
func stdcallBytes(dll, name string) (int32, bool) {
	for _, column := range stdcallTable.row(name) {
		library, size, differs := strings.Cut(column, "=")
		if !differs {
			size = column
		} else if dll != "" && library != strings.TrimSuffix(dll, ".dll") { // with no DLL, the first library is as likely as any
			continue
		}
		bytes, err := strconv.ParseInt(size, 10, 32)
		return int32(bytes), err == nil
	}
	return 0, false
}
