package winapi

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// These tests read the headers in other ways than ./generate does: as text, and with GCC.

const includes = "/usr/share/mingw-w64/include"

var prototype = regexp.MustCompile(`\b(?:WINAPI|WSAAPI|NTAPI|APIENTRY|STDAPICALLTYPE|__cdecl) +(\w+) *\(([^();#]*)\)([^;{()#]*);`)

func TestParametersAgainstTheHeaders(t *testing.T) {
	compared := 0
	for header := range strings.FieldsSeq(`winbase fileapi processthreadsapi memoryapi libloaderapi synchapi handleapi winreg winsvc winuser
		winsock2 wincrypt securitybaseapi tlhelp32 psapi winternl stdio process`) {
		text, err := os.ReadFile(filepath.Join(includes, header+".h"))
		if err != nil {
			t.Skipf("this needs the headers of mingw-w64: %v", err)
		}
		for line := range strings.Lines(string(text)) {
			match := prototype.FindStringSubmatch(line)
			if match == nil || functionTable.row(match[1]) == nil || strings.HasSuffix(match[1], "fsopen") { // which has another form for POSIX
				continue
			}
			compared++
			api, written := Describe("", match[1]), strings.Split(match[2], ",")
			written = slices.DeleteFunc(written, func(p string) bool { return slices.Contains([]string{"", "void", "VOID", "..."}, strings.TrimSpace(p)) })
			if len(api.Params) != len(written) || api.Variadic != strings.Contains(match[2], "...") {
				t.Errorf("%s has %d parameters, but the header says %s", api.Name, len(api.Params), match[2])
				continue
			}
			// A function can be declared twice, with other names.
			for i, p := range api.Params {
				if at := slices.IndexFunc(written, func(w string) bool { return lastWord(w) == p.Name }); at >= 0 && at != i && p.Name != "" {
					t.Errorf("%s has %s as parameter %d, but the header says %s", api.Name, p.Name, i+1, match[2])
				}
			}
			if strings.Contains(line, "NORETURN") && api.Role != NeverReturns {
				t.Errorf("%s never returns", api.Name)
			}
		}
	}
	if compared < 2000 {
		t.Errorf("only %d functions were compared", compared)
	}
}

func lastWord(parameter string) string { return parameter[strings.LastIndexAny(parameter, " *")+1:] }

func TestConstantsAndLayoutsAgainstGCC(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs a compiler")
	}
	for wordSize, gcc := range map[int32]string{4: "i686-w64-mingw32-gcc", 8: "x86_64-w64-mingw32-gcc"} {
		if _, err := exec.LookPath(gcc); err != nil {
			t.Skipf("this needs %s", gcc)
		}
		var text strings.Builder
		text.WriteString("#define WIN32_LEAN_AND_MEAN\n#include <winsock2.h>\n#include <shellapi.h>\n#include <tlhelp32.h>\n#include <winternl.h>\n#include <stddef.h>\n")
		assert := func(format string, args ...any) { fmt.Fprintf(&text, "_Static_assert("+format+", \"\");\n", args...) }
		for _, set := range constantSets {
			for _, c := range set.members() {
				fmt.Fprintf(&text, "#ifdef %s\n", c.name)
				assert("(DWORD)(ULONG_PTR)(%s) == %#xu", c.name, c.value)
				text.WriteString("#endif\n")
			}
		}
		for name := range strings.FieldsSeq(`STARTUPINFOW SHELLEXECUTEINFOW SHFILEOPSTRUCTW PROCESS_INFORMATION PROCESSENTRY32W WIN32_FIND_DATAW
			WNDCLASSEXW OBJECT_ATTRIBUTES UNICODE_STRING TOKEN_PRIVILEGES SERVICE_TABLE_ENTRYW`) {
			s := Layout(name, wordSize)
			assert("sizeof(%s) == %d", name, s.Size)
			for _, f := range s.Fields {
				assert("offsetof(%s, %s) == %d", name, f.Name, f.Offset)
			}
		}
		assert("offsetof(NT_TIB, Self) == %d", Teb(wordSize).Self)
		assert("offsetof(TEB, ProcessEnvironmentBlock) == %d", Teb(wordSize).Process)
		assert("offsetof(TEB, Reserved2) == %d", Teb(wordSize).LastError) // the header hides its name
		cmd := exec.Command(gcc, "-fsyntax-only", "-x", "c", "-")
		cmd.Stdin = strings.NewReader(text.String())
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Errorf("%s: %v\n%.2000s", gcc, err, out)
		}
	}
}

// The import libraries and the headers are two sources for the bytes of a function's arguments.
func TestImportLibrariesAgreeWithTheHeaders(t *testing.T) {
	var differing []string
	for name := range functionTable.rows("") {
		d, _ := declarationOf(name)
		if row := stdcallTable.row(name); d.stdcall && len(row) == 1 && parseInt(row[0]) != d.bytes() {
			differing = append(differing, name)
		}
	}
	// Describe heeds no declaration that the library contradicts.
	if got := strings.Join(differing, " "); got != "I_RpcGetAssociationContext" {
		t.Errorf("they differ on %s", got)
	}
}

// A role promises the analysis that certain arguments are there, and of what kind.
func TestRolesFitTheDeclarations(t *testing.T) {
	isPointer := func(k Kind) bool { return k == Pointer || k == NarrowText || k == WideText }
	fits := map[Role]func(a *API) bool{
		NeverReturns: func(a *API) bool { return a.Returns == Void },
		EndsProcess: func(a *API) bool {
			return a.Param(1).Kind == Handle && len(a.Params) == 2 && strings.Contains(a.Name, "Process")
		},
		CurrentProcess: func(a *API) bool {
			return a.Returns == Handle && len(a.Params) == 0 && strings.HasSuffix(a.Name, "Process")
		},
		Allocates:    func(a *API) bool { return isPointer(a.Returns) || a.Returns == Handle },
		MapsMemory:   func(a *API) bool { return a.Returns == Pointer || a.Outputs != nil },
		LooksUp:      func(a *API) bool { return a.Returns == Callback && a.Param(2).Kind == NarrowText },
		ReturnsFirst: func(a *API) bool { return a.Returns == a.Param(1).Kind && isPointer(a.Returns) },
		CopiesMemory: func(a *API) bool {
			return a.Param(1).Writable && a.Param(2).Kind == Pointer && a.Param(3).Kind == Number
		},
		FillsMemory: func(a *API) bool {
			return a.Param(1).Writable && a.Param(2).Kind == Number && a.Param(3).Kind == Number
		},
	}
	for name, role := range roles {
		for _, suffix := range []string{"", "W"} {
			if api := Describe("", name+suffix); api.Declared && isListed(api.Name) && !fits[role](api) {
				t.Errorf("%s cannot have role %d: it returns kind %d, and takes %+v", api.Name, role, api.Returns, api.Params)
			}
		}
	}
	for name, outputs := range otherOutputs {
		api := Describe("", name)
		first := 1 + slices.IndexFunc(api.Params, func(p Param) bool { return p.Kind == Pointer && p.Writable })
		if api.Declared && outputs[0].Argument != first {
			t.Errorf("%s writes through argument %d, not %d", name, first, outputs[0].Argument)
		}
	}
	for name, count := range cdeclArguments {
		if api := Describe("", name); api.Declared && len(api.Params) != count {
			t.Errorf("%s has %d parameters, not %d", name, len(api.Params), count)
		}
	}
}
