package main

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// On i686, a symbol starts with an underscore, and that of a stdcall function ends in the bytes of its arguments.
var importSymbols = [len(targets)]*regexp.Regexp{
	regexp.MustCompile(`__imp__(\w+)(?:@(\d+))?\x00`),
	regexp.MustCompile(`__imp_(\w+)()\x00`),
}

// readLibraries returns the names that some DLL exports, and the table of stdcall functions.
func readLibraries(prefix string) (exported map[string]bool, stdcall table, err error) {
	exported = map[string]bool{}
	sizes := map[string]map[string]string{} // by name, then by library
	for i, target := range targets {
		folder := filepath.Join(prefix, target, "lib")
		libraries, err := filepath.Glob(filepath.Join(folder, "lib*.a"))
		if err != nil || len(libraries) == 0 {
			return nil, nil, fmt.Errorf("no libraries in %s", folder)
		}
		for _, path := range libraries {
			archive, err := os.ReadFile(path)
			if err != nil {
				return nil, nil, err
			}
			library := strings.ToLower(strings.TrimSuffix(strings.TrimPrefix(filepath.Base(path), "lib"), ".a"))
			for _, match := range importSymbols[i].FindAllSubmatch(archive, -1) {
				name, size := string(match[1]), string(match[2])
				exported[name] = true
				if size == "" {
					continue
				}
				if sizes[name] == nil {
					sizes[name] = map[string]string{}
				}
				sizes[name][library] = size
			}
		}
	}
	stdcall = table{}
	for name, byLibrary := range sizes {
		stdcall.add(name, spellSizes(byLibrary)...)
	}
	return exported, stdcall, nil
}

// spellSizes gives one number if the libraries agree, and otherwise library=number for each.
func spellSizes(byLibrary map[string]string) (columns []string) {
	if distinct := slices.Compact(slices.Sorted(maps.Values(byLibrary))); len(distinct) == 1 {
		return distinct
	}
	for _, library := range slices.Sorted(maps.Keys(byLibrary)) {
		columns = append(columns, library+"="+byLibrary[library])
	}
	return columns
}
