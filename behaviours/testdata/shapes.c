// Shapes of calls as a compiler lays them out, for TestCompiledShapes. Each export is named
// after the rule that must have a finding in it, or starts with not_ if it must have none.
// They are inert: the sizes are zero, the names and numbers lead nowhere, and the DLL is never loaded.
#include <winsock2.h>
#include <windows.h>
#include <dbghelp.h>
#include <shlobj.h>
#include <stdio.h>
#include <tlhelp32.h>

#define SHAPE(name) __declspec(dllexport) __attribute__((noipa)) void name(DWORD id, char *data, DWORD size)
#define HELPER static __attribute__((noipa))

SHAPE(remote_thread) {
	HANDLE process = OpenProcess(0, 0, id);
	void *at = VirtualAllocEx(process, 0, 0, 0, 0);
	if (WriteProcessMemory(process, at, data, 0, 0)) CreateRemoteThread(process, 0, 0, at, 0, 0, 0);
}

SHAPE(inject_dll) {
	HANDLE process = OpenProcess(0, 0, id);
	void *at = VirtualAllocEx(process, 0, 0, 0, 0);
	WriteProcessMemory(process, at, "absent.dll", 0, 0);
	CreateRemoteThread(process, 0, 0, (void *)LoadLibraryA, at, 0, 0);
}

SHAPE(queue_remote_code) {
	HANDLE process = OpenProcess(0, 0, id);
	void *at = VirtualAllocEx(process, 0, 0, 0, 0);
	WriteProcessMemory(process, at, data, 0, 0);
	QueueUserAPC(at, OpenThread(0, 0, size), 0);
}

SHAPE(hollow_process) {
	STARTUPINFOA how = {sizeof how};
	PROCESS_INFORMATION made;
	CONTEXT registers = {0};
	if (!CreateProcessA("absent.exe", 0, 0, 0, 0, CREATE_SUSPENDED, 0, 0, &how, &made)) return;
	WriteProcessMemory(made.hProcess, 0, data, 0, 0);
	SetThreadContext(made.hThread, &registers);
	ResumeThread(made.hThread);
}

HELPER DWORD id_of(const char *name) {
	PROCESSENTRY32 entry = {sizeof entry};
	HANDLE snapshot = CreateToolhelp32Snapshot(0, 0);
	while (Process32Next(snapshot, &entry))
		if (!_stricmp(entry.szExeFile, name)) return entry.th32ProcessID;
	return 0;
}

SHAPE(read_lsass) { MiniDumpWriteDump(OpenProcess(0, 0, id_of("lsass.exe")), 0, 0, 0, 0, 0, 0); }
SHAPE(not_read_lsass) { MiniDumpWriteDump(OpenProcess(0, 0, id_of("absent.exe")), 0, 0, 0, 0, 0, 0); }
SHAPE(terminate_process) { TerminateProcess(OpenProcess(0, 0, id_of("absent.exe")), 0); }

HELPER void rewrite(const char *name) {
	BYTE block[16];
	DWORD length = 0;
	HANDLE file = CreateFileA(name, 0, 0, 0, OPEN_EXISTING, 0, 0);
	ReadFile(file, block, 0, &length, 0);
	CryptEncrypt(0, 0, 1, 0, block, &length, 0);
	WriteFile(file, block, 0, &length, 0);
}

SHAPE(encrypt_listed_files) {
	WIN32_FIND_DATAA found;
	HANDLE search = FindFirstFileA("absent\\*.absent", &found);
	do rewrite(found.cFileName);
	while (FindNextFileA(search, &found));
}

SHAPE(steal_token) {
	HANDLE token, copy;
	OpenProcessToken(OpenProcess(0, 0, id), 0, &token);
	DuplicateTokenEx(token, 0, 0, 0, 0, &copy);
	CreateProcessWithTokenW(copy, 0, L"absent.exe", 0, 0, 0, 0, 0, 0);
}

SHAPE(shell_on_socket) {
	STARTUPINFOA how = {sizeof how};
	how.hStdInput = how.hStdOutput = how.hStdError = (HANDLE)WSASocketA(0, 0, 0, 0, 0, 0);
	CreateProcessA("absent.exe", 0, 0, 0, 0, 0, 0, 0, &how, 0);
}

SHAPE(poll_keys) {
	for (int key = 8; key < 255; key++)
		if (GetAsyncKeyState(key) & 1) Beep(0, 0);
}

SHAPE(not_poll_keys) {
	while (!GetAsyncKeyState(VK_ESCAPE)) Sleep(1);
}

SHAPE(patch_system_function) {
	DWORD old;
	VirtualProtect(GetProcAddress(LoadLibraryA("absent.dll"), "Absent"), 0, PAGE_EXECUTE_READWRITE, &old);
}

SHAPE(run_memory) {
	DWORD old;
	void *memory = VirtualAlloc(0, 0, MEM_COMMIT, PAGE_READWRITE);
	memcpy(memory, data, size);
	VirtualProtect(memory, 0, PAGE_EXECUTE_READ, &old);
	((void (*)(void))memory)();
	Beep(0, 0);
}

SHAPE(startup_folder) {
	char path[MAX_PATH];
	wsprintfA(path, "%s\\Absent\\Start Menu\\Programs\\Startup\\absent.txt", getenv("APPDATA"));
	FILE *file = fopen(path, "w");
	fwrite(data, 0, size, file);
}

SHAPE(send_file) {
	char block[64];
	FILE *file = fopen("absent.txt", "rb");
	while ((size = fread(block, 1, sizeof block, file))) send(id, block, size, 0);
}

SHAPE(browser_secrets) {
	char path[MAX_PATH];
	SHGetFolderPathA(0, CSIDL_LOCAL_APPDATA, 0, 0, path);
	strcat(path, "\\Absent\\User Data\\Default\\Login Data");
	CreateFileA(path, 0, 0, 0, OPEN_EXISTING, 0, 0);
}

SHAPE(delete_self_by_command) {
	char own[MAX_PATH], line[2 * MAX_PATH];
	GetModuleFileNameA(0, own, 0);
	sprintf(line, "absent /c del \"%s\"", own);
	WinExec(line, SW_HIDE);
}

SHAPE(service_registry_entry) {
	char path[MAX_PATH];
	HKEY key;
	sprintf(path, "Absent\\Services\\%s", data);
	RegOpenKeyExA(HKEY_LOCAL_MACHINE, path, 0, 0, &key);
	RegSetValueExA(key, "ImagePath", 0, REG_SZ, (BYTE *)"absent.exe", 0);
}

SHAPE(disable_security_setting) {
	DWORD on = 1;
	RegSetKeyValueA(HKEY_LOCAL_MACHINE, "Absent\\Windows Defender", "DisableAntiSpyware", REG_DWORD, &on, 0);
}

SHAPE(start_hidden) {
	STARTUPINFOW how;
	wchar_t line[] = L"absent.exe";
	ZeroMemory(&how, sizeof how);
	how.dwFlags = STARTF_USESHOWWINDOW;
	how.wShowWindow = SW_HIDE;
	CreateProcessW(0, line, 0, 0, 0, 0, 0, 0, &how, 0);
}

SHAPE(not_start_hidden) {
	STARTUPINFOW how;
	ZeroMemory(&how, sizeof how);
	how.dwFlags = STARTF_USESHOWWINDOW;
	how.wShowWindow = SW_SHOW;
	CreateProcessW(L"absent.exe", 0, 0, 0, 0, 0, 0, 0, &how, 0);
}

SHAPE(adjust_privileges) {
	HANDLE token;
	TOKEN_PRIVILEGES wanted = {1};
	LookupPrivilegeValueA(0, "SeAbsentPrivilege", &wanted.Privileges[0].Luid);
	OpenProcessToken(GetCurrentProcess(), 0, &token);
	AdjustTokenPrivileges(token, 0, &wanted, 0, 0, 0);
}

SHAPE(connect_and_exchange) {
	struct sockaddr_in to = {AF_INET, htons(9)};
	to.sin_addr.s_addr = inet_addr("192.0.2.1");
	SOCKET s = socket(0, 0, 0);
	if (!connect(s, (void *)&to, 0)) recv(s, data, 0, 0);
}
