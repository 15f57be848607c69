package main

import (
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

func TestBcaretDoesNotLinkNATS(t *testing.T) {
	for command, want := range map[string]bool{"../bcaret": false, ".": true} {
		packages := string(must(exec.Command("go", "list", "-deps", command).Output()))
		if got := strings.Contains(packages, "nats-io"); got != want {
			t.Errorf("%s links NATS: %v, want %v", command, got, want)
		}
	}
}

func TestSameOutputAsALocalScan(t *testing.T) {
	s := newSite(t)
	s.addPrograms("a.exe", "b.dll", "deep/c.exe")
	s.write("in/copy of a.exe", lister+"\x00a.exe")
	s.write("in/cut.exe", lister[:200]+"\x00cut.exe")
	s.write("in/notes.txt", "text")
	s.write("in/empty", "")
	s.serve()
	s.work()
	s.work()
	for _, flags := range [][]string{{}, {"--format", "json"}, {"--format", "sarif"}, {"absent.exe", "in/a.exe"}} {
		s.wantLocalOutput(s.scan(flags...), flags...)
	}
	s.wantStarted("", 4) // each content once, in all these scans
	s.waitUntilTidy()
}

func TestRulesTravelWithTheJob(t *testing.T) {
	s := newSite(t)
	s.addPrograms("a.exe")
	s.serve()
	s.work()
	padding := strings.Repeat("# more than one message holds\n", 50_000) + "\n"
	for i, rule := range []string{"check mine: EF call(FindNextFile)", "check mine: EF call(Sleep)", padding + "check large: EF call(FindFirstFile)"} {
		s.write("mine.bcaret", rule)
		s.wantLocalOutput(s.scan("--rules", "mine.bcaret"), "--rules", "mine.bcaret")
		s.wantStarted("", i+1)
	}
}

func TestFilesAndResultsLargerThanAMessage(t *testing.T) {
	s := newSite(t)
	s.write("in/huge.exe", lister+strings.Repeat("\x00", 5<<20)+"huge.exe")
	s.serve()
	s.work()
	if out := s.scan("--format", "json").results(); !strings.Contains(out, strings.Repeat("x", 3<<20)) {
		t.Errorf("the result did not arrive whole: %d bytes", len(out))
	}
}

func TestAnInterruptedScanRedoesNothing(t *testing.T) {
	s := newSite(t)
	s.addPrograms("a.exe", "b.exe", "slow.exe")
	s.serve()
	worker := s.work("--jobs", "2")
	first := s.scan()
	s.waitFor("all files to start", func() bool { return s.started("") == 3 })
	first.kill()
	second := s.scan()
	s.write("release", "")
	s.wantLocalOutput(second)
	s.waitUntilTidy()
	worker.kill()
	s.wantLocalOutput(s.scan()) // which needs no worker now
	s.wantStarted("", 3)
}

func TestAResultOwedToTimeServesOnlyThatTimeout(t *testing.T) {
	s := newSite(t)
	s.addPrograms("a.exe")
	s.serve()
	s.work()
	for _, step := range []struct {
		flags    string
		analyses int
	}{{"--timeout 1ns", 1}, {"--timeout 1ns", 1}, {"--timeout 1ns --retry", 2}, {"--timeout 1h", 3}, {"--timeout 0 --retry", 3}} {
		s.scan(strings.Fields(step.flags)...).status()
		s.wantStarted("", step.analyses)
	}
}

func TestWorkerKilledInTheMiddle(t *testing.T) {
	s := newSite(t)
	s.addPrograms("a.exe", "slow.exe", "z.exe")
	s.serve()
	doomed, client := s.work("--jobs", "1"), s.scan()
	s.waitFor("the slow file to start", func() bool { return s.started("slow") == 1 })
	doomed.kill()
	s.write("release", "")
	s.work()
	s.wantLocalOutput(client)
	s.wantStarted("slow", 2)
	s.waitUntilTidy()
}

func TestASlowFileStaysWithItsWorker(t *testing.T) {
	s := newSite(t)
	s.addPrograms("slow.exe")
	s.serve()
	s.work()
	s.work()
	client := s.scan()
	s.waitFor("the slow file to start", func() bool { return s.started("slow") == 1 })
	time.Sleep(3 * testLease)
	s.write("release", "")
	s.wantLocalOutput(client)
	s.wantStarted("slow", 1)
}

func TestStoppingAWorkerIsNoDeath(t *testing.T) {
	s := newSite(t)
	s.addPrograms("slow.exe")
	s.serve()
	client := s.scan()
	for i := 1; i <= 3; i++ {
		worker := s.work()
		s.waitFor("the slow file to start", func() bool { return s.started("slow") == i })
		if worker.interrupt(); worker.status() != 0 {
			t.Errorf("a stopped worker has status %d", worker.status())
		}
	}
	s.write("release", "")
	s.work()
	s.wantLocalOutput(client)
}

func TestAFileThatKillsItsWorkerThreeTimes(t *testing.T) {
	s := newSite(t)
	s.addPrograms("slow-fatal.exe", "slow-neighbour.exe")
	s.serve()
	worker, client := s.work("--jobs", "2"), s.scan("--format", "json")
	s.waitFor("both files to start", func() bool { return s.started("slow") == 2 })
	s.write("release", "")
	s.waitFor("the scan to end", func() bool {
		if worker.hasEnded() {
			worker = s.work("--jobs", "2")
		}
		return client.hasEnded()
	})
	lines := strings.Split(strings.TrimSpace(client.results()), "\n")
	if client.status() != 2 || len(lines) != 2 ||
		!strings.Contains(lines[0], `"status":"error","reason":"3 workers died`) || strings.Contains(lines[1], `"error"`) {
		t.Errorf("status %d and %s, want an error for the fatal file alone", client.status(), lines)
	}
	s.waitUntilTidy()
	if again := s.scan("--format", "json"); again.results() != client.results() {
		t.Errorf("a second scan gave %s", again.results())
	}
	s.wantStarted("slow-fatal", 3)
}

func TestServerRestartedInTheMiddle(t *testing.T) {
	for name, flags := range map[string][]string{"with its store": nil, "with an empty store": {"--store", "other"}} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t)
			s.addPrograms("a.exe", "slow1.exe", "slow2.exe", "slow3.exe", "z.exe")
			s.serve()
			client := s.scan()
			s.work("--jobs", "2")
			s.waitFor("two slow files to start", func() bool { return s.started("slow") == 2 })
			s.server.kill()
			client.waitToSay("lost the server")
			time.Sleep(2 * testLease)
			s.serve(flags...)
			s.write("release", "")
			s.wantLocalOutput(client)
			if flags == nil {
				s.wantStarted("", 5)
				s.waitUntilTidy()
			}
		})
	}
}

func TestJobsAndResultsOutliveTheServer(t *testing.T) {
	s := newSite(t)
	s.addPrograms("a.exe", "b.exe")
	s.serve()
	client, js := s.scan(), s.jetStream()
	client.waitToSay("no worker at .*; waiting for 'bcaret-fleet work'")
	s.waitFor("both jobs", func() bool { return stored(js, "bcaret-jobs", ">") == 2 })
	client.kill()
	s.scan("--wait", "1s").wantFailure("no worker at .* for 1s")
	s.server.kill()
	s.serve()
	worker := s.work()
	s.waitFor("the jobs that were left", func() bool { return s.started("") == 2 })
	s.waitUntilTidy()
	worker.kill()
	s.server.kill()
	s.serve()
	s.wantLocalOutput(s.scan())
}

func TestNoServer(t *testing.T) {
	s := newSite(t)
	s.addPrograms("slow.exe")
	s.serve()
	s.work()
	client := s.scan("--wait", "2s")
	s.waitFor("the slow file to start", func() bool { return s.started("slow") == 1 })
	s.server.kill()
	s.scan().wantFailure("no server at")
	s.work().wantFailure("no server at")
	client.wantFailure("no server at .* for 2s")
}

func TestAWorkerOfAnotherVersionIsNamed(t *testing.T) {
	s := newSite(t)
	s.addPrograms("a.exe")
	s.serve()
	s.startProgram(must(buildFleet()), []string{"work", "--server", s.url}).waitToSay("working")
	s.scan("--wait", "1s").wantFailure("no worker of version .*there is one of version")
}

func TestSettingsOfAnOperatorAreKept(t *testing.T) {
	s := newSite(t)
	s.addPrograms("a.exe")
	s.serve()
	js := s.jetStream()
	must(js.CreateObjectStore(t.Context(), jetstream.ObjectStoreConfig{Bucket: "bcaret-results", TTL: time.Hour}))
	s.work()
	s.wantLocalOutput(s.scan())
	if age := must(js.Stream(t.Context(), "OBJ_bcaret-results")).CachedInfo().Config.MaxAge; age != time.Hour {
		t.Errorf("results are kept for %v, want an hour", age)
	}
}
