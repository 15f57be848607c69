package main

import (
	"os"
	"runtime/debug"
	"syscall"
)

func peakMemory(process *os.ProcessState) int64 {
	return int64(process.SysUsage().(*syscall.Rusage).Maxrss) * 1024
}

// forgetPeakMemory shrinks this process and resets its peak, which a child would start from.
func forgetPeakMemory() {
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0) // without it, the figures only err upwards
}
