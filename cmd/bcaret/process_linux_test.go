package main

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/sys/unix"
)

const hardModel = "testdata/hard.pds"

// A process is bcaret, with its messages gathered.
type process struct {
	*exec.Cmd
	t        *testing.T
	messages bytes.Buffer
}

func newProcess(t *testing.T, args ...string) *process {
	p := &process{Cmd: exec.CommandContext(t.Context(), "bcaret", args...), t: t}
	p.Stderr = &p.messages
	return p
}

func (p *process) must(err error) {
	p.t.Helper()
	if err != nil {
		p.t.Fatal(err)
	}
}

func (p *process) expectEnd(status int, message string) {
	p.t.Helper()
	p.Wait()
	if got := p.ProcessState.ExitCode(); got != status || !strings.HasSuffix(p.messages.String(), message) {
		p.t.Errorf("exit status %d and %q, want %d and %q", got, &p.messages, status, message)
	}
}

// readUpTo returns what r gives, at least up to some text.
func readUpTo(t *testing.T, r io.Reader, text string) (seen []byte) {
	t.Helper()
	for block := make([]byte, 4096); !bytes.Contains(seen, []byte(text)); {
		n, err := r.Read(block)
		if seen = append(seen, block[:n]...); err != nil {
			t.Fatalf("%v before %q, after %q", err, text, seen)
		}
	}
	return seen
}

func TestInterruptKeepsTheVerdictsSoFar(t *testing.T) {
	dir := t.TempDir()
	p := newProcess(t, "check", hardModel, "--format=json", "--jobs=1", "--html", filepath.Join(dir, "page.html"))
	out, err := p.StdoutPipe()
	p.must(err)
	p.must(p.Start())
	start := readUpTo(t, out, `"holds"`) // which shows that verdicts come as they are ready
	p.must(p.Process.Signal(os.Interrupt))
	rest, _ := io.ReadAll(out)
	p.expectEnd(130, "bcaret: interrupted\n")
	want := []result{{"before", "holds"}, {"hard", "unknown"}, {"after", "unknown"}}
	if diff := cmp.Diff(want, parseResults(t, append(start, rest...))); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func TestInterruptWhileWaitingForInput(t *testing.T) {
	p := newProcess(t, "check", "-")
	in, err := p.StdinPipe()
	p.must(err)
	p.must(p.Start())
	_, err = in.Write(bytes.Repeat([]byte("# more than a pipe holds\n"), 20_000))
	p.must(err)
	p.must(p.Process.Signal(syscall.SIGTERM))
	p.expectEnd(130, "bcaret: interrupted\n")
}

func TestClosedPipeEndsTheRun(t *testing.T) {
	p := newProcess(t, "check", hardModel, "--only=before", "--only=hard")
	r, w, err := os.Pipe()
	p.must(err)
	defer w.Close()
	r.Close()
	p.Stdout = w
	p.must(p.Start())
	if p.expectEnd(2, ""); p.messages.Len() > 0 {
		t.Errorf("needless message: %s", &p.messages)
	}
}

func TestFullDiskIsNoSuccess(t *testing.T) {
	full, err := os.OpenFile("/dev/full", os.O_WRONLY, 0)
	if err != nil {
		t.Skip("skipped: ", err)
	}
	defer full.Close()
	for _, args := range [][]string{
		{"check", hardModel, "--only=before"}, {"check", hardModel, "--only=before", "--format=json"},
		{"info", "../../examples/locking.pds"}, {"convert", hardModel}, {"convert", hardModel, "--to=dot"}, {"--help"},
	} {
		p := newProcess(t, args...)
		p.Stdout = full
		p.must(p.Start())
		p.expectEnd(2, "cannot write to standard output: no space left on device\n")
	}
}

func TestPageThatDoesNotFitLeavesNothing(t *testing.T) {
	dir := t.TempDir()
	p := newProcess(t)
	p.Cmd = exec.Command("sh", "-c", `ulimit -f 1; trap '' XFSZ; exec bcaret check "$0" --only=before --html "$1"`, hardModel, filepath.Join(dir, "page.html"))
	p.Stderr = &p.messages
	p.must(p.Start())
	p.expectEnd(2, "page.html: file too large\n")
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func TestMemoryBoundsTheProcess(t *testing.T) {
	if info, _ := debug.ReadBuildInfo(); slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("skipped: the race detector's memory is not bounded")
	}
	const bound = 64 << 20
	manyChecks := filepath.Join(t.TempDir(), "many.bcaret")
	file, err := os.Create(manyChecks)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	w := bufio.NewWriter(file)
	for i := range 300_000 {
		fmt.Fprintf(w, "check c%d: AG (a -> EF b)\n", i)
	}
	if err := w.Flush(); err != nil {
		t.Fatal(err)
	}
	for _, arg := range []string{"--only=hard", manyChecks} {
		p := newProcess(t, "check", hardModel, arg, fmt.Sprint("--max-memory=", bound))
		p.must(p.Start())
		peak := watchPeak(p.Process.Pid)
		// Unbounded, either takes ten times as much. The slack is for a watchdog on a busy machine.
		if p.expectEnd(3, ""); peak > bound+bound/4 || peak < bound/4 {
			t.Errorf("%s: the peak is %d bytes, under a bound of %d", arg, peak, bound)
		}
	}
}

// watchPeak returns the most memory that a process was seen to hold before it ended.
// Its usage at the end would not do, since that counts what its parent held at the fork.
func watchPeak(pid int) (peak int) {
	for {
		status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
		_, rest, running := strings.Cut(string(status), "VmHWM:")
		if !running {
			return peak << 10
		}
		fmt.Sscan(rest, &peak)
		time.Sleep(time.Millisecond)
	}
}

func openTerminal(t *testing.T) (master, terminal *os.File) {
	master, err := os.OpenFile("/dev/ptmx", os.O_RDWR|unix.O_NOCTTY, 0)
	if err != nil {
		t.Skip("skipped: ", err)
	}
	t.Cleanup(func() { master.Close() })
	number, err := unix.IoctlGetInt(int(master.Fd()), unix.TIOCGPTN)
	if err == nil {
		err = unix.IoctlSetPointerInt(int(master.Fd()), unix.TIOCSPTLCK, 0)
	}
	if err == nil {
		terminal, err = os.OpenFile(fmt.Sprint("/dev/pts/", number), os.O_RDWR|unix.O_NOCTTY, 0)
	}
	if err != nil {
		t.Skip("skipped: ", err)
	}
	return master, terminal
}

func TestTerminalShowsColourAndProgress(t *testing.T) {
	for noColour, verdict := range map[string]string{"": "\x1b[32mholds\x1b[0m", "1": "holds    before"} {
		master, terminal := openTerminal(t)
		p := newProcess(t, "check", hardModel, "--engine=abpds")
		p.Stdout, p.Stderr, p.Env = terminal, terminal, append(os.Environ(), "TERM=xterm", "NO_COLOR="+noColour)
		p.must(p.Start())
		terminal.Close()
		if seen := readUpTo(t, master, "] 1/3"); !bytes.Contains(seen, []byte(verdict)) {
			t.Errorf("NO_COLOR=%s: no %q in %q", noColour, verdict, seen)
		}
		p.must(p.Process.Signal(os.Interrupt))
		readUpTo(t, master, "\r\x1b[K") // which erases the progress
		p.expectEnd(130, "")
	}
}
