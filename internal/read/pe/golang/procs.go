package golang

import (
	"strings"

	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/winapi"
	"github.com/bcaret/bcaret/internal/read/pe/x86"
)

// A LazyProc is an API's name, with room for its address. Nearly all are kept in
// package variables: var procSleep = kernel32.NewProc("Sleep"). Such a variable serves as an import's slot.

// ProcOffset returns where a LazyProc points to the Proc that has the address.
func ProcOffset(wordSize int32) int32 { return mutexSize + 3*wordSize }

// The LazyProc of syscall starts with a mutex, and that of x/sys/windows with its name.
const mutexSize = 8

func (r *reader) findProcs(mentions [][]x86.Mention) {
	for at, target := range r.pointers() {
		if name, ok := r.staticProc(target); ok && r.SectionAt(at).Writable {
			r.Imports[at] = image.Import{Name: name}
		}
	}
	for i, f := range r.program.Functions {
		if strings.HasSuffix(f.Name, ".init") {
			r.findAssignedProcs(mentions[i])
		}
	}
}

// staticProc returns the name in a LazyProc that the linker has laid out.
func (r *reader) staticProc(at image.RVA) (string, bool) {
	word := image.RVA(r.WordSize)
	if s := r.SectionAt(at); s == nil || !s.Writable || r.wordAt(at+image.RVA(ProcOffset(r.WordSize))) != 0 {
		return "", false
	}
	name, mutex := at+mutexSize, at
	if r.wordAt(at) != 0 {
		name, mutex = at, at+2*word
	}
	text, _ := r.pointerAt(name)
	locked, _ := r.Uint(mutex, mutexSize)
	api, ok := image.CountedText(r.From(text), int(min(r.wordAt(name+word), maxName)))
	if !ok || locked != 0 {
		return "", false
	}
	// Its DLL is either there too, or filled in when the program starts.
	dll, hasDLL := r.pointerAt(at + mutexSize + 2*word)
	return api, isAPI(api) || hasDLL && r.namesDLL(dll)
}

func (r *reader) namesDLL(lazyDLL image.RVA) bool {
	for _, offset := range [...]image.RVA{0, mutexSize + image.RVA(r.WordSize)} {
		at, _ := r.pointerAt(lazyDLL + offset)
		if name, ok := r.CountedTextAt(at); ok && strings.HasSuffix(strings.ToLower(name), ".dll") {
			return true
		}
	}
	return false
}

func isAPI(name string) bool { return len(name) > 3 && winapi.IsKnown(name) }

// findAssignedProcs reads the code that sets a package's variables. It makes one after the other,
// so after an API's name comes the store to its variable.
func (r *reader) findAssignedProcs(mentions []x86.Mention) {
	var name string
	for i, m := range mentions {
		switch m.Use {
		case x86.Takes:
			if text, ok := r.CountedTextAt(m.Target); ok {
				name = text
			}
		case x86.Stores:
			// Names such as "socket" are words too, but only a lookup calls for new memory or another function just before.
			if isAPI(name) && r.followsLookup(mentions[:i]) {
				r.Imports[m.Target] = image.Import{Name: name}
			}
			name = ""
		}
	}
}

// followsLookup reports whether the last call among some mentions makes an object or looks a function up.
func (r *reader) followsLookup(mentions []x86.Mention) bool {
	const patience = 16
	for i := len(mentions) - 1; i >= max(0, len(mentions)-patience); i-- {
		f := r.program.Around(mentions[i].Target)
		if mentions[i].Use == x86.Calls && f != nil && !isWriteBarrier(f.Name) {
			return f.Name == "runtime.newobject" || strings.HasPrefix(f.Name, "runtime.mallocgc") || strings.Contains(f.Name, "Proc")
		}
	}
	return false
}
