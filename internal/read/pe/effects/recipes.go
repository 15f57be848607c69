package effects

// recipes says which texts an API makes. Left of the = stands where one goes:
//
//	2    into the buffer that is argument 2
//	*5   with the handle or pointer that is written through argument 5
//	r    with the result
//
// Right of it stand its parts:
//
//	2    the text of argument 2       ^2   its folder           ~2   without its extension
//	'x   the constant x
//	/    a backslash, if needed       ?    the call's own       ?x   the same, spelt x
//	$1   an environment variable      @2   a folder of Windows  #1   a module's file
var recipes = func() map[string][]Recipe {
	all := map[string][]Recipe{}
	for name, text := range byName(recipeTable) {
		all[name] = parseRecipes(text)
	}
	return all
}()

var recipeTable = map[string]string{
	// Copies.
	"1 = 2": `strcpy wcscpy _mbscpy strncpy wcsncpy _mbsnbcpy lstrcpy lstrcpyn StrCpy StrCpyN mbstowcs wcstombs
		PathCanonicalize _fullpath _wfullpath`,
	"1 = 3": `strcpy_s wcscpy_s strncpy_s wcsncpy_s memcpy_s memmove_s PathCchCanonicalize PathCchCanonicalizeEx`,
	"2 = 1": `ExpandEnvironmentStrings GetShortPathName GetLongPathName CharToOem OemToChar SHAnsiToUnicode SHUnicodeToAnsi
		PathUnExpandEnvStrings`,
	"2 = 4":     `mbstowcs_s wcstombs_s`,
	"3 = 1":     `GetFullPathName`,
	"5 = 3":     `MultiByteToWideChar WideCharToMultiByte`,
	"5 = ? / 2": `SearchPath`,
	"*2 = 1":    `SHStrDup`,

	// Concatenation and paths.
	"1 = 1 2":       `strcat wcscat _mbscat strncat wcsncat lstrcat StrCat StrNCat StrCatBuff PathAddExtension`,
	"1 = 1 3":       `strcat_s wcscat_s strncat_s wcsncat_s PathCchAddExtension`,
	"1 = 1 / 2":     `PathAppend`,
	"1 = 1 / 3":     `PathCchAppend PathCchAppendEx`,
	"1 = 2 / 3":     `PathCombine`,
	"1 = 3 / 4":     `PathCchCombine PathCchCombineEx`,
	"*4 = 1 / 2":    `PathAllocCombine`,
	`1 = 1 / '\`:    `PathAddBackslash PathCchAddBackslash PathCchAddBackslashEx`,
	"1 = ^1":        `PathRemoveFileSpec PathCchRemoveFileSpec`,
	"1 = ~1 2":      `PathRenameExtension`,
	"1 = ~1 3":      `PathCchRenameExtension`,
	"1 = ~1":        `PathRemoveExtension PathCchRemoveExtension`,
	"1 = 2 3 / 4 5": `_makepath _wmakepath`,
	"1 = 3 4 / 5 6": `_makepath_s _wmakepath_s`,

	// Places that Windows knows.
	`2 = ?%TEMP% '\`:               `GetTempPath GetTempPath2`,
	`1 = ?%SystemRoot%`:            `GetWindowsDirectory GetSystemWindowsDirectory`,
	`1 = ?%SystemRoot% '\System32`: `GetSystemDirectory`,
	`1 = ?%SystemRoot% '\SysWOW64`: `GetSystemWow64Directory`,
	"2 = #1":                       `GetModuleFileName`,
	"r = $1":                       `getenv _wgetenv`,
	"2 = $1":                       `GetEnvironmentVariable`,
	"2 = $4":                       `getenv_s _wgetenv_s`,
	"*1 = $3":                      `_dupenv_s _wdupenv_s`,
	"5 = @2":                       `SHGetFolderPath`,
	"6 = @2 / 5":                   `SHGetFolderPathAndSubDir`,
	"2 = @3":                       `SHGetSpecialFolderPath`,
	"*4 = @1":                      `SHGetKnownFolderPath`,
	"*3 = @2":                      `SHGetSpecialFolderLocation`,
	"2 = 1 ":                       `SHGetPathFromIDList`,

	"4 = 1 / ?": `GetTempFileName`,

	// Data.
	"1 = ?":   `fread`,
	"2 = ?":   `ReadFile ReadFileEx _lread _hread _read recv recvfrom InternetReadFile WinHttpReadData PeekNamedPipe BCryptGenRandom`,
	"3 = ?":   `ReadProcessMemory NtReadVirtualMemory CryptGenRandom`,
	"5 = ?":   `RegQueryValueEx GetDIBits SHQueryValueEx SHGetValue`,
	"6 = ?":   `RegGetValue NtReadFile`,
	"5 = 5 ?": `CryptEncrypt CryptDecrypt`,
	"7 = 2 ?": `BCryptEncrypt BCryptDecrypt`,
	"4 = 1 ?": `CryptStringToBinary CryptBinaryToString`,
	"2 = 4 ?": `RtlDecompressBuffer RtlCompressBuffer`,

	// The names of handles.
	"r = 1": `CreateFile CreateFile2 CreateFileTransacted CreateFileFromApp OpenFile _lopen _lcreat fopen _wfopen _fsopen _wfsopen freopen _wfreopen
		_open _wopen _sopen _wsopen _creat _wcreat _fdopen _wfdopen _get_osfhandle _open_osfhandle _fileno CreateFileMapping MapViewOfFile MapViewOfFileEx
		FindFirstFile FindFirstFileEx CreateNamedPipe CreateMailslot LoadLibrary LoadLibraryEx GetModuleHandle CreateDC CreateDesktop
		OpenDesktop OpenSCManager _strdup _wcsdup strdup wcsdup StrDup SysAllocString SysAllocStringLen LockResource GlobalLock LocalLock
		inet_addr gethostbyname _popen _wpopen`,
	"r = 2": `CreateService OpenService OpenEventLog RegisterEventSource CertOpenSystemStore InternetConnect WinHttpConnect
		InternetOpenUrl FindResource CreateMutexEx CreateEventEx`,
	"r = 3":   `OpenProcess OpenThread CreateMutex OpenMutex OpenEvent OpenSemaphore OpenFileMapping FindResourceEx`,
	"r = 4":   `CreateEvent CreateSemaphore`,
	"r = 5":   `CertOpenStore`,
	"r = 1 3": `HttpOpenRequest WinHttpOpenRequest`,
	"*1 = 2":  `fopen_s _wfopen_s freopen_s _wfreopen_s _sopen_s _wsopen_s`,
	"*1 = 3":  `NtCreateFile NtOpenFile NtOpenKey NtOpenKeyEx NtCreateKey`,
	"*3 = 2":  `RegConnectRegistry LookupPrivilegeValue`,

	"*3 = 1 / 2": `RegOpenKey RegCreateKey`,
	"*5 = 1 / 2": `RegOpenKeyEx RegOpenKeyTransacted`,
	"*8 = 1 / 2": `RegCreateKeyEx RegCreateKeyTransacted`,
	"*2 = 'HKCU": `RegOpenCurrentUser RtlOpenCurrentUser`,
}

// keepers has the starts of the names of APIs that may write to a string, but leave it the name that it was.
var keepers = []string{
	"CreateProcess", "LogonUser", "CharUpper", "CharLower", "_strlwr", "_strupr", "_wcslwr", "_wcsupr", "strtok", "wcstok",
	"PathQuoteSpaces", "PathUnquoteSpaces", "PathRemoveBackslash", "PathCchRemoveBackslash", "PathRemoveBlanks", "StrTrim",
	"Sys", "Net", "WNet", "Rpc", "SetNamed", "GetNamed", "Initiate", "AddMonitor", "AddPrint", "OpenPrinter", "ldap_", "Dns",
}

var roles = byName(map[Role]string{
	RegistersClass: `RegisterClass RegisterClassEx`,
	FindsLast:      `strrchr wcsrchr _mbsrchr`,
	FindsName:      `PathFindFileName`,
	Describes:      `RtlInitUnicodeString RtlInitUnicodeStringEx RtlCreateUnicodeString RtlInitAnsiString RtlInitString`,
	SwapsBytes:     `htons ntohs`,
	KeepsInWindow:  `SetWindowLong SetWindowLongPtr`,
	ReadsWindow:    `GetWindowLong GetWindowLongPtr`,
	CreatesWindow:  `CreateWindowEx`,
	Dispatches:     `DispatchMessage`,
})

var measurers = byName(map[bool]string{true: `strlen wcslen lstrlen strnlen wcsnlen _mbslen GetModuleFileName GetTempPath GetTempPath2
	GetSystemDirectory GetWindowsDirectory GetSystemWindowsDirectory GetCurrentDirectory GetEnvironmentVariable`})

var copiers = byName(map[bool]string{true: `strcpy wcscpy strncpy wcsncpy lstrcpy lstrcpyn strcat wcscat strncat wcsncat lstrcat strcpy_s wcscpy_s
	strcat_s wcscat_s memcpy_s MultiByteToWideChar WideCharToMultiByte _strdup _wcsdup SysAllocString SysAllocStringLen
	strrchr wcsrchr wcschr wcscmp wcsncmp CompareString CompareStringEx CompareStringOrdinal`})

// namedHandles has the types of the handles whose names are followed.
var namedHandles = byName(map[bool]string{true: `HKEY HANDLE HFILE SC_HANDLE HINTERNET HCERTSTORE HRSRC HDESK`})

// The C runtime's handles, and some of Windows, are plain numbers or pointers to a header.
var (
	descriptorMakers = byName(map[bool]string{true: `_open _wopen _sopen _wsopen _creat _wcreat _lopen _lcreat OpenFile
		fopen _wfopen _fsopen _wfsopen _fdopen _wfdopen _popen _wpopen _get_osfhandle _open_osfhandle
		_findfirst _findfirst32 _findfirst64 _findfirsti64 _findfirst32i64 _findfirst64i32
		_wfindfirst _wfindfirst32 _wfindfirst64 _wfindfirsti64 _wfindfirst32i64 _wfindfirst64i32`})
	descriptorUsers = byName(map[bool]string{true: `_read _write _lread _lwrite _hread _hwrite`})
)
