//go:build !linux

package process

import "os"

// PeakMemory returns the peak resident size in bytes, or 0 where the system does not tell.
func PeakMemory(*os.ProcessState) int64 { return 0 }

// ForgetPeakMemory has nothing to reset here.
func ForgetPeakMemory() {}
