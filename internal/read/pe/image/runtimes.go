package image

import (
	"bytes"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/saferwall/pe"
)

// Some programs are only a shell around a script or bytecode. Their own code tells
// nothing of what they do, so that a scan without findings must not call them clean.

// A place is where a runtime leaves its mark.
type place uint8

const (
	inOverlay place = iota
	inResources
	inData
	asSection
	asExport
)

func wide(text string) string { return strings.Join(strings.Split(text, ""), "\x00") + "\x00" }

var runtimeMarks = []struct {
	what string
	place
	mark string
}{
	{"a Python program (PyInstaller)", inOverlay, "MEI\x0c\x0b\x0a\x0b\x0e"},
	{"a Python program (py2exe)", inResources, wide("PYTHONSCRIPT")},
	{"a Python program (Nuitka)", inData, "NUITKA_ONEFILE_PARENT"},
	{"a Python program", inOverlay, "__main__.py"},
	{"an AutoIt script", inResources, "AU3!EA0"},
	{"an AutoIt script", inOverlay, "AU3!EA0"},
	{"an AutoHotkey script", inResources, wide(">AUTOHOTKEY SCRIPT<")},
	{"an AutoHotkey script", inResources, "; <COMPILER: v"},
	{"a Java program", inOverlay, "META-INF/MANIFEST.MF"},
	{"a Perl program (PAR)", inOverlay, "\nPAR.pm\n"},
	{"a JavaScript program (pkg)", inOverlay, "pkg/prelude/bootstrap.js"},
	{"a JavaScript program (Node.js)", inResources, wide("NODE_SEA_BLOB")},
	{"a JavaScript program (Electron)", inData, "ELECTRON_RUN_AS_NODE"},
	{"a JavaScript program (Deno)", inResources, wide("D3N0L4ND")},
	{"a JavaScript program (Deno)", inOverlay, "d3n0l4nd"},
	{"a JavaScript program (Bun)", asSection, ".bun"},
	{"a .NET program", inData, "hostfxr_main_startupinfo"},
	{"a .NET program", asExport, "DotNetRuntimeInfo"},
	{"a .NET program (Native AOT)", asSection, ".managed"},
	{"a .NET program (Native AOT)", asExport, "DotNetRuntimeDebugHeader"},
}

// interpreters has the DLLs that run a program's code for it. A DLL that imports one only extends it, but for Visual Basic.
var interpreters = []struct {
	what string
	dll  *regexp.Regexp
}{
	{visualBasic, regexp.MustCompile(`^(msvbvm[56]0|vb40032)\.dll$`)},
	{"a Python program", regexp.MustCompile(`^(lib)?python[23][\d.]*t?\.dll$`)},
	{"a Java program", regexp.MustCompile(`^(jli|jvm)\.dll$`)},
	{"a Perl program", regexp.MustCompile(`^perl5\d+\.dll$`)},
	{"a Ruby program", regexp.MustCompile(`-ruby\d+\.dll$`)},
	{"a JavaScript program", regexp.MustCompile(`^(lib)?node\.dll$`)},
	{"a Dart program", regexp.MustCompile(`^flutter_windows\.dll$`)},
}

const visualBasic = "a Visual Basic program"

func (p *parser) noteRuntime() {
	if what := p.hostedRuntime(); what != "" && p.Partial == "" {
		p.Partial = "it runs " + what + ", whose API calls a runtime makes for it; only its native code was analysed"
	}
}

func (p *parser) hostedRuntime() string {
	for _, r := range runtimeMarks {
		if (!p.isDLL || r.place != inData) && p.has(r.place, r.mark) {
			return r.what
		}
	}
	dlls := map[string]bool{}
	for _, function := range p.Imports {
		dlls[function.DLL] = true
	}
	for _, r := range interpreters {
		if (!p.isDLL || r.what == visualBasic) && slices.ContainsFunc(slices.Collect(maps.Keys(dlls)), r.dll.MatchString) {
			return r.what
		}
	}
	return ""
}

func (p *parser) has(where place, mark string) bool {
	contains := func(data []byte) bool {
		p.guard.Spend(len(data) / 256)
		return bytes.Contains(data, []byte(mark))
	}
	switch where {
	case inOverlay:
		return contains(p.file[p.Overlay.Offset:][:p.Overlay.Size])
	case asExport:
		table := p.directories[pe.ImageDirectoryEntryExport]
		data := p.From(RVA(table.VirtualAddress))
		return contains(data[:min(int64(len(data)), int64(table.Size))])
	}
	return slices.ContainsFunc(p.Sections, func(s Section) bool {
		switch where {
		case asSection:
			return s.Name == mark
		case inResources:
			return s.Name == ".rsrc" && contains(s.Data)
		}
		return s.Name == ".rdata" && contains(s.Data)
	})
}
