package golang

import (
	"fmt"
	"slices"
	"strings"
)

// A Model says what a function of Go's library does. It counts arguments in
// words, from 0: a string and an interface have two, and a slice three.
//
// A string or a slice is known by its pointer alone, and an *os.File by its handle.
type Model struct {
	Effect Effect
	Words  int // of all arguments. Without registers, the results follow them.
	At     int // the word that the effect is about

	InSlice bool  // a Gate has its arguments in a slice
	Lazy    bool  // word 0 is a LazyProc,
	NameAt  int32 // which has its name at this offset

	API       string // for StandsIn
	Arguments []int  // of that API, as words; the rest are unknown
}

// These stand among Arguments for what is no word of the call.
const (
	Null = -1 - iota
	Unknown
	Buffer // new memory, which the function returns as a string
)

// oneResult is the Words of a function whose arguments differ between releases, and whose result is one word.
const oneResult = -1

// ResultsAt returns the word at which a modelled function's results start on the stack.
func (f *Function) ResultsAt(wordSize int32) int {
	if f.Model.Words == oneResult {
		return int(f.ArgumentBytes/wordSize) - 1
	}
	return f.Model.Words
}

// An Effect is a kind of Model.
type Effect uint8

const (
	// Gate calls the function or Proc in word 0 with the words from At on.
	Gate Effect = iota
	// Finds prepares the LazyProc in word 0.
	Finds
	// Addresses returns the address of that LazyProc's function.
	Addresses
	// LooksUp returns the function that the string At names.
	LooksUp
	// Passes returns word At, or something that stands for the same.
	Passes
	// Joins returns the strings from word At on, in a row.
	Joins
	// JoinsSlice does so with a slice of strings.
	JoinsSlice
	// JoinsPath does so with backslashes between them.
	JoinsPath
	// Formats does as fmt.Sprintf.
	Formats
	// Folder returns the path At without its last part.
	Folder
	// Copies does as memmove.
	Copies
	// Command returns an exec.Cmd, whose text is the command line, for a program's name and a slice of arguments.
	Command
	// StandsIn calls API, and returns its result.
	StandsIn
	// Opens is StandsIn for os.OpenFile, whose flags in word At give the access and the disposition.
	Opens
	// WritesTo is StandsIn if word At, the data of an io.Writer, is a file.
	WritesTo
	// Spawns runs a function value as a goroutine.
	Spawns
	// Ignored is for what the library does for its own sake, in nearly every program.
	Ignored
)

func (m *Model) callsAPI() bool {
	return m.Effect == Gate || m.Effect == StandsIn || m.Effect == Opens
}

var models = func() map[string]*Model {
	all := map[string]*Model{}
	add := func(m Model, names string) {
		for name := range strings.FieldsSeq(names) {
			all[name] = &m
		}
	}
	add(Model{Effect: Gate, Words: 5, At: 2}, `syscall.Syscall`)
	for count := 6; count <= 18; count += 3 {
		add(Model{Effect: Gate, Words: 2 + count, At: 2}, fmt.Sprint("syscall.Syscall", count))
	}
	add(Model{Effect: Gate, Words: 5, At: 2, InSlice: true}, `syscall.syscalln`)
	add(Model{Effect: Gate, Words: 4, At: 1, InSlice: true}, `syscall.SyscallN syscall.(*Proc).Call windows.(*Proc).Call`)
	for proc, nameAt := range map[string]int32{"syscall.(*LazyProc).": mutexSize, "windows.(*LazyProc).": 0} {
		add(Model{Effect: Gate, Words: 4, At: 1, InSlice: true, Lazy: true, NameAt: nameAt}, proc+"Call")
		add(Model{Effect: Finds, Words: 1, Lazy: true, NameAt: nameAt}, proc+"Find "+proc+"mustFind")
		add(Model{Effect: Addresses, Words: 1, Lazy: true, NameAt: nameAt}, proc+"Addr")
	}
	add(Model{Effect: LooksUp, Words: 3, At: 1}, `syscall.(*DLL).FindProc syscall.(*DLL).MustFindProc windows.(*DLL).FindProc windows.(*DLL).MustFindProc
		syscall.(*LazyDLL).NewProc windows.(*LazyDLL).NewProc`)

	add(Model{Effect: Passes, Words: 1}, `windows.UTF16PtrToString internal/syscall/windows.UTF16PtrToString syscall.utf16PtrToString`)
	add(Model{Effect: Passes, Words: 2}, `syscall.UTF16FromString syscall.UTF16PtrFromString syscall.StringToUTF16 syscall.StringToUTF16Ptr
		syscall.ByteSliceFromString syscall.BytePtrFromString syscall.StringBytePtr syscall.EscapeArg
		windows.UTF16FromString windows.UTF16PtrFromString windows.StringToUTF16 windows.StringToUTF16Ptr
		windows.ByteSliceFromString windows.BytePtrFromString windows.EscapeArg
		os.fixLongPath os.addExtendedPrefix syscall.FullPath strings.TrimSpace strings.Clone internal/stringslite.Clone runtime.convTstring
		path/filepath.Clean path/filepath.Abs path/filepath.abs path/filepath.FromSlash path/filepath.EvalSymlinks
		internal/filepathlite.Clean internal/filepathlite.FromSlash os/exec.LookPath os/exec.lookPath`)
	add(Model{Effect: Passes, Words: 3}, `unicode/utf16.Encode`)
	add(Model{Effect: Joins, Words: 3}, `syscall.UTF16ToString windows.UTF16ToString`)
	add(Model{Effect: Joins, Words: 3, At: 1}, `runtime.slicebytetostring`)
	add(Model{Effect: Copies, Words: 3}, `runtime.memmove`)
	add(Model{Effect: Passes, Words: 4, At: 3}, `runtime.makeslicecopy`)
	add(Model{Effect: Passes, Words: oneResult}, `os.NewFile os.newFile`)
	add(Model{Effect: Passes, Words: 3, At: 1}, `runtime.stringtoslicebyte runtime.stringtoslicerune`)
	for count := 2; count <= 5; count++ {
		add(Model{Effect: Joins, Words: 1 + 2*count, At: 1}, fmt.Sprint("runtime.concatstring", count))
		add(Model{Effect: Joins, Words: 1 + 2*count, At: 1}, fmt.Sprint("runtime.concatbyte", count))
	}
	add(Model{Effect: JoinsSlice, Words: 4, At: 1}, `runtime.concatstrings`)
	add(Model{Effect: JoinsPath, Words: 3}, `path/filepath.Join path/filepath.join path.Join`)
	add(Model{Effect: Formats, Words: 5}, `fmt.Sprintf`)
	add(Model{Effect: Folder, Words: 2}, `path/filepath.Dir internal/filepathlite.Dir`)

	add(Model{Effect: Command, Words: 5}, `os/exec.Command`)
	add(Model{Effect: Command, Words: 7, At: 2}, `os/exec.CommandContext`)
	add(Model{Effect: StandsIn, Words: 1, API: "CreateProcessW", Arguments: []int{Null, 0}}, `os/exec.(*Cmd).Start os/exec.(*Cmd).Run os/exec.(*Cmd).Output os/exec.(*Cmd).CombinedOutput`)

	// Between these and the API lie closures, locks and a choice of several APIs.
	add(Model{Effect: Opens, Words: 4, At: 2, API: "CreateFileW", Arguments: []int{0}}, `os.OpenFile`)
	add(Model{Effect: StandsIn, Words: 4, API: "WriteFile", Arguments: []int{0, 1, 2}}, `os.(*File).Write`)
	add(Model{Effect: StandsIn, Words: 3, API: "WriteFile", Arguments: []int{0, 1, 2}}, `os.(*File).WriteString`)
	add(Model{Effect: StandsIn, Words: 4, API: "ReadFile", Arguments: []int{0, 1, 2}}, `os.(*File).Read`)
	add(Model{Effect: StandsIn, Words: 1, API: "CloseHandle", Arguments: []int{0}}, `os.(*File).Close os.(*file).close`)
	add(Model{Effect: StandsIn, Words: 2, API: "GetEnvironmentVariableW", Arguments: []int{0, Buffer}}, `os.Getenv os.LookupEnv syscall.Getenv`)
	add(Model{Effect: StandsIn, Words: 1, API: "GetModuleFileNameW", Arguments: []int{0, Buffer}}, `os.getModuleFileName`)
	add(Model{Effect: StandsIn, Words: 1, API: "ExitProcess", Arguments: []int{0}}, `os.Exit syscall.Exit`)
	add(Model{Effect: StandsIn, API: "GetTempPathW", Arguments: []int{Unknown, Buffer}}, `os.tempDir`)
	add(Model{Effect: WritesTo, Words: 4, At: 1, API: "WriteFile", Arguments: []int{1, 2, 3}}, `io.WriteString`)
	add(Model{Effect: WritesTo, Words: 7, At: 1, API: "WriteFile", Arguments: []int{1}}, `io.copyBuffer fmt.Fprintf`)
	add(Model{Effect: WritesTo, Words: 5, At: 1, API: "WriteFile", Arguments: []int{1}}, `fmt.Fprint fmt.Fprintln`)

	add(Model{Effect: Spawns, Words: 1}, `runtime.newproc`)
	// Time zones, types of files, name servers, and a way that io.Copy might take.
	add(Model{Effect: Ignored}, `time.initLocal mime.initMimeWindows net.dnsReadConfig net.sendFile`)
	return all
}()

func modelOf(name string) *Model {
	const windows = "golang.org/x/sys/windows."
	if _, function, ok := strings.Cut(name, windows); ok {
		name = "windows." + function
	}
	if isStandard(name) && (strings.HasSuffix(name, ".init") || strings.Contains(name, ".init.")) && !strings.Contains(name, ")") {
		return &Model{Effect: Ignored}
	}
	return models[name]
}

// ignoreUnusedServer keeps a client from looking like a server. The package net makes
// the sockets of both in one function, but the linker keeps a listener only for a server.
func (p *Program) ignoreUnusedServer() {
	if slices.ContainsFunc(p.Functions, func(f Function) bool { return strings.HasPrefix(f.Name, "net.(*sysListener).") }) {
		return
	}
	for i, f := range p.Functions {
		if strings.HasPrefix(f.Name, "net.(*netFD).listen") {
			p.Functions[i].Model = &Model{Effect: Ignored}
		}
	}
}

// OpenMode returns the access and the disposition that os.OpenFile asks of CreateFile, by their names.
func OpenMode(flags int32) (access, disposition string) {
	const create, exclusive, truncate = 0x40, 0x80, 0x200
	access = [...]string{"GENERIC_READ", "GENERIC_WRITE", "GENERIC_READ|GENERIC_WRITE", "GENERIC_READ|GENERIC_WRITE"}[flags&3]
	switch {
	case flags&(create|exclusive) == create|exclusive:
		return access, "CREATE_NEW"
	case flags&(create|truncate) == create|truncate:
		return access, "CREATE_ALWAYS"
	case flags&create != 0:
		return access, "OPEN_ALWAYS"
	case flags&truncate != 0:
		return access, "TRUNCATE_EXISTING"
	}
	return access, "OPEN_EXISTING"
}
