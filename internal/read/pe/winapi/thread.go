package winapi

// A ThreadBlock has offsets in a thread's environment block (TEB), which code
// reads through fs: on x86 and gs: on x86-64 in place of calling an API.
type ThreadBlock struct {
	Self      int32 // the block's own address, as NtCurrentTeb returns it
	Process   int32 // the address of the process's environment block (PEB)
	LastError int32 // what GetLastError returns
}

// Teb returns the offsets for a processor.
func Teb(wordSize int32) ThreadBlock {
	return ThreadBlock{Self: 6 * wordSize, Process: 12 * wordSize, LastError: 13 * wordSize}
}
