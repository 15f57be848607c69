package winapi

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestDescribe(t *testing.T) {
	for _, c := range []struct {
		dll, name string
		pops      int32
		names     string
	}{
		{"kernel32.dll", "FindFirstFileExW", 24, "FindFirstFileExW FindFirstFileEx"},
		{"kernel32.dll", "K32GetModuleBaseNameA", 16, "K32GetModuleBaseNameA K32GetModuleBaseName GetModuleBaseNameA GetModuleBaseName"},
		{"gdi32.dll", "CreateDCA", 16, "CreateDCA CreateDC"},
		{"dnsapi.dll", "DnsQuery_W", 24, "DnsQuery_W DnsQuery"},
		{"user32.dll", "wsprintfA", 0, "wsprintfA wsprintf"},
		{"ole32.dll", "OleDraw", 16, "OleDraw"},
		{"olecli32.dll", "OleDraw", 20, "OleDraw"},
		{"msvcrt.dll", "strtok", 0, "strtok"},
		{"ntdll.dll", "ZwOpenKey", 12, "ZwOpenKey NtOpenKey"},
		{"api-ms-win-crt-private-l1-1-0.dll", "_o__wfopen", 0, "_o__wfopen _wfopen"},
		{"other.dll", "_Own@12", 12, "Own"},
		{"other.dll", "ToRGBA", Unknown, "ToRGBA"},
		{"other.dll", "zzzz", Unknown, "zzzz"},
	} {
		if api := Describe(c.dll, c.name); api.Pops != c.pops || !slices.Equal(api.Names, strings.Fields(c.names)) {
			t.Errorf("%s: got %+v", c.name, api)
		}
	}
}

func TestIsKnown(t *testing.T) {
	for name, want := range map[string]bool{"CreateFile": true, "CreateFileW": true, "_findnext": true, "CreateFiel": false} {
		if IsKnown(name) != want {
			t.Errorf("%s: got %v", name, !want)
		}
	}
}

func TestArgumentsAreNotStackWords(t *testing.T) {
	api := Describe("kernel32.dll", "SetFilePointerEx")
	if n := api.Position("dwMoveMethod"); api.Arguments != 4 || n != 4 || api.Slot(n, 4) != 4 || api.Slot(n, 8) != 3 || api.Slot(2, 4) != 1 {
		t.Errorf("got %+v", api)
	}
	if api := Describe("olecli32.dll", "OleDraw"); api.Declared || api.Arguments != 5 {
		t.Errorf("the declaration is of another DLL's function, yet got %+v", api)
	}
}

func TestKinds(t *testing.T) {
	for _, c := range []struct {
		api  string
		n    int
		want Param
	}{
		{"RegOpenKeyExW", 1, Param{Kind: Handle}},
		{"RegOpenKeyExW", 2, Param{Kind: WideText, To: Number}},
		{"RegOpenKeyExW", 5, Param{Kind: Pointer, To: Handle, Writable: true}},
		{"GetTempPathA", 2, Param{Kind: NarrowText, To: Number, Writable: true}},
		{"connect", 1, Param{Kind: Handle}},
		{"connect", 2, Param{Kind: Pointer, To: Aggregate, Struct: "sockaddr"}},
		{"ShellExecuteExW", 1, Param{Kind: Pointer, To: Aggregate, Struct: "SHELLEXECUTEINFOW", Writable: true}},
		{"CreateThread", 3, Param{Kind: Callback}},
		{"WriteFile", 2, Param{Kind: Pointer}},
		{"NtSetValueKey", 2, Param{Kind: Pointer, To: Aggregate, Struct: "UNICODE_STRING", Writable: true}},
		{"K32EnumProcesses", 2, Param{Kind: Number}},
	} {
		if p := Describe("", c.api).Param(c.n); p.Kind != c.want.Kind || p.To != c.want.To || p.Struct != c.want.Struct || p.Writable != c.want.Writable {
			t.Errorf("%s, parameter %d: got %+v", c.api, c.n, p)
		}
	}
}

func TestOutputs(t *testing.T) {
	for argument, names := range map[int]string{
		0: `WaitForMultipleObjects ReadFile CloseHandle`,
		1: `NtOpenProcess NtCreateFile NtOpenFile NtOpenKey NtCreateKey NtCreateSection NtCreateThreadEx ZwOpenProcess ZwCreateKey
			CryptAcquireContextW BCryptOpenAlgorithmProvider fopen_s _wfopen_s`,
		2: `CheckRemoteDebuggerPresent RegOpenCurrentUser BCryptGenerateSymmetricKey`,
		3: `RegOpenKeyA RegCreateKeyW RegConnectRegistryW OpenProcessToken GetModuleHandleExW`,
		4: `OpenThreadToken DuplicateHandle CryptGenKey SHGetKnownFolderPath getaddrinfo GetAddrInfoW`,
		5: `RegOpenKeyExA RegOpenKeyTransactedW CryptCreateHash CryptDeriveKey CoCreateInstance`,
		6: `DuplicateTokenEx CryptImportKey`,
		8: `RegCreateKeyExW RegCreateKeyTransactedW`,
	} {
		var want []Output
		if argument > 0 {
			want = []Output{{argument, 1}}
		}
		for name := range strings.FieldsSeq(names) {
			if got := Describe("", name).Outputs; !slices.Equal(got, want) {
				t.Errorf("%s: got %v", name, got)
			}
		}
	}
	for name, want := range map[string][]Output{
		"CreatePipe": {{1, 1}, {2, 1}}, "CreateProcessW": {{10, 2}}, "CreateProcessAsUserA": {{11, 2}}, "CreateProcessWithTokenW": {{9, 2}},
	} {
		if got := Describe("", name).Outputs; !slices.Equal(got, want) {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestFormats(t *testing.T) {
	for name, want := range map[string]*Format{
		"sprintf": {1, 2, 0}, "_snwprintf": {1, 3, 0}, "fprintf": {0, 2, 0}, "vfprintf": {0, 2, 3}, "sprintf_s": {1, 3, 0},
		"wsprintfW": {1, 2, 0}, "wvsprintfA": {1, 2, 3}, "wnsprintfW": {1, 3, 0},
		"__stdio_common_vswprintf_s": {2, 4, 6}, "__stdio_common_vfprintf": {0, 3, 5}, "_o___stdio_common_vsprintf": {2, 4, 6}, "fputs": nil,
	} {
		if diff := cmp.Diff(want, Describe("", name).Format); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

func TestStarts(t *testing.T) {
	for name, want := range map[string][]Start{
		"CreateThread": {{3, 4, 1}}, "_beginthread": {{1, 3, 1}}, "_beginthreadex": {{3, 4, 1}}, "QueueUserWorkItem": {{1, 2, 1}},
		"CreateThreadpoolWork": {{1, 2, 2}}, "EnumWindows": {{1, 2, 2}}, "DialogBoxParamW": {{4, 5, 4}}, "QueueUserAPC": {{1, 3, 1}},
		"SetWindowsHookExW": {{2, 0, 0}}, "RegisterWaitForSingleObject": {{3, 4, 1}}, "CreateRemoteThreadEx": nil,
	} {
		if got := Describe("", name).Starts; !slices.Equal(got, want) {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestVariants(t *testing.T) {
	for family, want := range map[string]string{
		"CreateFile":    "CreateFile CreateFile2 CreateFile2FromApp CreateFileFromApp CreateFileTransacted NtCreateFile NtOpenFile",
		"CopyFile":      "CopyFile CopyFile2 CopyFileEx CopyFileFromApp CopyFileTransacted",
		"RegSetValue":   "NtSetValueKey RegSetValue RegSetValueEx",
		"fopen":         "_wfopen _wfopen_s fopen fopen_s",
		"Process32Next": "Process32Next",
	} {
		if got := strings.Join(Variants(family), " "); got != want {
			t.Errorf("%s: got %s", family, got)
		}
	}
}

func TestConstants(t *testing.T) {
	for _, c := range []struct {
		api   string
		n     int
		value uint64
		want  string
	}{
		{"RegOpenKeyExW", 1, 0xffffffff80000001, "HKEY_CURRENT_USER"},
		{"RegOpenKeyExW", 4, 0x102, "KEY_SET_VALUE|KEY_WOW64_64KEY"},
		{"RegOpenKeyExW", 4, 0x2001f, "KEY_READ|KEY_WRITE"},
		{"RegOpenKeyExW", 3, 2, ""},
		{"CreateFileTransactedA", 2, 0xc0000000, "GENERIC_READ|GENERIC_WRITE"},
		{"CreateFile2", 4, 2, "CREATE_ALWAYS"},
		{"CreateFileW", 5, 77, ""},
		{"CreateFileW", 3, 0x11, "FILE_SHARE_READ|0x10"},
		{"VirtualAllocEx", 5, 0x40, "PAGE_EXECUTE_READWRITE"},
		{"SHGetFolderPathW", 2, 7, "CSIDL_STARTUP"},
		{"GetTokenInformation", 2, 20, "TokenElevation"},
		{"WinHttpOpenRequest", 7, 0x800000, "WINHTTP_FLAG_SECURE"},
	} {
		if got, ok := Describe("", c.api).Constant(c.n, c.value); got != c.want || ok != (c.want != "") {
			t.Errorf("%s, argument %d: got %q", c.api, c.n, got)
		}
	}
	if got, _ := Layout("STARTUPINFOW", 8).Constant("wShowWindow", 0); got != "SW_HIDE" {
		t.Errorf("got %q", got)
	}
	if got, _ := GUIDName([16]byte{0x01, 0x14, 0x02, 0, 0, 0, 0, 0, 0xc0, 0, 0, 0, 0, 0, 0, 0x46}); got != "CLSID_ShellLink" {
		t.Errorf("got %q", got)
	}
}

func TestOrdinals(t *testing.T) {
	for _, c := range []struct {
		dll     string
		ordinal uint16
		want    string
	}{
		{"wsock32.dll", 10, "inet_addr"}, {"ws2_32.dll", 10, "ioctlsocket"}, {"wsock32", 1141, "AcceptEx"}, {"wsock32.dll", 24, ""},
		{"oleaut32.dll", 2, "SysAllocString"}, {"cabinet.dll", 22, "FDICopy"}, {"shell32.dll", 680, "IsUserAnAdmin"}, {"other.dll", 1, ""},
	} {
		if got := NameOfOrdinal(c.dll, c.ordinal); got != c.want {
			t.Errorf("%s#%d: got %q", c.dll, c.ordinal, got)
		}
	}
}

func TestFunctionsThatNeverReturn(t *testing.T) {
	for want, names := range map[bool]string{
		true: `ExitProcess FatalAppExitW RaiseFailFastException RpcRaiseException _o_exit abort longjmp _CxxThrowException
			?_Xout_of_range@std@@YAXPEBD@Z ?_Throw_Cpp_error@std@@YAXH@Z _ZSt20__throw_length_errorPKc`,
		false: `RaiseException TerminateProcess TerminateThread ExitWindowsEx _cexit _wassert _invalid_parameter_noinfo ?_Xtime_get_ticks@@YA_JXZ`,
	} {
		for name := range strings.FieldsSeq(names) {
			if got := Describe("", name).Role == NeverReturns; got != want {
				t.Errorf("%s: got %v", name, got)
			}
		}
	}
}
