package fleet

import (
	"strings"
	"testing"
)

// This looks only at the options: nothing listens, and nothing connects.
func TestOnlyLoopbackGoesWithoutCredentials(t *testing.T) {
	for address, isLoopback := range map[string]bool{
		"127.0.0.1:4222": true, "127.8.8.8:1": true, "[::1]:4222": true, "localhost:4222": true,
		":4222": false, "0.0.0.0:4222": false, "[::]:4222": false, "192.0.2.1:4222": false,
		"127.0.0.1.example:4222": false, "localhost.example:4222": false, "0:4222": false,
	} {
		_, err := Server{Listen: address}.options()
		if refused := err != nil && strings.Contains(err.Error(), "without credentials"); refused == isLoopback || isLoopback && err != nil {
			t.Errorf("%s without credentials: %v", address, err)
		}
		for _, credentials := range []Credentials{{Token: "t"}, {User: "u", Password: "p"}} {
			if _, err := (Server{Listen: address, Credentials: credentials}).options(); err != nil {
				t.Errorf("%s with %v: %v", address, credentials, err)
			}
		}
	}
}

func TestHalfACredentialIsNone(t *testing.T) {
	for _, credentials := range []Credentials{{User: "u"}, {Password: "p"}, {CA: "ca.pem"}, {Cert: "c.pem"}, {Cert: "c.pem", Key: "k.pem"}} {
		if _, err := (Server{Listen: "0.0.0.0:4222", Credentials: credentials}).options(); err == nil || strings.Contains(err.Error(), "open") {
			t.Errorf("%+v: %v, want a refusal", credentials, err)
		}
	}
}

func TestAnAddressNeedsAPort(t *testing.T) {
	for _, address := range []string{"", "127.0.0.1", "127.0.0.1:", "127.0.0.1:65536", "127.0.0.1:-1", "nats://127.0.0.1:4222"} {
		if _, err := (Server{Listen: address}).options(); err == nil {
			t.Errorf("%q was accepted", address)
		}
	}
}

func TestAKeyDependsOnFileRulesAndBuild(t *testing.T) {
	one, two := build{token: "1"}, build{token: "2"}
	rules := digestOf([]ruleFile{{"a", "xy"}, {"b", "z"}})
	keys := map[key]bool{
		one.key("f", rules): true, one.key("g", rules): true, two.key("f", rules): true,
		one.key("f", digestOf([]ruleFile{{"a", "x"}, {"b", "yz"}})): true,
	}
	if len(keys) != 4 || !keys[one.key("f", digestOf([]ruleFile{{"renamed", "xy"}, {"b", "z"}}))] {
		t.Errorf("keys = %v", keys)
	}
}
