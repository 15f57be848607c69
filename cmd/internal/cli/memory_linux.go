package cli

import (
	"bytes"
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

// systemFreeMemory returns what can be had without swapping, within "ulimit -v".
func systemFreeMemory() uint64 {
	free, ok := procSize("/proc/meminfo", "MemAvailable:")
	if !ok {
		free = totalMemory()
	}
	var space unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_AS, &space) == nil && space.Cur != unix.RLIM_INFINITY {
		mapped, _ := procSize("/proc/self/status", "VmSize:")
		// Half, since the runtime never gives address space back, and leaves gaps in it.
		free = min(free, max((space.Cur-min(mapped, space.Cur))/2, 2*leastMemory))
	}
	return free
}

// procSize reads a line such as "MemAvailable:  123 kB".
func procSize(path, field string) (size uint64, ok bool) {
	text, _ := os.ReadFile(path)
	_, rest, _ := bytes.Cut(text, []byte(field))
	_, err := fmt.Sscan(string(rest), &size)
	return size << 10, err == nil
}
