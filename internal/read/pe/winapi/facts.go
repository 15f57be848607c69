package winapi

import "strings"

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
		exit _exit _Exit quick_exit abort _amsg_exit _endthread _endthreadex longjmp _longjmp terminate ?terminate@@YAXXZ
		__std_terminate _CxxThrowException _invalid_parameter_noinfo_noreturn _invoke_watson __stack_chk_fail __chk_fail
		__cxa_throw __cxa_rethrow _Unwind_Resume _ZSt9terminatev KeBugCheck KeBugCheckEx`,
	EndsProcess:    `TerminateProcess NtTerminateProcess ZwTerminateProcess`,
	CurrentProcess: `GetCurrentProcess`,
	Allocates: `malloc calloc realloc _aligned_malloc _strdup _wcsdup HeapAlloc HeapReAlloc RtlAllocateHeap LocalAlloc GlobalAlloc
		CoTaskMemAlloc SysAllocString SysAllocStringLen ??2@YAPAXI@Z ??2@YAPEAX_K@Z ??_U@YAPAXI@Z ??_U@YAPEAX_K@Z _Znwj _Znwy _Znaj _Znay`,
	MapsMemory: `VirtualAlloc`,
	LooksUp:    `GetProcAddress`,
	ReturnsFirst: `EncodePointer DecodePointer RtlEncodePointer RtlDecodePointer _encode_pointer _decode_pointer
		strcpy strncpy strcat strncat wcscpy wcsncpy wcscat wcsncat lstrcpy lstrcpyn lstrcat`,
	CopiesMemory: `memcpy memmove RtlMoveMemory RtlCopyMemory`,
	ProbesStack:  `_chkstk __chkstk _alloca_probe`,
	OpensFrame:   `_EH_prolog`,
	FillsMemory:  `memset`,
})

var chores = byName(map[bool]string{true: `malloc calloc realloc free _msize HeapAlloc HeapReAlloc HeapFree HeapSize SysFreeString
	??2@YAPAXI@Z ??2@YAPEAX_K@Z ??3@YAXPAX@Z ??3@YAXPEAX@Z _CxxThrowException RaiseException RtlUnwind RtlUnwindEx
	memcpy memmove memset memcmp memchr strlen wcslen strcmp strncmp strchr fputc
	lstrlen lstrcmp lstrcmpi CharNext CharPrev SetLastError TlsGetValue TlsSetValue FlsGetValue FlsSetValue
	EnterCriticalSection LeaveCriticalSection InitializeCriticalSection InitializeCriticalSectionEx DeleteCriticalSection
	InitializeCriticalSectionAndSpinCount InterlockedIncrement InterlockedDecrement LCMapString LCMapStringEx GetStringType`})

// cdeclArguments has the functions of the C runtime that programs call most.
var cdeclArguments = byName(map[int]string{
	0: `abort _errno __iob_func _cexit rand`,
	1: `malloc free exit _exit _amsg_exit strlen wcslen puts putchar fclose fflush _close _findclose system _wsystem remove _unlink
		getenv _wgetenv atoi _strdup _wcsdup _lock _unlock __acrt_iob_func _fileno strerror toupper tolower`,
	2: `calloc realloc strcmp wcscmp _stricmp _wcsicmp strcpy wcscpy strcat wcscat strchr strrchr strstr fopen _wfopen fputs fputc rename
		_findfirst _findfirst32 _findfirst64 _findfirsti64 _findfirst32i64 _findfirst64i32
		_findnext _findnext32 _findnext64 _findnexti64 _findnext32i64 _findnext64i32
		_wfindfirst _wfindfirst32 _wfindfirst64 _wfindfirsti64 _wfindfirst32i64 _wfindfirst64i32
		_wfindnext _wfindnext32 _wfindnext64 _wfindnexti64 _wfindnext32i64 _wfindnext64i32`,
	3:       `memcpy memmove memset memcmp memchr strncmp strncpy strncat wcsncpy wcsncat _read _write fgets vfprintf`,
	4:       `fread fwrite qsort`,
	Unknown: `wsprintfA wsprintfW wnsprintfA wnsprintfW DbgPrint`,
})

// outputs has the APIs that are sure to overwrite what a pointer leads to.
var outputs = func() map[string][]Output {
	all := map[string][]Output{"CreatePipe": {{1, 1}, {2, 1}}}
	for name, output := range byName(map[Output]string{
		{1, 1}: `NtOpenProcess NtCreateFile NtOpenFile NtOpenKey NtCreateKey NtCreateSection NtCreateThreadEx ZwOpenProcess ZwCreateFile
			ZwOpenKey ZwCreateKey CryptAcquireContext BCryptOpenAlgorithmProvider fopen_s _wfopen_s`,
		{2, 1}:  `CheckRemoteDebuggerPresent RegOpenCurrentUser BCryptGenerateSymmetricKey`,
		{3, 1}:  `RegOpenKey RegCreateKey RegConnectRegistry OpenProcessToken GetModuleHandleEx`,
		{4, 1}:  `OpenThreadToken DuplicateHandle CryptGenKey SHGetKnownFolderPath getaddrinfo GetAddrInfo`,
		{5, 1}:  `RegOpenKeyEx RegOpenKeyTransacted CryptCreateHash CryptDeriveKey CoCreateInstance`,
		{6, 1}:  `DuplicateTokenEx CryptImportKey`,
		{8, 1}:  `RegCreateKeyEx RegCreateKeyTransacted`,
		{9, 2}:  `CreateProcessWithToken`,
		{10, 2}: `CreateProcess`,
		{11, 2}: `CreateProcessAsUser CreateProcessWithLogon`,
	}) {
		all[name] = []Output{output}
	}
	return all
}()

func byName[Fact comparable](names map[Fact]string) map[string]Fact {
	facts := map[string]Fact{}
	for fact, list := range names {
		for name := range strings.FieldsSeq(list) {
			facts[name] = fact
		}
	}
	return facts
}
