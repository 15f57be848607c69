package main

import (
	"os"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/bcaret/bcaret/internal/dev/fixture"
)

// TestScanScripts runs testdata/scan/*.txtar. Beside `status`, a script has:
//
//	build DESCRIPTION PROGRAM [ARCH [STYLE]]   makes an inert program: see package fixture
//	truncate FILE SIZE
//	patch FILE OFFSET BYTE…
func TestScanScripts(t *testing.T) {
	number := func(ts *testscript.TestScript, text string) int64 {
		n, err := strconv.ParseInt(text, 0, 64)
		ts.Check(err)
		return n
	}
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/scan",
		RequireExplicitExec: true,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status": expectStatus,
			"build": func(ts *testscript.TestScript, _ bool, args []string) {
				args = append(args, "", "")
				program, err := fixture.Build(ts.ReadFile(args[0]), fixture.Options{Arch: fixture.Arch(args[2]), Style: fixture.Style(args[3])})
				ts.Check(err)
				ts.Check(os.WriteFile(ts.MkAbs(args[1]), program.Bytes, 0o600))
			},
			"truncate": func(ts *testscript.TestScript, _ bool, args []string) {
				ts.Check(os.Truncate(ts.MkAbs(args[0]), number(ts, args[1])))
			},
			"patch": func(ts *testscript.TestScript, _ bool, args []string) {
				content := []byte(ts.ReadFile(args[0]))
				for i, text := range args[2:] {
					content[int(number(ts, args[1]))+i] = byte(number(ts, text))
				}
				ts.Check(os.WriteFile(ts.MkAbs(args[0]), content, 0o600))
			},
		},
	})
}
