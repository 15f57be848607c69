package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/bcaret/bcaret/internal/dev/fixture"
	"github.com/bcaret/bcaret/internal/verify/scan"
)

// roleVariable makes the test binary act as bcaret-fleet.
const roleVariable = "BCARET_FLEET_TEST"

const testLease = time.Second

var programs string // a folder for what the tests build

func TestMain(m *testing.M) {
	if os.Getenv(roleVariable) != "" {
		analyse, lease = staged, testLease
		go func() { // a test that panics or is killed cannot end its processes, but their input ends
			_, _ = io.Copy(io.Discard, os.Stdin)
			os.Exit(98)
		}()
		main()
	}
	var err error
	if programs, err = os.MkdirTemp("", "bcaret"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(programs)
	m.Run()
}

// staged is the real analysis, but for the files whose names, which end their
// content, ask for trouble. It lists each file that it starts on in "started".
func staged(scanner *scan.Scanner, ctx context.Context, data []byte) scan.Result {
	name := string(data[bytes.LastIndexByte(data, 0)+1:])
	log, _ := os.OpenFile("started", os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600)
	fmt.Fprintln(log, name)
	log.Close()
	for strings.HasPrefix(name, "slow") && !exists("release") && ctx.Err() == nil {
		time.Sleep(10 * time.Millisecond)
	}
	if strings.HasSuffix(name, "fatal.exe") {
		os.Exit(99)
	}
	result := scanner.Sample(ctx, data)
	if name == "huge.exe" {
		result.Reason = strings.Repeat("x", 3<<20)
	}
	return result
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// These return the paths of the commands as users have them.
var (
	buildBcaret = sync.OnceValues(func() (string, error) { return build("bcaret") })
	buildFleet  = sync.OnceValues(func() (string, error) { return build("bcaret-fleet") })
)

func build(command string) (string, error) {
	path := filepath.Join(programs, command+".exe")
	if out, err := exec.Command("go", "build", "-buildvcs=false", "-o", path, "../"+command).CombinedOutput(); err != nil {
		return "", fmt.Errorf("%w: %s", err, out)
	}
	return path, nil
}

// A site is a folder in which a test's processes run, all on loopback.
type site struct {
	testing.TB
	dir     string
	program string // bcaret-fleet
	url     string
	server  *process
}

func newSite(t *testing.T) *site {
	t.Parallel()
	return &site{TB: t, dir: t.TempDir(), program: must(os.Executable())}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (s *site) write(name, content string) {
	path := filepath.Join(s.dir, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		s.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		s.Fatal(err)
	}
}

var lister = string(fixture.MustBuild(`func main() { h = FindFirstFileA("*", &d); FindNextFileA(h, &d) }`, fixture.Options{}).Bytes)

// addPrograms puts programs in the folder "in".
func (s *site) addPrograms(names ...string) {
	for _, name := range names {
		s.write("in/"+name, lister+"\x00"+name)
	}
}

// started counts the analyses of the files whose names start so.
func (s *site) started(prefix string) int {
	log, _ := os.ReadFile(filepath.Join(s.dir, "started"))
	return len(slices.DeleteFunc(strings.Fields(string(log)), func(name string) bool { return !strings.HasPrefix(name, prefix) }))
}

func (s *site) wantStarted(prefix string, want int) {
	s.Helper()
	if got := s.started(prefix); got != want {
		s.Errorf("%d analyses of %s*, want %d", got, prefix, want)
	}
}

func (s *site) waitFor(what string, condition func() bool) {
	s.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !condition(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			s.Fatalf("waited in vain for %s", what)
		}
	}
}

// serve starts the server: the second time, at the same port.
func (s *site) serve(flags ...string) {
	address := "127.0.0.1:0"
	if s.url != "" {
		_, address, _ = strings.Cut(s.url, "://")
	}
	s.server = s.start(append([]string{"serve", "--store", "store", "--listen", address}, flags...)...)
	s.url = s.server.waitToSay(`listening at (\S+)`)[1]
}

func (s *site) work(flags ...string) *process {
	return s.start(append([]string{"work", "--server", s.url}, flags...)...)
}

func (s *site) scan(flags ...string) *process {
	return s.start(append([]string{"scan", "in", "--server", s.url}, flags...)...)
}

func (s *site) scanLocally(flags ...string) *process {
	return s.startProgram(must(buildBcaret()), append([]string{"scan", "in"}, flags...))
}

// wantLocalOutput compares the outcome of a scan with that of bcaret.
func (s *site) wantLocalOutput(got *process, flags ...string) {
	s.Helper()
	want := s.scanLocally(flags...)
	if got.status() != want.status() || got.results() != want.results() {
		s.Errorf("status %d and\n%s%s\nwant %d and\n%s", got.status(), got.results(), &got.stderr, want.status(), want.results())
	}
}

func (s *site) jetStream() jetstream.JetStream {
	conn := must(nats.Connect(s.url))
	s.Cleanup(conn.Close)
	return must(jetstream.New(conn))
}

// stored counts a stream's messages under a subject.
func stored(js jetstream.JetStream, stream, subject string) int {
	ctx := context.Background()
	return len(must(must(js.Stream(ctx, stream)).Info(ctx, jetstream.WithSubjectFilter(subject))).State.Subjects)
}

func (s *site) waitUntilTidy() {
	js := s.jetStream()
	s.waitFor("the jobs and their uploads to go", func() bool {
		return stored(js, "bcaret-jobs", ">")+stored(js, "OBJ_bcaret-uploads", "$O.*.C.>") == 0
	})
}

type process struct {
	*site
	cmd            *exec.Cmd
	stdout, stderr transcript
	ended          chan struct{}
}

func (s *site) start(args ...string) *process { return s.startProgram(s.program, args) }

func (s *site) startProgram(program string, args []string, env ...string) *process {
	p := &process{site: s, cmd: exec.Command(program, args...), ended: make(chan struct{})}
	inherited := slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "NATS_") })
	p.cmd.Dir, p.cmd.Env = s.dir, slices.Concat(inherited, env, []string{roleVariable + "=1"})
	p.cmd.Stdout, p.cmd.Stderr = &p.stdout, &p.stderr
	must(p.cmd.StdinPipe())
	if err := p.cmd.Start(); err != nil {
		s.Fatal(err)
	}
	go func() {
		_ = p.cmd.Wait()
		close(p.ended)
	}()
	s.Cleanup(func() {
		if p.kill(); strings.Contains(p.stderr.String(), "DATA RACE") {
			s.Fail()
		}
		if s.Failed() {
			s.Logf("%s:\n%s", args, &p.stderr)
		}
	})
	return p
}

func (p *process) hasEnded() bool {
	select {
	case <-p.ended:
		return true
	default:
		return false
	}
}

func (p *process) kill() {
	_ = p.cmd.Process.Kill()
	<-p.ended
}

func (p *process) interrupt() {
	if err := p.cmd.Process.Signal(os.Interrupt); err != nil {
		p.Skipf("skipped: cannot interrupt a process here: %v", err)
	}
}

func (p *process) status() int {
	p.Helper()
	select {
	case <-p.ended:
	case <-time.After(2 * time.Minute):
		p.Fatalf("%s does not end", p.cmd.Args[1:])
	}
	return p.cmd.ProcessState.ExitCode()
}

// results returns the whole output. Lines of JSON, which come as files finish, are sorted.
func (p *process) results() string {
	p.status()
	lines := strings.SplitAfter(p.stdout.String(), "\n")
	if slices.Contains(p.cmd.Args, "json") {
		slices.Sort(lines)
	}
	return strings.Join(lines, "")
}

func (p *process) waitToSay(pattern string) (match []string) {
	p.Helper()
	p.waitFor(pattern, func() bool {
		ended := p.hasEnded()
		match = regexp.MustCompile(pattern).FindStringSubmatch(p.stderr.String())
		return match != nil || ended
	})
	if match == nil {
		p.Fatalf("%s ended without saying %q", p.cmd.Args[1:], pattern)
	}
	return match
}

func (p *process) wantFailure(pattern string) {
	p.Helper()
	if p.waitToSay(pattern); p.status() != 2 {
		p.Errorf("%s: status %d, want 2", p.cmd.Args[1:], p.status())
	}
}

type transcript struct {
	mu   sync.Mutex
	text strings.Builder
}

func (t *transcript) Write(data []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.text.Write(data)
}

func (t *transcript) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.text.String()
}
