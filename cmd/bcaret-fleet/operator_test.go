package main

import (
	"fmt"
	"net"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go/jetstream"
)

// These tests use servers that an operator has configured, in place of 'bcaret-fleet serve'.

func (s *site) startNATS(name, config string) *server.Server {
	s.write(name+".conf", fmt.Sprintf("server_name: %s\nlisten: \"127.0.0.1:-1\"\njetstream { store_dir: %q }\n%s", name, filepath.Join(s.dir, name), config))
	options := must(server.ProcessConfigFile(filepath.Join(s.dir, name+".conf")))
	options.NoSigs, options.NoLog = true, true
	nats := must(server.NewServer(options))
	nats.Start()
	s.Cleanup(nats.Shutdown)
	if !nats.ReadyForConnections(time.Minute) {
		s.Fatal("the server does not start")
	}
	s.url = nats.ClientURL()
	return nats
}

func (s *site) setup(flags ...string) *process {
	return s.start(append([]string{"setup", "--server", s.url}, flags...)...)
}

func (p *process) wantOutput(pattern string) {
	p.Helper()
	if !regexp.MustCompile(pattern).MatchString(p.results()) || p.status() != 0 {
		p.Fatalf("status %d and %s%s, want %s", p.status(), p.results(), &p.stderr, pattern)
	}
}

func TestAUserWhoMayNotCreateStreams(t *testing.T) {
	s := newSite(t)
	s.addPrograms("a.exe")
	s.startNATS("a", `authorization { users: [
		{user: operator, password: p},
		{user: analyst, password: p, permissions: {publish: {deny: ["$JS.API.STREAM.CREATE.>", "$JS.API.STREAM.UPDATE.>", "$JS.API.INFO"]}}},
	]}`)
	analyst := []string{"--user", "analyst", "--password", "p"}
	s.scan(analyst...).wantFailure("cannot create the stream bcaret-jobs: .*Permissions Violation.*bcaret-fleet setup")
	s.setup("--user", "operator", "--password", "p").wantOutput(`bcaret-jobs +1 +none`)
	s.work(analyst...)
	s.wantLocalOutput(s.scan(analyst...))
}

func TestAnAccountThatRequiresSizes(t *testing.T) {
	s := newSite(t)
	for i := range 6 { // more than the uploads have room for
		s.write(fmt.Sprintf("in/%d.exe", i), fmt.Sprint(lister, strings.Repeat("\x00", 1<<20), i, ".exe"))
	}
	s.startNATS("a", `accounts { A { users: [{user: u, password: p}], jetstream { max_file: 10MB, max_bytes_required: true } } }
		no_auth_user: u`)
	client := s.scan("--wait", "0")
	client.waitToSay("no worker")
	s.work()
	s.wantLocalOutput(client)
	if said := client.stderr.String(); strings.Contains(said, "maximum bytes") {
		t.Errorf("a full stream is no failure while files wait, yet it said %s", said)
	}
	s.setup().wantOutput(`OBJ_bcaret-uploads +1 +3.0 MiB`)
	s.setup("--max-bytes", "10MiB").wantOutput(`OBJ_bcaret-uploads +1 +6.0 MiB`)
}

func TestAConsumerThatHandsOutNoJobEndsTheWait(t *testing.T) {
	s := newSite(t)
	s.addPrograms("a.exe")
	s.serve()
	s.work().waitToSay("working")
	queue := must(s.jetStream().Stream(t.Context(), "bcaret-jobs"))
	consumer := <-queue.ConsumerNames(t.Context()).Name()
	must(queue.PauseConsumer(t.Context(), consumer, time.Now().Add(time.Hour)))
	time.Sleep(time.Second)
	s.scan("--wait", "1s").wantFailure(`the workers .* stuck \(the queue's consumer \S+ is paused\) for 1s`)
	must(queue.ResumeConsumer(t.Context(), consumer))
	s.wantLocalOutput(s.scan())
}

func (s *site) startCluster() map[string]*server.Server {
	var addresses []string
	for range 3 {
		listener := must(net.Listen("tcp", "127.0.0.1:0"))
		addresses = append(addresses, listener.Addr().String())
		listener.Close()
	}
	servers := map[string]*server.Server{}
	var urls []string
	for i, address := range addresses {
		name := fmt.Sprint("n", i)
		servers[name] = s.startNATS(name, fmt.Sprintf(`cluster { name: c, listen: %q, routes: ["nats://%s"] }`, address, strings.Join(addresses, `", "nats://`)))
		urls = append(urls, s.url)
	}
	s.url = strings.Join(urls, ",")
	s.waitFor("the cluster to form", func() bool {
		for _, nats := range servers {
			if nats.JetStreamIsLeader() && len(nats.JetStreamClusterPeers()) == len(servers) {
				return true
			}
		}
		return false
	})
	return servers
}

func TestACluster(t *testing.T) {
	if testing.Short() {
		t.Skip("it waits for elections")
	}
	t.Run("with three replicas survives the loss of a server", func(t *testing.T) {
		s := newSite(t)
		s.addPrograms("a.exe", "slow.exe")
		servers := s.startCluster()
		s.setup("--replicas", "3").wantOutput(`(?s)(bcaret-\w+ +3 +none.*){4}`)
		s.work()
		client := s.scan()
		s.waitFor("the slow file to start", func() bool { return s.started("slow") == 1 })
		servers[must(s.jetStream().Stream(t.Context(), "bcaret-jobs")).CachedInfo().Cluster.Leader].Shutdown()
		s.write("release", "")
		s.wantLocalOutput(client)
	})
	t.Run("whose consumer is offline ends the wait", func(t *testing.T) {
		s := newSite(t)
		s.addPrograms("a.exe")
		servers := s.startCluster()
		// Only such a stream lets a consumer have fewer replicas than itself.
		queue := must(s.jetStream().CreateStream(t.Context(), jetstream.StreamConfig{Name: "bcaret-jobs", Subjects: []string{"bcaret.jobs.>"}, Replicas: 3}))
		s.setup("--replicas", "3").wantOutput("bcaret-jobs +3")
		s.work().waitToSay("working")
		config := (<-queue.ListConsumers(t.Context()).Info()).Config
		config.Replicas = 1
		must(queue.UpdateConsumer(t.Context(), config))
		var home *jetstream.ClusterInfo
		s.waitFor("the consumer to shrink to one server", func() bool {
			consumer, err := queue.Consumer(t.Context(), config.Durable)
			if err == nil {
				home = consumer.CachedInfo().Cluster
			}
			return home != nil && home.Leader != "" && len(home.Replicas) == 0
		})
		servers[home.Leader].Shutdown()
		s.waitFor("the other servers to take over", func() bool { return s.setup().status() == 0 })
		s.scan("--wait", "2s").wantFailure("the workers .* stuck .* for 2s")
	})
}
