package main

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
)

// The budget for a megabyte of code.
const maxSeconds, maxMegabytes = 3, 300

// leastCode is the megabytes that a smaller file counts as having, since the start of a process costs as much for any file.
const leastCode = 0.25

func (s scan) code() float64 { return float64(s.result.Coverage.CodeBytes) / 1e6 }

// rates returns the seconds and the megabytes for each megabyte of code.
func (s scan) rates() (seconds, megabytes float64) {
	code := max(s.code(), leastCode)
	return s.cpu.Seconds() / code, float64(s.memory) / 1e6 / code
}

func writeFiles(out io.Writer, scans []scan) {
	fmt.Fprintln(out, "| file | toolchain | status | code, MB | CPU, s | memory, MB | s/MB | MB/MB |\n|---|---|---|---|---|---|---|---|")
	for _, s := range scans {
		seconds, megabytes := s.rates()
		fmt.Fprintf(out, "| %s | %s | %s | %.2f | %.2f | %d | %.2f | %.0f |\n",
			s.name, s.toolchain, s.result.Status, s.code(), s.cpu.Seconds(), s.memory/1e6, seconds, megabytes)
	}
	fmt.Fprintln(out)
}

// writeToolchains leaves out the files whose code was not analysed.
func writeToolchains(out io.Writer, scans []scan) {
	type total struct {
		files                                     int
		code, seconds, mostSeconds, mostMegabytes float64
	}
	totals := map[string]total{}
	for _, s := range scans {
		if s.code() == 0 {
			continue
		}
		t := totals[s.toolchain]
		seconds, megabytes := s.rates()
		totals[s.toolchain] = total{t.files + 1, t.code + s.code(), t.seconds + s.cpu.Seconds(), max(t.mostSeconds, seconds), max(t.mostMegabytes, megabytes)}
	}
	fmt.Fprintln(out, "| toolchain | files | code, MB | CPU, s | s/MB in all | s/MB at most | MB/MB at most |\n|---|---|---|---|---|---|---|")
	for _, toolchain := range slices.Sorted(maps.Keys(totals)) {
		t := totals[toolchain]
		fmt.Fprintf(out, "| %s | %d | %.2f | %.1f | %.2f | %.2f | %.0f |\n", toolchain, t.files, t.code, t.seconds, t.seconds/t.code, t.mostSeconds, t.mostMegabytes)
	}
}

func faults(scans []scan) error {
	var all []error
	for _, s := range scans {
		if s.result.Status != s.status {
			all = append(all, fmt.Errorf("%s is %s, not %s: %s", s.name, s.result.Status, s.status, s.result.Reason))
		}
		if seconds, megabytes := s.rates(); seconds > maxSeconds || megabytes > maxMegabytes {
			all = append(all, fmt.Errorf("%s takes %.1f s and %.0f MB for each MB of code", s.name, seconds, megabytes))
		}
	}
	return errors.Join(all...)
}
