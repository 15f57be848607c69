package main

import (
	_ "embed"
	"regexp"
)

var targets = [...]string{"i686-w64-mingw32", "x86_64-w64-mingw32"}

// A unit is a set of headers that can be included together. Where units disagree, the first wins.
type unit struct {
	flags, headers string
	constants      *regexp.Regexp // the names of those that are wanted
}

//go:embed missing.h
var missingDeclarations string

// missing is the name of that text among a unit's headers.
const missing = "missing"

var declaredName = regexp.MustCompile(`API (\w+)\(`)

const runtimeHeaders = `stdio stdlib string wchar io process direct time setjmp signal malloc ctype conio mbstring
	locale search share fcntl assert math sys/stat sys/utime`

var units = []unit{
	{"-DSECURITY_WIN32 -DPSAPI_VERSION=1 -D__USE_MINGW_ANSI_STDIO=0", `winsock2 ws2tcpip mswsock windows winternl tlhelp32 psapi shellapi
		shlobj shlwapi pathcch wininet urlmon wincrypt bcrypt ncrypt dpapi wincred ntsecapi sddl aclapi userenv wtsapi32 lm
		iphlpapi icmpapi windns dbghelp winevt evntrace evntprov setupapi winspool mmsystem vfw powrprof security commctrl
		commdlg objbase oleauto wbemcli taskschd mstask bits netfw activscp exdisp knownfolders msi msiquery ktmw32 wintrust
		winver winnetwk dsgetdc wlanapi fltuser restartmanager fci fdi lzexpand compressapi dwmapi rpc winioctl mscoree ras
		virtdisk srrestoreptapi sfc winsafer`, regexp.MustCompile(`^[A-Z]`)},
	{"", `windows winhttp`, regexp.MustCompile(`^(WINHTTP|INTERNET)_`)},
	{"-D__USE_MINGW_ANSI_STDIO=0", runtimeHeaders, regexp.MustCompile(`^_(O|P|SH|S)_`)},
	{"-D_UCRT", runtimeHeaders, regexp.MustCompile(`^$`)},
	{"", `ntifs`, regexp.MustCompile(`^(FILE|OBJ|Process|Thread)|Information$`)},
	{"", `windows winternl ` + missing, regexp.MustCompile(`^$`)},
}

// otherStructs are those that programs pass where a header says void * or a more general structure.
var otherStructs = regexp.MustCompile(`^(sockaddr_in6?|STARTUPINFOEX[AW]|PROCESS_BASIC_INFORMATION|PEB|TEB|TOKEN_[A-Z_]+|` +
	`SERVICE_[A-Z_]+W?|USER_INFO_\d+|LOCALGROUP_MEMBERS_INFO_\d|FILE_(BASIC|RENAME|DISPOSITION)_INFO(RMATION)?|KBDLLHOOKSTRUCT|` +
	`CREATESTRUCT[AW]|INTERNET_PER_CONN_OPTION_LIST[AW]|INTERNET_PROXY_INFO|` +
	// The tables of methods of some COM interfaces.
	`I(Unknown|Dispatch|ClassFactory|Stream|PersistFile|ShellLink[AW]|ShellDispatch\d?|FileOperation|Wbem(Locator|Services|ClassObject)|` +
	`EnumWbemClassObject|Task|TaskScheduler|TaskService|TaskFolder|TaskDefinition|ActionCollection|ExecAction|TriggerCollection|RegisteredTask|` +
	`BackgroundCopy(Manager|Job\d?)|NetFw\w+|ActiveScript(Parse(32|64))?|CLRRuntimeHost|CorRuntimeHost|WebBrowser2)Vtbl)$`)
