package main

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/saferwall/pe"
	"github.com/saferwall/pe/log"
)

// fixedOrdinals has the DLLs that programs import by ordinal. Wine gives these
// exports the ordinals that they have in Windows, and numbers the others as they come.
var fixedOrdinals = map[string][]struct{ first, last uint32 }{
	"wsock32":  {{1, 1142}},
	"ws2_32":   {{1, 23}, {51, 57}, {101, 116}, {151, 151}},
	"cabinet":  {{10, 24}},
	"msi":      {{5, 281}},
	"comctl32": {{17, 17}},
	"shell32":  {{165, 165}, {680, 680}},
}

// readOrdinals reads the export tables of Wine's DLLs in a folder.
func readOrdinals(folder string) (table, error) {
	ordinals := table{}
	for dll, ranges := range fixedOrdinals {
		file, err := pe.New(filepath.Join(folder, dll+".dll"), &pe.Options{Logger: log.NewStdLogger(io.Discard)})
		if err != nil {
			return nil, err
		}
		defer file.Close()
		if err := file.Parse(); err != nil {
			return nil, fmt.Errorf("%s.dll: %w", dll, err)
		}
		for _, f := range file.Export.Functions {
			isFixed := slices.ContainsFunc(ranges, func(r struct{ first, last uint32 }) bool { return r.first <= f.Ordinal && f.Ordinal <= r.last })
			if isFixed && f.Name != "" {
				ordinals.add(dll+"#"+strconv.Itoa(int(f.Ordinal)), f.Name)
			}
		}
	}
	return ordinals, nil
}
