package process

import (
	"os"
	"runtime/debug"
	"syscall"
)

// PeakMemory returns the peak resident size in bytes, or 0 where the system does not tell.
func PeakMemory(process *os.ProcessState) int64 {
	return int64(process.SysUsage().(*syscall.Rusage).Maxrss) * 1024
}

// ForgetPeakMemory shrinks this process and resets its peak, which a child would start from.
func ForgetPeakMemory() {
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0) // without it, the figures only err upwards
}
