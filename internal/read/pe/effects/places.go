package effects

import (
	"fmt"
	"strings"

	"github.com/bcaret/bcaret/internal/read/pe/winapi"
)

var rootKeys = map[uint32]string{
	0x80000000: "HKCR", 0x80000001: "HKCU", 0x80000002: "HKLM", 0x80000003: "HKU", 0x80000004: "HKPD", 0x80000005: "HKCC",
}

// RootKey returns the name of a predefined registry key, or "".
func RootKey(handle uint32) string { return rootKeys[handle] }

// folders has the usual folders by their numbers, and their names after FOLDERID_.
var folders = []struct {
	csidl           uint32
	known, spelling string
}{
	{0x00, "Desktop", "%DESKTOP%"}, {0x10, "Desktop", "%DESKTOP%"}, {0x02, "Programs", "%PROGRAMS%"}, {0x05, "Documents", "%DOCUMENTS%"},
	{0x07, "Startup", "%STARTUP%"}, {0x18, "CommonStartup", "%STARTUP%"}, {0x1a, "RoamingAppData", "%APPDATA%"},
	{0x1c, "LocalAppData", "%LOCALAPPDATA%"}, {0x23, "ProgramData", "%ProgramData%"}, {0x24, "Windows", "%SystemRoot%"},
	{0x25, "System", `%SystemRoot%\System32`}, {0x26, "ProgramFiles", "%ProgramFiles%"}, {0x28, "Profile", "%USERPROFILE%"},
}

// NumberedFolder spells the folder that has a CSIDL.
func NumberedFolder(csidl uint32) string {
	csidl &= 0xff // the rest is flags
	for _, f := range folders {
		if f.csidl == csidl {
			return f.spelling
		}
	}
	return fmt.Sprintf("%%CSIDL_%#x%%", csidl)
}

// KnownFolder spells the folder that has a GUID, or returns "".
func KnownFolder(guid [16]byte) string {
	name, _ := winapi.GUIDName(guid)
	name, ok := strings.CutPrefix(name, "FOLDERID_")
	if !ok {
		return ""
	}
	for _, f := range folders {
		if f.known == name {
			return f.spelling
		}
	}
	return "%" + strings.ToUpper(name) + "%"
}

// SpellGUID spells a GUID as the registry does.
func SpellGUID(g [16]byte) string {
	return fmt.Sprintf("{%X-%X-%X-%X-%X}", []byte{g[3], g[2], g[1], g[0]}, []byte{g[5], g[4]}, []byte{g[7], g[6]}, g[8:10], g[10:])
}
