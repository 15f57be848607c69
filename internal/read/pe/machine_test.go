package pe_test

import (
	"context"
	"encoding/binary"
	hexadecimal "encoding/hex"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/dev/fixture"
	"github.com/bcaret/bcaret/internal/read/pe"
	"github.com/bcaret/bcaret/internal/read/pe/image"
)

// withCode returns a fixture whose code is replaced, and then filled up with int3.
func withCode(arch fixture.Arch, code func(*image.Image) []byte) []byte {
	file := fixture.MustBuild(`var global word
		func main() { FindFirstFileA("*", &global); FindNextFileA(_, _); ExitProcess(0); VirtualAlloc(); msvcrt._EH_prolog()
		`+strings.Repeat("Sleep(0);", 60)+`}`, fixture.Options{Arch: arch}).Bytes
	m := parse(file)
	text, replacement := m.From(m.Entries[0]), code(m)
	for i := copy(text, replacement); i < len(text); i++ {
		text[i] = 0xcc
	}
	return file
}

func parse(file []byte) *image.Image {
	return must(image.Parse(limit.NewGuard(context.Background()), file))
}

// assemble reads bytes in hexadecimal, `label:`, and four bytes for a label or an import's slot:
// `&label` is its address, `#label` counts from the image's start, and `@label` from the next byte.
// FIRST calls FindFirstFileA, and NEXT calls FindNextFileA with ebx for a handle.
func assemble(arch fixture.Arch, text string) []byte {
	macros := strings.NewReplacer("FIRST", "6a00 6a00 ff15 &FindFirstFileA", "NEXT", "6a00 53 ff15 &FindNextFileA")
	if arch == fixture.X8664 {
		macros = strings.NewReplacer("FIRST", "ff15 @FindFirstFileA", "NEXT", "4889d9 ff15 @FindNextFileA")
	}
	return withCode(arch, func(m *image.Image) (code []byte) {
		labels := map[string]image.RVA{}
		for slot, function := range m.Imports {
			labels[function.Name] = slot
		}
		for _, s := range m.Sections {
			labels[s.Name] = s.Start
		}
		for range 2 { // the first pass finds the labels
			code = nil
			for line := range strings.Lines(macros.Replace(text)) {
				line, _, _ = strings.Cut(line, ";")
				for word := range strings.FieldsSeq(line) {
					here := m.Entries[0] + image.RVA(len(code))
					if origin, ok := map[byte]image.RVA{'&': -image.RVA(m.Base), '#': 0, '@': here + 4}[word[0]]; ok {
						code = binary.LittleEndian.AppendUint32(code, uint32(labels[word[1:]]-origin))
					} else if label, ok := strings.CutSuffix(word, ":"); ok {
						labels[label] = here
					} else {
						code = append(code, must(hexadecimal.DecodeString(word))...)
					}
				}
			}
		}
		return code
	})
}

const (
	ehProlog = `prolog: 6aff 50 64a100000000 50 8b44240c 64892500000000 896c240c 8d6c240c 50 c3`
	// As MSVC's _SEH_prolog4 and _SEH_epilog4, the frame's size is an argument.
	sehHelpers = `prolog: 6a00 64ff3500000000 8b442410 896c2410 8d6c2410 2be0 53 56 57 50 ff75f8 8d45f0 64a300000000 c3
		epilog: 8b4df0 64890d00000000 59 5f 5f 5e 5b 8be5 5d 51 c3`
	chkstk = `probe: 51 8d4c2408 more: 3d00100000 0f82 @last 81e900100000 2d00100000 8501 e9 @more
		last: 2bc8 8bc4 8501 8be1 8b08 8b4004 50 c3`
)

// idioms are what compilers other than ours emit, and what people write by hand.
var idioms = []struct {
	name  string
	arch  fixture.Arch
	found bool
	code  string
}{
	{"a move by push and pop", fixture.X86, true, `FIRST 50 5b NEXT c3`},
	{"pops in the other order", fixture.X86, false, `FIRST 50 51 5b 58 NEXT c3`},
	{"pushad and pushfd", fixture.X86, true, `FIRST 89c3 60 9c 31db 9d 61 NEXT c3`},
	{"an exchange with the stack", fixture.X86, true, `FIRST 50 871c24 58 NEXT c3`},
	{"a cleared low byte", fixture.X86, false, `FIRST 89c3 b300 NEXT c3`},
	{"a register that a call may change", fixture.X86, false, `FIRST 89c1 6a00 ff15 &Sleep 89cb NEXT c3`},
	{"a call by two pushes and ret", fixture.X86, true, `6a00 6a00 68 &back ff35 &FindFirstFileA c3 back: 89c3 NEXT c3`},
	{"a call that returns elsewhere", fixture.X86, true, `68 &back e9 @f cccc back: 89c3 NEXT c3 f: FIRST c3`},
	{"junk between the push and the jump of a call", fixture.X86, true, `6a00 6a00 68 &back 56 5e ff25 &FindFirstFileA back: 89c3 NEXT c3`},
	{"recursion by push and jmp", fixture.X86, true, `FIRST 89c3 e8 @f c3 f: 85f6 0f84 @end 68 &back e9 @f cc back: NEXT end: c3`},
	{"a return address put in place by mov", fixture.X86, true, `83ec04 c70424 &back e9 @f back: 89c3 NEXT c3 f: FIRST c3`},
	{"a call by push and jmp", fixture.X8664, true, `488d05 @back 50 ff25 @FindFirstFileA back: 50 5b NEXT c3`},
	{"a return by pop and jmp", fixture.X86, true, `51 e8 @f 89c3 NEXT c3 f: FIRST 59 5a ffe1`},
	{"a jump computed from call and pop", fixture.X86, true, `FIRST 89c3 e800000000 58 83c007 ffe0 cc NEXT c3`},
	{"a string pushed by a call", fixture.X86, true, `6a00 e8 @over 2a2e2a00 over: ff15 &FindFirstFileA 89c3 NEXT c3`},
	{"a jump by ret over the call", fixture.X86, false, `FIRST 89c3 68 &end c3 NEXT end: c3`},
	{"a callback pushed before a shared call", fixture.X86, true, `FIRST 89c3 68 &f e9 @shared cc shared: ff15 &Sleep NEXT c3 f: c3`},
	{"a tail call of an import", fixture.X86, true, `FIRST 6a00 50 e8 @f c3 f: 31d2 ff25 &FindNextFileA`},
	{"a conditional tail call", fixture.X86, true, `e8 @next FIRST 89c3 85c0 0f85 @next c3 next: NEXT c3`},
	{"an import kept in a register and spilled", fixture.X86, true, `ff35 &FindNextFileA FIRST 5e 6a00 50 ffd6 c3`},
	{"GCC's dummy pushes", fixture.X86, true, `83ec1c ff15 &FindFirstFileA 52 52 89442410 c7042400000000 ff16 51 8b5c2410 NEXT 83c41c c3`},
	{"a virtual call that cleans up", fixture.X86, true, `83ec08 FIRST 890424 6a01 6a02 ff5608 8b1c24 NEXT 83c408 c3`},
	{"a virtual call between another's arguments", fixture.X86, true, `83ec08 FIRST 890424 6a01 6a02 ff5608 ff15 &Sleep 8b1c24 NEXT 83c408 c3`},
	{"_EH_prolog", fixture.X86, true, `FIRST 50 e8 @f c3 f: e8 @prolog 51 8b5d08 NEXT c9 c20400 ` + ehProlog},
	{"_EH_prolog, another argument", fixture.X86, false, `FIRST 50 6a00 e8 @f c3 f: e8 @prolog 51 8b5d08 NEXT c9 c20800 ` + ehProlog},
	{"_EH_prolog from the runtime", fixture.X86, true, `FIRST 50 e8 @f c3 f: ff15 &_EH_prolog 51 8b5d08 NEXT c9 c20400`},
	{"_SEH_prolog4", fixture.X86, true, `e8 @f 89c3 NEXT c3 f: 6a20 6a00 e8 @prolog FIRST 8945e0 31c0 8b45e0 e8 @epilog c3 ` + sehHelpers},
	{"_chkstk", fixture.X86, true, `FIRST 50 b800200000 e8 @probe 8b9c2400200000 NEXT 81c404200000 c3 ` + chkstk},
	{"a jump table", fixture.X86, true, `FIRST 89c3 83fe01 0f87 @a ff24b5 &table a: c3 b: NEXT c3 table: &a &b`},
	{"beyond a jump table's bound", fixture.X86, false, `FIRST 89c3 83fe01 0f87 @a ff24b5 &table a: c3 b: NEXT c3 table: &a &a &b`},
	{"a table of tables", fixture.X86, true, `FIRST 89c3 83fe03 0f87 @a 0fb686 &bytes ff2485 &table a: c3 b: NEXT c3 table: &a &b bytes: 00010001`},
	{"MSVC's jump table", fixture.X8664, true, `FIRST 4889c3 83fe01 0f87 @a 488d15 @image 8b8cb2 #table 4801d1 ffe1 a: c3 b: NEXT c3 table: #a #b`},
	{"Control Flow Guard", fixture.X8664, true, `FIRST 4889c1 488b05 @FindNextFileA e8 @dispatch c3 dispatch: ffe0`},
	{"endbr64 and vzeroupper", fixture.X8664, true, `f30f1efa FIRST c5f877 4889c3 NEXT c3`},
	{"a vector register", fixture.X8664, true, `FIRST 66480f6ef0 ff15 @Sleep 66480f7ef3 NEXT c3`},
	{"dead code after an exit", fixture.X86, false, `6a00 ff15 &ExitProcess FIRST 89c3 NEXT c3`},
	{"a procedure that nothing calls", fixture.X86, true, `c3 cccccc 53 FIRST 89c3 NEXT 5b c3`},
	{"an endless loop between", fixture.X86, false, `FIRST 89c3 ebfe NEXT c3`},
}

func TestIdioms(t *testing.T) {
	for _, idiom := range idioms {
		t.Run(idiom.name, func(t *testing.T) {
			program := load(t, assemble(idiom.arch, idiom.code))
			if holds(t, program, enumerates) != idiom.found {
				t.Errorf("found is %v", !idiom.found)
			}
			if program.Coverage.UnfollowedStacks > 0 || program.Partial != "" {
				t.Errorf("coverage %+v, partial %q", program.Coverage, program.Partial)
			}
		})
	}
}

func TestCoverage(t *testing.T) {
	// One call is resolved and one is not; f returns with a stack pointer from nowhere.
	program := load(t, assemble(fixture.X86, `FIRST 89c3 b8 &f ffd0 ff16 NEXT c3 f: 85c0 7400 8b26 c3`))
	want := pe.Coverage{
		CodeBytes: program.Coverage.CodeBytes, ReachedBytes: 38,
		Procedures: 2, UnfollowedStacks: 1, IndirectCalls: 2, OpenIndirectCalls: 1, Imports: 6, CalledImports: 2,
	}
	if program.Coverage != want || want.CodeBytes < 500 {
		t.Errorf("got %+v, want %+v", program.Coverage, want)
	}
	if !holds(t, program, enumerates) {
		t.Error("a call whose stack was lost does not return to its caller")
	}
}

func TestHiddenCodeIsNamed(t *testing.T) {
	for code, reason := range map[string]string{
		`c605 &next 90 next: 90 c3`:                      "self-modifying",
		`be &body 8036aa 46 e2fa body: 90 c3`:            "self-modifying",
		`e9 @.data`:                                      "not in its file",
		`b8 &.data ffd0 c3`:                              "not in its file",
		`6a40 6a00 6a00 6a00 ff15 &VirtualAlloc ffd0 c3`: "not in its file",
		`64a130000000 8b400c 8b4014 ffd0 c3`:             "list of modules",
		`ffff`:                                           "cannot be decoded",
	} {
		if partial := load(t, assemble(fixture.X86, code)).Partial; !strings.Contains(partial, reason) {
			t.Errorf("%s: got %q, want %q", code, partial, reason)
		}
	}
}
