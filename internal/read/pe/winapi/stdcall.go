package winapi

import (
	_ "embed"
	"sort"
	"strconv"
	"strings"
)

// stdcallTable is sorted, and searched where it lies, so that it costs nothing at the start.
//
//go:embed stdcall.txt
var stdcallTable string

// stdcallBytes returns the size of the arguments of a stdcall function.
func stdcallBytes(dll, name string) (int32, bool) {
	lineAt := func(offset int) string {
		line, _, _ := strings.Cut(stdcallTable[strings.LastIndexByte(stdcallTable[:offset], '\n')+1:], "\n")
		return line
	}
	key := name + " "
	offset := sort.Search(len(stdcallTable), func(offset int) bool { return lineAt(offset) >= key })
	sizes, found := strings.CutPrefix(lineAt(offset), key)
	if !found {
		return 0, false
	}
	if dll == "" { // the first library is as likely as any
		sizes = sizes[strings.IndexByte(sizes, '=')+1:]
	}
	for size := range strings.FieldsSeq(sizes) {
		if bytes, err := strconv.ParseInt(strings.TrimPrefix(size, strings.TrimSuffix(dll, ".dll")+"="), 10, 32); err == nil {
			return int32(bytes), true
		}
	}
	return 0, false
}
