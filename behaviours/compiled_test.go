package behaviours_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/verify/scan"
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
	return build(t, compiler, append(flags, "testdata/lister.c")...)
}

func build(t *testing.T, compiler string, arguments ...string) []byte {
	path := filepath.Join(t.TempDir(), "program.exe")
	if out, err := exec.Command(compiler, append(arguments, "-s", "-o", path)...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	program, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return program
}

func TestCompiledShapes(t *testing.T) {
	shapes := regexp.MustCompile(`(?m)^SHAPE\((\w+)\)`).FindAllStringSubmatch(testkit.ReadFile(t, "testdata/shapes.c").Text, -1)
	for _, compiler := range []string{"i686-w64-mingw32-gcc", "x86_64-w64-mingw32-gcc"} {
		t.Run(compiler, func(t *testing.T) {
			if _, err := exec.LookPath(compiler); err != nil || testing.Short() {
				t.Skipf("skipped: %s is not installed, or the tests are short", compiler)
			}
			program := build(t, compiler, "-O2", "-shared", "-D__USE_MINGW_ANSI_STDIO=0", "testdata/shapes.c", "-lws2_32", "-ldbghelp")
			findings := (&scan.Scanner{Rules: builtIn(t)}).Sample(t.Context(), program).Findings
			for _, shape := range shapes {
				rule, isNearMiss := strings.CutPrefix(shape[1], "not_")
				i := slices.IndexFunc(findings, func(f scan.Finding) bool {
					return f.Rule == rule && slices.ContainsFunc(f.Calls, func(c scan.Call) bool { return c.Function.Name == shape[1] })
				})
				if (i < 0) != isNearMiss {
					t.Errorf("%s: found = %v", shape[1], i >= 0)
				} else if i >= 0 {
					t.Log(findings[i].Summary)
				}
			}
		})
	}
}
