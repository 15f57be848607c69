package winapi

import (
	"regexp"
	"strings"
)

// A Role is what an API does to the flow of control or of values.
type Role uint8

const (
	Plain Role = iota
	NeverReturns
	EndsProcess    // the one that its first argument names
	CurrentProcess // returns the handle of the caller's process
	Allocates      // returns new memory from a heap
	MapsMemory     // returns new pages, which may be executable
	LooksUp        // returns the address of the function that its second argument names
	ReturnsFirst   // returns its first argument, or something that stands for it
	CopiesMemory   // as memcpy
	ProbesStack    // touches so many bytes below the stack pointer as eax says; in 32-bit code it also claims them
	OpensFrame     // saves ebp in place of the return address, points ebp there, and pushes an exception record
	FillsMemory    // as memset
)

var roles = byName(map[Role]string{
	NeverReturns: `ExitProcess ExitThread FreeLibraryAndExitThread FatalExit RtlExitUserProcess RtlExitUserThread
		FatalAppExit RaiseFailFastException RtlRaiseStatus __report_gsfailure __report_rangecheckfailure _purecall
		exit _exit _Exit quick_exit abort _amsg_exit _endthread _endthreadex longjmp _longjmp terminate ?terminate@@YAXXZ
		__std_terminate _CxxThrowException _invalid_parameter_noinfo_noreturn _invoke_watson __stack_chk_fail __chk_fail
		__cxa_throw __cxa_rethrow _Unwind_Resume _ZSt9terminatev __cxa_pure_virtual __cxa_bad_cast __cxa_bad_typeid __cxa_throw_bad_array_new_length
		KeBugCheck KeBugCheckEx ExRaiseStatus ExRaiseAccessViolation ExRaiseDatatypeMisalignment __cxa_call_unexpected __cxa_deleted_virtual`,
	EndsProcess:    `TerminateProcess NtTerminateProcess ZwTerminateProcess`,
	CurrentProcess: `GetCurrentProcess`,
	Allocates: `malloc calloc realloc _aligned_malloc _strdup _wcsdup HeapAlloc HeapReAlloc RtlAllocateHeap LocalAlloc GlobalAlloc
		CoTaskMemAlloc SysAllocString SysAllocStringLen ??2@YAPAXI@Z ??2@YAPEAX_K@Z ??_U@YAPAXI@Z ??_U@YAPEAX_K@Z _Znwj _Znwy _Znaj _Znay`,
	MapsMemory: `VirtualAlloc VirtualAllocEx VirtualAllocExNuma VirtualAlloc2 VirtualAllocFromApp VirtualAlloc2FromApp`,
	LooksUp:    `GetProcAddress`,
	ReturnsFirst: `EncodePointer DecodePointer RtlEncodePointer RtlDecodePointer _encode_pointer _decode_pointer
		strcpy strncpy strcat strncat wcscpy wcsncpy wcscat wcsncat lstrcpy lstrcpyn lstrcat`,
	CopiesMemory: `memcpy memmove RtlMoveMemory RtlCopyMemory`,
	ProbesStack:  `_chkstk __chkstk _alloca_probe`,
	OpensFrame:   `_EH_prolog`,
	FillsMemory:  `memset`,
})

// throwers matches the functions by which the C++ libraries of Microsoft and GNU throw their exceptions.
var throwers = regexp.MustCompile(`^(\?_X[a-z_]+@std@@YAX|\?_Throw_(C|Cpp|future)_error@std@@YAX|_ZSt\d+__throw_)`)

var ubiquitous = byName(map[bool]string{true: `malloc calloc realloc free _msize HeapAlloc HeapReAlloc HeapFree HeapSize SysFreeString
	??2@YAPAXI@Z ??2@YAPEAX_K@Z ??3@YAXPAX@Z ??3@YAXPEAX@Z _CxxThrowException RaiseException RtlUnwind RtlUnwindEx
	memcpy memmove memset memcmp memchr strlen wcslen strcmp strncmp strchr fputc
	lstrlen lstrcmp lstrcmpi CharNext CharPrev SetLastError TlsGetValue TlsSetValue FlsGetValue FlsSetValue
	EnterCriticalSection LeaveCriticalSection InitializeCriticalSection InitializeCriticalSectionEx DeleteCriticalSection
	InitializeCriticalSectionAndSpinCount InterlockedIncrement InterlockedDecrement LCMapString LCMapStringEx GetStringType`})

// cdeclArguments has the functions of the C runtime that the headers hide behind macros.
var cdeclArguments = byName(map[int]string{
	2: `_findfirst _findfirst32 _findfirst64 _findfirsti64 _findfirst32i64 _findfirst64i32
		_findnext _findnext32 _findnext64 _findnexti64 _findnext32i64 _findnext64i32
		_wfindfirst _wfindfirst32 _wfindfirst64 _wfindfirsti64 _wfindfirst32i64 _wfindfirst64i32
		_wfindnext _wfindnext32 _wfindnext64 _wfindnexti64 _wfindnext32i64 _wfindnext64i32`,
})

// otherOutputs has the outputs that findOutputs cannot tell from a declaration, or that have none.
var otherOutputs = func() map[string][]Output {
	all := map[string][]Output{}
	for name, argument := range byName(map[int]string{
		1: `fopen_s _wfopen_s freopen_s _wfreopen_s`,
		2: `CheckRemoteDebuggerPresent NtAllocateVirtualMemory`,
		3: `NtMapViewOfSection`,
		4: `getaddrinfo`,
	}) {
		all[name] = []Output{{argument, 1}}
	}
	return all
}()

// counterparts has the native functions whose names do not tell their family.
var counterparts = map[string]string{
	"NtSetValueKey": "RegSetValue", "NtQueryValueKey": "RegQueryValue", "NtDeleteValueKey": "RegDeleteValue",
	"NtEnumerateKey": "RegEnumKey", "NtEnumerateValueKey": "RegEnumValue", "NtOpenFile": "CreateFile",
	"NtAllocateVirtualMemory": "VirtualAlloc", "NtProtectVirtualMemory": "VirtualProtect",
	"NtReadVirtualMemory": "ReadProcessMemory", "NtWriteVirtualMemory": "WriteProcessMemory",
	"NtQueueApcThread": "QueueUserAPC", "NtSetContextThread": "SetThreadContext", "NtGetContextThread": "GetThreadContext",
	"NtCreateSection": "CreateFileMapping", "NtMapViewOfSection": "MapViewOfFile", "NtUnmapViewOfSection": "UnmapViewOfFile",
	"NtClose": "CloseHandle", "NtCreateMutant": "CreateMutex", "NtOpenMutant": "OpenMutex", "NtDelayExecution": "Sleep",
}

func byName[Fact comparable](names map[Fact]string) map[string]Fact {
	facts := map[string]Fact{}
	for fact, list := range names {
		for name := range strings.FieldsSeq(list) {
			facts[name] = fact
		}
	}
	return facts
}
