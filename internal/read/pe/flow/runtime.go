package flow

import (
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/read/pe/cpu"
	"github.com/bcaret/bcaret/internal/read/pe/image"
)

// This file recognises the procedures that a compiler's runtime has for its own sake. Each
// is known by a number or a text that it mentions, and may call only the APIs that it is known to call.
// So a program cannot hide other calls behind a mark, and what is not recognised counts as the program's own.

// A landmark is such a procedure.
type landmark struct {
	numbers []uint32 // it mentions one of these,
	texts   []string // or a string that has one of these,
	needs   string   // or it calls all of these APIs
	calls   string   // the families of all that it may call
}

const (
	crashReport = `IsDebuggerPresent IsProcessorFeaturePresent RtlCaptureContext RtlLookupFunctionEntry RtlVirtualUnwind
		SetUnhandledExceptionFilter UnhandledExceptionFilter GetCurrentProcess TerminateProcess `
	loading    = `LoadLibrary GetModuleHandle GetProcAddress FreeLibrary `
	messageBox = `GetModuleFileName GetStdHandle GetFileType WriteFile IsDebuggerPresent OutputDebugString MessageBox GetActiveWindow
		GetLastActivePopup GetProcessWindowStation GetUserObjectInformation `
	listing = `FindFirstFile FindNextFile FindClose `
	// anywhere has what any of them may call.
	anywhere = `GetLastError EncodePointer DecodePointer MultiByteToWideChar WideCharToMultiByte AreFileApisANSI wcsncmp abort `
)

var (
	cookie = landmark{
		numbers: []uint32{0xbb40e64e, 0x2ddfa232},
		calls:   `GetSystemTimeAsFileTime GetCurrentProcessId GetCurrentThreadId GetTickCount GetTickCount64 QueryPerformanceCounter`,
	}
	// managedExit is in a program only if Microsoft's runtime is linked into it.
	managedExit = landmark{texts: []string{"CorExitProcess"}, calls: loading + `CorExitProcess`}
)

// linkedRuntime has what other procedures of that runtime call. They mention nothing
// of note, so they count only after the cookie's: the linker puts the runtime after the program's own code.
var linkedRuntime = []string{
	loading + `VirtualProtect`,
	`GetCommandLine`,
	`GetEnvironmentStrings FreeEnvironmentStrings`,
	`GetSystemInfo VirtualQuery VirtualProtect`,
	`GetUserDefaultLCID GetUserDefaultLocaleName GetLocaleInfo IsValidLocale IsValidLocaleName EnumSystemLocales GetACP IsValidCodePage`,
	`GetFileSize SetFilePointer`,
	`ExitProcess GetCurrentProcess TerminateProcess`,
	`IsDebuggerPresent OutputDebugString`,
}

var landmarks = []landmark{
	// Microsoft's: the reports of an overrun stack and of an invalid parameter, and the stack's cookie.
	{needs: `SetUnhandledExceptionFilter UnhandledExceptionFilter`, numbers: []uint32{0xc0000409, 0xc0000417}, calls: crashReport},
	cookie,
	// Its lookups of newer APIs and of delayed imports.
	{texts: []string{"api-ms-", "FlsAlloc"}, calls: loading + `VirtualProtect`},
	managedExit,
	{numbers: []uint32{0xc06d007e}, calls: loading + `LocalAlloc LocalFree InterlockedExchange AcquireSRWLockExclusive ReleaseSRWLockExclusive`},
	{texts: []string{"<program name unknown>", "GetLastActivePopup", "critical section in CAtlBaseModule"}, calls: loading + messageBox},
	// MinGW's: relocations, unwinding, and the naming of a thread for a debugger.
	{texts: []string{"VirtualProtect failed with code", "Unknown pseudo relocation"}, calls: `VirtualProtect VirtualQuery`},
	{texts: []string{"__register_frame_info"}, calls: loading + `__register_frame_info _Jv_RegisterClasses`},
	{numbers: []uint32{0x406d1388}, calls: `IsDebuggerPresent _strdup`},
	// Delphi's search for translated resources.
	{texts: []string{`Software\Borland\Delphi\Locales`, `SOFTWARE\Borland\Delphi\RTL`},
		calls: `GetModuleFileName RegOpenKey RegQueryValue RegCloseKey GetThreadLocale GetLocaleInfo LoadLibrary lstrcpyn`},
}

// markRuntime sets Procedure.Runtime.
func (p *Program) markRuntime() {
	var pending []*Procedure
	linked := p.linkedRuntimeRange()
	for _, procedure := range p.Procedures {
		called := procedure.families()
		switch {
		case len(called) == 0 || slices.Contains(p.Image.Entries, procedure.Entry):
		case slices.ContainsFunc(landmarks, func(l landmark) bool { return p.isLandmark(procedure, called, l) }),
			linked.Start < procedure.Entry && procedure.Entry < linked.End && slices.ContainsFunc(linkedRuntime, func(list string) bool { return allAmong(called, list) }):
			pending = append(pending, procedure)
		case slices.Contains(called, "FindNextFile") && allAmong(called, listing):
			pending = append(pending, p.argumentExpansion(procedure)...)
		}
	}
	all := listing
	for _, l := range landmarks {
		all += l.calls + " "
	}
	p.markWithCallees(pending, all)
}

// markWithCallees marks some procedures, and those that only marked ones call, if they keep to some APIs.
func (p *Program) markWithCallees(pending []*Procedure, apis string) {
	for _, procedure := range pending {
		procedure.Runtime = true
	}
	for ; len(pending) > 0; pending = pending[1:] {
		for _, callee := range pending[0].callees {
			p.guard.Spend(len(p.links.callers[callee]))
			isShared := slices.ContainsFunc(p.links.callers[callee], func(site callSite) bool { return !site.procedure.Runtime })
			if !callee.Runtime && !isShared && callee.Start == NoStart && allAmong(callee.families(), apis) {
				callee.Runtime, pending = true, append(pending, callee)
			}
		}
	}
}

// families returns those of the APIs that a procedure calls itself, but for the ones that all code calls.
func (p *Procedure) families() (names []string) {
	for _, b := range p.Blocks {
		if b.Call == nil {
			continue
		}
		for _, c := range b.Call.Callees {
			if c.API != nil && !c.API.Ubiquitous && !slices.Contains(names, c.API.Family) && !isAmong(c.API.Family, anywhere) {
				names = append(names, c.API.Family)
			}
		}
	}
	return names
}

func isAmong(name, list string) bool {
	for listed := range strings.FieldsSeq(list) {
		if listed == name {
			return true
		}
	}
	return false
}

func allAmong(names []string, list string) bool {
	return !slices.ContainsFunc(names, func(name string) bool { return !isAmong(name, list) })
}

func (p *Program) isLandmark(procedure *Procedure, called []string, l landmark) bool {
	return allAmong(called, l.calls) && (l.needs != "" && allAmong(strings.Fields(l.needs), strings.Join(called, " ")) || p.mentions(procedure, l))
}

// linkedRuntimeRange returns where Microsoft's runtime lies, if it is linked into the program.
func (p *Program) linkedRuntimeRange() (r image.Range) {
	isLinked := false
	for _, procedure := range p.Procedures {
		if called := procedure.families(); len(called) > 0 {
			isLinked = isLinked || p.isLandmark(procedure, called, managedExit)
			if p.isLandmark(procedure, called, cookie) {
				r = image.Range{Start: procedure.Entry, End: p.Image.SectionAt(procedure.Entry).End}
			}
		}
	}
	if !isLinked {
		return image.Range{}
	}
	return r
}

// mentions reports whether a procedure has one of a landmark's numbers or texts.
func (p *Program) mentions(procedure *Procedure, l landmark) bool {
	matches := func(o *cpu.Operand) bool {
		if !o.InImage {
			return (o.Form == cpu.Immediate || o.Form == cpu.Opaque) && slices.Contains(l.numbers, uint32(o.Number))
		}
		if l.texts == nil {
			return false
		}
		text, _ := p.Image.Text(image.RVA(o.Number), image.Either)
		return slices.ContainsFunc(l.texts, func(mark string) bool { return strings.Contains(text, mark) })
	}
	for _, b := range procedure.Blocks {
		for at := b.Start; at < b.End; {
			inst := p.Code.At(at)
			if !inst.Op.Transfers() && (matches(&inst.A) || matches(&inst.B)) {
				return true
			}
			at += image.RVA(inst.Len)
		}
	}
	return false
}

// argumentExpansion returns a procedure that lists files and its callers, if they expand the wildcards
// of the command line. They look for * and ?, and the outermost asks for the program's name, which is its first argument.
func (p *Program) argumentExpansion(lister *Procedure) []*Procedure {
	const most = 8
	wildcards := landmark{numbers: []uint32{'?', '?'<<8 | '*', '?'<<16 | '*'}}
	chain, seeksWildcards, isStartup := []*Procedure{lister}, false, false
	for i := 0; i < len(chain); i++ {
		procedure := chain[i]
		if len(chain) > most || procedure.Start == EntryPoint || procedure.Start == Export || !allAmong(procedure.families(), listing+"GetModuleFileName") {
			return nil
		}
		if i > 0 && procedure.asksForOwnName() {
			isStartup = true
			continue
		}
		seeksWildcards = seeksWildcards || p.mentions(procedure, wildcards)
		for _, site := range p.links.callers[procedure] {
			if len(chain) <= most && !slices.Contains(chain, site.procedure) {
				chain = append(chain, site.procedure)
			}
		}
	}
	if !seeksWildcards || !isStartup {
		return nil
	}
	return chain
}

func (p *Procedure) asksForOwnName() bool {
	asks := slices.Contains(p.families(), "GetModuleFileName")
	for _, callee := range p.callees {
		asks = asks || slices.Contains(callee.families(), "GetModuleFileName")
	}
	return asks
}
