//go:build !linux

package cli

// systemFreeMemory takes all memory for free: these systems fill it with caches, and swap.
func systemFreeMemory() uint64 { return totalMemory() }
