package pe_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/dev/fixture"
	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/read/native"
	"github.com/bcaret/bcaret/internal/read/pe"
)

// everyWay loads a description as built for some processors, with each of the push and pop tricks.
func everyWay(t *testing.T, archs []fixture.Arch, description string, check func(way string, program *pe.Program)) {
	for _, arch := range archs {
		for _, style := range fixture.Styles {
			built := fixture.MustBuild(description, fixture.Options{Arch: arch, Style: style})
			check(fmt.Sprint(arch, " ", style), load(t, built.Bytes))
		}
	}
}

const sample = `var kept word
func main() {
	advapi32.RegOpenKeyExW(0x80000001, wide("Software\\Run"), 0, 2, &key)
	store(key, "a \"name\"\n")
	store(key, "7")
	h = FindFirstFileA("*.txt", &kept)
	if h == -1 { GetLastError(); ExitProcess(1); Beep(1, 1) }
	for FindNextFileA(h, &data) { DeleteFileA(&data) }
	CloseHandle(_)
	FindClose(_)
	f = GetProcAddress(_, "SetEvent")
	f(main)
}
func store(k, name) { advapi32.RegSetValueExA(k, name, 0, 1, _, 16) }`

var sampleVerdicts = map[string]bool{
	enumerates: true,
	`EF call(FindFirstFileA) & EF call(FindFirstFile) & !EF call(FindFirstFileW) & !EF call(NoSuchAPI)`: true,
	`EF (call(RegOpenKeyEx) & arg(1, 0x80000001) & arg(2, "Software\Run") & arg(4, 2))`:                 true,
	`exists $s: EF (call(RegOpenKeyEx) & arg(2, $s) & contains($s, "\RUN"))`:                            true,
	`EF (call(RegSetValueEx) & arg(6, 0x10))`:                                                           true,
	`exists $k: EF (call(RegOpenKeyEx) & out(5, $k) & EF (call(RegSetValueEx) & arg(1, $k)))`:           true,
	`exists $k: EF (call(RegOpenKeyEx) & out(5, $k) & EF (call() & !call(RegSetValueEx) & arg(1, $k)))`: true,
	`exists $b: EF (call(FindNextFile) & arg(2, $b) & EF (call(DeleteFile) & arg(1, $b)))`:              true,
	`exists $b: EF (call(FindFirstFile) & arg(2, $b) & EF (call(DeleteFile) & arg(1, $b)))`:             false,
	`exists $h: EF (call(FindFirstFile) & EX^a (eax($h) & EF (branch($h) & EX AF call(ExitProcess))))`:  true,
	`exists $h: EF (call(FindFirstFile) & EX^a (eax($h) & EF (branch($h) & AX AF call(ExitProcess))))`:  false,
	`EF (call(SetEvent) & arg(1, sub_401000) | call(SetEvent) & arg(1, sub_140001000))`:                 true,
	`EF call(Beep)`:                              false,
	`EF (call(ExitProcess) & EX^a true)`:         false,
	`EF (call(RegSetValueEx) & arg(2, 7))`:       false, // a string is no integer
	`EF (call(RegSetValueEx) & arg(2, """7"""))`: true,
	// Each call of a wrapper has its own arguments.
	`EF (call(RegSetValueEx) & arg(2, """7""") & EX EF call(RegSetValueEx))`: false,
	// An unknown value equals nothing.
	`exists $v: EF (call(CloseHandle) & arg(1, $v))`:                                         false,
	`exists $v: EF (call(CloseHandle) & stack($v _*) & EF (call(FindClose) & stack($v _*)))`: false,
}

func TestAtoms(t *testing.T) {
	everyWay(t, fixture.Archs, sample, func(way string, program *pe.Program) {
		for formula, want := range sampleVerdicts {
			if holds(t, program, formula) != want {
				t.Errorf("%s: %s is %v", way, formula, !want)
			}
		}
	})
}

// TestThePapersSpyware runs the checks of spyware.pds, as they stand, on programs of the same shape.
func TestThePapersSpyware(t *testing.T) {
	text := testkit.ReadFile(t, testkit.Root(t, "testdata", "cases", "paper", "spyware.pds")).Text
	checks := text[strings.Index(text, "check as_printed"):]
	for body, want := range map[string][]bool{
		`if h == -1 { GetLastError() } else { FindNextFileA(h, &d) }`:     {true, true, true},
		`if h == -1 { GetLastError() } else { FindNextFileA(other, &d) }`: {true, false, false},
		`if h == -1 { Sleep(1) } else { FindNextFileA(h, &d) }`:           {true, false, true},
	} {
		description := `func main() { again: other = GetStdHandle(1); h = FindFirstFileA("*", &d); if retry { goto again }; ` + body + `}`
		everyWay(t, []fixture.Arch{fixture.X86}, description, func(way string, program *pe.Program) {
			if got := verdicts(t, program.Model, bind(program.Model, checks)); !slices.Equal(got, want) {
				t.Errorf("%s, %s: got %v, want %v", body, way, got, want)
			}
		})
	}
}

func TestConvertedModelsGiveTheSameVerdicts(t *testing.T) {
	var checks strings.Builder
	for formula := range sampleVerdicts {
		fmt.Fprintf(&checks, "check c%d: %s\n", checks.Len(), formula)
	}
	compare := func(t *testing.T, m *pds.Model) {
		bound := bind(m, checks.String())
		read, readChecks := testkit.Load(t, printed(m, bound))
		if got, want := verdicts(t, read, readChecks), verdicts(t, m, bound); !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
	everyWay(t, fixture.Archs, sample, func(_ string, program *pe.Program) { compare(t, program.Model) })
	for _, name := range []string{"nsis-zlib-x86-ansi.exe", "nsis-zlib-amd64.exe", "squirrel-Stub.exe"} {
		t.Run(name, func(t *testing.T) { compare(t, load(t, corpusFile(t, name)).Model) })
	}
}

func printed(m *pds.Model, checks []logic.Check) string {
	var text strings.Builder
	if err := native.Print(&text, m, checks); err != nil {
		panic(err)
	}
	return text.String()
}

func TestModelsAreTheSameEachTime(t *testing.T) {
	same := func(t *testing.T, file []byte) {
		if first, second := printed(load(t, file).Model, nil), printed(load(t, file).Model, nil); first != second {
			t.Error("two models of one file differ")
		}
	}
	same(t, fixture.MustBuild(sample, fixture.Options{}).Bytes)
	t.Run("corpus", func(t *testing.T) { same(t, corpusFile(t, "squirrel-Stub.exe")) })
}

func TestCallSites(t *testing.T) {
	for _, style := range fixture.Styles {
		built := fixture.MustBuild(`func main() { Sleep(1); f(); }; func f() { Beep(1, 2) }`, fixture.Options{Style: style})
		program := load(t, built.Bytes)
		var got []fixture.Call
		for rule := range pds.RuleID(len(program.Model.Rules)) {
			if site, ok := program.CallSite(rule); ok {
				got = append(got, fixture.Call{Address: site.Address, API: site.API})
			}
		}
		if !slices.Equal(got, built.Calls) {
			t.Errorf("%s: got %#x, want %#x", style, got, built.Calls)
		}
	}
}

// A chain deeper than the analysis nests must still be followed to its end.
func TestLongChainOfWrappers(t *testing.T) {
	const depth = 2500
	var description strings.Builder
	description.WriteString(`func main() { h = FindFirstFileA("*", &d); f0(h) }`)
	for i := range depth {
		fmt.Fprintf(&description, "\nfunc f%d(h) { f%d(h) }", i, i+1)
	}
	fmt.Fprintf(&description, "\nfunc f%d(h) { FindNextFileA(h, &d) }", depth)
	if !holds(t, load(t, fixture.MustBuild(description.String(), fixture.Options{}).Bytes), enumerates) {
		t.Error("not found")
	}
}

// A wrapper with more callers than contexts still gets each one's argument.
func TestWrapperWithManyCallers(t *testing.T) {
	var calls strings.Builder
	for i := range 400 {
		fmt.Fprintf(&calls, "open(\"key %d\"); ", i)
	}
	description := `func main() { ` + calls.String() + `}; func open(name) { advapi32.RegOpenKeyA(_, name, &key) }`
	program := load(t, fixture.MustBuild(description, fixture.Options{}).Bytes)
	if !holds(t, program, `EF arg(2, "key 0") & EF arg(2, "key 200") & EF arg(2, "key 399")`) {
		t.Error("an argument was lost")
	}
}

func TestLimitsStopTheAnalysis(t *testing.T) {
	file := fixture.MustBuild(sample, fixture.Options{}).Bytes
	cause := errors.New("enough")
	ended, cancel := context.WithCancelCause(t.Context())
	cancel(cause)
	if _, err := pe.Load(ended, "", file); !errors.Is(err, cause) {
		t.Errorf("after the context has ended: %v", err)
	}
	if _, err := pe.Load(limit.WithMemory(t.Context(), 1), "", file); !errors.As(err, new(*limit.Error)) {
		t.Errorf("without memory: %v", err)
	}
}
