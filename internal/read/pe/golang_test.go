package pe_test

import (
	"bytes"
	"debug/gosym"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/read/pe"
	"github.com/bcaret/bcaret/internal/read/pe/golang"
	"github.com/bcaret/bcaret/internal/read/pe/image"
)

// goCalls has what testdata/golang does, and after a ! what it does not.
var goCalls = []string{
	`EF (call(Beep) & equals(1, 440) & equals(2, 250))`,
	`EF (call(LockFileEx) & equals(2, 1) & equals(5, 4))`,
	`EF (call(MessageBox) & like(2, "Grüße") & like(3, "title"))`,
	`EF (call(SetConsoleTitle) & like(1, "found"))`,
	`EF (call(SetVolumeLabel) & like(2, "label"))`,
	`EF (call(OutputDebugString) & like(1, "debug") & EF (call(AddAtom) & like(1, "atom")))`,
	`!EF (call(AddAtom) & like(1, "debug"))`,
	`exists $e: EF (call(CreateMutex) & EX^a E[!call() U^a call(GetLastError) & EX^a (eax($e) & EF branch($e))])`,
	`EF (call(ExitProcess) & equals(1, 7))`,
	`!EF call(RegEnumKeyEx)`, // as the package time does
	`!EF (call(Beep) & EX EF call(Beep))`,
	`exists $h: EF (call(CreateFile) & like(1, "%APPDATA%?notes.txt") & flags(2, GENERIC_WRITE) & EX^a (eax($h)
		& EF (call(WriteFile) & arg(1, $h) & like(2, "hello") & EF (call(CreateProcess) & like(2, "notepad.exe /p %APPDATA%?notes.txt")))))`,
	`!EF (call(CreateFile) & like(1, "%LOGS%*"))`,
	`EF (call(DeleteFile) & like(1, "%LOGS%?old.log"))`,
	`EF (call(WriteFile) & like(1, "second.txt"))`,
	`EF (call(Beep) & EF (call(CreateDirectory) & like(1, "second.d")))`,
}

// TestGo builds for x86 only if BCARET_GO_386 is set, since the first build for a processor is slow.
// BCARET_GO_PROGRAMS may match builds of the same source by other releases of Go, from 1.18 on.
func TestGo(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds a program")
	}
	paths := []string{buildGo(t, "amd64")}
	if os.Getenv("BCARET_GO_386") != "" {
		paths = append(paths, buildGo(t, "386"))
	}
	for _, path := range append(paths, must(filepath.Glob(os.Getenv("BCARET_GO_PROGRAMS")))...) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			program := load(t, must(os.ReadFile(path)))
			if c := program.Coverage; program.Partial != "" || c.UnfollowedStacks > 0 || c.SkippedProcedures < 1000 {
				t.Errorf("%s %+v", program.Partial, c)
			}
			for _, formula := range goCalls {
				if !holds(t, program, formula) {
					t.Errorf("it fails: %s", formula)
				}
			}
		})
	}
	checkGoTable(t, must(os.ReadFile(paths[0])))
}

func buildGo(t *testing.T, arch string) string {
	path := filepath.Join(t.TempDir(), arch+".exe")
	cmd := exec.Command("go", "build", "-buildvcs=false", "-ldflags=-s -w", "-o", path, "./testdata/golang")
	cmd.Env = append(os.Environ(), "GOOS=windows", "GOARCH="+arch, "CGO_ENABLED=0")
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return path
}

// checkGoTable compares the function table with what debug/gosym reads, and then damages it.
func checkGoTable(t *testing.T, file []byte) {
	guard := limit.NewGuard(t.Context())
	m := must(image.Parse(guard, file))
	functions := golang.Read(guard, m).Functions
	start := bytes.Index(file, []byte{0xff, 0xff, 0xff, 0, 0, 1, byte(m.WordSize)}) - 1
	want := must(gosym.NewTable(nil, gosym.NewLineTable(file[start:], m.Address(functions[0].Start)))).Funcs
	if !slices.EqualFunc(functions, want, func(f golang.Function, w gosym.Func) bool {
		return m.Address(f.Start) == w.Entry && m.Address(f.End) == w.End && strings.HasPrefix(w.Name, strings.TrimSuffix(f.Name, "?")) && f.Name != ""
	}) {
		t.Errorf("our %d functions are not the %d of debug/gosym", len(functions), len(want))
	}

	for _, field := range []int{1, 8, 9, 8 + 3*int(m.WordSize), 8 + 7*int(m.WordSize)} { // the magic number, the count, the names, the functions
		damaged := bytes.Clone(file)
		damaged[start+field] ^= 4
		if _, err := pe.Load(t.Context(), "", damaged); !errors.As(err, new(*pe.OutOfReachError)) {
			t.Errorf("with byte %d of the table damaged, got %v", field, err)
		}
	}
}
