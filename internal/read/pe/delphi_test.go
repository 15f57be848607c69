package pe_test

import (
	"os"
	"path/filepath"
	"testing"
)

func TestDelphi(t *testing.T) {
	path := filepath.Join(t.TempDir(), "delphi.exe")
	tool(t, "i686-w64-mingw32-gcc", "-nostdlib", "-s", "-Wl,-e,_start", "-o", path, "testdata/delphi.s", "-lkernel32")
	program := load(t, must(os.ReadFile(path)))
	if program.Partial != "" || program.Coverage.UnfollowedStacks > 0 {
		t.Errorf("%s %+v", program.Partial, program.Coverage)
	}
	for _, formula := range []string{
		`EF (call(OutputDebugString) & like(1, "?C:?notes?a.txt?") & EF call(GetTickCount))`,
		`!EF (call(SetConsoleTitle) & like(1, "*a.txt"))`,
		`EF (call(DeleteFile) & like(1, "b.txt") & EF call(GetTickCount))`,
		`!EF (call(GetTickCount) & EF call(GetVersion))`,
	} {
		if !holds(t, program, formula) {
			t.Errorf("it fails: %s", formula)
		}
	}
}
