//go:build linux

package main

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/bcaret/bcaret/internal/verify/scan"
)

// capaTimes are those of capa 5.1.0 with its 794 rules, on two cores. It checks more rules than we do, and kinds that we lack.
var capaTimes = map[string]time.Duration{
	"nsis-zlib-x86-ansi.exe": 10500 * time.Millisecond,
	"signtool.exe":           45500 * time.Millisecond,
}

// BenchmarkScan times the whole process, with all built-in rules, on each program in the folder $BCARET_CORPUS.
func BenchmarkScan(b *testing.B) {
	corpus := os.Getenv("BCARET_CORPUS")
	files, err := os.ReadDir(corpus)
	if err != nil {
		b.Skip("skipped: BCARET_CORPUS names no folder of programs")
	}
	for _, file := range files {
		b.Run(file.Name(), func(b *testing.B) {
			var result scan.Result
			var cpu time.Duration
			var peakKB int64
			for b.Loop() {
				cmd := exec.Command("bcaret", "scan", "--format", "json", filepath.Join(corpus, file.Name()))
				out, _ := cmd.Output() // a finding is status 1
				if err := json.Unmarshal(out, &result); err != nil || result.Status != scan.OK {
					b.Fatalf("%v: %s", err, bytes.TrimSpace(out))
				}
				cpu += cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
				peakKB = max(peakKB, int64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss))
			}
			seconds := b.Elapsed().Seconds() / float64(b.N)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(seconds, "s")
			b.ReportMetric(cpu.Seconds()/float64(b.N), "cpu-s")
			b.ReportMetric(float64(peakKB)/1000, "MB")
			b.ReportMetric(float64(result.Coverage.CodeBytes)/1000, "kB-of-code")
			if capa, ok := capaTimes[file.Name()]; ok {
				b.ReportMetric(capa.Seconds()/seconds, "x-capa")
			}
		})
	}
}
