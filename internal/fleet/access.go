package fleet

import (
	"errors"
	"fmt"
	"net/url"
	"strings"

	"github.com/nats-io/nats.go"
)

// Credentials are what both ends of a connection may be given.
type Credentials struct {
	User, Password string
	Token          string
	Cert, Key      string // files: this end's certificate for TLS
	CA             string // a file: who vouches for the other end's certificate
}

func (c Credentials) validate() error {
	switch {
	case (c.User == "") != (c.Password == ""):
		return errors.New("--user and --password go together")
	case c.User != "" && c.Token != "":
		return errors.New("give either --user or --token")
	case (c.Cert == "") != (c.Key == ""):
		return errors.New("--tlscert and --tlskey go together")
	}
	return nil
}

// Access says how to reach a server.
type Access struct {
	URL string // or several, with commas between them
	Credentials
	Creds string // a file with a user's JWT and seed
	NKey  string // a file with a seed
}

func (a Access) connect(options ...nats.Option) (*nats.Conn, error) {
	if err := a.validate(); err != nil {
		return nil, err
	}
	options = append(options, nats.UserInfo(a.User, a.Password), nats.Token(a.Token))
	if a.Creds != "" {
		options = append(options, nats.UserCredentials(a.Creds))
	}
	if a.NKey != "" {
		option, err := nats.NkeyOptionFromSeed(a.NKey)
		if err != nil {
			return nil, err
		}
		options = append(options, option)
	}
	if a.Cert != "" {
		options = append(options, nats.ClientCert(a.Cert, a.Key))
	}
	if a.CA != "" {
		options = append(options, nats.RootCAs(a.CA))
	}
	conn, err := nats.Connect(a.URL, options...)
	switch {
	case err == nil:
		return conn, nil
	case errors.Is(err, nats.ErrAuthorization):
		return nil, fmt.Errorf("the server at %s refused the credentials", a.redacted())
	case errors.Is(err, nats.ErrNoServers):
		return nil, fmt.Errorf("no server at %s; start one with 'bcaret-fleet serve'", a.redacted())
	case errors.As(err, new(*url.Error)): // it would show the password
		return nil, fmt.Errorf("%s is no URL such as nats://127.0.0.1:4222", a.redacted())
	}
	return nil, fmt.Errorf("cannot connect to %s: %w", a.redacted(), err)
}

// redacted returns the URL without the credentials that it may hold.
func (a Access) redacted() string {
	urls := strings.Split(a.URL, ",")
	for i, u := range urls {
		if at := strings.LastIndex(u, "@"); at >= 0 {
			urls[i] = u[at+1:]
		}
	}
	return strings.Join(urls, ",")
}
