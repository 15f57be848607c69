package pe_test

import (
	"testing"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/dev/fixture"
	"github.com/bcaret/bcaret/internal/read/pe/flow"
	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/winapi"
	"github.com/bcaret/bcaret/internal/read/pe/x86"
)

func TestWhatIsARuntimes(t *testing.T) {
	const lister = `func list(name) { h = FindFirstFileExA(name, 0, &d, 0, 0, 0); FindNextFileA(h, &d); FindClose(h) }; `
	const linked = `func cookie() { x = 0xbb40e64e; GetCurrentProcessId() }; func quit() { GetProcAddress(_, "CorExitProcess") }; `
	for _, c := range []struct {
		name, api, functions string
		want                 bool
	}{
		{"a crash report", "IsDebuggerPresent", `func f() { IsDebuggerPresent(); SetUnhandledExceptionFilter(0); UnhandledExceptionFilter(_) }`, true},
		{"a test for a debugger", "IsDebuggerPresent", `func f() { if IsDebuggerPresent() { TerminateProcess(-1, 1) } }`, false},
		{"another call beside a mark", "DeleteFileA", `func f() { x = 0xc0000409; DeleteFileA("a") }`, false},
		{"another call beneath a mark", "DeleteFileA", `func f() { TerminateProcess(_, 0xc0000409); g() }; func g() { DeleteFileA("a") }`, false},
		{"the command line, in a linked runtime", "GetCommandLineA", `func f() { g() }; ` + linked + `func g() { GetCommandLineA() }`, true},
		{"the command line, before one", "GetCommandLineA", `func f() { GetCommandLineA() }; ` + linked, false},
		{"wildcards", "FindNextFileA", lister + `func f() { GetModuleFileNameA(0, &b, 9); g(&b) }; func g(a) { x = 0x3f2a; list(a) }`, true},
		{"a listing of its own folder", "FindNextFileA", lister + `func f() { GetModuleFileNameA(0, &b, 9); list(&b) }`, false},
		{"wildcards that the program uses too", "FindNextFileA",
			lister + `func f() { GetModuleFileNameA(0, &b, 9); g(&b) }; func g(a) { x = 0x3f2a; list(a) }; func h() { Sleep(1); list("*") }`, false},
	} {
		for _, arch := range fixture.Archs {
			guard := limit.NewGuard(t.Context())
			m, err := image.Parse(guard, fixture.MustBuild(`func main() { Sleep(1); f() }; `+c.functions, fixture.Options{Arch: arch}).Bytes)
			if err != nil {
				t.Fatal(err)
			}
			if caller := callerOf(flow.Analyse(guard, m, x86.Processor{WordSize: m.WordSize}, func(*winapi.API) bool { return true }), c.api); caller == nil || caller.Runtime != c.want {
				t.Errorf("%s on %s: it is not seen, or its mark is not %v", c.name, arch, c.want)
			}
		}
	}
}

func callerOf(p *flow.Program, api string) *flow.Procedure {
	for _, procedure := range p.Procedures {
		for _, b := range procedure.Blocks {
			if b.Call != nil && len(b.Call.Callees) == 1 && b.Call.Callees[0].API != nil && b.Call.Callees[0].API.Name == api {
				return procedure
			}
		}
	}
	return nil
}
