package winapi

import (
	_ "embed"
	"iter"
	"sort"
	"strings"
)

//go:generate go run ./generate /usr /usr/lib/x86_64-linux-gnu/wine/x86_64-windows tables

// A table is a legend, an empty line, and sorted rows with tabs between their
// columns. It is searched where it lies, so that it costs nothing at the start.
type table string

var (
	//go:embed tables/stdcall.txt
	stdcallTable table
	//go:embed tables/functions.txt
	functionTable table
	//go:embed tables/types.txt
	typeTable table
	//go:embed tables/structs.txt
	structTable table
	//go:embed tables/values.txt
	valueTable table
	//go:embed tables/guids.txt
	guidTable table
	//go:embed tables/ordinals.txt
	ordinalTable table
)

// rows yields the key and the other columns of each row that starts with a prefix.
func (t table) rows(prefix string) iter.Seq2[string, string] {
	_, text, _ := strings.Cut(string(t), "\n\n")
	lineStart := func(offset int) int { return strings.LastIndexByte(text[:offset], '\n') + 1 }
	first := sort.Search(len(text), func(offset int) bool { return text[lineStart(offset):] >= prefix })
	return func(yield func(key, columns string) bool) {
		for line := range strings.Lines(text[first:]) {
			key, columns, _ := strings.Cut(strings.TrimSuffix(line, "\n"), "\t")
			if !strings.HasPrefix(line, prefix) || !yield(key, columns) {
				return
			}
		}
	}
}

// row returns the columns that follow a key, or nil.
func (t table) row(key string) []string {
	for found, columns := range t.rows(key + "\t") {
		if found == key {
			return strings.Split(columns, "\t")
		}
	}
	return nil
}
