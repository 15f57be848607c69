package winapi

// A constantSet says which constants some parameters take. An enumeration needs none.
type constantSet struct {
	flags bool // they can be combined
	// uses has types, and FUNCTION.PARAMETER or STRUCTURE.FIELD. A function stands
	// for its family too, and a number for a parameter that has no name.
	uses string
	// names has constants, and PREFIX* for all that start so. Of two with one value, the first is shown.
	names string
}

const (
	oneOf, anyOf = false, true

	standardRights = ` DELETE READ_CONTROL WRITE_DAC WRITE_OWNER SYNCHRONIZE ACCESS_SYSTEM_SECURITY MAXIMUM_ALLOWED
		GENERIC_READ GENERIC_WRITE GENERIC_EXECUTE GENERIC_ALL`
	fileAttributes = ` FILE_ATTRIBUTE_READONLY FILE_ATTRIBUTE_HIDDEN FILE_ATTRIBUTE_SYSTEM FILE_ATTRIBUTE_DIRECTORY FILE_ATTRIBUTE_ARCHIVE
		FILE_ATTRIBUTE_NORMAL FILE_ATTRIBUTE_TEMPORARY FILE_ATTRIBUTE_OFFLINE FILE_ATTRIBUTE_NOT_CONTENT_INDEXED FILE_ATTRIBUTE_ENCRYPTED`
	protections = ` PAGE_NOACCESS PAGE_READONLY PAGE_READWRITE PAGE_WRITECOPY PAGE_EXECUTE* PAGE_GUARD PAGE_NOCACHE PAGE_WRITECOMBINE`
)

var constantSets = []constantSet{
	// The registry.
	{oneOf, `HKEY`, `HKEY_*`},
	{anyOf, `REGSAM NtOpenKey.DesiredAccess NtCreateKey.DesiredAccess`, `KEY_ALL_ACCESS KEY_READ KEY_WRITE KEY_QUERY_VALUE KEY_SET_VALUE KEY_CREATE_SUB_KEY
		KEY_ENUMERATE_SUB_KEYS KEY_NOTIFY KEY_CREATE_LINK KEY_WOW64_32KEY KEY_WOW64_64KEY` + standardRights},
	{oneOf, `RegSetValue.dwType RegSetKeyValue.dwType SHSetValue.dwType NtSetValueKey.Type`,
		`REG_NONE REG_SZ REG_EXPAND_SZ REG_BINARY REG_DWORD REG_LINK REG_MULTI_SZ REG_QWORD`},
	{anyOf, `RegCreateKey.dwOptions`, `REG_OPTION_NON_VOLATILE REG_OPTION_VOLATILE REG_OPTION_CREATE_LINK REG_OPTION_BACKUP_RESTORE`},
	{anyOf, `RegGetValue.dwFlags`, `RRF_*`},

	// Files.
	{anyOf, `CreateFile.dwDesiredAccess CreateFile.DesiredAccess`, `FILE_ALL_ACCESS FILE_GENERIC_* FILE_READ_DATA FILE_WRITE_DATA FILE_APPEND_DATA
		FILE_READ_EA FILE_WRITE_EA FILE_EXECUTE FILE_READ_ATTRIBUTES FILE_WRITE_ATTRIBUTES` + standardRights},
	{anyOf, `CreateFile.dwShareMode CreateFile.ShareAccess`, `FILE_SHARE_READ FILE_SHARE_WRITE FILE_SHARE_DELETE`},
	{oneOf, `CreateFile.dwCreationDisposition`, `CREATE_NEW CREATE_ALWAYS OPEN_EXISTING OPEN_ALWAYS TRUNCATE_EXISTING`},
	{oneOf, `NtCreateFile.CreateDisposition`, `FILE_SUPERSEDE FILE_OPEN FILE_CREATE FILE_OPEN_IF FILE_OVERWRITE FILE_OVERWRITE_IF`},
	{anyOf, `CreateFile.dwFlagsAndAttributes SetFileAttributes.dwFileAttributes`, `FILE_FLAG_*` + fileAttributes},
	{anyOf, `MoveFile.dwFlags MoveFileWithProgress.dwFlags`, `MOVEFILE_*`},
	{anyOf, `CopyFile.dwCopyFlags`, `COPY_FILE_*`},
	{oneOf, `SetFilePointer.dwMoveMethod`, `FILE_BEGIN FILE_CURRENT FILE_END`},
	{oneOf, `DeviceIoControl.dwIoControlCode`, `IOCTL_DISK_* IOCTL_STORAGE_* IOCTL_VOLUME_* FSCTL_*`},
	{oneOf, `SHFILEOPSTRUCT.wFunc`, `FO_*`},
	{anyOf, `CreateNamedPipe.dwOpenMode`, `PIPE_ACCESS_* FILE_FLAG_FIRST_PIPE_INSTANCE FILE_FLAG_OVERLAPPED FILE_FLAG_WRITE_THROUGH`},
	{oneOf, `SHGetFolderPath.csidl SHGetSpecialFolderPath.csidl SHGetSpecialFolderLocation.csidl SHGetFolderLocation.csidl`, `CSIDL_PERSONAL CSIDL_*`},
	{oneOf, `GetStdHandle.nStdHandle SetStdHandle.nStdHandle`, `STD_INPUT_HANDLE STD_OUTPUT_HANDLE STD_ERROR_HANDLE`},
	{oneOf, `FindResource.lpType`, `RT_*`},
	{anyOf, `SECURITY_INFORMATION`, `OWNER_SECURITY_INFORMATION GROUP_SECURITY_INFORMATION DACL_SECURITY_INFORMATION SACL_SECURITY_INFORMATION
		LABEL_SECURITY_INFORMATION PROTECTED_DACL_SECURITY_INFORMATION UNPROTECTED_DACL_SECURITY_INFORMATION`},

	// Processes, threads and memory.
	{anyOf, `CreateProcess.dwCreationFlags CreateProcessAsUser.dwCreationFlags CreateProcessWithLogon.dwCreationFlags CreateProcessWithToken.dwCreationFlags`,
		`DEBUG_PROCESS DEBUG_ONLY_THIS_PROCESS CREATE_SUSPENDED DETACHED_PROCESS CREATE_NEW_CONSOLE CREATE_NEW_PROCESS_GROUP CREATE_UNICODE_ENVIRONMENT
		CREATE_BREAKAWAY_FROM_JOB CREATE_DEFAULT_ERROR_MODE CREATE_NO_WINDOW EXTENDED_STARTUPINFO_PRESENT NORMAL_PRIORITY_CLASS IDLE_PRIORITY_CLASS
		HIGH_PRIORITY_CLASS REALTIME_PRIORITY_CLASS BELOW_NORMAL_PRIORITY_CLASS ABOVE_NORMAL_PRIORITY_CLASS`},
	{anyOf, `CreateThread.dwCreationFlags CreateRemoteThread.dwCreationFlags`, `CREATE_SUSPENDED STACK_SIZE_PARAM_IS_A_RESERVATION`},
	{anyOf, `STARTUPINFO.dwFlags`, `STARTF_*`},
	{oneOf, `STARTUPINFO.wShowWindow SHELLEXECUTEINFO.nShow ShellExecute.nShowCmd WinExec.uCmdShow ShowWindow.nCmdShow`,
		`SW_HIDE SW_SHOWNORMAL SW_SHOW* SW_MINIMIZE SW_RESTORE SW_FORCEMINIMIZE`},
	{anyOf, `SHELLEXECUTEINFO.fMask`, `SEE_MASK_NOASYNC SEE_MASK_*`},
	{anyOf, `OpenProcess.dwDesiredAccess OpenProcess.DesiredAccess`, `PROCESS_ALL_ACCESS PROCESS_TERMINATE PROCESS_CREATE_THREAD PROCESS_VM_* PROCESS_DUP_HANDLE
		PROCESS_CREATE_PROCESS PROCESS_SET_QUOTA PROCESS_SET_INFORMATION PROCESS_QUERY_* PROCESS_SUSPEND_RESUME` + standardRights},
	{anyOf, `OpenThread.dwDesiredAccess`, `THREAD_ALL_ACCESS THREAD_TERMINATE THREAD_SUSPEND_RESUME THREAD_GET_CONTEXT THREAD_SET_* THREAD_QUERY_*
		THREAD_IMPERSONATE` + standardRights},
	{anyOf, `CreateToolhelp32Snapshot.dwFlags`, `TH32CS_*`},
	{anyOf, `VirtualAlloc.flProtect VirtualProtect.flNewProtect CreateFileMapping.flProtect NtAllocateVirtualMemory.Protect NtProtectVirtualMemory.NewProtect`, protections + ` SEC_IMAGE SEC_COMMIT SEC_RESERVE`},
	{anyOf, `VirtualAlloc.flAllocationType VirtualFree.dwFreeType NtAllocateVirtualMemory.AllocationType`,
		`MEM_COMMIT MEM_RESERVE MEM_DECOMMIT MEM_RELEASE MEM_RESET MEM_TOP_DOWN MEM_WRITE_WATCH MEM_LARGE_PAGES`},
	{anyOf, `HeapCreate.flOptions HeapAlloc.dwFlags`, `HEAP_NO_SERIALIZE HEAP_GENERATE_EXCEPTIONS HEAP_ZERO_MEMORY HEAP_CREATE_ENABLE_EXECUTE`},
	{anyOf, `MapViewOfFile.dwDesiredAccess OpenFileMapping.dwDesiredAccess`, `FILE_MAP_*`},
	{anyOf, `LoadLibrary.dwFlags`, `DONT_RESOLVE_DLL_REFERENCES LOAD_WITH_ALTERED_SEARCH_PATH LOAD_LIBRARY_*`},
	{oneOf, `WaitForSingleObject.dwMilliseconds WaitForMultipleObjects.dwMilliseconds Sleep.dwMilliseconds`, `INFINITE`},
	{anyOf, `MiniDumpWriteDump.DumpType`, `MiniDumpNormal MiniDumpWith*`},
	{anyOf, `ExitWindowsEx.uFlags`, `EWX_*`},
	{anyOf, `CoCreateInstance.dwClsContext`, `CLSCTX_ALL CLSCTX_SERVER CLSCTX_INPROC_SERVER CLSCTX_INPROC_HANDLER CLSCTX_LOCAL_SERVER CLSCTX_REMOTE_SERVER`},

	// Accounts and services.
	{anyOf, `OpenProcessToken.DesiredAccess OpenThreadToken.DesiredAccess DuplicateToken.dwDesiredAccess`, `TOKEN_ALL_ACCESS TOKEN_READ TOKEN_WRITE
		TOKEN_ASSIGN_PRIMARY TOKEN_DUPLICATE TOKEN_IMPERSONATE TOKEN_QUERY* TOKEN_ADJUST_*` + standardRights},
	{anyOf, `TOKEN_PRIVILEGES.Privileges[0].Attributes`, `SE_PRIVILEGE_ENABLED SE_PRIVILEGE_REMOVED`},
	{oneOf, `LogonUser.dwLogonType`, `LOGON32_LOGON_*`},
	{anyOf, `OpenSCManager.dwDesiredAccess`, `SC_MANAGER_*` + standardRights},
	{anyOf, `OpenService.dwDesiredAccess CreateService.dwDesiredAccess`, `SERVICE_ALL_ACCESS SERVICE_QUERY_CONFIG SERVICE_CHANGE_CONFIG SERVICE_QUERY_STATUS
		SERVICE_ENUMERATE_DEPENDENTS SERVICE_START SERVICE_STOP SERVICE_PAUSE_CONTINUE SERVICE_INTERROGATE SERVICE_USER_DEFINED_CONTROL` + standardRights},
	{anyOf, `CreateService.dwServiceType ChangeServiceConfig.dwServiceType EnumServicesStatus.dwServiceType`, `SERVICE_NO_CHANGE SERVICE_KERNEL_DRIVER
		SERVICE_FILE_SYSTEM_DRIVER SERVICE_DRIVER SERVICE_WIN32* SERVICE_INTERACTIVE_PROCESS`},
	{oneOf, `CreateService.dwStartType ChangeServiceConfig.dwStartType`,
		`SERVICE_NO_CHANGE SERVICE_BOOT_START SERVICE_SYSTEM_START SERVICE_AUTO_START SERVICE_DEMAND_START SERVICE_DISABLED`},
	{oneOf, `CreateService.dwErrorControl ChangeServiceConfig.dwErrorControl`, `SERVICE_NO_CHANGE SERVICE_ERROR_*`},
	{oneOf, `ControlService.dwControl`, `SERVICE_CONTROL_STOP SERVICE_CONTROL_PAUSE SERVICE_CONTROL_CONTINUE SERVICE_CONTROL_INTERROGATE SERVICE_CONTROL_PARAMCHANGE`},
	{oneOf, `ChangeServiceConfig2.dwInfoLevel`, `SERVICE_CONFIG_*`},

	// Networks.
	{oneOf, `socket.af WSASocket.af sockaddr.sa_family sockaddr_in.sin_family`, `AF_UNSPEC AF_UNIX AF_INET AF_INET6 AF_BTH`},
	{oneOf, `socket.type WSASocket.type`, `SOCK_STREAM SOCK_DGRAM SOCK_RAW SOCK_RDM SOCK_SEQPACKET`},
	{oneOf, `socket.protocol WSASocket.protocol`, `IPPROTO_IP IPPROTO_ICMP IPPROTO_TCP IPPROTO_UDP IPPROTO_ICMPV6 IPPROTO_RAW`},
	{oneOf, `DnsQuery.wType`, `DNS_TYPE_*`},
	{oneOf, `InternetOpen.dwAccessType`, `INTERNET_OPEN_TYPE_*`},
	{oneOf, `InternetConnect.dwService`, `INTERNET_SERVICE_*`},
	{anyOf, `InternetOpenUrl.dwFlags HttpOpenRequest.dwFlags`, `INTERNET_FLAG_RELOAD INTERNET_FLAG_SECURE INTERNET_FLAG_KEEP_CONNECTION INTERNET_FLAG_NO_*
		INTERNET_FLAG_IGNORE_* INTERNET_FLAG_PRAGMA_NOCACHE`},
	{oneOf, `InternetSetOption.dwOption InternetQueryOption.dwOption`, `INTERNET_OPTION_*`},
	{oneOf, `WinHttpOpen.dwAccessType`, `WINHTTP_ACCESS_TYPE_*`},
	{anyOf, `WinHttpOpenRequest.dwFlags`, `WINHTTP_FLAG_SECURE WINHTTP_FLAG_REFRESH WINHTTP_FLAG_ESCAPE_*`},

	// The desktop.
	{oneOf, `SetWindowsHook.idHook`, `WH_KEYBOARD* WH_MOUSE* WH_GETMESSAGE WH_CALLWNDPROC* WH_CBT WH_SHELL WH_JOURNAL* WH_MSGFILTER WH_SYSMSGFILTER WH_DEBUG WH_FOREGROUNDIDLE`},
	{oneOf, `GetAsyncKeyState.vKey GetKeyState.nVirtKey keybd_event.bVk`, `VK_*`},
	{oneOf, `GetClipboardData.uFormat SetClipboardData.uFormat IsClipboardFormatAvailable.format`,
		`CF_TEXT CF_BITMAP CF_METAFILEPICT CF_OEMTEXT CF_DIB CF_UNICODETEXT CF_ENHMETAFILE CF_HDROP CF_LOCALE CF_DIBV5`},
	{anyOf, `BitBlt.rop StretchBlt.rop`, `SRCCOPY SRCPAINT SRCAND SRCINVERT NOTSRCCOPY BLACKNESS WHITENESS CAPTUREBLT`},
	{oneOf, `SystemParametersInfo.uiAction`, `SPI_*`},
	{oneOf, `GetSystemMetrics.nIndex`, `SM_*`},
	{oneOf, `GetLocaleInfo.LCType`, `LOCALE_S* LOCALE_I*`},

	// Cryptography.
	{oneOf, `ALG_ID`, `CALG_SHA1 CALG_*`},
	{oneOf, `CryptAcquireContext.dwProvType`, `PROV_RSA_* PROV_DSS*`},
	{anyOf, `CryptAcquireContext.dwFlags`, `CRYPT_VERIFYCONTEXT CRYPT_NEWKEYSET CRYPT_DELETEKEYSET CRYPT_MACHINE_KEYSET CRYPT_SILENT`},
	{oneOf, `CryptStringToBinary.dwFlags CryptBinaryToString.dwFlags`, `CRYPT_STRING_*`},
}
