package pe_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// TestCompiledListers reads testdata/listers.c as two compilers translate it, for both processors.
func TestCompiledListers(t *testing.T) {
	text := string(must(os.ReadFile("testdata/listers.c")))
	inC, _, _ := strings.Cut(text, "struct Walker")
	for _, cpu := range []string{"i686", "x86_64"} {
		for _, level := range []string{"-O0", "-O2", "-Os"} {
			t.Run("gcc "+cpu+" "+level, func(t *testing.T) {
				t.Parallel()
				checkListers(t, inC, withGCC(t, cpu, level))
			})
			t.Run("clang "+cpu+" "+level, func(t *testing.T) {
				t.Parallel()
				checkListers(t, text, withClang(t, cpu, level))
			})
		}
	}
}

// checkListers looks at each export by itself, since they share their globals.
func checkListers(t *testing.T, text, path string) {
	found := map[string]bool{}
	for _, f := range findings(t, must(os.ReadFile(path)), `exists $name, $h: EF (call(FindFirstFile) & arg(1, $name)
		& EX^a (eax($h) & E[!sequel U call(FindNextFile) & arg(1, $h)]))`) {
		found[f.Bindings["$name"]] = true
	}
	for _, match := range regexp.MustCompile(`LISTER\(((yes|not)_\w+)\)`).FindAllStringSubmatch(text, -1) {
		if name, want := match[1], match[2] == "yes"; found[name] != want {
			t.Errorf("%s: found is %v", name, found[name])
		}
	}
}

func tool(t *testing.T, name string, args ...string) {
	t.Helper()
	if _, err := exec.LookPath(name); err != nil {
		t.Skipf("skipped: %s is not installed", name)
	}
	if out, err := exec.Command(name, args...).CombinedOutput(); err != nil {
		t.Fatalf("%s: %v: %s", name, err, out)
	}
}

func withGCC(t *testing.T, cpu, level string) string {
	path := filepath.Join(t.TempDir(), "listers.dll")
	tool(t, cpu+"-w64-mingw32-gcc", level, "-w", "-s", "-shared", "-fno-builtin-exit", "-o", path, "testdata/listers.c")
	return path
}

// withClang builds for MSVC's conventions, as C++, without a runtime library.
func withClang(t *testing.T, cpu, level string) string {
	dir := t.TempDir()
	in := func(name string) string { return filepath.Join(dir, name) }
	machine, exports := "i386", map[string]string{
		"kernel32": `FindFirstFileA@8 FindNextFileA@8 FindFirstFileW@8 FindNextFileW@8 FindClose@4 GetStdHandle@4 GetCurrentProcess@0
			GetModuleHandleA@4 GetProcAddress@8 TerminateProcess@8 ExitProcess@4 Sleep@4 GetTickCount@0 GetLastError@0`,
		"msvcrt": "malloc calloc memcpy memset free exit puts printf strcmp",
		"ntdll":  "_chkstk __chkstk",
	}
	link := []string{"/dll", "/noentry", "/nodefaultlib", "/out:" + in("listers.dll"), in("listers.obj")}
	for dll, names := range exports {
		if cpu == "x86_64" {
			machine, names = "i386:x86-64", regexp.MustCompile(`@\d+`).ReplaceAllString(names, "")
		}
		if err := os.WriteFile(in(dll+".def"), []byte("EXPORTS\n"+strings.Join(strings.Fields(names), "\n")), 0o600); err != nil {
			t.Fatal(err)
		}
		tool(t, "llvm-dlltool", "-k", "-m", machine, "-D", dll+".dll", "-d", in(dll+".def"), "-l", in(dll+".lib"))
		link = append(link, in(dll+".lib"))
	}
	tool(t, "clang", level, "--target="+cpu+"-pc-windows-msvc", "-x", "c++", "-w", "-fno-rtti", "-fno-exceptions",
		"-c", "-o", in("listers.obj"), "testdata/listers.c")
	tool(t, "lld-link", link...)
	return in("listers.dll")
}
