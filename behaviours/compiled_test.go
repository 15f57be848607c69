package behaviours_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestCompiledListers(t *testing.T) {
	variants := strings.Fields(`PLAIN RECURSIVE WIDE WRAPPERS GLOBAL FIELD HEAP SWITCH LOOKED_UP LARGE_FRAME NOT_THIS_HANDLE
		NOT_ONCE_OVERWRITTEN NOT_THIS_FIELD NOT_THIS_OBJECT NOT_THIS_ARGUMENT NOT_IN_THIS_ORDER NOT_AFTER_EXIT`)
	for _, compiler := range []string{"i686-w64-mingw32-gcc", "x86_64-w64-mingw32-gcc"} {
		for _, level := range []string{"-O0", "-O2"} {
			t.Run(compiler+level, func(t *testing.T) {
				if _, err := exec.LookPath(compiler); err != nil {
					t.Skipf("skipped: %s is not installed", compiler)
				}
				t.Parallel()
				for _, variant := range variants {
					found := map[string]bool{}
					for _, finding := range findingsIn(t, builtIn(t), compile(t, compiler, level, "-D"+variant)) {
						found[finding.Rule] = true
					}
					for rule, want := range map[string]bool{
						"enumerate_files":             !strings.HasPrefix(variant, "NOT_"),
						"enumerate_files_recursively": variant == "RECURSIVE",
					} {
						if found[rule] != want {
							t.Errorf("%s: %s found = %v", variant, rule, found[rule])
						}
					}
				}
			})
		}
	}
}

func compile(t *testing.T, compiler string, flags ...string) []byte {
	path := filepath.Join(t.TempDir(), "lister.exe")
	if out, err := exec.Command(compiler, append(flags, "-s", "-o", path, "testdata/lister.c")...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	program, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return program
}
