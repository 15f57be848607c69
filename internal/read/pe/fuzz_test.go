package pe_test

import (
	"errors"
	"testing"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/dev/fixture"
	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/read/pe"
	"github.com/bcaret/bcaret/internal/read/pe/image"
)

// survives wants a known kind of error, or a model that reads back with the same verdict.
func survives(t *testing.T, file []byte) {
	program, err := pe.Load(t.Context(), "fuzz.exe", file)
	if err != nil {
		if !errors.Is(err, pe.ErrNotProgram) && !errors.As(err, new(*pe.MalformedError)) &&
			!errors.As(err, new(*pe.OutOfReachError)) && !errors.As(err, new(*limit.Error)) {
			t.Fatalf("an error of no known kind: %v", err)
		}
		return
	}
	if c := program.Coverage; c.ReachedBytes > c.CodeBytes || c.OpenIndirectCalls > c.IndirectCalls || c.UnfollowedStacks > c.Procedures {
		t.Errorf("coverage %+v", c)
	}
	read, checks := testkit.Load(t, printed(program.Model, bind(program.Model, "check c: "+enumerates)))
	if verdicts(t, read, checks)[0] != holds(t, program, enumerates) {
		t.Error("the converted model gives another verdict")
	}
}

// FuzzFile changes a whole file, and so mostly its headers and tables.
func FuzzFile(f *testing.F) {
	for _, arch := range fixture.Archs {
		f.Add(fixture.MustBuild(`func main() { h = FindFirstFileA("*", &d); FindNextFileA(h, &d) }`, fixture.Options{Arch: arch}).Bytes)
	}
	f.Fuzz(survives)
}

// FuzzCode changes the instructions of a sound image.
func FuzzCode(f *testing.F) {
	for _, idiom := range idioms {
		m := parse(assemble(idiom.arch, idiom.code))
		f.Add(idiom.arch == fixture.X8664, m.From(m.Entries[0])[:160])
	}
	f.Fuzz(func(t *testing.T, wide bool, code []byte) {
		arch := fixture.X86
		if wide {
			arch = fixture.X8664
		}
		survives(t, withCode(arch, func(*image.Image) []byte { return code }))
	})
}
