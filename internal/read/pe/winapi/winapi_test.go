package winapi

import (
	"slices"
	"strings"
	"testing"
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
		{"other.dll", "_Own@12", 12, "Own"},
		{"other.dll", "ToRGBA", Unknown, "ToRGBA"},
		{"other.dll", "zzzz", Unknown, "zzzz"},
	} {
		if api := Describe(c.dll, c.name); api.Pops != c.pops || !slices.Equal(api.Names, strings.Fields(c.names)) {
			t.Errorf("%s: got %+v", c.name, api)
		}
	}
}

func TestTheTableIsSorted(t *testing.T) {
	if lines := slices.Collect(strings.Lines(stdcallTable)); !slices.IsSorted(lines[2:]) || len(lines) < 25_000 {
		t.Error("stdcall.txt cannot be searched")
	}
}

func TestIsKnown(t *testing.T) {
	for name, want := range map[string]bool{"CreateFile": true, "CreateFileW": true, "_findnext": true, "CreateFiel": false} {
		if IsKnown(name) != want {
			t.Errorf("%s: got %v", name, !want)
		}
	}
}
