package main

import (
	"strings"
	"testing"
	"time"
)

func TestReport(t *testing.T) {
	measured := func(name, status string, code int, cpu time.Duration, memory int64) scan {
		s := scan{program: program{name: name, toolchain: "GCC", status: "ok"}, cpu: cpu, memory: memory}
		s.result.Status, s.result.Coverage.CodeBytes = status, code
		return s
	}
	scans := []scan{
		measured("large", "ok", 2e6, 8*time.Second, 100e6),
		measured("small", "ok", 1e4, 40*time.Millisecond, 20e6),
		measured("refused", "unknown", 0, 0, 0),
	}
	var table strings.Builder
	writeToolchains(&table, scans)
	if want := "| GCC | 2 | 2.01 | 8.0 | 4.00 | 4.00 | 80 |\n"; !strings.HasSuffix(table.String(), want) {
		t.Errorf("got %s, want %s", &table, want)
	}
	want := "large takes 4.0 s and 50 MB for each MB of code\nrefused is unknown, not ok: "
	if err := faults(scans); err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}
