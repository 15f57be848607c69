package main

import (
	"os"
	"syscall"
)

func peakMemory(process *os.ProcessState) int64 {
	return int64(process.SysUsage().(*syscall.Rusage).Maxrss) << 10
}
