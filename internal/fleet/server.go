package fleet

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"strconv"
	"time"

	"github.com/nats-io/nats-server/v2/server"
)

// A Server is an embedded NATS server with JetStream.
type Server struct {
	Listen string // host:port; port 0 means any that is free
	Store  string // a folder
	Credentials
}

// Run serves until ctx ends.
func (s Server) Run(ctx context.Context, log Log) error {
	options, err := s.options()
	if err != nil {
		return err
	}
	// The store holds other people's files.
	if err := os.MkdirAll(s.Store, 0o700); err != nil {
		return err
	}
	embedded, err := server.NewServer(options)
	if err != nil {
		return err
	}
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	embedded.SetLogger(serverLog{log, fail}, false, false)
	embedded.Start()
	defer embedded.Shutdown()
	for ctx.Err() == nil {
		if embedded.ReadyForConnections(100 * time.Millisecond) {
			log.Notef("listening at %s", embedded.ClientURL())
			<-ctx.Done()
		}
	}
	return context.Cause(ctx)
}

func (s Server) options() (*server.Options, error) {
	if err := s.validate(); err != nil {
		return nil, err
	}
	if s.CA != "" && s.Cert == "" {
		return nil, errors.New("--tlsca needs --tlscert and --tlskey")
	}
	host, portText, _ := net.SplitHostPort(s.Listen)
	port, err := strconv.ParseUint(portText, 10, 16)
	if err != nil {
		return nil, fmt.Errorf("cannot listen at %q: give a host and a port, such as 127.0.0.1:4222", s.Listen)
	}
	if host == "localhost" {
		host = "127.0.0.1" // whatever the resolver says
	}
	address, _ := netip.ParseAddr(host)
	if !address.IsLoopback() && s.Password == "" && s.Token == "" && s.CA == "" {
		return nil, fmt.Errorf("refusing to listen at %s without credentials: it is no loopback address; give --token, --user and --password, or --tlsca", s.Listen)
	}
	options := &server.Options{
		Host: host, Port: cmp.Or(int(port), server.RANDOM_PORT), NoSigs: true,
		JetStream: true, StoreDir: s.Store, SyncInterval: time.Second,
		Username: s.User, Password: s.Password, Authorization: s.Token,
	}
	if s.Cert != "" {
		options.TLS, options.TLSVerify = true, s.CA != ""
		options.TLSConfig, err = server.GenTLSConfig(&server.TLSConfigOpts{CertFile: s.Cert, KeyFile: s.Key, CaFile: s.CA, Verify: s.CA != ""})
	}
	return options, err
}

// serverLog passes on what an operator needs to know.
type serverLog struct {
	Log
	fail context.CancelCauseFunc
}

func (l serverLog) Fatalf(format string, args ...any) { l.fail(fmt.Errorf(format, args...)) }
func (l serverLog) Errorf(format string, args ...any) { l.Warnf(format, args...) }
func (serverLog) Noticef(string, ...any)              {}
func (serverLog) Debugf(string, ...any)               {}
func (serverLog) Tracef(string, ...any)               {}
