package pe_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/fixture"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/read/pe"
)

func compiled(t *testing.T, compiler, level, source string) *pe.Program {
	if testing.Short() {
		t.Skip("skipped: compiling takes a second")
	}
	path := filepath.Join(t.TempDir(), "test.dll")
	tool(t, compiler, level, "-w", "-s", "-shared", "-static", "-o", path, source)
	return load(t, must(os.ReadFile(path)))
}

// checkTexts wants exactly the texts that the comments of a source give for each second argument.
func checkTexts(t *testing.T, program *pe.Program, source string) {
	got := map[string][]string{}
	for rule := range pds.RuleID(len(program.Model.Rules)) {
		site, ok := program.CallSite(rule)
		if !ok || site.Facts.Family != "CopyFile" && site.Facts.Family != "MoveFile" {
			continue
		}
		texts := map[string][]string{}
		for _, a := range site.Arguments {
			texts[a.Place] = slices.DeleteFunc(a.Texts, func(text string) bool { return strings.HasPrefix(text, "‹from GetWindowLong") })
		}
		for _, name := range texts["2"] {
			got[name] = append(got[name], texts["1"]...)
		}
	}
	for _, match := range regexp.MustCompile(`(?m)^// (\w+): (.*)$`).FindAllStringSubmatch(string(must(os.ReadFile(source))), -1) {
		slices.Sort(got[match[1]])
		if texts := strings.Join(slices.Compact(got[match[1]]), " | "); texts != match[2] {
			t.Errorf("%s: got %s, want %s", match[1], texts, match[2])
		}
	}
}

func TestCompiledTexts(t *testing.T) {
	for cpu, level := range map[string]string{"i686": "-O0", "x86_64": "-O2"} {
		t.Run(cpu, func(t *testing.T) {
			checkTexts(t, compiled(t, cpu+"-w64-mingw32-gcc", level, "testdata/texts.c"), "testdata/texts.c")
		})
	}
}

func TestCompiledObjects(t *testing.T) {
	program := compiled(t, "i686-w64-mingw32-g++", "-O2", "testdata/objects.cc")
	checkTexts(t, program, "testdata/objects.cc")
	const flows = `EF (call(CreateFile) & arg(1, %q) & exists $h: gives($h) & EF (call(%s) & arg(1, $h)))`
	for _, name := range []string{"in an object", "in a context", "in a global", "cleared"} {
		if holds(t, program, fmt.Sprintf(flows, name, "FlushFileBuffers")) != (name != "cleared") || holds(t, program, fmt.Sprintf(flows, name, "SetEndOfFile")) {
			t.Errorf("the handle %q goes astray", name)
		}
	}
}

const dropper = `
func main() {
	GetTempPathA(32, &path)
	lstrcatA(&path, "u.exe")
	file = create(&path)
	other = create("log.txt")
	ws2_32.recv(_, &data, 4, 0)
	WriteFile(file, &data, 4, _, 0)
	SetFilePointerEx(other, 1, 0, _, 2)
	shell32.ShellExecuteExA(&SHELLEXECUTEINFOA{lpFile: &path, nShow: SW_SHOW})
	lstrcpyA(&line, "start \"")
	lstrcatA(&line, &path)
	lstrcatA(&line, "\" now")
	WinExec(&line, 0)
	lstrcatA(&path, ".bak")
	DeleteFileA(&path)
	CreateThread(0, 0, flush, other, 0, 0)
	if GetLastError() == ERROR_ALREADY_EXISTS { walk() }
}
func create(name) { h = CreateFileA(name, GENERIC_WRITE|GENERIC_READ, 0, 0, CREATE_NEW, 0, 0); return h }
func flush(file) { FlushFileBuffers(file) }
func walk() { Sleep(1); if _ { walk() }; Beep(1, 1) }`

var dropperVerdicts = map[string]bool{
	`EF (call(WriteFile) & like(1, "%temp%\?.EXE") & from(2, recv))`:                                 true,
	`EF (call(WriteFile) & (like(1, "log.txt|u.exe") | from(2, ReadFile)))`:                          false,
	`exists $d: EF (call(recv) & out(2, $d) & EF (call(WriteFile) & part(2, $d)))`:                   true,
	`exists $n: EF (call(WriteFile) & text(1, $n) & EF (call(WinExec) & names(1, $n)))`:              true,
	`exists $n: EF (call(WriteFile) & text(1, $n) & EF (call(WinExec) & text(1, $n)))`:               false,
	`exists $n: EF (call(WriteFile) & text(1, $n) & EF (call(DeleteFile) & names(1, $n)))`:           false,
	`exists $n: matches($n, "*.exe") & EF (call(ShellExecuteEx) & text("1.lpFile", $n))`:             true,
	`EF (call(ShellExecuteEx) & equals("1.nShow", SW_SHOW))`:                                         true,
	`EF (call(CreateFile) & flags(2, GENERIC_WRITE) & equals(2, "GENERIC_READ|GENERIC_WRITE"))`:      true,
	`EF (call(CreateFile) & (equals(2, GENERIC_WRITE) | flags(2, "GENERIC_WRITE|GENERIC_ALL")))`:     false,
	`exists $h: origin($h, CreateFile) & EF (call(FlushFileBuffers) & arg(1, $h) & like(1, "log*"))`: true,
	// A wrapper's handles are told apart by its callers, also inside it.
	`exists $h: EF (call(CreateFile) & arg(1, "log.txt") & EX^a (eax($h) & EF (call(FlushFileBuffers) & arg(1, $h))))`: true,
	`exists $h: EF (call(CreateFile) & arg(1, "log.txt") & EX^a (eax($h) & EF (call(WriteFile) & arg(1, $h))))`:        false,
	`exists $h: EF (!call(CreateFile) & gives($h) & reaches(CreateFile) & EF^a takes(FlushFileBuffers, $h))`:           true,
	`exists $e: origin($e, GetLastError) & EF (branch($e) & against(ERROR_ALREADY_EXISTS))`:                            true,
	`exists $e: origin($e, GetLastError) & EF (branch($e) & against(0))`:                                               false,
	`EF (recursive & reaches(Beep))`:       true,
	`EF (recursive & reaches(CreateFile))`: false,
}

func TestAtomsForOriginAndContent(t *testing.T) {
	for _, arch := range fixture.Archs {
		file := fixture.MustBuild(dropper, fixture.Options{Arch: arch}).Bytes
		whole := load(t, file)
		for formula, want := range dropperVerdicts {
			focus := pe.FocusOf(bind(whole.Model, "check c: "+formula)[0].Formula)
			if focus == nil {
				t.Errorf("%s has no focus", formula)
			}
			if holds(t, whole, formula) != want || holds(t, must(pe.LoadFor(t.Context(), "", file, focus)), formula) != want {
				t.Errorf("%s: %s is %v", arch, formula, !want)
			}
		}
	}
}

func TestValuesAtAnyCallLeaveNoFocus(t *testing.T) {
	m := load(t, fixture.MustBuild(dropper, fixture.Options{}).Bytes).Model
	for _, formula := range []string{
		`EF arg(1, 0)`, `EF (call() & like(1, "*"))`, `EF (call(Sleep) & EX arg(1, 0))`, `EF ((call(Sleep) | ret()) & arg(1, 0))`,
		`EF (!call(Sleep) & arg(1, 0))`, `EF (call(sub_401000) & arg(1, 0))`, `EF (call(Sleep) & stack(1 _*))`, `EF (call(Sleep) & EX eax(0))`,
	} {
		if pe.FocusOf(bind(m, "check c: "+formula)[0].Formula) != nil {
			t.Errorf("%s has a focus", formula)
		}
	}
}

// On x86 the distance of SetFilePointerEx takes two words of the stack.
func TestArgumentsAreCountedAsDeclared(t *testing.T) {
	program := load(t, fixture.MustBuild(dropper, fixture.Options{Arch: fixture.X86}).Bytes)
	if !holds(t, program, `EF (call(SetFilePointerEx) & arg(2, 1) & arg(4, 2))`) {
		t.Error("arg counts words")
	}
}

// Each round of such a recursion gives the analysis a new pointer to ask about.
func TestRecursionAlongAString(t *testing.T) {
	program := load(t, assemble(fixture.X86, `68 &.data e8 @f c3 f: 8b442404 50 50 ff15 &FindFirstFileA 8b442404 40 50 e8 @f c20400`))
	if !holds(t, program, `EF (recursive & reaches(FindFirstFile))`) {
		t.Error("the recursion is lost")
	}
}

func TestCallsIntoNewMemory(t *testing.T) {
	for description, hides := range map[string]bool{
		`func main() { f = VirtualAllocEx(_, 0, 9, MEM_COMMIT, PAGE_EXECUTE_READWRITE); f() }`:                            true,
		`func main() { heap = HeapCreate(HEAP_CREATE_ENABLE_EXECUTE, 0, 0); f = HeapAlloc(heap, 0, 9); f() }`:             true,
		`func main() { f = VirtualAlloc(0, 9, MEM_COMMIT, PAGE_EXECUTE_READ); CreateThread(0, 0, f, 0, 0, 0) }`:           true,
		`var f word; func main() { f = VirtualAlloc(0, 9, MEM_COMMIT, PAGE_READWRITE); g() }; func g() { f(); Sleep(1) }`: true,
		`func main() { p = VirtualAlloc(0, 9, MEM_COMMIT, PAGE_EXECUTE_READWRITE); f = p[0]; f() }`:                       false,
	} {
		for _, arch := range fixture.Archs {
			program := load(t, fixture.MustBuild(description, fixture.Options{Arch: arch}).Bytes)
			if (program.Partial != "") != hides || holds(t, program, `EF call("(memory)")`) != hides {
				t.Errorf("%s: %s: partial is %q", arch, description, program.Partial)
			}
		}
	}
}

func TestFewCalledImportsAreNoCleanScan(t *testing.T) {
	description := `func main() { Sleep(1); Beep(1, 1); FindClose(1); CloseHandle(1); SetEvent(1); ResetEvent(1); GetTickCount(); GetVersion() }`
	file := fixture.MustBuild(description, fixture.Options{}).Bytes
	m := parse(file)
	code := m.From(m.Entries[0])
	for i := range code {
		code[i] = 0xc3
	}
	if program := load(t, file); !strings.Contains(program.Partial, "0 of its 8 imports") {
		t.Errorf("partial is %q", program.Partial)
	}
}

func TestAWrappersCallersShareAFinding(t *testing.T) {
	description := `func main() { a = first("a"); next(a); b = first("b"); next(b) }
		func first(name) { h = FindFirstFileA(name, &data); return h }
		func next(h) { FindNextFileA(h, &data) }`
	if got := findings(t, fixture.MustBuild(description, fixture.Options{}).Bytes, enumerates); len(got) != 1 {
		t.Errorf("found %v", got)
	}
}
