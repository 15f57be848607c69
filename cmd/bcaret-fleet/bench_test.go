package main

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"
)

// BenchmarkAgainstALocalScan scans the same files with bcaret, and with a new
// server and one worker on this machine. "corpus" is the folder $BCARET_CORPUS;
// "tiny" is programs that take no time, and so shows the fixed cost of a file.
func BenchmarkAgainstALocalScan(b *testing.B) {
	b.Run("corpus", func(b *testing.B) {
		s := &site{TB: b, dir: b.TempDir(), program: must(buildFleet())}
		corpus := os.Getenv("BCARET_CORPUS")
		if corpus == "" {
			b.Skip("skipped: BCARET_CORPUS names no folder of programs")
		}
		if err := os.CopyFS(filepath.Join(s.dir, "in"), os.DirFS(corpus)); err != nil {
			b.Fatal(err)
		}
		compare(b, s)
	})
	b.Run("tiny", func(b *testing.B) {
		s := &site{TB: b, dir: b.TempDir(), program: must(buildFleet())}
		for i := range 1000 {
			s.addPrograms(fmt.Sprint(i, ".exe"))
		}
		compare(b, s)
	})
}

type cost struct{ wall, cpu time.Duration }

func compare(b *testing.B, s *site) {
	must(buildBcaret())
	var local, spread cost
	var serverCPU, clientCPU time.Duration
	for b.Loop() {
		alone := local.time(func() *process { return s.scanLocally() })
		s.serve("--store", b.TempDir())
		worker := s.work()
		worker.waitToSay("working")
		client := spread.time(func() *process { return s.scan() })
		if client.results() != alone.results() {
			b.Fatalf("the outputs differ: %s", &client.stderr)
		}
		worker.kill()
		s.server.kill()
		spread.cpu += worker.cpu() + s.server.cpu()
		serverCPU, clientCPU = serverCPU+s.server.cpu(), clientCPU+client.cpu()
	}
	files := float64(b.N * len(must(os.ReadDir(filepath.Join(s.dir, "in")))))
	for unit, total := range map[string]time.Duration{"local": local.wall, "fleet": spread.wall, "server-cpu": serverCPU, "client-cpu": clientCPU} {
		b.ReportMetric(1000*total.Seconds()/files, unit+"-ms/file")
	}
	b.ReportMetric(100*(spread.wall.Seconds()/local.wall.Seconds()-1), "%more-time")
	b.ReportMetric(100*(spread.cpu.Seconds()/local.cpu.Seconds()-1), "%more-cpu")
	b.ReportMetric(0, "ns/op")
}

func (c *cost) time(start func() *process) *process {
	began := time.Now()
	p := start()
	p.status()
	c.wall, c.cpu = c.wall+time.Since(began), c.cpu+p.cpu()
	return p
}

func (p *process) cpu() time.Duration {
	return p.cmd.ProcessState.UserTime() + p.cmd.ProcessState.SystemTime()
}
