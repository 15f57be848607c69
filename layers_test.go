package bcaret_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const modulePath = "github.com/bcaret/bcaret/"

// forbidden says what the packages of each layer never import, but in their tests. docs/architecture.md gives the reasons.
var forbidden = map[string][]string{
	".":                     {"internal/engine", "internal/read", "internal/explain", "internal/dev", "cmd"},
	"cmd":                   {"internal/engine", "internal/read", "internal/explain", "internal/dev"},
	"internal/base":         {"internal/model", "internal/read", "internal/engine", "internal/explain", "internal/verify", "internal/render"},
	"internal/model":        {"internal/read", "internal/engine", "internal/explain", "internal/verify", "internal/render"},
	"internal/read":         {"internal/engine", "internal/explain", "internal/verify", "internal/render"},
	"internal/read/pe/flow": {"internal/read/pe/x86"},
	"internal/engine":       {"internal/read", "internal/explain", "internal/verify", "internal/render"},
	"internal/explain":      {"internal/read", "internal/verify", "internal/render"},
	"internal/verify":       {"internal/render", "github.com/spf13"},
	"internal/render":       {"internal/read", "internal/engine", "github.com/spf13", "flag"},
	"internal/fleet":        {"internal/engine", "github.com/spf13"},
}

func TestLayersKeepTheirImportRules(t *testing.T) {
	within := func(path, folder string) bool { return path == folder || strings.HasPrefix(path, folder+"/") }
	files := map[string]int{}
	err := filepath.WalkDir(".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		dir := filepath.ToSlash(filepath.Dir(path))
		for layer, others := range forbidden {
			if !within(dir, layer) || strings.Contains(dir, "testdata") || strings.HasSuffix(dir, "test") {
				continue
			}
			file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ImportsOnly)
			if err != nil {
				return err
			}
			files[layer]++
			for _, spec := range file.Imports {
				imported, _ := strconv.Unquote(spec.Path.Value)
				imported = strings.TrimPrefix(imported, modulePath)
				if slices.ContainsFunc(others, func(other string) bool { return within(imported, other) }) {
					t.Errorf("%s imports %s", path, imported)
				}
			}
		}
		return nil
	})
	if err != nil || len(files) != len(forbidden) {
		t.Errorf("found files in these layers only: %v (error: %v)", files, err)
	}
}
